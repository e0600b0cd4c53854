//! Looks a fragment up in each view, and mixes what the views know of it.

use crate::Recipe;
use crate::features::{self, Values, interpolation};
use crate::fragment::{self, FIRST_WORD, Labels, Part};
use crate::sequences::Sequence;
use crate::table::Table;

/// How much of a finer view's estimate is left to the coarser ones.
const CAUTION: f64 = 3.0;
/// A string side is dropped if the best one is so much likelier.
const MAX_ODDS: f64 = 1000.0;

/// One way to word a fragment.
pub struct Match {
    /// It names parts by their position in the fragment.
    pub target: Sequence,
    /// The finest view that has it.
    pub view: usize,
    forward: f64,
    /// As the coarsest view that has it counts them.
    backward: f64,
}

/// The likely string sides of `fragment`, best first.
pub fn find(table: &Table, labels: &Labels, fragment: &[Part], recipe: &Recipe) -> Vec<Match> {
    let mut matches: Vec<Match> = Vec::new();
    let caution = if recipe.rules.back_off { CAUTION } else { 0.0 };
    for view in fragment::views(fragment, &recipe.rules) {
        let Some((source, order)) = labels.source(fragment, view) else { continue };
        let Some((entry, rules)) = table.find(&source) else { continue };
        let (unit, kept) = interpolation(entry.total, entry.types, caution);
        matches.iter_mut().for_each(|known| known.forward *= kept);
        let least = f64::from(rules[0].count) / MAX_ODDS;
        for rule in rules.iter().take_while(|rule| f64::from(rule.count) >= least) {
            let mut target = table.sides.targets.get(rule.target);
            if !table.sides.fit(&source, &target) {
                continue;
            }
            for piece in target.iter_mut().filter(|piece| **piece < FIRST_WORD) {
                *piece = order[*piece as usize].into();
            }
            let forward = unit * f64::from(rule.count);
            match matches.iter_mut().find(|known| known.target == target) {
                Some(known) => (known.forward, known.view) = (known.forward + forward, view),
                None => {
                    matches.push(Match { target, view, forward, backward: table.backward(rule) })
                }
            }
        }
    }
    matches.sort_by(|a, b| b.forward.total_cmp(&a.forward));
    let least = matches.first().map_or(0.0, |best| best.forward / MAX_ODDS);
    matches.truncate(matches.partition_point(|known| known.forward > least));
    matches
}

impl Match {
    /// All features but those that count words or depend on order.
    pub fn features(&self, fragment: &[Part], recipe: &Recipe) -> Values {
        let mut values = Values::default();
        values[features::FORWARD] = self.forward.ln();
        values[features::BACKWARD] = self.backward.ln();
        if recipe.rules.back_off {
            values[features::RULES] = 1.0;

            values[features::LEXICAL] =
                if self.view == 0 { fragment.len() as f64 - 1.0 } else { 0.0 };
        }
        values
    }
}
