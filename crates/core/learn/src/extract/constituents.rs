//! SYNSEM (Jones et al. 2012, section 3.3): the constituents whose words express a connected
//! subgraph. Cutting the largest of them out of each gives the rules of the paper's Algorithm 1.

use std::ops::Range;

use semtrans_graph::{SymbolTable, Tree};

use super::canonical::{depth, pieces};
use super::phrase::{EdgeSet, Phrase, Subgraphs, members};
use super::spans::{connected, edges_of};
use crate::Alignment;
use crate::heads::category;

/// The frontier set twice: with nonterminals such as `Xo/loc/PP`, which name the highest edge and
/// the constituent, and with the plain `Xo` for sentences that those are too fine to derive.
pub(super) fn phrases(
    graph: &Subgraphs,
    links: &Alignment,
    labels: &SymbolTable,
    max_rank: usize,
) -> Vec<Vec<Phrase>> {
    let mut constituents = Vec::new();
    if let Some(tree) = &graph.example.tree {
        collect(tree, 0, &mut constituents);
    }
    let labelled = |(words, syntactic): (Range<usize>, &str)| {
        let plain = graph.phrase(words.clone(), subgraph(graph, links, words)?, max_rank)?;
        let label = |edge: usize| labels[graph.example.graph.edges()[edge].label].as_str();
        let (_, highest) = members(plain.edges).map(|e| (depth(graph, e), label(e))).min()?;
        let semantic = highest.split_whitespace().next().unwrap_or_default();
        let category = format!("{}/{semantic}/{syntactic}", plain.category).into();
        Some((Phrase { category, ..plain.clone() }, plain))
    };
    let (fine, plain) = constituents.into_iter().filter_map(labelled).unzip();
    vec![fine, plain]
}

/// Adds the constituents below `tree`, whose first word is `start`, and returns where it ends.
/// Of a chain over the same words, the highest is kept.
fn collect<'a>(tree: &'a Tree, start: usize, found: &mut Vec<(Range<usize>, &'a str)>) -> usize {
    let mut end = start + usize::from(tree.is_leaf());
    for child in &tree.children {
        let words = end..collect(child, end, found);
        end = words.end;
        if !child.is_leaf() {
            found.pop_if(|(last, _)| *last == words);
            found.push((words, category(&child.label)));
        }
    }
    end
}

/// The edges of these words, if they are connected and no other word has one of them.
///
/// An unaligned edge goes to the highest rule (Galley et al. 2006), unless it is needed to connect
/// the others, or only hangs below them.
fn subgraph(graph: &Subgraphs, links: &Alignment, words: Range<usize>) -> Option<EdgeSet> {
    let own = Some(edges_of(links.get(words.clone())?)).filter(|&own| own != 0)?;
    let outside = edges_of(&links[..words.start]) | edges_of(&links[words.end..]);
    let core = connected(graph, own).filter(|core| core & outside == 0)?;
    let at_root = graph.incident[graph.externals(core)[0] as usize];
    let hangs =
        |&piece: &EdgeSet| piece & (outside | at_root) == 0 && piece & graph.around(core) != 0;
    Some(pieces(graph, graph.all() & !core, &[]).into_iter().filter(hangs).fold(core, |a, b| a | b))
}
