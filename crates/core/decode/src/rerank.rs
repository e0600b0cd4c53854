//! Lists the best strings under a fixed score for each edge, then rescores them.
//!
//! An edge's score is what it has with the best string of each of its tails, so only the list's
//! first string is sure to be scored rightly before it is rescored.

use semtrans_forest::{Edge, KBest};

use crate::wordings::Spelling;
use crate::{Decoded, Effort, LanguageModel, Wordings, cube};

/// The steps of all the derivations that are listed.
const MAX_STEPS: usize = 100_000;
const MAX_CHOICES: usize = 100_000;
/// The forest's edges times the words of the strings whose other derivations are looked for.
const MAX_PARSING: usize = 2_000_000;

/// Every string that was rescored, best first.
pub(crate) fn all(wordings: &Wordings, model: &impl LanguageModel, effort: Effort) -> Vec<Decoded> {
    let (forest, scores) = (wordings.forest(), cube::scores_in_context(wordings, model));
    let listed = KBest::distinct(
        forest,
        |edge| scores[edge.tag as usize],
        |edge: &Edge, tails: &[&Spelling]| Spelling::of(wordings.pieces(edge.tag), |c| *tails[c]),
    );
    let (mut found, mut steps) = (Vec::new(), 0);
    for (_, derivation) in listed.within(MAX_CHOICES).take(effort.rerank_depth) {
        steps += derivation.steps().count();
        let rules: f64 = derivation.steps().map(|step| wordings.score(step.edge)).sum();
        let string = wordings.decoded(rules, derivation);
        found.push(Decoded { score: rules + model.sentence(&string.words), ..string });
        if steps > MAX_STEPS {
            break;
        }
    }
    found.sort_by(|a, b| b.score.total_cmp(&a.score));

    // The list has one derivation of each string, which need not be its best.
    let mut work = 0;
    for string in found.iter_mut().take(effort.beam.width) {
        work += forest.edges().len() * string.words.len();
        if work > MAX_PARSING {
            break;
        }
        if let Some((rules, derivation)) = wordings.derive(&string.words, effort.merge) {
            let score = rules + model.sentence(&string.words);
            if score > string.score {
                (string.score, string.derivation) = (score, derivation);
            }
        }
    }
    found.sort_by(|a, b| b.score.total_cmp(&a.score));
    found
}
