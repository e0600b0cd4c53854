//! Local search for the best tree: hill climbing, with detours to leave a local optimum.

use super::draft::{Draft, Few, cross};
use super::lattice::{Choice, Lattice};

const MAX_SWEEPS: usize = 4;
/// A smaller gain may be rounding.
const MIN_GAIN: f32 = 1e-3;
/// In the starting tree, the weight of an arc's score against its log probability.
const ARC_WEIGHT: f32 = 4.0;
/// A detour starts with a choice of at least this log probability, which loses at most `SLACK`.
const LIKELY: f32 = -3.5;
const SLACK: f32 = 6.0;

/// Leaves in `draft` the best tree that it finds.
pub fn search(draft: &mut Draft, lattice: &Lattice) {
    let start = lattice.tree(|at| lattice.choices[at].score() + ARC_WEIGHT * draft.arc_score(at));
    draft.load(start);
    let mut wanting = vec![Vec::new(); lattice.ranges.len()];
    (1..lattice.choices.len())
        .for_each(|choice| wanting[lattice.choices[choice].head].push(choice));
    let mut search =
        Search { draft, lattice, wanting, changed: vec![1; lattice.ranges.len()], clock: 1 };
    let mut climbed = vec![0; lattice.ranges.len()];
    let mut explored = climbed.clone();
    search.sweep(&mut climbed, Search::step);
    search.sweep(&mut explored, Search::detour);
    search.sweep(&mut climbed, Search::step);
}

struct Search<'a, 'b> {
    draft: &'a mut Draft<'b>,
    lattice: &'a Lattice,
    /// For each word, the choices that have it as head.
    wanting: Vec<Vec<usize>>,
    /// When the family of each word last changed.
    changed: Vec<usize>,
    clock: usize,
}

/// The choices that a move replaced, in order.
type Journal = Few;

impl Search<'_, '_> {
    /// Attempts each choice, and again whenever one of its families has changed since it was
    /// last `tried`.
    fn sweep(&mut self, tried: &mut [usize], attempt: fn(&mut Self, usize, &mut Journal)) {
        for _ in 0..MAX_SWEEPS {
            for (word, tried) in tried.iter_mut().enumerate().skip(1) {
                let since = std::mem::replace(tried, self.clock);
                for choice in self.lattice.ranges[word].clone() {
                    let families = [word, self.draft.head(word), self.lattice.choices[choice].head];
                    if choice != self.draft.tree[word]
                        && families.iter().any(|&at| self.changed[at] > since)
                    {
                        let mut journal = Journal::new();
                        attempt(self, choice, &mut journal);
                        self.note(&journal);
                    }
                }
            }
        }
    }

    fn note(&mut self, journal: &[usize]) {
        for &Choice { head, dependent, .. } in journal.iter().map(|&old| &self.lattice.choices[old])
        {
            self.clock += 1;
            [head, dependent, self.draft.head(dependent)]
                .iter()
                .for_each(|&at| self.changed[at] = self.clock);
        }
    }

    fn step(&mut self, choice: usize, journal: &mut Journal) {
        self.make(choice, MIN_GAIN, journal);
    }

    /// Makes a likely choice at a loss, lets the words around it adjust, and goes back unless
    /// that has more than made up for the loss.
    fn detour(&mut self, choice: usize, journal: &mut Journal) {
        let taken = self.lattice.choices[choice];
        if taken.score() < LIKELY {
            return;
        }
        let mut around =
            Few::from_slice(&[taken.dependent, taken.head, self.draft.head(taken.dependent)]);
        around.dedup();
        let Some(mut gain) = self.make(choice, -SLACK, journal) else { return };
        for _ in 0..2 {
            let Some(regained) = self.adjust(taken, &around, journal) else { break };
            gain += regained;
        }
        if gain < MIN_GAIN {
            journal.drain(..).rev().for_each(|old| self.draft.assign(old));
        }
    }

    /// Offers the heads `around` to the words that `taken` has disturbed. Returns any gain.
    fn adjust(&mut self, taken: Choice, around: &[usize], journal: &mut Journal) -> Option<f32> {
        let mut gain = 0.0;
        for &head in around {
            for index in 0..self.wanting[head].len() {
                let choice = self.wanting[head][index];
                let word = self.lattice.choices[choice].dependent;
                let current = self.lattice.choices[self.draft.tree[word]];
                let is_near = around.contains(&current.head) || cross(taken.span(), current.span());
                let is_disturbed = around.contains(&word) || (current.head != head && is_near);
                if is_disturbed && word != taken.dependent && choice != self.draft.tree[word] {
                    gain += self.make(choice, MIN_GAIN, journal).unwrap_or(0.0);
                }
            }
        }
        (gain > 0.0).then_some(gain)
    }

    /// Makes a choice if it gains more than `least`.
    fn make(&mut self, choice: usize, least: f32, journal: &mut Journal) -> Option<f32> {
        let new = self.draft.move_to(choice, self.lattice)?;
        let old: Few = new
            .iter()
            .map(|&choice| self.draft.tree[self.lattice.choices[choice].dependent])
            .collect();
        let gain = self.draft.change(&new, least)?;
        journal.extend(old);
        Some(gain)
    }
}
