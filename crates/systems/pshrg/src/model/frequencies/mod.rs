//! The model of Lo et al. (2022): a rule's probability is its relative frequency among the rules
//! of its nonterminal.
//!
//! A chain of unary rules and words without meaning is one rule, which applies only under the
//! signals that it was seen with.

mod learn;
mod signals;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Serialize};

use self::signals::ROOT;
use super::{Offer, Ranked, Scene, Sign, Term, Values, Wording, Wordsmith};
use crate::atom::{Atom, mix};
use crate::inventory::{Combination, GLUE, Inventory, NOTHING};
use crate::leaf::Leaf;
use crate::lexicon::{Form, Lexicon};
use crate::meaning::{Join, Meaning, Part};
use crate::tally::{Tally, log_frequencies};

/// The log probability of falling back on coarser signals, once.
const BACK_OFF: f32 = -3.0;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Binary {
    mother: Atom,
    dependent: Atom,
    /// Without its wrappers.
    combination: Combination,
    score: f32,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Unary {
    mother: Atom,
    wrapper: u32,
    score: f32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Frequencies {
    /// By graph side and head daughter.
    #[serde(serialize_with = "crate::sorted::map")]
    binary: FxHashMap<Atom, Vec<Binary>>,
    /// By daughter and signal. A rule that changes nothing is among them.
    #[serde(serialize_with = "crate::sorted::map")]
    unary: FxHashMap<Atom, Vec<Unary>>,
    /// The commonest rule of each graph side, whatever its daughters, as a pattern for glue.
    #[serde(serialize_with = "crate::sorted::map")]
    patterns: FxHashMap<Atom, Binary>,
    inflections: Tally,
    spellings: Tally,
    stops: Tally,
}

/// The best way to reach a nonterminal from a daughter's signs.
#[derive(Clone, Copy)]
struct Reach {
    daughter: usize,
    wrapper: u32,
    score: f32,
    /// With the daughter's own score.
    total: f64,
}

type Reached = IndexMap<Atom, Reach, FxBuildHasher>;

/// The graph side of a binary rule.
fn graph_side(scene: Scene, join: &Join) -> Atom {
    let shape = if scene.recipe.typed { join.typed_shape } else { join.shape };
    if scene.recipe.extended {
        return shape;
    }
    let is_external = |node: usize| Atom::from(join.whole.boundary.contains(node));
    let ranks = [&join.head, &join.dependent, &join.whole].map(|part| part.boundary.len() as Atom);
    mix([shape, mix(ranks), is_external(join.ends.0), is_external(join.ends.1)])
}

fn preterminal(scene: Scene, leaf: &Leaf, inflection: u32) -> Atom {
    mix([scene.lexicon.preterminal(leaf), inflection.into()])
}

fn sign(label: Atom) -> Sign {
    Sign { label, ..Sign::default() }
}

impl Frequencies {
    /// The nonterminals that unary rules lead to from `signs`. `signals` go from fine to coarse.
    fn reach(&self, signs: &[Ranked], signals: &[Atom]) -> Reached {
        let mut reached = Reached::default();
        for (daughter, ranked) in signs.iter().enumerate() {
            for (level, &signal) in signals.iter().enumerate() {
                for rule in self.unary.get(&mix([ranked.sign.label, signal])).into_iter().flatten()
                {
                    let score = rule.score + level as f32 * BACK_OFF;
                    let total = ranked.score + f64::from(score);
                    let reach = Reach { daughter, wrapper: rule.wrapper, score, total };
                    let known = reached.entry(rule.mother).or_insert(reach);
                    if total > known.total {
                        *known = reach;
                    }
                }
            }
        }
        reached
    }

    /// Joins the best daughters as the commonest rule with these links would.
    fn glue(&self, join: &Join, reached: &[Reached; 2]) -> Offer {
        let pattern = [join.typed_shape, join.links].iter().find_map(|key| self.patterns.get(key));
        let plain = Combination {
            construction: GLUE,
            head_first: true,
            wrappers: [NOTHING; 2],
            gap: NOTHING,
        };
        let best = |side: usize| reached[side].values().max_by(|a, b| a.total.total_cmp(&b.total));
        let dependent = pattern.and_then(|rule| reached[1].get(&rule.dependent)).or(best(1));
        let daughters = [best(0), dependent];
        let wrappers = daughters.map(|reach| reach.map_or(NOTHING, |reach| reach.wrapper));
        Offer {
            sign: sign(pattern.map_or(0, |rule| rule.mother)),
            wording: Wording::Join(Combination {
                wrappers,
                ..pattern.map_or(plain, |rule| rule.combination)
            }),
            daughters: daughters.map(|reach| reach.map_or(0, |reach| reach.daughter)),
            values: Values::default().with(Term::Glue, 1.0),
        }
    }

    fn stop(&self, meaning: &Meaning) -> u32 {
        self.stops.commonest(signals::stop(meaning)).unwrap_or(NOTHING)
    }

    pub fn sizes(&self) -> (usize, usize) {
        let binary: usize = self.binary.values().map(Vec::len).sum();
        let rules = binary + self.unary.values().map(Vec::len).sum::<usize>();
        (rules, rules + self.inflections.len())
    }

    pub fn is_valid(&self, lexicon: &Lexicon, inventory: &Inventory) -> bool {
        let is_wrapper = |wrapper: u32| (wrapper as usize) < inventory.wrappers.len();
        let is_score = |score: f32| score.abs() < 1e3;
        let is_sound = |&Binary { combination, score, .. }: &Binary| {
            (combination.construction as usize) < inventory.constructions.len()
                && (combination.gap as usize) < inventory.gaps.len()
                && is_score(score)
        };
        self.binary.values().flatten().chain(self.patterns.values()).all(is_sound)
            && self.unary.values().flatten().all(|r| is_wrapper(r.wrapper) && is_score(r.score))
            && self.inflections.is_valid(lexicon.inflection_count())
            && self.spellings.is_valid(lexicon.script_count())
            && self.stops.is_valid(inventory.gaps.len())
    }
}

impl Wordsmith for Frequencies {
    fn word(&self, scene: Scene, leaf: &Leaf, offers: &mut Vec<Offer>) {
        let Scene { meaning, lexicon, .. } = scene;
        let seen = match self.inflections.back_off(signals::inflection(meaning, leaf)) {
            [] => lexicon.inflections(meaning, leaf),
            seen => seen,
        };
        for (inflection, score) in log_frequencies(seen) {
            let script = self.spellings.commonest(signals::spelling(meaning, leaf, inflection));
            let script = script.unwrap_or_else(|| lexicon.scripts(meaning, leaf, inflection)[0]);
            offers.push(Offer {
                sign: sign(preterminal(scene, leaf, inflection)),
                wording: Wording::Word(Form { inflection, script }),
                daughters: [0; 2],
                values: Values::default().with(Term::Inflection, score),
            });
        }
    }

    fn join(&self, scene: Scene, join: &Join, daughters: [&[Ranked]; 2], offers: &mut Vec<Offer>) {
        let reached = [0, 1]
            .map(|side| self.reach(daughters[side], &signals::daughter(scene.meaning, join, side)));
        let (graph_side, before) = (graph_side(scene, join), offers.len());
        for (&symbol, head) in &reached[0] {
            for rule in self.binary.get(&mix([graph_side, symbol])).into_iter().flatten() {
                let Some(dependent) = reached[1].get(&rule.dependent) else { continue };
                let wrappers = [head.wrapper, dependent.wrapper];
                let values = Values::default().with(Term::Rules, rule.score);
                offers.push(Offer {
                    sign: sign(rule.mother),
                    wording: Wording::Join(Combination { wrappers, ..rule.combination }),
                    daughters: [head.daughter, dependent.daughter],
                    values: values.with(Term::EmptyWords, head.score + dependent.score),
                });
            }
        }
        if offers.len() == before {
            offers.push(self.glue(join, &reached));
        }
    }

    fn root(&self, scene: Scene, whole: &Part, signs: &[Ranked], offers: &mut Vec<Offer>) {
        let (stop, signals) = (self.stop(scene.meaning), signals::root(scene.meaning, whole));
        for daughter in 0..signs.len() {
            let reach = self.reach(&signs[daughter..=daughter], &signals).swap_remove(&ROOT);
            let (wrapper, term, value) = match reach {
                Some(reach) => (reach.wrapper, Term::EmptyWords, reach.score),
                None => (NOTHING, Term::Glue, 1.0),
            };
            offers.push(Offer {
                sign: Sign::default(),
                wording: Wording::Root { wrapper, stop },
                daughters: [daughter, 0],
                values: Values::default().with(term, value),
            });
        }
    }
}
