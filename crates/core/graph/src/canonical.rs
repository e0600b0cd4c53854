//! Exact canonical forms, by colour refinement and individualisation (McKay and Piperno 2014).

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::{Edge, Graph, Node};

impl<L: Clone + Ord + Hash> Graph<L> {
    /// The same graph, numbered and ordered so that isomorphic graphs become equal.
    /// External nodes come first, in their order.
    pub fn canonical(&self) -> Self {
        self.renumbered(&self.canonical_numbering())
    }

    /// Whether the graphs differ only in node numbers and edge order.
    pub fn is_isomorphic(&self, other: &Self) -> bool {
        (self.node_count(), self.edges().len()) == (other.node_count(), other.edges().len())
            && self.canonical() == other.canonical()
    }

    /// For each node, its number in the canonical form.
    pub fn canonical_numbering(&self) -> Vec<Node> {
        // Labels count by rank, so that the form is the same on every platform.
        let mut labels: Vec<&L> = self.edges().iter().map(|edge| &edge.label).collect();
        labels.sort_unstable();
        let ranked = self.map_labels(|label| labels.partition_point(|&other| other < label) as u32);

        let mut colours = vec![u32::MAX; self.node_count()];
        for (position, &node) in self.externals().iter().enumerate().rev() {
            colours[node as usize] = position as u32;
        }
        let mut search = Search { graph: &ranked, path: Vec::new(), leaves: Vec::new() };
        search.explore(colours);
        let best = search.leaves.into_iter().min_by(|a, b| a.form.cmp(&b.form));
        best.map(|leaf| leaf.numbering).unwrap_or_default()
    }

    /// Renames each node `n` to `numbering[n]`, a permutation, and sorts the edges.
    pub fn renumbered(&self, numbering: &[Node]) -> Self {
        let rename = |node: &Node| numbering[*node as usize];
        let mut edges: Vec<Edge<L>> = (self.edges().iter())
            .map(|e| Edge { label: e.label.clone(), nodes: e.nodes.iter().map(rename).collect() })
            .collect();
        edges.sort_unstable_by(|a, b| (&a.nodes, &a.label).cmp(&(&b.nodes, &b.label)));
        let mut graph = Self::with_nodes(self.node_count());
        for edge in edges {
            graph.add_edge(edge.label, edge.nodes);
        }
        graph.set_externals(self.externals().iter().map(rename));
        graph
    }
}

struct Leaf {
    form: Graph<u32>,
    digest: u64,
    numbering: Vec<Node>,
    path: Vec<Node>,
}

struct Search<'a> {
    graph: &'a Graph<u32>,
    /// The nodes singled out so far.
    path: Vec<Node>,
    leaves: Vec<Leaf>,
}

impl Search<'_> {
    /// Returns the depth at which the search should go on: a leaf equal to an earlier one proves
    /// that the whole branch since their paths parted mirrors one already seen.
    fn explore(&mut self, mut colours: Vec<u32>) -> usize {
        let depth = self.path.len();
        loop {
            self.refine(&mut colours);
            let cell = first_shared_colour(&colours);
            if cell.is_empty() {
                return self.reach_leaf(colours);
            }
            if self.is_rigid_but_for_branches(&colours) {
                single_out(&mut colours, cell[0]);
                continue;
            }
            for node in cell {
                let mut branch = colours.clone();
                single_out(&mut branch, node);
                self.path.push(node);
                let resume_at = self.explore(branch);
                self.path.pop();
                if resume_at < depth {
                    return resume_at;
                }
            }
            return depth;
        }
    }

    fn reach_leaf(&mut self, numbering: Vec<Node>) -> usize {
        let form = self.graph.renumbered(&numbering);
        let digest = FxBuildHasher.hash_one(&form);
        if let Some(twin) = self.leaves.iter().find(|l| l.digest == digest && l.form == form) {
            return twin.path.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
        }
        self.leaves.push(Leaf { form, digest, numbering, path: self.path.clone() });
        self.path.len()
    }

    /// Where the nodes still in doubt form a forest, nodes of one colour are interchangeable, so
    /// any one may be singled out and no search is needed.
    fn is_rigid_but_for_branches(&self, colours: &[u32]) -> bool {
        let sizes = colour_sizes(colours);
        let mut parent: Vec<Node> = self.graph.nodes().collect();
        self.graph.edges().iter().all(|edge| {
            let mut in_doubt =
                edge.nodes.iter().filter(|&&n| sizes[colours[n as usize] as usize] > 1);
            let Some(&first) = in_doubt.next() else { return true };
            in_doubt.all(|&other| {
                let (a, b) = (find(&mut parent, first), find(&mut parent, other));
                parent[b as usize] = a;
                a != b
            })
        })
    }

    /// Splits colours by the edges around each node until nothing changes. A colour ends as the
    /// number of nodes that sort before its own.
    fn refine(&self, colours: &mut [u32]) {
        let mut order: Vec<usize> = (0..colours.len()).collect();
        let mut keys = vec![(0, 0u64); colours.len()];
        let mut previous_count = 0;
        loop {
            for (key, &colour) in keys.iter_mut().zip(colours.iter()) {
                *key = (colour, 0);
            }
            for edge in self.graph.edges() {
                let around = (edge.nodes.iter())
                    .fold(mix(0, edge.label), |hash, &node| mix(hash, colours[node as usize]));
                for (position, &node) in (0..).zip(&edge.nodes) {
                    let sum = &mut keys[node as usize].1;
                    *sum = sum.wrapping_add(mix(around, position));
                }
            }
            order.sort_unstable_by_key(|&node| keys[node]);
            let (mut colour, mut count) = (0, 0);
            for cell in order.chunk_by(|&a, &b| keys[a] == keys[b]) {
                cell.iter().for_each(|&node| colours[node] = colour);
                colour += cell.len() as u32;
                count += 1;
            }
            if count == previous_count || count == colours.len() {
                return;
            }
            previous_count = count;
        }
    }
}

fn mix(hash: u64, value: u32) -> u64 {
    let mut x = hash.wrapping_add(u64::from(value) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

fn find(parent: &mut [Node], mut node: Node) -> Node {
    while parent[node as usize] != node {
        parent[node as usize] = parent[parent[node as usize] as usize];
        node = parent[node as usize];
    }
    node
}

fn colour_sizes(colours: &[u32]) -> Vec<u32> {
    let mut sizes = vec![0; colours.len()];
    colours.iter().for_each(|&colour| sizes[colour as usize] += 1);
    sizes
}

/// The nodes of the lowest colour that several nodes have.
fn first_shared_colour(colours: &[u32]) -> Vec<Node> {
    let shared = colour_sizes(colours).iter().position(|&size| size > 1);
    (0..).zip(colours).filter(|&(_, &c)| Some(c as usize) == shared).map(|(node, _)| node).collect()
}

fn single_out(colours: &mut [u32], node: Node) {
    let shared = colours[node as usize];
    colours.iter_mut().filter(|colour| **colour == shared).for_each(|colour| *colour += 1);
    colours[node as usize] = shared;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_graph(random: &mut fastrand::Rng, nodes: u32) -> Graph<u32> {
        let mut graph = Graph::with_nodes(nodes as usize);
        for _ in 0..random.usize(0..8) {
            let arity = [1, 2, 2, 2, 3][random.usize(..5)];
            let label = random.u32(..4) / 3;
            graph.add_edge(label, (0..arity).map(|_| random.u32(..nodes)));
        }
        graph.set_externals(0..random.u32(..2));
        graph
    }

    fn shuffled(graph: &Graph<u32>, random: &mut fastrand::Rng) -> Graph<u32> {
        let mut numbering: Vec<Node> = graph.nodes().collect();
        random.shuffle(&mut numbering);
        graph.renumbered(&numbering)
    }

    #[test]
    fn the_form_is_a_renumbering_that_ignores_the_given_numbers() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let nodes = random.u32(1..8);
            let graph = random_graph(&mut random, nodes);
            let mut numbering = graph.canonical_numbering();
            numbering.sort_unstable();
            assert_eq!(numbering, graph.nodes().collect::<Vec<_>>());
            assert_eq!(graph.canonical(), shuffled(&graph, &mut random).canonical());
        }
    }

    fn cycles(lengths: &[u32]) -> Graph<u32> {
        let mut graph = Graph::default();
        for &length in lengths {
            let nodes: Vec<Node> = (0..length).map(|_| graph.add_node()).collect();
            for (i, &node) in nodes.iter().enumerate() {
                graph.add_edge(0u32, [node, nodes[(i + 1) % nodes.len()]]);
            }
        }
        graph
    }

    #[test]
    fn regular_graphs_that_refinement_cannot_split_are_told_apart() {
        let mut random = fastrand::Rng::with_seed(2);
        assert!(!cycles(&[3, 3]).is_isomorphic(&cycles(&[6])));
        for lengths in [&[3, 4, 3, 6, 2, 2][..], &[3; 12]] {
            let graph = cycles(lengths);
            assert!((0..10).all(|_| graph.is_isomorphic(&shuffled(&graph, &mut random))));
        }
    }

    #[test]
    fn a_large_star_needs_no_search() {
        let mut star = Graph::with_nodes(501);
        for leaf in 1..=500 {
            star.add_edge(0u32, [0, leaf]);
        }
        assert!(star.is_isomorphic(&shuffled(&star, &mut fastrand::Rng::with_seed(3))));
    }
}
