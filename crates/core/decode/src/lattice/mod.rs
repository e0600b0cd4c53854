//! From a forest to a weighted automaton with the language model applied (Horvat et al. 2015, 3.4).
//!
//! The forest is a recursive transition network. Its full expansion is exponential, so it is
//! expanded only as far as composition with the model asks, word by word and under a beam.

mod compose;
mod network;

use semtrans_forest::{Beam, Derivation, Merge, NodeId};
use semtrans_grammar::Piece;

use self::compose::compose;
use self::network::Network;
use crate::automaton::{Automaton, Path};
use crate::estimate::Estimates;
use crate::{Decoded, Effort, LanguageModel, Wordings};

/// The prefixes that are determinised to sum over paths, for each state that the beam keeps.
const PREFIXES_PER_STATE: usize = 2;

pub(crate) fn automaton(
    wordings: &Wordings,
    model: &impl LanguageModel,
    beam: Beam,
    merge: Merge,
) -> Automaton {
    let estimates = Estimates::new(wordings, model);
    compose(Network::new(wordings, model, &estimates), model, beam, merge)
}

/// Up to `k` distinct strings, best first.
pub(crate) fn best(
    wordings: &Wordings,
    automaton: &Automaton,
    effort: Effort,
    k: usize,
) -> Vec<Decoded> {
    let decoded = |Path { score, edges }| {
        let derivation = derivation(wordings, wordings.forest().root(), &mut edges.into_iter());
        wordings.decoded(score, derivation)
    };
    let paths = |width, k| automaton.best_paths(width, k).into_iter().map(decoded);
    if effort.merge == Merge::Sum {
        return paths(effort.lattice.width.saturating_mul(PREFIXES_PER_STATE), k).collect();
    }
    // Among equals, a wider walk might put another string first.
    let first = paths(1, 1).next();
    Decoded::led_by(first, (k > 1).then(|| paths(k, k)).into_iter().flatten(), k)
}

/// Builds the derivation of `goal` whose edges come in the order in which a path begins them: an
/// edge that starts with a child follows that child, and precedes its other children.
fn derivation(
    wordings: &Wordings,
    goal: NodeId,
    edges: &mut impl Iterator<Item = u32>,
) -> Derivation {
    let (forest, mut corner) = (wordings.forest(), None);
    loop {
        let edge = &forest.edges()[edges.next().expect("a path derives the root") as usize];
        let mut children = vec![None; edge.arity()];
        for piece in wordings.pieces(edge.tag) {
            if let Piece::Child(child) = *piece {
                let tail = edge.tail(child.into());
                let derived = corner.take().unwrap_or_else(|| derivation(wordings, tail, edges));
                children[usize::from(child)] = Some(derived);
            }
        }
        let children = children.into_iter().flatten().collect();
        let derived = Derivation { edge: edge.tag, node: forest.node_tag(edge.head()), children };
        if edge.head() == goal {
            return derived;
        }
        corner = Some(derived);
    }
}
