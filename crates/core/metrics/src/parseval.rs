//! ParsEval-Graph (Lo et al. 2022): labelled brackets, where a bracket holds the nodes of a graph
//! and not the words of a sentence.

use std::hash::Hash;
use std::ops::AddAssign;

use rustc_hash::FxHashMap;

/// Counts of constituents. A corpus has the sum of its trees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stats {
    pub matched: usize,
    pub test: usize,
    pub gold: usize,
}

impl Stats {
    /// A constituent that stands twice in one tree matches only as often as it stands in the other.
    pub fn new<C: Hash + Eq>(test: &[C], gold: &[C]) -> Self {
        let mut unmatched: FxHashMap<&C, usize> = FxHashMap::default();
        gold.iter().for_each(|constituent| *unmatched.entry(constituent).or_default() += 1);
        let mut matched = 0;
        for constituent in test {
            if let Some(left @ 1..) = unmatched.get_mut(constituent) {
                *left -= 1;
                matched += 1;
            }
        }
        Self { matched, test: test.len(), gold: gold.len() }
    }

    pub fn precision(&self) -> f64 {
        ratio(self.matched, self.test)
    }

    pub fn recall(&self) -> f64 {
        ratio(self.matched, self.gold)
    }

    pub fn f1(&self) -> f64 {
        ratio(2 * self.matched, self.test + self.gold)
    }
}

fn ratio(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.matched += other.matched;
        self.test += other.test;
        self.gold += other.gold;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_constituent_matches_once_for_each_partner() {
        let stats = Stats::new(&["a", "a", "a", "b", "c"], &["a", "a", "c", "d"]);
        assert_eq!(stats, Stats { matched: 3, test: 5, gold: 4 });
        assert_eq!((stats.precision(), stats.recall(), stats.f1()), (0.6, 0.75, 6.0 / 9.0));
        assert_eq!(Stats::default().f1(), 0.0);
    }
}
