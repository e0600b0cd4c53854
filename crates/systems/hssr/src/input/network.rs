//! A graph in canonical order, as nodes with their labels and links between them.

use semtrans_graph::{Graph, Label, split_attribute, unquote};
use smallvec::SmallVec;

/// Marks the tops while the graph is put in order. No reader makes a label with a line break.
const TOP: &str = "\n";

#[derive(Default)]
pub struct Vertex {
    /// Its number in the caller's graph.
    pub origin: usize,
    pub concept: Label,
    pub attributes: SmallVec<[(Label, Label); 6]>,
    /// The edges of the caller's graph that it accounts for.
    pub edges: SmallVec<[usize; 8]>,
    pub is_top: bool,
    /// Whether it lives on only in the labels of another vertex.
    pub is_folded: bool,
}

impl Vertex {
    /// Empty if there is none.
    pub fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|(known, _)| known == name).map_or("", |(_, value)| value)
    }
}

pub struct Link {
    pub from: usize,
    pub to: usize,
    pub label: Label,
    pub edge: usize,
}

/// Isomorphic graphs give equal networks, but for `origin` and the numbers of edges. All that
/// follows sees only this, and so cannot read word order from the input.
pub struct Network {
    pub vertices: Vec<Vertex>,
    pub links: Vec<Link>,
}

impl Network {
    pub fn new(graph: &Graph) -> Self {
        // Several tops are listed in word order, so they count as a set.
        let mut unordered = graph.clone();
        unordered.set_externals([]);
        for &top in graph.externals() {
            unordered.add_edge(TOP, [top]);
        }
        let numbering = unordered.canonical_numbering();
        let place = |node: &u32| numbering[*node as usize] as usize;

        let mut vertices: Vec<Vertex> = graph.nodes().map(|_| Vertex::default()).collect();
        graph.nodes().for_each(|node| vertices[place(&node)].origin = node as usize);
        graph.externals().iter().for_each(|top| vertices[place(top)].is_top = true);
        let mut edges: Vec<_> = graph.edges().iter().enumerate().collect();
        edges.sort_by(|(_, a), (_, b)| {
            let by_nodes = a.nodes.iter().map(place).cmp(b.nodes.iter().map(place));
            by_nodes.then_with(|| a.label.cmp(&b.label))
        });
        let mut links = Vec::new();
        for (index, edge) in edges {
            let from = place(&edge.source());
            let link = |to| Link { from, to: place(to), label: edge.label.clone(), edge: index };
            links.extend(edge.targets().iter().map(link));
            if edge.targets().is_empty() {
                vertices[from].add_label(&edge.label, index);
            }
        }
        Self { vertices, links }
    }

    pub fn outgoing(&self, vertex: usize) -> impl Iterator<Item = &Link> {
        self.links.iter().filter(move |link| link.from == vertex)
    }

    /// Lets `host` account for `vertex` and its links.
    pub fn fold(&mut self, vertex: usize, host: usize) {
        let mut edges = std::mem::take(&mut self.vertices[vertex].edges);
        let links = self.links.extract_if(.., |link| link.from == vertex || link.to == vertex);
        edges.extend(links.map(|link| link.edge));
        self.vertices[vertex].is_folded = true;
        self.vertices[host].is_top |= std::mem::take(&mut self.vertices[vertex].is_top);
        self.vertices[host].edges.extend(edges);
    }
}

impl Vertex {
    fn add_label(&mut self, label: &Label, edge: usize) {
        self.edges.push(edge);
        match split_attribute(label) {
            Some((name, value)) if value.starts_with('"') => {
                self.attributes.push((name.into(), unquote(value).into()));
            }
            Some((name, value)) => self.attributes.push((name.into(), value.into())),
            None if self.concept.is_empty() => self.concept = label.clone(),
            None => self.concept = format!("{} {label}", self.concept).into(),
        }
    }
}
