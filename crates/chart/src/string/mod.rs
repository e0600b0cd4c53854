//! CKY over a word lattice, with dotted rules in place of binarisation.

use rustc_hash::FxHashMap;
use semtrans_grammar::{Grammar, Piece};
use semtrans_graph::Symbol;
use smallvec::SmallVec;

use crate::Chart;
use crate::trie::{ROOT, State, Trie};

/// A reading of the input between two positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub start: usize,
    pub end: usize,
    pub word: Symbol,
}

/// The input of the string parser.
#[derive(Clone, Debug)]
pub struct Lattice {
    pub arcs: Vec<Arc>,
    /// For each position up to the length, how far a rule may skip from there between two of its
    /// symbols. Where nothing may be skipped, that is the position itself. Never decreasing.
    pub reach: Vec<usize>,
}

impl Lattice {
    /// A plain sentence, in which `None` is a word that the grammar lacks.
    pub fn from_words(words: impl IntoIterator<Item = Option<Symbol>>) -> Self {
        let mut lattice = Self { arcs: Vec::new(), reach: vec![0] };
        for (start, word) in words.into_iter().enumerate() {
            lattice.arcs.extend(word.map(|word| Arc { start, end: start + 1, word }));
            lattice.reach.push(start + 1);
        }
        lattice
    }
}

/// A nonterminal derived between two positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Span {
    pub category: Symbol,
    pub start: usize,
    pub end: usize,
}

/// The string side of a rule.
#[derive(Clone, Copy, Debug)]
pub struct StringSide<'a> {
    pub lhs: Symbol,
    pub children: &'a [Symbol],
    pub pieces: &'a [Piece],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Word(Symbol),
    Category(Symbol),
}

#[derive(Default)]
struct Prefix {
    complete: SmallVec<[u32; 2]>,
    takes_word: bool,
    takes_category: bool,
}

struct Completion {
    lhs: Symbol,
    /// For each child, how many others stand before it in the string.
    places: SmallVec<[u8; 8]>,
}

pub struct StringParser {
    trie: Trie<Key, Prefix>,
    rules: Vec<Completion>,
}

impl StringParser {
    pub fn new<'a>(sides: impl IntoIterator<Item = StringSide<'a>>) -> Self {
        let mut trie: Trie<Key, Prefix> = Trie::new();
        let mut rules = Vec::new();
        for side in sides {
            let mut places = SmallVec::from_elem(0, side.children.len());
            let (mut state, mut place) = (ROOT, 0u8);
            for &piece in side.pieces {
                let key = match piece {
                    Piece::Word(word) => {
                        trie.value_mut(state).takes_word = true;
                        Key::Word(word)
                    }
                    Piece::Child(child) => {
                        trie.value_mut(state).takes_category = true;
                        places[child as usize] = place;
                        place = place.wrapping_add(1);
                        Key::Category(side.children[child as usize])
                    }
                };
                state = trie.extend(state, key);
            }
            trie.value_mut(state).complete.push(rules.len() as u32);
            rules.push(Completion { lhs: side.lhs, places });
        }
        Self { trie, rules }
    }

    /// A parser whose steps name the grammar's rules.
    pub fn for_grammar(grammar: &Grammar) -> Self {
        Self::new(grammar.rules.iter().map(|rule| {
            let production = &grammar.productions[rule.production as usize];
            StringSide { lhs: production.lhs, children: &production.children, pieces: &rule.pieces }
        }))
    }

    /// Derives every item, or as many as `max_work` steps and partial matches allow.
    pub fn parse(&self, lattice: &Lattice, max_work: usize) -> Chart<Span> {
        let positions = lattice.reach.len();
        let mut arcs_from = vec![SmallVec::new(); positions];
        for (index, arc) in (0..).zip(&lattice.arcs) {
            arcs_from[arc.start].push(index);
        }
        let mut run = Run {
            parser: self,
            lattice,
            arcs_from,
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
        let prefix = self.parser.trie.value(partial.state);
        let Some(work_left) = self.work_left.checked_sub(1 + prefix.complete.len()) else {
            self.chart.exhausted = true;
            return;
        };
        self.work_left = work_left;
        self.complete(partial, &prefix.complete);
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
        if let Some(state) = self.parser.trie.next(partial.state, Key::Word(arc.word)) {
            partial.arcs.push(index);
            self.advance_to(partial, state, arc.end);
            partial.arcs.pop();
        }
    }

    fn take_item(&mut self, partial: &mut Partial, item: usize) {
        let span = self.chart.items()[item];
        if let Some(state) = self.parser.trie.next(partial.state, Key::Category(span.category)) {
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
            let Completion { lhs, places } = &self.parser.rules[rule as usize];
            let span = Span { category: *lhs, start: partial.start, end: partial.end };
            let item = *self.numbers.entry(span).or_insert_with(|| {
                self.agenda.push(self.chart.items().len());
                self.chart.add_item(span)
            });
            let children = places.iter().map(|&place| partial.children[place as usize] as usize);
            self.chart.add_step(item, rule as usize, children, partial.arcs.iter().copied());
        }
    }
}
