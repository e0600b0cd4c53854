//! The graph sides and string sides of rules, each stored once.

use rayon::prelude::*;
use semtrans_graph::SymbolTable;
use serde::{Deserialize, Serialize};

use crate::fragment::{FIRST_WORD, source};
use crate::sequences::{Sequence, Sequences};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sides {
    pub labels: SymbolTable,
    pub words: SymbolTable,
    pub sources: Sequences,
    pub targets: Sequences,
}

/// A rule's graph side, string side and count.
pub type Counted = (u32, u32, u32);

impl Sides {
    /// Only what `rules` use, numbered and ordered by content, so that it does not show in what
    /// order examples were counted. The rules are renumbered and sorted to match.
    pub fn sorted(&self, rules: &mut [Counted]) -> Self {
        let used = |size: usize, side: fn(&Counted) -> u32| {
            let mut is_used = vec![false; size];
            rules.iter().for_each(|rule| is_used[side(rule) as usize] = true);
            (0..size as u32).filter(move |&id| is_used[id as usize])
        };
        let (sources, targets) =
            (used(self.sources.len(), |r| r.0), used(self.targets.len(), |r| r.1));
        let labels = sources.clone().flat_map(|id| {
            source::parts(&self.sources.get(id))
                .flat_map(|(link, label, ..)| [link, label])
                .collect::<Sequence>()
        });
        let (labels, new_labels) = sorted_symbols(&self.labels, labels);
        let words = targets.clone().flat_map(|id| self.targets.get(id));
        let (words, new_words) =
            sorted_symbols(&self.words, words.filter_map(|piece| piece.checked_sub(FIRST_WORD)));
        let (sources, new_sources) =
            self.sources.sorted(sources, |source| source::relabel(source, &new_labels));
        let (targets, new_targets) =
            self.targets.sorted(targets, |target| reword(target, &new_words));
        for rule in &mut *rules {
            (rule.0, rule.1) = (new_sources[rule.0 as usize], new_targets[rule.1 as usize]);
        }
        rules.par_sort_unstable();
        Self { labels, words, sources, targets }
    }

    pub fn fit(&self, source: &[u32], target: &[u32]) -> bool {
        fit(source, target, self.labels.len(), self.words.len())
    }
}

/// Whether all labels and words exist, and the string side names each nonterminal once and no
/// other part twice.
pub fn fit(source: &[u32], target: &[u32], labels: usize, words: usize) -> bool {
    let size = source::parts(source).len() as u32;
    let is_piece = |&piece: &u32| {
        piece < size || piece.checked_sub(FIRST_WORD).is_some_and(|word| (word as usize) < words)
    };
    let is_part = |(position, (link, label, _, is_hole)): (u32, (u32, u32, u8, bool))| {
        let uses = target.iter().filter(|&&piece| piece == position).count();
        (link.max(label) as usize) < labels && (usize::from(is_hole)..=1).contains(&uses)
    };
    (1..=FIRST_WORD).contains(&size)
        && target.iter().all(is_piece)
        && (0..).zip(source::parts(source)).all(is_part)
}

pub fn reword(target: &mut [u32], new: &[u32]) {
    for piece in target.iter_mut().filter(|piece| **piece >= FIRST_WORD) {
        *piece = FIRST_WORD + new[(*piece - FIRST_WORD) as usize];
    }
}

/// The symbols that are `used` in alphabetical order, and the new number of each.
fn sorted_symbols(table: &SymbolTable, used: impl Iterator<Item = u32>) -> (SymbolTable, Vec<u32>) {
    let mut is_used = vec![false; table.len()];
    used.for_each(|symbol| is_used[symbol as usize] = true);
    let mut symbols: Vec<_> = table.iter().filter(|(symbol, _)| is_used[symbol.index()]).collect();
    symbols.sort_unstable_by_key(|&(_, text)| text);
    let (mut sorted, mut numbers) = (SymbolTable::default(), vec![0; table.len()]);
    symbols.into_iter().for_each(|(symbol, text)| numbers[symbol.index()] = sorted.intern(text).0);
    (sorted, numbers)
}
