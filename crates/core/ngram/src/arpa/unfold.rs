//! From the automaton back to the table that a file holds.

use crate::ngrams::Ngram;
use crate::state::EMPTY;
use crate::transitions::Transition;
use crate::{NgramModel, Ngrams, WordId};

impl NgramModel {
    /// A table that scores every sentence as this model does.
    pub fn to_ngrams(&self) -> Ngrams {
        let mut leaving = vec![Vec::new(); self.contexts.len()];
        for (word, &(log_probability, to)) in (0..).map(WordId).zip(&self.unigrams) {
            leaving[0].push(Transition { from: EMPTY, word, log_probability, to });
        }
        for slot in self.transitions.iter() {
            leaving[slot.from as usize].push(*slot);
        }
        leaving.iter_mut().for_each(|transitions| transitions.sort_by_key(|t| t.word));

        // A state stands for the shortest n-gram that leads to it, so the first to be met.
        let mut is_met = vec![false; self.contexts.len()];
        is_met[EMPTY as usize] = true;
        let mut prefixes = vec![(0, EMPTY)];
        let mut levels = Vec::new();
        for _ in 0..self.order {
            let mut ngrams = Vec::new();
            for (prefix, state) in std::mem::take(&mut prefixes) {
                for &Transition { word, log_probability, to, .. } in &leaving[state as usize] {
                    let mut log_backoff = 0.0;
                    if !std::mem::replace(&mut is_met[to as usize], true) {
                        log_backoff = self.contexts[to as usize].log_backoff;
                        prefixes.push((ngrams.len() as u32, to));
                    }
                    ngrams.push(Ngram { prefix, word, log_probability, log_backoff });
                }
            }
            levels.push(ngrams);
        }
        let (vocabulary, fallback_orders) = (self.vocabulary.clone(), self.fallback_orders.clone());
        Ngrams { vocabulary, levels, fallback_orders }
    }
}

#[cfg(test)]
mod tests {
    use semtrans_text::Lines;

    use super::*;

    #[test]
    fn a_model_scores_the_same_after_a_passage_through_arpa() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut sentence = || -> Vec<String> {
            (0..random.usize(..9)).map(|_| random.char('a'..='f').to_string()).collect()
        };
        for order in 1..=5 {
            let model = NgramModel::train(order, (0..40).map(|_| sentence())).unwrap();
            let mut file = Vec::new();
            model.to_ngrams().write_arpa(&mut file).unwrap();
            let lines = Lines::from_text("model.arpa", String::from_utf8(file).unwrap());
            let copy = NgramModel::read_arpa(lines).unwrap();
            for words in (0..200).map(|_| sentence()) {
                let score = |lm: &NgramModel| lm.score_sentence(words.iter().map(|w| lm.word(w)));
                assert!((score(&model) - score(&copy)).abs() < 1e-5, "{order}: {words:?}");
            }
        }
    }
}
