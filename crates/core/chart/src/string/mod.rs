//! CKY over a word lattice, with dotted rules in place of binarisation.

mod exhaustive;
mod near_best;
mod survey;

use semtrans_grammar::{Grammar, Piece};
use semtrans_graph::Symbol;
use semtrans_sections::{Damage, Lists, SectionWriter, Sections};
use smallvec::SmallVec;

pub use self::survey::Survey;
use crate::Chart;
use crate::trie::{Move, ROOT, State, Trie, TrieBuilder, origin, split_origin};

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

#[inline]
fn word_move(state: State, word: Symbol) -> Move<2> {
    [origin(state, false), word.0]
}

#[inline]
fn child_move(state: State, category: Symbol) -> Move<2> {
    [origin(state, true), category.0]
}

impl StringSide<'_> {
    fn move_over(&self, piece: Piece, state: State) -> Move<2> {
        match piece {
            Piece::Word(word) => word_move(state, word),
            Piece::Child(child) => child_move(state, self.children[child as usize]),
        }
    }
}

fn sides(grammar: &Grammar) -> impl Iterator<Item = StringSide<'_>> {
    grammar.rules.iter().map(|rule| {
        let production = &grammar.productions[rule.production as usize];
        StringSide { lhs: production.lhs, children: &production.children, pieces: &rule.pieces }
    })
}

/// What may follow a state.
#[derive(Clone, Copy, Default)]
struct Prefix {
    takes_word: bool,
    takes_category: bool,
}

/// How to read an item off a complete match, by rule.
#[derive(Default)]
struct Completions {
    lhs: Vec<Symbol>,
    /// For each child, how many others stand before it in the string.
    places: Lists,
}

impl Completions {
    fn push(&mut self, side: StringSide) {
        let said = || side.pieces.iter().filter(|piece| matches!(piece, Piece::Child(_)));
        let place = |child| said().position(|&piece| piece == Piece::Child(child as u8));
        self.lhs.push(side.lhs);
        self.places.push((0..side.children.len()).map(|child| place(child).unwrap_or(0) as u32));
    }
}

pub struct StringParser {
    trie: Trie<2>,
    /// By state.
    prefixes: Vec<Prefix>,
    completions: Completions,
}

impl StringParser {
    pub fn new<'a>(sides: impl IntoIterator<Item = StringSide<'a>>) -> Self {
        let (mut trie, mut completions) = (TrieBuilder::default(), Completions::default());
        for side in sides {
            let extend = |state, &piece| trie.extend(side.move_over(piece, state)).0;
            let end = side.pieces.iter().fold(ROOT, extend);
            trie.end_rule(end);
            completions.push(side);
        }
        Self::assemble(trie.finish(), completions)
    }

    /// A parser whose steps name the grammar's rules.
    pub fn for_grammar(grammar: &Grammar) -> Self {
        Self::new(sides(grammar))
    }

    fn assemble(trie: Trie<2>, completions: Completions) -> Self {
        let mut prefixes = vec![Prefix::default(); trie.state_count()];
        for (state, takes_child) in trie.moves().iter().map(|step| split_origin(step[0])) {
            let prefix = &mut prefixes[state as usize];
            prefix.takes_word |= !takes_child;
            prefix.takes_category |= takes_child;
        }
        Self { trie, prefixes, completions }
    }

    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        self.trie.save(name, writer);
    }

    /// What was saved of [`Self::for_grammar`], if anything. The grammar must be well formed.
    pub fn load(
        name: &str,
        sections: &Sections,
        grammar: &Grammar,
    ) -> Result<Option<Self>, Damage> {
        if !sections.has(name) {
            return Ok(None);
        }
        let (trie, mut completions) = (Trie::load(name, sections)?, Completions::default());
        Damage::unless(trie.rule_count() == grammar.rules.len(), name)?;
        for (rule, side) in sides(grammar).enumerate() {
            let mut pieces = side.pieces.iter().rev();
            let is_next = |step: &Move<2>| {
                let state = split_origin(step[0]).0;
                pieces.next().is_some_and(|&piece| side.move_over(piece, state) == *step)
            };
            Damage::unless(trie.path_back(rule).all(is_next) && pieces.len() == 0, name)?;
            completions.push(side);
        }
        Ok(Some(Self::assemble(trie, completions)))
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
