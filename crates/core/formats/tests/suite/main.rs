mod any_graph;
mod entities;
mod notations;
mod queries;
mod streams;

use std::path::{Path, PathBuf};

use semtrans_graph::{Graph, Node};
use semtrans_text::Lines;

/// A path in the folder of public data sets.
fn data(path: &str) -> PathBuf {
    Path::new(&std::env::var("SEMTRANS_DATA").expect("SEMTRANS_DATA names the folder")).join(path)
}

fn open(path: &str) -> Lines {
    Lines::open(&data(path), Default::default()).unwrap()
}

/// The graph as a parser might give it, in any numbering and order of edges.
fn shuffled(graph: &Graph, random: &mut fastrand::Rng) -> Graph {
    let mut numbering: Vec<Node> = graph.nodes().collect();
    random.shuffle(&mut numbering);
    graph.renumbered(&numbering)
}
