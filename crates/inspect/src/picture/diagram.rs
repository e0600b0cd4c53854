//! A hypergraph as boxes and arrows.

use semtrans_graph::{Graph, split_attribute};
use unicode_width::UnicodeWidthStr;

/// With more unquoted attributes than this, as in DMRS, a node lists only their values.
const MAX_NAMED_PROPERTIES: usize = 2;
const PROPERTY_COLUMNS: usize = 18;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Concept,
    Constant,
    Property,
}

pub struct Line {
    pub text: String,
    pub style: Style,
}

/// A node with the edges that touch only it, or an edge on more than two nodes.
#[derive(Default)]
pub struct Shape {
    pub lines: Vec<Line>,
    /// All that the lines stand for, unabridged.
    pub labels: Vec<String>,
    pub edges: Vec<usize>,
    pub is_external: bool,
    pub is_hyperedge: bool,
}

/// Never from a shape to itself.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label: String,
    pub edge: usize,
}

pub struct Diagram {
    pub shapes: Vec<Shape>,
    pub arrows: Vec<Arrow>,
    pub top: Option<usize>,
}

impl Diagram {
    pub fn new(graph: &Graph) -> Self {
        let mut shapes: Vec<Shape> = graph.nodes().map(|_| Shape::default()).collect();
        graph.externals().iter().for_each(|&node| shapes[node as usize].is_external = true);
        let mut arrows = Vec::new();
        for (index, edge) in graph.edges().iter().enumerate() {
            let (from, label) = (edge.source() as usize, edge.label.to_string());
            let mut arrow = |from, to, label| arrows.push(Arrow { from, to, label, edge: index });
            match *edge.targets() {
                [] => shapes[from].add(index, label),
                [to] if to as usize == from => shapes[from].add(index, format!("↻ {label}")),
                [to] => arrow(from, to as usize, label),
                _ => {
                    let mut hub = Shape { is_hyperedge: true, ..Shape::default() };
                    hub.add(index, label);
                    arrow(from, shapes.len(), "0".into());
                    for (place, &to) in (1..).zip(edge.targets()) {
                        arrow(shapes.len(), to as usize, format!("{place}"));
                    }
                    shapes.push(hub);
                }
            }
        }
        shapes.iter_mut().for_each(|shape| shape.lines = lines(&shape.labels));
        Self { shapes, arrows, top: graph.top().map(|top| top as usize) }
    }
}

impl Shape {
    fn add(&mut self, edge: usize, label: String) {
        self.edges.push(edge);
        self.labels.push(label);
    }
}

fn lines(labels: &[String]) -> Vec<Line> {
    let (mut concepts, mut constants, mut properties) = (Vec::new(), Vec::new(), Vec::new());
    for label in labels {
        match split_attribute(label) {
            None => concepts.push(label.clone()),
            Some((role, value)) if value.starts_with('"') => constants.push((role, value)),
            Some(property) => properties.push(property),
        }
    }
    let named = |&(role, value): &(&str, &str)| format!("{role} {value}");
    let mut constants: Vec<String> = constants.iter().map(named).collect();
    if properties.len() <= MAX_NAMED_PROPERTIES {
        constants.extend(properties.drain(..).map(|property| named(&property)));
    }
    let styled =
        |texts: Vec<String>, style| texts.into_iter().map(move |text| Line { text, style });
    styled(concepts, Style::Concept)
        .chain(styled(constants, Style::Constant))
        .chain(styled(abridged(&properties), Style::Property))
        .collect()
}

fn abridged(properties: &[(&str, &str)]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for &(role, value) in properties {
        let word = if matches!(value, "+" | "-") { format!("{value}{role}") } else { value.into() };
        match lines.last_mut().filter(|line| line.width() + word.width() < PROPERTY_COLUMNS) {
            Some(line) => line.extend([" ", &word]),
            None => lines.push(word),
        }
    }
    lines
}
