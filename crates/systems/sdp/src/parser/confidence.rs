//! How likely a whole tree is to be right, from the scores of the two passes alone.
//!
//! The constants were fitted on the development set of the English Web Treebank's enhanced graphs,
//! for parsers of 1,000 to 12,500 sentences. So they also allow for the errors of the steps around
//! the parser.

use super::draft::Draft;
use super::lattice::Lattice;

/// Turns scores into log odds. Their unit is the cost of a wrong head, whatever the training data.
const SHARPNESS: f64 = 4.0;
/// The weight of the first pass, which alone knows of the choices that it pruned.
const FIRST_PASS_WEIGHT: f64 = 0.1;

/// The product over the words of the probability of each one's choice, given the rest of the tree.
pub fn estimate(draft: &mut Draft, lattice: &Lattice) -> f64 {
    let mut log_probability = 0.0;
    for word in 1..draft.tree.len() {
        let (own, mut odds_against) = (draft.tree[word], 0.0);
        for rival in lattice.ranges[word].clone().filter(|&choice| choice != own) {
            if let Some(new) = draft.move_to(rival, lattice) {
                odds_against += (SHARPNESS * f64::from(draft.gain(&new))).exp();
            }
        }
        let first_pass = f64::from(lattice.choices[own].score());
        log_probability += FIRST_PASS_WEIGHT * first_pass - f64::ln_1p(odds_against);
    }
    log_probability.exp().min(1.0)
}
