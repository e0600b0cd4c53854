//! The grammar: for each graph side, its string sides with their counts.

use semtrans_graph::Symbol;
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};

use crate::fragment::{FIRST_WORD, source};
use crate::notation::{meaning, part_name};
use crate::run::{Alphabet, Run};
use crate::sequences::Sequence;
use crate::sides::{Counted, Sides};

/// A graph side keeps this many string sides, the commonest.
const MAX_RULES: usize = 24;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Rule {
    pub target: u32,
    pub count: u32,
}

/// What is known of one graph side.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Entry {
    /// Where its rules end.
    end: u32,
    /// How often it was seen, and with how many string sides.
    pub total: u32,
    pub types: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    pub sides: Sides,
    entries: Vec<Entry>,
    rules: Vec<Rule>,
    /// How often each string side was seen, in all views.
    target_totals: Vec<u32>,
}

impl Table {
    /// Of the rules that are left without those of the `held_out` sentences.
    pub fn new(counted: &Run, held_out: &Run, min_count: usize) -> Self {
        let (sides, mut rules) = common_rules(counted, held_out, min_count);
        let sides = { sides }.sorted(&mut rules);

        let target_totals = vec![0; sides.targets.len()];
        let mut table = Self { sides, entries: Vec::new(), rules: Vec::new(), target_totals };
        for group in rules.chunk_by_mut(|a, b| a.0 == b.0) {
            checkpoint();
            group.sort_by_key(|rule| std::cmp::Reverse(rule.2));
            for &(_, target, count) in &*group {
                let total = &mut table.target_totals[target as usize];
                *total = total.saturating_add(count);
            }
            table.rules.extend(
                group.iter().take(MAX_RULES).map(|&(_, target, count)| Rule { target, count }),
            );
            let total = group.iter().map(|rule| rule.2).fold(0, u32::saturating_add);
            table.entries.push(Entry {
                end: table.rules.len() as u32,
                total,
                types: group.len() as u32,
            });
        }
        table
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub fn find(&self, source: &[u32]) -> Option<(Entry, &[Rule])> {
        let source = self.sides.sources.find(source)?;
        Some((self.entries[source as usize], self.rules_of(source)))
    }

    fn rules_of(&self, source: u32) -> &[Rule] {
        let start = source.checked_sub(1).map_or(0, |previous| self.entries[previous as usize].end);
        &self.rules[start as usize..self.entries[source as usize].end as usize]
    }

    /// P(graph side | string side).
    pub fn backward(&self, rule: &Rule) -> f64 {
        f64::from(rule.count) / f64::from(self.target_totals[rule.target as usize])
    }

    /// Decoding all sides would slow loading, so whether two fit is checked when they are used.
    pub fn is_sound(&self) -> bool {
        let is_sound_rule = |source: u32, rule: &Rule| {
            (rule.target as usize) < self.target_totals.len()
                && (1..=self.entries[source as usize]
                    .total
                    .min(self.target_totals[rule.target as usize]))
                    .contains(&rule.count)
        };
        self.entries.len() == self.sides.sources.len()
            && self.target_totals.len() == self.sides.targets.len()
            && self.entries.is_sorted_by_key(|entry| entry.end)
            && self.entries.last().map_or(0, |entry| entry.end as usize) == self.rules.len()
            && (0..self.entries.len() as u32).all(|source| {
                let rules = self.rules_of(source);
                !rules.is_empty() && rules.iter().all(|rule| is_sound_rule(source, rule))
            })
    }

    /// The rules that have a label or a word for which `is_wanted` holds, commonest first.
    pub fn lines(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<String> {
        let Sides { labels, words, sources, targets } = &self.sides;
        let wanted_labels: Vec<bool> = labels.iter().map(|(_, label)| is_wanted(label)).collect();
        let wanted_words: Vec<bool> = words.iter().map(|(_, word)| is_wanted(word)).collect();
        let mut found = Vec::new();
        for id in 0..sources.len() as u32 {
            let source = sources.get(id);
            let has_label = source::parts(&source)
                .any(|part| wanted_labels.get(part.1 as usize) == Some(&true));
            for rule in self.rules_of(id) {
                let target = targets.get(rule.target);
                let mut used = target.iter().filter_map(|piece| piece.checked_sub(FIRST_WORD));
                let has_word = used.any(|word| wanted_words.get(word as usize) == Some(&true));
                if (has_label || has_word) && self.sides.fit(&source, &target) {
                    found.push((
                        rule.count,
                        self.line(&source, &target, rule.count, self.entries[id as usize].total),
                    ));
                }
            }
        }
        found.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        found.into_iter().map(|(_, line)| line).collect()
    }

    fn line(&self, source: &[u32], target: &[u32], count: u32, total: u32) -> String {
        let label = |symbol: u32| self.sides.labels[Symbol(symbol)].as_str();
        let parts: Vec<_> = source::parts(source)
            .map(|(link, name, depth, is_hole)| (label(link), label(name), depth, is_hole))
            .collect();
        let pieces = target.iter().map(|&piece| match piece.checked_sub(FIRST_WORD) {
            Some(word) => crate::tokens::bare(&self.sides.words[Symbol(word)]).to_owned(),
            None => part_name(piece as usize, parts[piece as usize].3),
        });
        let wording = pieces.collect::<Vec<_>>().join(" ");
        format!("{} ||| {wording} ||| {count}/{total}", meaning(&parts))
    }
}

/// The rules whose graph side was seen often enough, or is one that back-off ends at.
fn common_rules(counted: &Run, held_out: &Run, min_count: usize) -> (Sides, Vec<Counted>) {
    let Alphabet { labels, words } = &counted.alphabet;
    let mut sides = Sides { labels: labels.clone(), words: words.clone(), ..Sides::default() };
    let (mut rules, mut waiting) = (Vec::new(), Vec::<(Sequence, u32)>::new());
    let (mut current, mut total) = (Sequence::new(), 0);
    counted.for_each_without(held_out, |source, target, count| {
        if *current != *source {
            (current, total) = (source.into(), 0);
            waiting.clear();
        }
        total += count as usize;
        waiting.push((target.into(), count));
        if total >= min_count || source::is_minimal(source) {
            let source = sides.sources.intern(source);
            rules.extend(
                waiting.drain(..).map(|(t, count)| (source, sides.targets.intern(&t), count)),
            );
        }
    });
    (sides, rules)
}
