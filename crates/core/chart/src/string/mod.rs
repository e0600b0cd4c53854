//! CKY over a word lattice, with dotted rules in place of binarisation.

mod exhaustive;
mod near_best;
mod survey;

use semtrans_grammar::{Grammar, Piece};
use semtrans_graph::Symbol;
use smallvec::SmallVec;

pub use self::survey::Survey;
use crate::Chart;
use crate::trie::{ROOT, Trie};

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

    fn arcs_by_start(&self) -> Vec<SmallVec<[u32; 4]>> {
        let mut lists = vec![SmallVec::new(); self.reach.len()];
        (0..).zip(&self.arcs).for_each(|(index, arc)| lists[arc.start].push(index));
        lists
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
        exhaustive::parse(self, lattice, max_work)
    }

    /// The best score of every item, without listing any derivation. `score` rates a rule with the
    /// first and last arc of its words; minus infinity forbids it. No rule may be empty, and no
    /// rules may form a cycle.
    pub fn survey<'a>(
        &'a self,
        lattice: &'a Lattice,
        max_work: usize,
        score: &mut dyn FnMut(usize, Option<(u32, u32)>) -> f64,
    ) -> Survey<'a> {
        survey::run(self, lattice, max_work, score)
    }
}
