//! A hash of a derived graph that is computed rule by rule, yet does not depend on the derivation.
//!
//! Colour each node 0 or 1, and give each edge a pseudo-random number from its label and the
//! colours of its nodes. The fingerprint holds, for each colouring of the external nodes, the sum
//! over all colourings of the other nodes of the product of the edges' numbers. Sums of products
//! may be taken in any order, so isomorphic graphs always agree. Others rarely do, and the price
//! is then that a search merges two hypotheses.

use semtrans_graph::{Node, Nodes};
use smallvec::SmallVec;

use crate::Fragment;

/// In one table.
const MAX_NODES: usize = 12;

/// Its size is two to the power of the graph's number of external nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(SmallVec<[u64; 4]>);

/// A fragment with its terminal edges multiplied out, ready to take its children's fingerprints.
#[derive(Clone, Debug)]
pub struct Template {
    rank: usize,
    /// One for each colouring of the external nodes and the nodes of holes.
    factors: Vec<u64>,
    /// For each colouring, its index in the result and then in each child.
    indices: Vec<u16>,
}

/// A table of values over the colourings of `nodes`, the first node in the lowest bit.
struct Table {
    nodes: Vec<Node>,
    values: Vec<u64>,
}

impl Template {
    /// Whether the tables of a template would stay small.
    pub fn can_hold<L>(fragment: &Fragment<L>) -> bool {
        let mut open: Vec<Node> = fragment.terminals.externals().to_vec();
        add_missing(&mut open, fragment.holes.iter().flatten());
        let edges = fragment.terminals.edges().iter();
        edges.map(|edge| edge.nodes.len()).chain([open.len()]).all(|nodes| nodes <= MAX_NODES)
    }
    /// `hash` gives a number for each label. The work doubles with each node that is external or
    /// in a hole, and with the treewidth of the terminal edges.
    pub fn new<L>(fragment: &Fragment<L>, hash: impl Fn(&L) -> u64) -> Self {
        let graph = &fragment.terminals;
        let mut open: Vec<Node> = graph.externals().to_vec();
        add_missing(&mut open, fragment.holes.iter().flatten());
        let mut tables: Vec<Table> = (graph.edges().iter())
            .map(|edge| {
                let seed = scramble(hash(&edge.label) ^ (edge.nodes.len() as u64) << 56);
                let values = (0..1 << edge.nodes.len()).map(|c| scramble(seed.wrapping_add(c)));
                Table { nodes: edge.nodes.to_vec(), values: values.collect() }
            })
            .collect();
        let mut closed: Vec<Node> = graph.nodes().filter(|node| !open.contains(node)).collect();
        while let Some(next) = (0..closed.len()).min_by_key(|&i| around(&tables, closed[i]).len()) {
            let node = closed.swap_remove(next);
            let nodes = around(&tables, node);
            let (touching, rest): (Vec<_>, _) =
                tables.into_iter().partition(|t| t.nodes.contains(&node));
            let product = multiply(&touching, &nodes);
            let values = product.chunks(2).map(|pair| pair[0].wrapping_add(pair[1])).collect();
            tables = rest;
            tables.push(Table { nodes: nodes[1..].to_vec(), values });
        }

        let externals = Nodes::from_slice(graph.externals());
        let mut indices = Vec::new();
        for colouring in 0..1usize << open.len() {
            let lists = std::iter::once(&externals).chain(&fragment.holes);
            indices.extend(lists.map(|nodes| project(colouring, &open, nodes) as u16));
        }
        Self { rank: externals.len(), factors: multiply(&tables, &open), indices }
    }

    pub fn fill(&self, children: &[&Fingerprint]) -> Fingerprint {
        let mut sums = SmallVec::from_elem(0u64, 1 << self.rank);
        for (&factor, indices) in
            self.factors.iter().zip(self.indices.chunks_exact(children.len() + 1))
        {
            let product = (children.iter().zip(&indices[1..]))
                .fold(factor, |product, (child, &index)| {
                    product.wrapping_mul(child.0[index as usize])
                });
            let sum: &mut u64 = &mut sums[indices[0] as usize];
            *sum = sum.wrapping_add(product);
        }
        Fingerprint(sums)
    }
}

impl Fingerprint {
    /// The fingerprint in one word.
    pub fn digest(&self) -> u64 {
        self.0.iter().fold(0, |digest, &value| scramble(digest ^ value))
    }
}

fn add_missing<'a>(list: &mut Vec<Node>, nodes: impl Iterator<Item = &'a Node>) {
    for node in nodes {
        if !list.contains(node) {
            list.push(*node);
        }
    }
}

/// `node`, then the nodes that share a table with it.
fn around(tables: &[Table], node: Node) -> Vec<Node> {
    let mut nodes = vec![node];
    add_missing(
        &mut nodes,
        tables.iter().filter(|t| t.nodes.contains(&node)).flat_map(|t| &t.nodes),
    );
    nodes
}

fn multiply(tables: &[Table], nodes: &[Node]) -> Vec<u64> {
    let product = |colouring| {
        let values =
            tables.iter().map(|table| table.values[project(colouring, nodes, &table.nodes)]);
        values.fold(1, u64::wrapping_mul)
    };
    (0..1usize << nodes.len()).map(product).collect()
}

/// The colouring of `part` that a colouring of `whole` implies.
fn project(colouring: usize, whole: &[Node], part: &[Node]) -> usize {
    part.iter().rev().fold(0, |bits, node| {
        let position = whole.iter().take_while(|&other| other != node).count();
        bits << 1 | colouring >> position & 1
    })
}

fn scramble(value: u64) -> u64 {
    let mut x = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}
