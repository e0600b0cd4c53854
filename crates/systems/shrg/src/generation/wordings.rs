//! The ways to word each step of a graph's parse.

use std::ops::Range;

use rustc_hash::FxHashMap;
use semtrans_decode::{LanguageModel, Width, Wordings};
use semtrans_grammar::Piece;
use semtrans_graph::Symbol;
use semtrans_learn::choice::dot;

use super::chart::NameWord;
use super::guidance::Guidance;
use super::{Features, Generator, Term};
use crate::phrasebook::Gram;

/// The most frequent wordings of a production are always tried. A rare one may look better only
/// because it holds the expected words of other edges too.
const ALWAYS_TRIED: usize = 2;
/// Of its other wordings a search tries so many, down to so far below the best.
const OTHERS_TRIED: usize = 5;
const MARGIN: f64 = 8.0;

/// The rules of one production, with all of their scoring that does not depend on the input.
#[derive(Default)]
pub struct Menu {
    entries: Vec<Entry>,
    /// For each word, the n-gram that it ends and whether that is open.
    grams: Vec<(Gram, bool)>,
}

struct Entry {
    rule: u32,
    features: [f64; Term::OF_A_RULE],
    lm_score: f64,
    grams: Range<u32>,
}

#[derive(Clone, Copy)]
struct Rated {
    rule: u32,
    score: f64,
    /// With the words.
    estimate: f64,
}

impl Menu {
    fn new(rules: &[u32], guidance: &Guidance) -> Self {
        let mut menu = Self::default();
        for &rule in rules {
            let (first, mut lm_score) = (menu.grams.len() as u32, 0.0);
            let mut context = guidance.empty();
            for piece in &guidance.generator.grammar.rules[rule as usize].pieces {
                let Piece::Word(word) = *piece else {
                    context = guidance.empty();
                    continue;
                };
                let (log10, gram, after) = guidance.advance(context, word);
                menu.grams.push((gram, after.is_open));
                (lm_score, context) = (lm_score + f64::from(log10), after);
            }
            let features = guidance.generator.rule_features(rule as usize);
            menu.entries.push(Entry {
                rule,
                features,
                lm_score,
                grams: first..menu.grams.len() as u32,
            });
        }
        menu
    }

    fn rated(&self, guidance: &Guidance, weights: &Features) -> impl Iterator<Item = Rated> {
        self.entries.iter().map(move |Entry { rule, features, lm_score, grams }| {
            let grams = self.grams[grams.start as usize..grams.end as usize].iter();
            let gain: f64 =
                grams.map(|&(gram, is_open)| f64::from(guidance.gain(gram, is_open))).sum();
            let score = dot(weights, features);
            Rated { rule: *rule, score, estimate: score + guidance.lm_weight * lm_score + gain }
        })
    }
}

/// Moves the rules that are worth trying to the front, and says how many they are.
fn most_promising(rules: &mut [Rated], width: Width) -> usize {
    if rules.len() <= ALWAYS_TRIED {
        return rules.len();
    }
    let best = rules.iter().map(|rated| rated.estimate).fold(f64::NEG_INFINITY, f64::max);
    let order = |a: &Rated, b: &Rated| b.estimate.total_cmp(&a.estimate).then(a.rule.cmp(&b.rule));
    let others = &mut rules[ALWAYS_TRIED..];
    let count = others.len().min(width.count(OTHERS_TRIED));
    others.select_nth_unstable_by(count - 1, order);
    others[..count].sort_unstable_by(order);
    ALWAYS_TRIED
        + others[..count]
            .iter()
            .take_while(|rated| rated.estimate >= best - width.margin(MARGIN))
            .count()
}

impl Generator {
    /// Each production has only the wordings that `guidance` expects most of.
    pub fn wordings(
        &self,
        guidance: &Guidance,
        weights: &Features,
        width: Width,
    ) -> Option<Wordings> {
        let (parsed, parse, index) =
            (guidance.parsed, guidance.parsed.parse.as_ref()?, &self.index);
        let mut chosen: FxHashMap<usize, Range<usize>> =
            FxHashMap::with_capacity_and_hasher(100, Default::default());
        let mut rules = Vec::with_capacity(256);
        Wordings::new(&parse.forest, |edge, offer| {
            let Some(step) = parse.step(edge.tag) else {
                return offer.add(0, 0.0, (0..edge.arity()).map(|child| Piece::Child(child as u8)));
            };
            let named = |piece: &Piece| {
                let is_its_name = |n: &NameWord| {
                    Piece::Word(n.placeholder) == *piece && step.terminals == [n.edge]
                };
                let name = parsed.names.iter().position(is_its_name);
                name.map_or(*piece, |name| {
                    Piece::Word(Symbol((self.grammar.words.len() + name) as u32))
                })
            };
            let choice = chosen.entry(step.rule).or_insert_with(|| {
                let menu = || Box::new(Menu::new(&index.rules[step.rule], guidance));
                let first = rules.len();
                rules.extend(index.menus[step.rule].get_or_init(menu).rated(guidance, weights));
                let kept = most_promising(&mut rules[first..], width);
                rules.truncate(first + kept);
                first..rules.len()
            });
            for &Rated { rule, score, .. } in &rules[choice.clone()] {
                offer.add(rule, score, self.grammar.rules[rule as usize].pieces.iter().map(named));
            }
        })
    }
}
