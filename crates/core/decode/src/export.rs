//! The space of a search, spelled out for OpenFst.

use std::fmt::Write;

use rustfst::algorithms::rm_epsilon::rm_epsilon;
use rustfst::prelude::{
    CoreFst, ExpandedFst, LogWeight, MutableFst, Semiring, StateId, Tr, TropicalWeight, VectorFst,
    top_sort,
};
use rustfst::semirings::WeightQuantize;
use rustfst::{EPS_LABEL, Trs};
use semtrans_forest::Merge;
use semtrans_graph::{Symbol, SymbolTable};

use crate::automaton::Automaton;

const EPSILON: &str = "<eps>";

#[derive(Clone, Debug)]
struct Arc {
    from: StateId,
    to: StateId,
    word: Option<String>,
    score: f64,
}

/// An acyclic acceptor of tokens that starts in state 0. The default accepts nothing.
#[derive(Clone, Debug, Default)]
pub struct Lattice {
    states: StateId,
    arcs: Vec<Arc>,
    ends: Vec<(StateId, f64)>,
    best_score: f64,
    /// Whether a string's score is the sum over its paths.
    is_summed: bool,
}

impl Lattice {
    /// `spell` gives a word's tokens, with spaces between them.
    pub(crate) fn new(automaton: &Automaton, spell: impl Fn(Symbol) -> String) -> Self {
        let ends = (0..).zip(automaton.ends.iter().copied());
        let mut lattice = Self {
            states: automaton.ends.len() as StateId,
            arcs: Vec::new(),
            ends: ends.filter(|(_, score)| score.is_finite()).collect(),
            best_score: automaton.remaining[0],
            is_summed: automaton.merge == Merge::Sum,
        };
        for arc in &automaton.arcs {
            let text = arc.word.map(&spell).unwrap_or_default();
            let mut tokens = text.split_whitespace().map(str::to_owned);
            let (last, mut from) = (tokens.next_back(), arc.from);
            for token in tokens {
                lattice.arcs.push(Arc { from, to: lattice.states, word: Some(token), score: 0.0 });
                from = lattice.states;
                lattice.states += 1;
            }
            lattice.arcs.push(Arc { from, to: arc.to, word: last, score: arc.score });
        }
        lattice
    }

    /// The score of the best path.
    pub fn best_score(&self) -> f64 {
        self.best_score
    }

    /// Joins lattices, each with a score to add to all of its paths.
    pub fn union(parts: impl IntoIterator<Item = (Self, f64)>) -> Self {
        let mut union = Self { states: 1, best_score: f64::NEG_INFINITY, ..Self::default() };
        for (part, score) in parts {
            let first = union.states;
            union.arcs.push(Arc { from: 0, to: first, word: None, score });
            let moved = |arc: Arc| Arc { from: first + arc.from, to: first + arc.to, ..arc };
            union.arcs.extend(part.arcs.into_iter().map(moved));
            union.ends.extend(part.ends.into_iter().map(|(state, score)| (first + state, score)));
            union.states += part.states;
            union.best_score = union.best_score.max(part.best_score + score);
            union.is_summed |= part.is_summed;
        }
        union
    }

    /// The automaton without empty arcs and its symbol table, in OpenFst's text format, as a
    /// transducer whose two sides are equal. A weight is minus a score.
    pub fn to_openfst(&self) -> (String, String) {
        let mut symbols = SymbolTable::default();
        symbols.intern(EPSILON);
        let text = match (self.ends.is_empty(), self.is_summed) {
            (true, _) => Ok(String::new()),
            (_, true) => self.write::<LogWeight>(&mut symbols),
            (_, false) => self.write::<TropicalWeight>(&mut symbols),
        };
        let table = symbols.iter().map(|(number, word)| format!("{word}\t{}\n", number.0));
        (text.expect("the states exist, and have no cycle"), table.collect())
    }

    fn write<W: Semiring<Type = f32> + WeightQuantize>(
        &self,
        symbols: &mut SymbolTable,
    ) -> Result<String, Box<dyn std::error::Error>> {
        let mut fst = VectorFst::<W>::new();
        fst.add_states(self.states as usize);
        fst.set_start(0)?;
        for Arc { from, to, word, score } in &self.arcs {
            let label = word.as_deref().map_or(EPS_LABEL, |word| {
                symbols.intern(if word == EPSILON { "&lt;eps&gt;" } else { word }).0
            });
            fst.add_tr(*from, Tr::new(label, label, W::new(-*score as f32), *to))?;
        }
        for &(state, score) in &self.ends {
            fst.set_final(state, W::new(-score as f32))?;
        }
        rm_epsilon(&mut fst)?;
        top_sort(&mut fst)?;

        let mut text = String::new();
        for state in 0..fst.num_states() as StateId {
            for arc in fst.get_trs(state)?.trs() {
                let (word, weight) = (&symbols[Symbol(arc.ilabel)], arc.weight.value() + 0.0);
                writeln!(text, "{state}\t{}\t{word}\t{word}\t{weight}", arc.nextstate)?;
            }
            if let Some(weight) = fst.final_weight(state)? {
                writeln!(text, "{state}\t{}", weight.value() + 0.0)?;
            }
        }
        Ok(text)
    }
}
