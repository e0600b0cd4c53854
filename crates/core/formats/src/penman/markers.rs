//! Nodes that stand for what PENMAN cannot say.
//!
//! A hyperedge is a role to a marker node: `:between (h / %hyperedge :op1 a :op2 b)`. A graph that
//! is not one piece under one top hangs from another: `(g / %graph :top1 a :top2 b :part c)`.

use semtrans_graph::{Graph, Node};
use smol_str::format_smolstr;

pub const HYPEREDGE: &str = "%hyperedge";
pub const GRAPH: &str = "%graph";
pub const PART: &str = "part";
pub const TOP: &str = "top";
const TARGET: &str = "op";

/// The graph with a new node for each hyperedge. The new nodes come last and have no concept yet.
pub fn split_hyperedges(graph: &Graph) -> Graph {
    let mut split = Graph::with_nodes(graph.node_count());
    split.set_externals(graph.externals().iter().copied());
    for edge in graph.edges() {
        if edge.nodes.len() <= 2 {
            split.add_edge(edge.label.clone(), edge.nodes.iter().copied());
            continue;
        }
        let marker = split.add_node();
        split.add_edge(edge.label.clone(), [edge.source(), marker]);
        for (place, &target) in (1..).zip(edge.targets()) {
            split.add_edge(format_smolstr!("{TARGET}{place}"), [marker, target]);
        }
    }
    split
}

/// Replaces the marker nodes by what they stand for. They are the last of the graph, from
/// `first_marker` on, and a `%graph` among them is the top. Gives `None` if one is misused.
pub fn resolve(graph: &Graph, first_marker: Node) -> Option<Graph> {
    let marker = |node: Node| node.checked_sub(first_marker).map(|index| index as usize);
    let mut members = vec![Vec::new(); graph.node_count() - first_marker as usize];
    let top = graph.top()?;
    for edge in graph.edges() {
        let Some(index) = marker(edge.source()) else { continue };
        let &[member] = edge.targets() else { return None };
        if edge.source() != top || edge.label != PART {
            let prefix = if edge.source() == top { TOP } else { TARGET };
            let place: usize = edge.label.strip_prefix(prefix)?.parse().ok()?;
            members[index].push((place, member));
        }
    }
    members.iter_mut().for_each(|members| members.sort_unstable());
    // Each marker serves once, so that a small text cannot describe a huge graph.
    let mut members: Vec<_> = members.into_iter().map(Some).collect();
    let mut expand = |node: Node| match marker(node) {
        None => Some(vec![node]),
        Some(index) => (members[index].take()?.into_iter())
            .map(|(_, member)| (member < first_marker).then_some(member))
            .collect(),
    };
    let mut resolved = Graph::with_nodes(first_marker as usize);
    resolved.set_externals(expand(top)?);
    for edge in graph.edges().iter().filter(|edge| edge.source() < first_marker) {
        let targets = edge.targets().first().map_or(Some(Vec::new()), |&node| expand(node))?;
        resolved.add_edge(edge.label.clone(), [edge.source()].into_iter().chain(targets));
    }
    members.iter().all(Option::is_none).then_some(resolved)
}
