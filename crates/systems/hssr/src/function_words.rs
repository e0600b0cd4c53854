//! How likely each word without a node ("is", "of", a comma) is at each link and node.
//!
//! A rule that matched in a coarse view knows little of the place where it applies. This logistic
//! model sees all of the place's labels, and judges the words of any rule alike.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use semtrans_graph::Label;
use semtrans_learn::AdaGrad;
use semtrans_learn::progress::{Stage, checkpoint};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::input::{Tree, cue, mixed};
use crate::order::shuffle;

/// How many words the model knows, the commonest.
const WORDS: usize = 128;
pub const EPOCHS: usize = 3;
const RATE: f32 = 0.15;
const DAMPING: f32 = 0.1;
/// The log-odds of a word without any evidence for it.
const PRIOR: f32 = -8.0;

/// Where words can stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Site {
    /// With a node's own word.
    Own(usize),
    /// Between or around a child and the rest. Only a parent with a lemma has a left side.
    Link { parent: usize, child: usize, is_left: bool },
}

/// A site's features, and the words that a sentence has there.
pub type Observation = (Vec<u32>, Vec<Label>);

/// A feature has weights only for the words that were seen with it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct WordModel {
    words: IndexSet<Label, FxBuildHasher>,
    weights: IndexMap<u32, SmallVec<[(u8, f32); 2]>, FxBuildHasher>,
}

/// The model's judgement of one site.
pub struct Odds {
    /// The logarithm of the probability that no word stands there.
    pub silence: f64,
    log_odds: [f32; WORDS],
}

impl Site {
    pub fn features(self, tree: &Tree) -> Vec<u32> {
        let (parent, child, base) = match self {
            // The sentence's punctuation depends on what is below it.
            Self::Own(0) => (0, 1.min(tree.nodes.len() - 1), 0),
            Self::Own(node) => (node, node, 1),
            Self::Link { parent, child, is_left } => {
                (parent, child, mixed(tree.nodes[child].about.cues.role, 2 + u64::from(is_left)))
            }
        };
        let (above, below) = (&tree.nodes[parent].about, &tree.nodes[child].about);
        let (p, c) = (above.cues, below.cues);
        let mut cues = vec![
            (0, 0),
            (p.class, c.class),
            (p.word, c.class),
            (p.class, c.word),
            (p.word, c.word),
            (p.word, c.state),
            (p.state, c.state),
            (c.size, c.class),
            (c.size, c.word),
            (p.size, c.word),
            (p.role, p.class),
            (c.marker, c.class),
            (p.marker, c.class),
        ];
        let labels = [
            &below.link[0],
            &above.head[0],
            &above.head[1],
            &below.kind[1],
            &below.head[0],
            &below.head[1],
        ];
        cues.extend(labels.map(|label| (cue(label), 0)));
        let mut keys: Vec<u64> =
            (0..).zip(cues).map(|(template, (a, b))| mixed(mixed(template, a), b)).collect();
        for (template, label) in (100..).zip([&above.head[0], &below.head[0], &below.kind[1]]) {
            keys.extend(label.split(' ').map(|part| mixed(template, cue(part))));
        }
        for (template, node) in [(200, parent), (201, child)] {
            let others = tree.nodes[node].children.iter().filter(|&&other| other != child);
            keys.extend(
                others
                    .map(|&other| tree.nodes[other].about.cues)
                    .map(|o| mixed(mixed(template, o.role), mixed(o.class, c.class))),
            );
        }
        keys.into_iter().map(|key| (mixed(base, key) >> 32) as u32).collect()
    }
}

impl WordModel {
    pub fn train(mut observations: Vec<Observation>, epochs: &Stage) -> Self {
        let mut model = Self { words: commonest(&observations), ..Self::default() };
        let said = |words: &[Label]| -> SmallVec<[u8; 4]> {
            words.iter().filter_map(|word| Some(model.words.get_index_of(word)? as u8)).collect()
        };
        for (features, words) in &observations {
            checkpoint();
            for (word, &feature) in
                said(words).into_iter().flat_map(|w| features.iter().map(move |f| (w, f)))
            {
                let row = model.weights.entry(feature).or_default();
                row.extend(row.iter().all(|known| known.0 != word).then_some((word, 0.0)));
            }
        }
        // From here on, features go by their place among the weights.
        for (features, _) in &mut observations {
            checkpoint();
            features.retain_mut(|feature| {
                model.weights.get_index_of(feature).map(|at| *feature = at as u32).is_some()
            });
        }
        let mut starts = vec![0];
        model.weights.values().for_each(|row| starts.push(starts[starts.len() - 1] + row.len()));
        let mut adagrad = AdaGrad::new(starts[model.weights.len()], RATE, DAMPING);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..EPOCHS {
            shuffle(&mut observations, &mut random);
            for (rows, words) in &observations {
                checkpoint();
                let log_odds = log_odds(rows.iter().map(|&row| &model.weights[row as usize][..]));
                let mut errors = log_odds.map(|odds| {
                    if odds < PRIOR + 1.0 { 0.0 } else { -1.0 / (1.0 + (-odds).exp()) }
                });
                said(words).into_iter().for_each(|word| {
                    errors[word as usize] = 1.0 / (1.0 + log_odds[word as usize].exp())
                });
                for row in rows.iter().map(|&row| row as usize) {
                    for ((word, weight), at) in model.weights[row].iter_mut().zip(starts[row]..) {
                        let error = errors[*word as usize];
                        if error != 0.0 {
                            *weight += adagrad.step(at, error);
                        }
                    }
                }
            }
            epochs.advance(1);
        }
        model
    }

    pub fn is_sound(&self) -> bool {
        let is_sound =
            |&(word, weight): &(u8, f32)| usize::from(word) < WORDS && weight.abs() < 1e3;
        self.words.len() <= WORDS && self.weights.values().flatten().all(is_sound)
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn odds(&self, site: Site, tree: &Tree) -> Odds {
        let features = site.features(tree);
        let log_odds =
            log_odds(features.iter().filter_map(|feature| Some(&self.weights.get(feature)?[..])));
        let likely = log_odds.iter().filter(|&&odds| odds > PRIOR / 2.0);
        Odds { silence: -likely.map(|&odds| f64::from(odds).exp().ln_1p()).sum::<f64>(), log_odds }
    }

    /// How much likelier it is that `words` stand at the `sites` than that none does. Each word
    /// goes to the site that suits it best and does not have it yet.
    pub fn gain<'w>(&self, words: impl Iterator<Item = &'w str>, sites: &[&Odds]) -> f64 {
        let mut taken = SmallVec::<[(usize, usize); 8]>::new();
        let gains = words.map(|word| {
            let word = self.words.get_index_of(word)?;
            let free = (0..sites.len()).filter(|&site| !taken.contains(&(site, word)));
            let site =
                free.max_by(|&a, &b| sites[a].log_odds[word].total_cmp(&sites[b].log_odds[word]))?;
            taken.push((site, word));
            Some(sites[site].log_odds[word])
        });
        gains.map(|gain| f64::from(gain.unwrap_or(PRIOR))).sum()
    }
}

fn log_odds<'r>(rows: impl Iterator<Item = &'r [(u8, f32)]>) -> [f32; WORDS] {
    let mut log_odds = [PRIOR; WORDS];
    rows.flatten().for_each(|&(word, weight)| log_odds[usize::from(word)] += weight);
    log_odds
}

fn commonest(observations: &[Observation]) -> IndexSet<Label, FxBuildHasher> {
    let mut counts = FxHashMap::<&Label, usize>::default();
    observations
        .iter()
        .flat_map(|(_, words)| words)
        .for_each(|word| *counts.entry(word).or_default() += 1);
    let mut words: Vec<_> = counts.into_iter().collect();
    words.sort_unstable_by_key(|&(word, count)| (std::cmp::Reverse(count), word));
    words.into_iter().take(WORDS).map(|(word, _)| word.clone()).collect()
}
