//! Graphviz's DOT language.

use super::diagram::{Diagram, Shape};

/// Within quotes, where Graphviz also expands backslash sequences and HTML entities.
fn escape(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    text.replace(char::is_control, " ")
}

fn attributes(shape: &Shape) -> String {
    let lines: Vec<_> = shape.labels.iter().map(|label| escape(label)).collect();
    let form = match shape {
        Shape { is_hyperedge: true, .. } => ", style=dashed",
        _ if lines.is_empty() => ", shape=circle, width=0.15",
        _ => "",
    };
    let pen = if shape.is_external { ", penwidth=2" } else { "" };
    format!("label=\"{}\"{form}{pen}", lines.join("\\n"))
}

pub fn write(diagram: &Diagram) -> String {
    let shapes = diagram.shapes.iter().enumerate();
    let nodes = shapes.map(|(at, shape)| format!("n{at} [{}]; ", attributes(shape)));
    let arrows = diagram.arrows.iter();
    let edges =
        arrows.map(|a| format!("n{} -> n{} [label=\"{}\"]; ", a.from, a.to, escape(&a.label)));
    let statements: String = nodes.chain(edges).collect();
    format!("digraph {{ node [shape=box, style=rounded]; {statements}}}")
}
