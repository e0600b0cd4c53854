//! Viterbi parsing in cubic time, however long the rules and the gaps between their symbols.
//!
//! Partial matches that can go on alike are one *cell*, and items that can follow a gap alike are
//! one *group*. Both remember their members, so that derivations can be listed afterwards.

use std::ops::Range;

use rustc_hash::FxHashMap;
use semtrans_graph::Symbol;
use smallvec::SmallVec;

use super::{Lattice, Span, StringParser, child_move, word_move};
use crate::trie::{ROOT, State};

/// Ends a linked list, and stands for the cell that has matched nothing.
pub(super) const NONE: u32 = u32::MAX;

pub(super) struct Item {
    pub span: Span,
    pub score: f64,
    pub last_ending: u32,
}

/// A cell that completes a rule, and so derives an item.
pub(super) struct Ending {
    pub cell: u32,
    pub rule: u32,
    pub score: f64,
    pub earlier: u32,
}

pub(super) struct Cell {
    pattern: u32,
    pub score: f64,
    pub last_link: u32,
}

/// A way to reach a cell from a shorter one.
pub(super) struct Link {
    pub from: u32,
    pub taken: Taken,
    pub earlier: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Taken {
    Arc(u32),
    Item(u32),
    Group(u32),
}

pub(super) struct Group {
    category: Symbol,
    end: usize,
    score: f64,
    /// In the list of members, best first.
    pub members: Range<usize>,
}

/// The result of [`StringParser::survey`].
pub struct Survey<'a> {
    pub(super) parser: &'a StringParser,
    pub(super) items: Vec<Item>,
    pub(super) endings: Vec<Ending>,
    pub(super) cells: Vec<Cell>,
    pub(super) links: Vec<Link>,
    pub(super) groups: Vec<Group>,
    pub(super) members: Vec<u32>,
    /// Whether the parser stopped at its limit of work, before it reached the first word.
    pub exhausted: bool,
}

/// A state of the trie, with the first and last arc so far.
type PatternKey = (State, Option<(u32, u32)>);

struct Pattern {
    key: PatternKey,
    /// The scores of the rules that it completes, in the list of all; `None` until it is needed.
    scores: Option<usize>,
}

struct Run<'a, 's> {
    found: Survey<'a>,
    lattice: &'a Lattice,
    score: &'s mut dyn FnMut(usize, Option<(u32, u32)>) -> f64,
    arcs_from: Vec<SmallVec<[u32; 4]>>,
    items_from: Vec<Range<usize>>,
    /// For each position, the groups that may follow it, by category.
    groups_after: Vec<Range<usize>>,
    patterns: Vec<Pattern>,
    pattern_numbers: FxHashMap<PatternKey, u32>,
    rule_scores: Vec<f64>,
    /// By pattern and end, the latest such cell. It counts if it is of the start at work.
    latest_cells: Vec<u32>,
    first_cell: u32,
    cells_by_end: Vec<Vec<u32>>,
}

pub(super) fn run<'a>(
    parser: &'a StringParser,
    lattice: &'a Lattice,
    max_work: usize,
    score: &mut dyn FnMut(usize, Option<(u32, u32)>) -> f64,
) -> Survey<'a> {
    let positions = lattice.reach.len();
    let room = (8 * positions * positions).min(4096);
    let found = Survey {
        parser,
        items: Vec::new(),
        endings: Vec::with_capacity(room),
        cells: Vec::with_capacity(room),
        links: Vec::with_capacity(2 * room),
        groups: Vec::new(),
        members: Vec::new(),
        exhausted: false,
    };
    let mut run = Run {
        found,
        lattice,
        score,
        arcs_from: lattice.arcs_by_start(),
        items_from: vec![0..0; positions],
        groups_after: vec![0..0; positions],
        patterns: Vec::new(),
        pattern_numbers: FxHashMap::with_capacity_and_hasher(128, Default::default()),
        rule_scores: Vec::new(),
        latest_cells: Vec::new(),
        first_cell: 0,
        cells_by_end: vec![Vec::new(); positions],
    };
    // From right to left, so that all which can follow a cell is known.
    for start in (0..positions).rev() {
        run.found.exhausted = run.found.links.len() + run.found.endings.len() > max_work;
        if run.found.exhausted {
            break;
        }
        run.fill(start);
    }
    run.found
}

impl Run<'_, '_> {
    fn fill(&mut self, start: usize) {
        let first_item = self.found.items.len();
        self.first_cell = self.found.cells.len() as u32;
        self.take_arcs(NONE, (ROOT, None), 0.0, start);
        for end in start + 1..self.lattice.reach.len() {
            self.derive_items(start, end);
            let mut cells = std::mem::take(&mut self.cells_by_end[end]);
            cells.drain(..).for_each(|cell| self.extend(cell, end));
            self.cells_by_end[end] = cells;
        }
        self.items_from[start] = first_item..self.found.items.len();
        self.group_items(start);
    }

    /// Completes the cells of one span. Each item begins further cells, and these may be complete.
    fn derive_items(&mut self, start: usize, end: usize) {
        let first_item = self.found.items.len();
        let mut improved = SmallVec::<[u32; 8]>::new();
        for index in 0..self.cells_by_end[end].len() {
            let cell = self.cells_by_end[end][index];
            self.complete(cell, start..end, first_item, true, &mut improved);
        }
        while let Some(item) = improved.pop() {
            let Item { span, score, .. } = self.found.items[item as usize];
            let Some(state) = self.found.parser.trie.next(child_move(ROOT, span.category)) else {
                continue;
            };
            let (pattern, known) = (self.pattern((state, None)), self.found.cells.len() as u32);
            let cell = self.cell(pattern, end);
            self.found.cells[cell as usize].score = score;
            if cell == known {
                self.link(cell, NONE, Taken::Item(item), score);
            }
            self.complete(cell, start..end, first_item, cell == known, &mut improved);
        }
    }

    /// Passes the cell's score to the items that it derives, and notes those that gain by it.
    fn complete(
        &mut self,
        cell: u32,
        span: Range<usize>,
        first_item: usize,
        is_new: bool,
        improved: &mut SmallVec<[u32; 8]>,
    ) {
        let Survey { parser, items, endings, cells, .. } = &mut self.found;
        let pattern = &mut self.patterns[cells[cell as usize].pattern as usize];
        let (rules, arcs) = (parser.trie.complete(pattern.key.0), pattern.key.1);
        let first_score = *pattern.scores.get_or_insert_with(|| {
            self.rule_scores.extend(rules.iter().map(|&rule| (self.score)(rule as usize, arcs)));
            self.rule_scores.len() - rules.len()
        });
        for (&rule, &score) in rules.iter().zip(&self.rule_scores[first_score..]) {
            if score == f64::NEG_INFINITY {
                continue;
            }
            let category = parser.completions.lhs[rule as usize];
            let known = (first_item..items.len()).find(|&i| items[i].span.category == category);
            let number = known.unwrap_or_else(|| {
                let span = Span { category, start: span.start, end: span.end };
                items.push(Item { span, score: f64::NEG_INFINITY, last_ending: NONE });
                items.len() - 1
            });
            let item = &mut items[number];
            if is_new {
                endings.push(Ending { cell, rule, score, earlier: item.last_ending });
                item.last_ending = endings.len() as u32 - 1;
            }
            let total = cells[cell as usize].score + score;
            if total > item.score {
                item.score = total;
                if !improved.contains(&(number as u32)) {
                    improved.push(number as u32);
                }
            }
        }
    }

    fn extend(&mut self, cell: u32, end: usize) {
        let Cell { pattern, score, .. } = self.found.cells[cell as usize];
        let (trie, key) = (&self.found.parser.trie, self.patterns[pattern as usize].key);
        let prefix = self.found.parser.prefixes[key.0 as usize];
        if prefix.takes_word {
            (end..=self.lattice.reach[end]).for_each(|at| self.take_arcs(cell, key, score, at));
        }
        let mut next: Option<(Symbol, Option<u32>)> = None;
        for group in self.groups_after[end].clone().take_while(|_| prefix.takes_category) {
            let Group { category, end, score: gain, .. } = self.found.groups[group];
            if next.is_none_or(|(looked_up, _)| looked_up != category) {
                let state = trie.next(child_move(key.0, category));
                next = Some((category, state.map(|state| self.pattern((state, key.1)))));
            }
            if let Some((_, Some(pattern))) = next {
                let longer = self.cell(pattern, end);
                self.link(longer, cell, Taken::Group(group as u32), score + gain);
            }
        }
    }

    fn take_arcs(&mut self, cell: u32, (state, arcs): PatternKey, score: f64, position: usize) {
        for index in 0..self.arcs_from[position].len() {
            let number = self.arcs_from[position][index];
            let arc = self.lattice.arcs[number as usize];
            if let Some(state) = self.found.parser.trie.next(word_move(state, arc.word)) {
                let first = arcs.map_or(number, |(first, _)| first);
                let pattern = self.pattern((state, Some((first, number))));
                let longer = self.cell(pattern, arc.end);
                self.link(longer, cell, Taken::Arc(number), score);
            }
        }
    }

    fn pattern(&mut self, key: PatternKey) -> u32 {
        *self.pattern_numbers.entry(key).or_insert_with(|| {
            self.patterns.push(Pattern { key, scores: None });
            self.latest_cells.resize(self.patterns.len() * self.lattice.reach.len(), NONE);
            self.patterns.len() as u32 - 1
        })
    }

    #[inline]
    fn cell(&mut self, pattern: u32, end: usize) -> u32 {
        let latest = &mut self.latest_cells[pattern as usize * self.lattice.reach.len() + end];
        if !(self.first_cell..NONE).contains(latest) {
            *latest = self.found.cells.len() as u32;
            self.found.cells.push(Cell { pattern, score: f64::NEG_INFINITY, last_link: NONE });
            self.cells_by_end[end].push(*latest);
        }
        *latest
    }

    #[inline]
    fn link(&mut self, cell: u32, from: u32, taken: Taken, score: f64) {
        let cell = &mut self.found.cells[cell as usize];
        self.found.links.push(Link { from, taken, earlier: cell.last_link });
        cell.last_link = self.found.links.len() as u32 - 1;
        cell.score = cell.score.max(score);
    }

    fn group_items(&mut self, position: usize) {
        let Survey { items, groups, members, .. } = &mut self.found;
        let (first_member, first_group) = (members.len(), groups.len());
        let within_reach = &self.items_from[position..=self.lattice.reach[position]];
        members.extend(within_reach.iter().cloned().flatten().map(|item| item as u32));
        let item = |number: &u32| &items[*number as usize];
        let kind = |number: &u32| (item(number).span.category, item(number).span.end);
        members[first_member..].sort_unstable_by(|a, b| {
            kind(a).cmp(&kind(b)).then_with(|| item(b).score.total_cmp(&item(a).score))
        });
        let mut next = first_member;
        for alike in members[first_member..].chunk_by(|a, b| kind(a) == kind(b)) {
            let ((category, end), score) = (kind(&alike[0]), item(&alike[0]).score);
            groups.push(Group { category, end, score, members: next..next + alike.len() });
            next += alike.len();
        }
        self.groups_after[position] = first_group..groups.len();
    }
}
