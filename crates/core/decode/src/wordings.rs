//! A forest whose edges have string sides and scores: the input of every search.

use semtrans_forest::{Beam, Derivation, Edge, Forest, Merge, Refiner, Viterbi, refine};
use semtrans_grammar::{Piece, spell};
use semtrans_graph::Symbol;

/// The combinations that are tried to derive one given string.
const MAX_FORCED_POPS: usize = 200_000;

#[derive(Clone, Debug)]
pub struct Decoded {
    pub words: Vec<Symbol>,
    /// The best derivation, in the tags of the [`Wordings`].
    pub derivation: Derivation,
    /// With the language model.
    pub score: f64,
}

impl Decoded {
    /// Up to `k` strings: `first`, and then the others.
    pub(crate) fn led_by(
        first: Option<Self>,
        others: impl Iterator<Item = Self>,
        k: usize,
    ) -> Vec<Self> {
        let words = first.as_ref().map(|first| first.words.clone());
        let others = others.filter(|other| Some(&other.words) != words.as_ref());
        first.into_iter().chain(others).take(k).collect()
    }
}

#[derive(Clone, Debug)]
struct Wording {
    origin: u32,
    rule: u32,
    score: f64,
    pieces: std::ops::Range<u32>,
}

/// Takes the ways to word one edge of a parse.
#[derive(Clone, Debug, Default)]
pub struct Offer {
    origin: u32,
    wordings: Vec<Wording>,
    pieces: Vec<Piece>,
}

impl Offer {
    /// `rule` is any number by which the caller will know this wording again.
    pub fn add(&mut self, rule: u32, score: f64, pieces: impl IntoIterator<Item = Piece>) {
        let start = self.pieces.len() as u32;
        self.pieces.extend(pieces);
        let pieces = start..self.pieces.len() as u32;
        self.wordings.push(Wording { origin: self.origin, rule, score, pieces });
    }
}

/// All the ways to say a graph. Its forest keeps the node tags of the parse.
#[derive(Clone, Debug)]
pub struct Wordings {
    forest: Forest,
    offered: Offer,
}

impl Wordings {
    /// `word` offers the wordings of each edge of `parse`, which must have no cycles.
    /// Returns `None` if they leave no derivation.
    pub fn new(parse: &Forest, mut word: impl FnMut(&Edge, &mut Offer)) -> Option<Self> {
        let mut offered = Offer::default();
        let forest = parse.retag(|edge| {
            let first = offered.wordings.len() as u32;
            offered.origin = edge.tag;
            word(edge, &mut offered);
            first..offered.wordings.len() as u32
        })?;
        (!forest.is_cyclic()).then_some(Self { forest, offered })
    }

    pub(crate) fn tag_count(&self) -> usize {
        self.offered.wordings.len()
    }

    pub fn forest(&self) -> &Forest {
        &self.forest
    }

    /// The tag in the parse, and the caller's rule number, behind an edge's tag.
    pub fn origin(&self, tag: u32) -> (u32, u32) {
        let wording = &self.offered.wordings[tag as usize];
        (wording.origin, wording.rule)
    }

    pub fn pieces(&self, tag: u32) -> &[Piece] {
        let range = &self.offered.wordings[tag as usize].pieces;
        &self.offered.pieces[range.start as usize..range.end as usize]
    }

    pub fn score(&self, tag: u32) -> f64 {
        self.offered.wordings[tag as usize].score
    }

    pub fn words(&self, derivation: &Derivation) -> Vec<Symbol> {
        let mut words = Vec::new();
        spell(derivation, &|tag| self.pieces(tag), &mut |word, _| words.push(word));
        words
    }

    /// The rules and words of the smallest derivation.
    pub(crate) fn least_size(&self) -> usize {
        let size = |edge: &Edge| 1 + self.pieces(edge.tag).len() - edge.arity();
        -self.forest.inside(|edge| Viterbi(-(size(edge) as f64)))[self.forest.root()].0 as usize
    }

    pub(crate) fn decoded(&self, score: f64, derivation: Derivation) -> Decoded {
        Decoded { words: self.words(&derivation), derivation, score }
    }

    /// The score of exactly these words without a language model, and their best derivation.
    pub fn derive(&self, words: &[Symbol], merge: Merge) -> Option<(f64, Derivation)> {
        let mut forced = Forced { wordings: self, target: words, joined: Vec::new() };
        let pops = (MAX_FORCED_POPS / self.forest.nodes().len()).max(1);
        let refined =
            refine(&self.forest, &mut forced, merge, |_| Beam { pops, ..Beam::UNLIMITED });
        let goal = refined.goals().find(|&goal| refined.state(goal).len() == words.len())?;
        Some((refined.score(goal), refined.derivation(goal)))
    }
}

/// Allows only what spells a part of the target.
struct Forced<'a> {
    wordings: &'a Wordings,
    target: &'a [Symbol],
    joined: Vec<Symbol>,
}

impl<'a> Refiner for Forced<'a> {
    type State = &'a [Symbol];
    type Key = &'a [Symbol];

    fn estimate(&self, edge: &Edge) -> f64 {
        self.wordings.score(edge.tag)
    }

    fn apply(&mut self, edge: &Edge, tails: &[&Self::State]) -> Option<(Self::State, f64)> {
        self.joined.clear();
        for piece in self.wordings.pieces(edge.tag) {
            match *piece {
                Piece::Word(word) => self.joined.push(word),
                Piece::Child(child) => self.joined.extend_from_slice(tails[child as usize]),
            }
        }
        let part = match self.joined.len() {
            0 => &[],
            length => self.target.windows(length).find(|&part| part == self.joined)?,
        };
        Some((part, self.estimate(edge)))
    }

    fn key(&self, state: &Self::State) -> Self::Key {
        state
    }
}

/// A hash of a string that can be made from the hashes of its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spelling {
    hash: u64,
    shift: u64,
}

impl Spelling {
    pub const EMPTY: Self = Self { hash: 0, shift: 1 };

    pub fn of(pieces: &[Piece], child: impl Fn(usize) -> Self) -> Self {
        pieces.iter().fold(Self::EMPTY, |left, piece| {
            let right = match *piece {
                Piece::Word(word) => {
                    let mixed = (u64::from(word.0) + 1).wrapping_mul(0xbf58_476d_1ce4_e5b9);
                    Self { hash: mixed ^ mixed >> 29, shift: 0x9e37_79b9_7f4a_7c15 }
                }
                Piece::Child(position) => child(position as usize),
            };
            let hash = left.hash.wrapping_mul(right.shift).wrapping_add(right.hash);
            Self { hash, shift: left.shift.wrapping_mul(right.shift) }
        })
    }

    pub fn digest(self) -> u64 {
        self.hash ^ self.shift.rotate_left(32)
    }
}
