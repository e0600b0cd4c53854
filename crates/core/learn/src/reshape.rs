//! Graphs that follow the syntax of their sentences: our reading of GQE (Jones et al. 2012).

use semtrans_graph::{Graph, Node, Tree};

use crate::heads::Dependencies;
use crate::{Alignment, Layout};

/// These only tie the operators of a query to their scopes, which the dependencies now do.
const SCAFFOLDING: [&str; 4] = ["root", "all", "all-of", "all_of"];

/// Hangs each edge from the edge of the word that governs its own highest word, which gives a tree.
/// An edge without words stays below the edge that was above it. `links` has an entry for each leaf.
pub fn reshape(graph: &Graph, tree: &Tree, links: &Alignment) -> Graph {
    let (dependencies, layout) = (Dependencies::new(tree), Layout::new(graph));
    let edge_of = |word: usize| links[word].map(|edge| edge as usize);
    let depths = dependencies.depths();
    let mut words: Vec<usize> = (0..links.len()).collect();
    words.sort_by_key(|&word| depths[word]);
    let governed = |word| Some((edge_of(word)?, dependencies.governors(word).find_map(edge_of)));
    let wordless = layout.order.iter().map(|&edge| (edge, layout.parent(edge)));

    let mut reshaped = Graph::with_nodes(1);
    reshaped.set_externals([0]);
    // For each edge that has been placed, the node from which its dependents hang.
    let mut below: Vec<Option<Node>> = vec![None; graph.edges().len()];
    for (index, parent) in words.into_iter().filter_map(governed).chain(wordless) {
        if below[index].is_some() {
            continue;
        }
        let edge = &graph.edges()[index];
        let mut nodes = vec![parent.and_then(|parent| below[parent]).unwrap_or(0)];
        if links.contains(&Some(index as u32)) || !SCAFFOLDING.contains(&edge.label.as_str()) {
            nodes.extend(edge.targets().iter().map(|_| reshaped.add_node()));
            reshaped.add_edge(edge.label.clone(), nodes.iter().copied());
        }
        below[index] = nodes.last().copied();
    }
    reshaped
}
