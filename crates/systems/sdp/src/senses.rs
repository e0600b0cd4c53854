//! The SENSE column of SDP 2015, chosen from a token's lemma, tag and edges.

use std::collections::BTreeMap;

use semtrans_formats::bank::BLANK;
use semtrans_formats::bank::sdp::{Sentence, Token};
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use crate::linear::{Candidates, Weights, atom, by_frequency, templates, train_ranker};

/// Of the senses of a lemma or a tag, only this many of the commonest compete.
const MAX_SENSES: usize = 12;

#[derive(Serialize, Deserialize)]
pub struct Senses {
    /// By the [`keys`] of a token.
    inventory: BTreeMap<u64, Vec<SmolStr>>,
    weights: Weights,
}

/// That of its lemma, and that of its tag, which serves for new lemmas.
fn keys(token: &Token) -> [u64; 2] {
    [atom(&token.lemma), !atom(&token.pos)]
}

impl Senses {
    /// Nothing if the bank has no senses.
    pub fn train(graphs: &[&Sentence]) -> Option<Self> {
        let tokens = || graphs.iter().flat_map(|graph| &graph.tokens);
        tokens().find(|token| token.sense != BLANK)?;
        let counts =
            by_frequency(tokens().flat_map(|token| keys(token).map(|key| (key, &token.sense))));
        let mut model = Self { inventory: BTreeMap::new(), weights: Weights::default() };
        for ((key, sense), _) in counts {
            let senses = model.inventory.entry(key).or_default();
            senses.extend((senses.len() < MAX_SENSES).then(|| sense.clone()));
        }
        let mut examples = Vec::new();
        for graph in graphs {
            checkpoint();
            for (at, token) in graph.tokens.iter().enumerate() {
                let senses = model.senses(token);
                let gold = senses
                    .iter()
                    .position(|sense| *sense == token.sense)
                    .filter(|_| senses.len() > 1);
                examples.extend(gold.map(|gold| (describe(graph, at, senses), gold)));
            }
        }
        model.weights = train_ranker(examples);
        Some(model)
    }

    pub fn assign(&self, graph: &mut Sentence) {
        for at in 0..graph.tokens.len() {
            let senses = self.senses(&graph.tokens[at]);
            if let Some(sense) = senses.get(self.weights.best(&describe(graph, at, senses))) {
                graph.tokens[at].sense = sense.clone();
            }
        }
    }

    pub fn is_well_formed(&self) -> bool {
        self.weights.holds(1)
    }

    fn senses(&self, token: &Token) -> &[SmolStr] {
        keys(token).iter().find_map(|key| self.inventory.get(key)).map_or(&[], Vec::as_slice)
    }
}

fn describe(graph: &Sentence, at: usize, senses: &[SmolStr]) -> Candidates {
    let [lemma, tag] = keys(&graph.tokens[at]);
    let next = graph.tokens.get(at + 1).map_or(0, |token| atom(&token.lemma));
    let labels = graph.edges.iter().filter(|edge| edge.source == at).map(|edge| atom(&edge.label));
    let frame = labels.fold(0, u64::wrapping_add);
    let is_entered = graph.edges.iter().any(|edge| edge.target == at).into();
    let mut candidates = Candidates::default();
    for sense in senses {
        candidates.push(|out| {
            templates!(out, atom(sense); [lemma] [tag] [frame, is_entered] [lemma, frame] [lemma, next]);
        });
    }
    candidates
}
