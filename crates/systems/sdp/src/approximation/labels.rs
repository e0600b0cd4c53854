//! The labels of trees: a graph's label, behind marks that each end in `^`.

use semtrans_formats::bank::sdp::{Edge, Sentence};
use smol_str::{SmolStr, format_smolstr};

/// Attaches a singleton.
pub const DUMMY: &str = "dummy";
/// Attaches to the root a token that no edge enters.
pub const ROOT: &str = "root";
pub const FLIPPED: &str = "flipped^";
pub const SEPARATOR: char = '^';

const ESCAPES: [(&str, &str); 3] = [("%", "%25"), ("^", "%5E"), (DUMMY, "%64ummy")];

/// The graph without loops, and with labels that cannot be taken for ours.
pub fn escaped(graph: &Sentence) -> Sentence {
    let mut graph = graph.clone();
    graph.edges.retain(|edge| edge.source != edge.target);
    for edge in &mut graph.edges {
        for (plain, escape) in ESCAPES {
            if edge.label.contains(plain) {
                edge.label = edge.label.replace(plain, escape).into();
            }
        }
    }
    graph
}

pub fn unescape(label: &SmolStr) -> SmolStr {
    if !label.contains('%') {
        return label.clone();
    }
    let undo = |label: String, (plain, escape): &(&str, &str)| label.replace(escape, plain);
    ESCAPES.iter().rev().fold(label.to_string(), undo).into()
}

pub fn flip(edge: &Edge) -> Edge {
    let label = format_smolstr!("{FLIPPED}{}", edge.label);
    Edge { source: edge.target, target: edge.source, label }
}
