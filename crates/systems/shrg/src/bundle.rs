//! Joins each concept with its numbered roles and its name into one hyperedge.
//!
//! One word expresses `river` and its `ARG1` together, so they are aligned, matched and scored as
//! one edge. The joined label is the parts with tabs between them, which makes this reversible.

use semtrans_graph::{Graph, Label, Nodes, split_attribute};
use smallvec::SmallVec;

const SEPARATOR: char = '\t';
/// A node with more numbered roles is a list, whose items keep edges of their own.
const MAX_ROLES: usize = 3;

pub struct Bundled {
    pub graph: Graph,
    /// For each edge, the edges of the plain graph that it stands for.
    pub parts: Vec<SmallVec<[usize; 4]>>,
}

pub fn is_concept(label: &str, arity: usize) -> bool {
    split_attribute(label).is_none() && (arity == 1 || label.contains(SEPARATOR))
}

pub fn bundle(graph: &Graph) -> Bundled {
    let edges = graph.edges();
    let incidence = graph.incidence();
    let mut bundled = Bundled { graph: Graph::with_nodes(graph.node_count()), parts: Vec::new() };
    bundled.graph.set_externals(graph.externals().iter().copied());
    for node in graph.nodes() {
        let mut own: SmallVec<[usize; 4]> =
            incidence[node as usize].iter().map(|&e| e as usize).collect();
        own.retain(|edge| edges[*edge].source() == node);
        own.sort_by_key(|&edge| &edges[edge].label);
        let joined = joinable(graph, &own);
        let alone = own
            .iter()
            .filter(|edge| !joined.contains(edge))
            .map(|&edge| SmallVec::from_slice(&[edge]));
        for parts in std::iter::once(joined.clone()).filter(|parts| !parts.is_empty()).chain(alone)
        {
            let labels: SmallVec<[&str; 4]> =
                parts.iter().map(|&edge| edges[edge].label.as_str()).collect();
            let targets = parts.iter().flat_map(|&edge| edges[edge].targets());
            bundled.graph.add_edge(labels.join("\t"), [node].iter().chain(targets).copied());
            bundled.parts.push(parts);
        }
    }
    bundled
}

/// Of a node's own edges: its concept, its numbered roles and its name.
fn joinable(graph: &Graph, own: &[usize]) -> SmallVec<[usize; 4]> {
    let having = |test: &dyn Fn(&str, &Nodes) -> bool| -> SmallVec<[usize; 4]> {
        own.iter()
            .copied()
            .filter(|&e| test(&graph.edges()[e].label, &graph.edges()[e].nodes))
            .collect()
    };
    let mut joined = having(&|label, nodes| is_concept(label, nodes.len()));
    if joined.len() != 1 {
        return SmallVec::new();
    }
    let roles =
        having(&|label, nodes| nodes.len() == 2 && label.ends_with(|c: char| c.is_ascii_digit()));
    joined.extend(roles.iter().copied().filter(|_| roles.len() <= MAX_ROLES));
    joined.extend(
        having(&|label, nodes| nodes.len() == 1 && label.starts_with(":name ")).first().copied(),
    );
    joined
}

/// Adds the edges that a bundled edge stands for, and returns their indices.
pub fn add_unbundled(graph: &mut Graph, label: &str, nodes: &[u32]) -> std::ops::Range<usize> {
    let first = graph.edges().len();
    let parts: SmallVec<[&str; 4]> = label.splitn(nodes.len() + 1, SEPARATOR).collect();
    let has_name = parts.len() == nodes.len() + 1 && split_attribute(parts[nodes.len()]).is_some();
    if (parts.len() == nodes.len() || has_name) && split_attribute(label).is_none() {
        graph.add_edge(parts[0], [nodes[0]]);
        for (position, &part) in parts.iter().enumerate().skip(1) {
            graph.add_edge(part, [nodes[0]].into_iter().chain(nodes.get(position).copied()));
        }
    } else {
        graph.add_edge(label, nodes.iter().copied());
    }
    first..graph.edges().len()
}

/// Splits a label on one node into all before its value, and the value. A bare concept is all value.
pub fn split_value(label: &str) -> (&str, &str) {
    let last = if label.starts_with(':') {
        label
    } else {
        label.split_once(SEPARATOR).map_or(label, |s| s.1)
    };
    let value = split_attribute(last).map_or(label, |(_, value)| value);
    label.split_at(label.len() - value.len())
}

/// A label as people should see it, without its roles.
pub fn readable(label: &str) -> Label {
    let mut parts = label.split(SEPARATOR).enumerate();
    let shown = parts.by_ref().filter(|&(index, part)| index == 0 || part.starts_with(':'));
    shown.map(|(_, part)| part).collect::<Vec<_>>().join(" ").into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unbundling_restores_any_graph() {
        let mut random = fastrand::Rng::with_seed(1);
        let labels = [
            ("river", 1),
            ("x", 1),
            (":name \"a\tb\"", 1),
            (":n 1", 1),
            ("ARG1", 2),
            ("ARG2", 2),
            ("mod", 2),
            ("h1", 3),
        ];
        for _ in 0..3000 {
            let mut graph: Graph = Graph::with_nodes(3);
            for _ in 0..random.usize(..9) {
                let (label, arity) = labels[random.usize(..labels.len())];
                graph.add_edge(label, (0..arity).map(|_| random.u32(..3)));
            }
            let mut restored = Graph::with_nodes(3);
            for edge in bundle(&graph).graph.edges() {
                add_unbundled(&mut restored, &edge.label, &edge.nodes);
            }
            assert!(restored.is_isomorphic(&graph), "{graph:?}");
        }
    }
}
