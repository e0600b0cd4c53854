//! Rules with their counts, sorted and packed, so that a corpus's many millions fit in memory.
//!
//! Labels and words are numbered alphabetically. Joining two runs' alphabets therefore keeps the
//! order of each one's rules, and runs merge in a single pass.

mod coding;

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::Range;

use semtrans_graph::SymbolTable;
use serde::{Deserialize, Serialize};

use self::coding::{Block, Reader, Writer, sides_of};
use crate::fragment::source;
use crate::sides::{fit, reword};

/// How many runs are merged at once.
const FAN_IN: usize = 16;

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Run {
    pub alphabet: Alphabet,
    blocks: Vec<Block>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Alphabet {
    pub labels: SymbolTable,
    pub words: SymbolTable,
}

impl Alphabet {
    fn union<'a>(parts: impl Iterator<Item = &'a Self> + Clone) -> Self {
        let union = |table: fn(&Self) -> &SymbolTable| {
            let mut texts: Vec<&str> = parts
                .clone()
                .flat_map(|part| table(part).iter())
                .map(|(_, text)| &**text)
                .collect();
            texts.sort();
            let mut union = SymbolTable::default();
            texts.into_iter().for_each(|text| _ = union.intern(text));
            union
        };
        Self { labels: union(|part| &part.labels), words: union(|part| &part.words) }
    }

    /// Changes a rule over this alphabet into one over `wider`.
    fn translation(&self, wider: &Self) -> impl Fn(&mut [u32]) + use<> {
        let numbers = |own: &SymbolTable, wider: &SymbolTable| -> Vec<u32> {
            own.iter().map(|(_, text)| wider.get(text).map_or(0, |symbol| symbol.0)).collect()
        };
        let (labels, words) =
            (numbers(&self.labels, &wider.labels), numbers(&self.words, &wider.words));
        move |rule| {
            let length = rule[0] as usize;
            let (source, target) = rule[1..].split_at_mut(length);
            source::relabel(source, &labels);
            reword(target, &words);
        }
    }
}

/// Rules as they are found, over an alphabet in any order.
#[derive(Default)]
pub struct Found {
    pub alphabet: Alphabet,
    numbers: Vec<u32>,
    rules: Vec<Range<usize>>,
}

impl Found {
    pub fn push(&mut self, source: &[u32], target: impl Iterator<Item = u32>) {
        let start = self.numbers.len();
        self.numbers.push(source.len() as u32);
        self.numbers.extend(source);
        self.numbers.extend(target);
        self.rules.push(start..self.numbers.len());
    }

    pub fn into_run(mut self) -> Run {
        let alphabet = Alphabet::union([&self.alphabet].into_iter());
        let translate = self.alphabet.translation(&alphabet);
        self.rules.iter().for_each(|rule| translate(&mut self.numbers[rule.clone()]));
        let mut rules: Vec<_> = self.rules.into_iter().map(|at| (0, &self.numbers[at])).collect();
        sort_from(0, &mut rules);
        let mut writer = Writer::default();
        rules.into_iter().for_each(|(_, rule)| writer.add(rule, 1));
        Run { alphabet, blocks: writer.finish() }
    }
}

/// Sorts rules that agree before `start`. Many share a long beginning, so they are sorted by two
/// numbers at a time, which are kept beside each.
fn sort_from(start: usize, rules: &mut [(u64, &[u32])]) {
    for (key, rule) in &mut *rules {
        let number = |at: usize| rule.get(at).map_or(0, |&number| u64::from(number) + 1);
        *key = number(start) << 32 | number(start + 1);
    }
    rules.sort_unstable_by_key(|&(key, _)| key);
    for alike in rules.chunk_by_mut(|a, b| a.0 == b.0) {
        if alike.len() > 1 && alike[0].1.len() >= start + 2 {
            sort_from(start + 2, alike);
        }
    }
}

/// Sums runs as they come. Each rule is copied once for each sixteenfold growth.
#[derive(Default)]
pub struct Pile(Vec<Vec<Run>>);

impl Pile {
    pub fn push(&mut self, mut run: Run) {
        for level in &mut self.0 {
            level.push(run);
            if level.len() < FAN_IN {
                return;
            }
            run = Run::sum(std::mem::take(level));
        }
        self.0.push(vec![run]);
    }

    pub fn into_run(self) -> Run {
        Run::sum(self.0.into_iter().flatten().collect())
    }
}

impl Run {
    /// Frees each block once it has been read.
    fn sum(runs: Vec<Self>) -> Self {
        let alphabet = Alphabet::union(runs.iter().map(|run| &run.alphabet));
        let (mut inputs, mut next) = (Vec::new(), BinaryHeap::new());
        for run in runs {
            let (mut reader, translate) =
                (Reader::new(run.blocks), run.alphabet.translation(&alphabet));
            let mut rule = Vec::new();
            if let Some(count) = reader.next_into(&mut rule) {
                translate(&mut rule);
                next.push(std::cmp::Reverse((rule, count, inputs.len())));
                inputs.push((reader, translate));
            }
        }
        let mut writer = Writer::default();
        while let Some(mut least) = next.peek_mut() {
            let (rule, count, input) = &mut least.0;
            writer.add(rule, *count);
            let (reader, translate) = &mut inputs[*input];
            match reader.next_into(rule) {
                Some(copies) => {
                    translate(rule);
                    *count = copies;
                }
                None => drop(PeekMut::pop(least)),
            }
        }
        Self { alphabet, blocks: writer.finish() }
    }

    /// Gives each graph side, string side and count that is left when a `part` of the counted
    /// sentences is taken away. Rules with one graph side come together.
    pub fn for_each_without(&self, part: &Self, mut take: impl FnMut(&[u32], &[u32], u32)) {
        let translate = part.alphabet.translation(&self.alphabet);
        let (mut reader, mut rule) = (Reader::new(&self.blocks), Vec::new());
        let (mut others, mut other, mut less) = (Reader::new(&part.blocks), Vec::new(), Some(0));
        while let Some(mut count) = reader.next_into(&mut rule) {
            while less.is_some() && other < rule {
                less = others.next_into(&mut other).inspect(|_| translate(&mut other));
            }
            count = count.saturating_sub(less.filter(|_| other == rule).unwrap_or(0));
            if let Some((source, target)) = sides_of(&rule).filter(|_| count > 0) {
                take(source, target, count);
            }
        }
    }

    /// Whether it is sorted, and holds rules over its alphabet and nothing else.
    pub fn is_sound(&self) -> bool {
        let Alphabet { labels, words } = &self.alphabet;
        let (mut reader, mut rule, mut last) = (Reader::new(&self.blocks), Vec::new(), Vec::new());
        while reader.next_into(&mut rule).is_some() {
            let fits = |(source, target)| fit(source, target, labels.len(), words.len());
            if rule <= last || !sides_of(&rule).is_some_and(fits) {
                return false;
            }
            std::mem::swap(&mut rule, &mut last);
        }
        !reader.is_damaged()
            && [labels, words].iter().all(|table| table.iter().is_sorted_by_key(|(_, text)| text))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use semtrans_graph::Symbol;

    use super::*;
    use crate::fragment::FIRST_WORD;

    /// Rules of one label and one word.
    fn run(rules: &[[String; 2]]) -> Run {
        let mut found = Found::default();
        for [label, word] in rules {
            let label = found.alphabet.labels.intern(label).0;
            let word = FIRST_WORD + found.alphabet.words.intern(word).0;
            found.push(&[0, source::shape(label, 0, false), label], [word].into_iter());
        }
        found.into_run()
    }

    #[test]
    fn a_pile_counts_as_a_map_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = || random.u32(..400).pow(2).to_string();
        let rules: Vec<_> = (0..30_000).map(|_| [text(), text()]).collect();
        let mut pile = Pile::default();
        rules.chunks(100).for_each(|chunk| pile.push(run(chunk)));
        let sum = pile.into_run();
        assert!(sum.is_sound() && sum.blocks.len() > 1);

        let (mut expected, mut counted) = (BTreeMap::new(), Vec::new());
        rules[500..].iter().for_each(|rule| *expected.entry(rule.clone()).or_insert(0) += 1);
        let Alphabet { labels, words } = &sum.alphabet;
        sum.for_each_without(&run(&rules[..500]), |source, target, count| {
            let sides = [&labels[Symbol(source[2])], &words[Symbol(target[0] - FIRST_WORD)]];
            counted.push((sides.map(ToString::to_string), count));
        });
        assert!(counted == Vec::from_iter(expected));
    }
}
