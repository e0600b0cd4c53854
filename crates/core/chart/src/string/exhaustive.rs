//! Finds every derivation. Rules may be empty, and may form cycles.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Lattice, Span, StringParser, child_move, word_move};
use crate::Chart;
use crate::trie::{ROOT, State};

pub(super) fn parse(parser: &StringParser, lattice: &Lattice, max_work: usize) -> Chart<Span> {
    let positions = lattice.reach.len();
    let mut run = Run {
        parser,
        lattice,
        arcs_from: lattice.arcs_by_start(),
        chart: Chart::new(),
        numbers: FxHashMap::default(),
        items_from: vec![Vec::new(); positions],
        waiting: Vec::new(),
        agenda: Vec::new(),
        work_left: max_work,
    };
    // From right to left, so that only items at the start itself are still unknown.
    for start in (0..positions).rev() {
        run.fill(start);
    }
    run.chart
}

/// A rule matched up to some symbol.
#[derive(Clone)]
struct Partial {
    state: State,
    start: usize,
    end: usize,
    children: SmallVec<[u32; 4]>,
    arcs: SmallVec<[u32; 4]>,
}

struct Run<'a> {
    parser: &'a StringParser,
    lattice: &'a Lattice,
    arcs_from: Vec<SmallVec<[u32; 4]>>,
    chart: Chart<Span>,
    numbers: FxHashMap<Span, usize>,
    items_from: Vec<Vec<usize>>,
    /// Partial matches that have read nothing yet, and so wait for items at their own start.
    waiting: Vec<Partial>,
    agenda: Vec<usize>,
    work_left: usize,
}

impl Run<'_> {
    fn fill(&mut self, start: usize) {
        self.waiting.clear();
        let (children, arcs) = Default::default();
        self.advance(&mut Partial { state: ROOT, start, end: start, children, arcs });
        while let Some(item) = self.agenda.pop() {
            self.items_from[start].push(item);
            for index in 0..self.waiting.len() {
                self.take_item(&mut self.waiting[index].clone(), item);
            }
        }
    }

    fn advance(&mut self, partial: &mut Partial) {
        let prefix = self.parser.prefixes[partial.state as usize];
        let rules = self.parser.trie.complete(partial.state);
        let Some(work_left) = self.work_left.checked_sub(1 + rules.len()) else {
            self.chart.exhausted = true;
            return;
        };
        self.work_left = work_left;
        self.complete(partial, rules);
        let from = partial.end;
        let has_read = from > partial.start;
        if !has_read && prefix.takes_category {
            self.waiting.push(partial.clone());
        }
        for position in from..=if has_read { self.lattice.reach[from] } else { from } {
            for index in 0..if prefix.takes_word { self.arcs_from[position].len() } else { 0 } {
                self.take_arc(partial, self.arcs_from[position][index]);
            }
            for index in 0..if prefix.takes_category { self.items_from[position].len() } else { 0 }
            {
                self.take_item(partial, self.items_from[position][index]);
            }
        }
    }

    fn take_arc(&mut self, partial: &mut Partial, index: u32) {
        let arc = self.lattice.arcs[index as usize];
        if let Some(state) = self.parser.trie.next(word_move(partial.state, arc.word)) {
            partial.arcs.push(index);
            self.advance_to(partial, state, arc.end);
            partial.arcs.pop();
        }
    }

    fn take_item(&mut self, partial: &mut Partial, item: usize) {
        let span = self.chart.items()[item];
        if let Some(state) = self.parser.trie.next(child_move(partial.state, span.category)) {
            partial.children.push(item as u32);
            self.advance_to(partial, state, span.end);
            partial.children.pop();
        }
    }

    fn advance_to(&mut self, partial: &mut Partial, state: State, end: usize) {
        let before = (partial.state, partial.end);
        (partial.state, partial.end) = (state, end);
        self.advance(partial);
        (partial.state, partial.end) = before;
    }

    fn complete(&mut self, partial: &Partial, rules: &[u32]) {
        for &rule in rules {
            let completions = &self.parser.completions;
            let (category, places) =
                (completions.lhs[rule as usize], &completions.places[rule as usize]);
            let span = Span { category, start: partial.start, end: partial.end };
            let item = *self.numbers.entry(span).or_insert_with(|| {
                self.agenda.push(self.chart.items().len());
                self.chart.add_item(span)
            });
            let children = places.iter().map(|&place| partial.children[place as usize] as usize);
            self.chart.add_step(item, rule as usize, children, partial.arcs.iter().copied());
        }
    }
}
