//! From a forest to a weighted automaton with the language model applied (Horvat et al. 2015, 3.4).

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use rustfst::algorithms::replace::replace;
use rustfst::algorithms::rm_epsilon::rm_epsilon;
use rustfst::prelude::{
    CoreFst, ExpandedFst, Label, MutableFst, Semiring, StateId, Tr, TropicalWeight, VectorFst,
};
use rustfst::{EPS_LABEL, Trs};
use semtrans_forest::{Edge, Forest, KBest};
use semtrans_grammar::Piece;
use semtrans_graph::{Symbol, SymbolTable};

use crate::{DecodeError, LanguageModel, Wordings};

pub(crate) type Fst = VectorFst<TropicalWeight>;

/// Labels from here on call the automaton of a forest node. Those below are words, from 1.
const FIRST_CALL: Label = 1 << 30;

pub(crate) fn failed(cause: impl std::fmt::Display) -> DecodeError {
    DecodeError(cause.to_string())
}

/// An acyclic acceptor without empty arcs. A path's weight is minus its string's score.
pub struct Automaton(pub(crate) Fst);

impl Automaton {
    /// Prunes the forest until its expansion has at most `max_arcs` arcs.
    pub fn new(
        wordings: &Wordings,
        model: &impl LanguageModel,
        max_arcs: usize,
    ) -> Result<Self, DecodeError> {
        let forest = pruned_to_fit(wordings, model, max_arcs);
        let network = transition_network(wordings, &forest)?;
        let root = FIRST_CALL + forest.root() as Label;
        let mut expanded: Fst = replace::<_, Fst, _, _>(network, root, true).map_err(failed)?;
        rm_epsilon(&mut expanded).map_err(failed)?;
        apply(model, &expanded).map(Self)
    }

    /// The automaton and its symbol table in OpenFst's text format, as a transducer whose two
    /// sides are equal. `spell` gives a word's symbol, which must hold no white space.
    pub fn to_text(
        &self,
        spell: impl Fn(Symbol) -> String,
    ) -> Result<(String, String), DecodeError> {
        let mut symbols = SymbolTable::default();
        symbols.intern("<eps>");
        let mut text = String::new();
        for state in 0..self.0.num_states() as StateId {
            for arc in self.0.get_trs(state).map_err(failed)?.trs() {
                let word = spell(Symbol(arc.ilabel - 1));
                symbols.intern(&word);
                let (next, weight) = (arc.nextstate, arc.weight.value());
                writeln!(text, "{state}\t{next}\t{word}\t{word}\t{weight}").map_err(failed)?;
            }
            if let Some(weight) = self.0.final_weight(state).map_err(failed)? {
                writeln!(text, "{state}\t{}", weight.value()).map_err(failed)?;
            }
        }
        Ok((text, symbols.iter().map(|(number, word)| format!("{word}\t{}\n", number.0)).collect()))
    }
}

fn pruned_to_fit<'a>(
    wordings: &'a Wordings,
    model: &impl LanguageModel,
    max_arcs: usize,
) -> Cow<'a, Forest> {
    let estimates: FxHashMap<u32, f64> =
        wordings.forest.edges().iter().map(|e| (e.tag, wordings.estimate(e.tag, model))).collect();
    let estimate = |edge: &Edge| estimates[&edge.tag];
    let mut forest = Cow::Borrowed(&wordings.forest);
    let mut margin = 40.0;
    while expanded_arcs(wordings, &forest) > max_arcs {
        if margin < 1e-3 {
            // Only ties are left.
            let best = KBest::new(&forest, estimate).next();
            let tags: Vec<u32> = best.iter().flat_map(|(_, d)| d.steps()).map(|s| s.edge).collect();
            return forest
                .retag(|e| tags.contains(&e.tag).then_some(e.tag))
                .map_or(forest, Cow::Owned);
        }
        forest = Cow::Owned(forest.pruned(estimate, margin));
        margin *= 0.85;
    }
    forest
}

fn expanded_arcs(wordings: &Wordings, forest: &Forest) -> usize {
    let mut arcs = vec![0usize; forest.nodes().len()];
    for edge in forest.edges() {
        let own = arcs[edge.head()].saturating_add(wordings.pieces(edge.tag).len() + 1);
        arcs[edge.head()] = edge.tails().fold(own, |sum, tail| sum.saturating_add(arcs[tail]));
    }
    arcs[forest.root()]
}

/// One small automaton for each node, with a path for each edge.
fn transition_network(
    wordings: &Wordings,
    forest: &Forest,
) -> Result<Vec<(Label, Fst)>, DecodeError> {
    let cell = |node| {
        let mut fst = Fst::new();
        let (start, end) = (fst.add_state(), fst.add_state());
        fst.set_start(start).map_err(failed)?;
        fst.set_final(end, TropicalWeight::one()).map_err(failed)?;
        for edge in forest.incoming(node) {
            let pieces = wordings.pieces(edge.tag);
            let (mut from, mut cost) = (start, -wordings.score(edge.tag) as f32);
            for position in 0..pieces.len().max(1) {
                let label = match pieces.get(position) {
                    Some(&Piece::Word(word)) => word.0 + 1,
                    Some(&Piece::Child(child)) => FIRST_CALL + edge.tail(child as usize) as Label,
                    None => EPS_LABEL,
                };
                let to = if position + 1 < pieces.len() { fst.add_state() } else { end };
                fst.add_tr(from, Tr::new(label, label, cost, to)).map_err(failed)?;
                (from, cost) = (to, 0.0);
            }
        }
        Ok((FIRST_CALL + node as Label, fst))
    };
    forest.nodes().map(cell).collect()
}

/// Composes state by state: back-off written as empty arcs would give wrong scores.
fn apply(model: &impl LanguageModel, fst: &Fst) -> Result<Fst, DecodeError> {
    let mut composed = Fst::new();
    let start = (fst.start().ok_or_else(|| failed("it accepts nothing"))?, model.begin());
    let first = composed.add_state();
    composed.set_start(first).map_err(failed)?;
    let mut numbers = FxHashMap::from_iter([(start, first)]);
    let mut pending = vec![(start, first)];
    while let Some(((state, context), from)) = pending.pop() {
        if let Some(weight) = fst.final_weight(state).map_err(failed)? {
            composed.set_final(from, weight.value() - model.end(context) as f32).map_err(failed)?;
        }
        for arc in fst.get_trs(state).map_err(failed)?.trs() {
            let (score, next) = model.step(context, Symbol(arc.ilabel - 1));
            let to = *numbers.entry((arc.nextstate, next)).or_insert_with_key(|&pair| {
                let to = composed.add_state();
                pending.push((pair, to));
                to
            });
            let cost = arc.weight.value() - score as f32;
            composed.add_tr(from, Tr::new(arc.ilabel, arc.ilabel, cost, to)).map_err(failed)?;
        }
    }
    Ok(composed)
}
