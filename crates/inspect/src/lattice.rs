//! A result as an automaton for OpenFst.
//!
//! A generator searches with some of its features and ranks what it found with all of them, so the
//! shortest path of the search space need not be the best candidate. Here each candidate is a path
//! with its final score, and the search space follows behind them, in its own order.

use semtrans_graph::SymbolTable;
use semtrans_model::{Error, Model, Outcome};

const EPSILON: &str = "<eps>";
/// Between the last candidate and the best path of the search space.
const GAP: f64 = 1.0;

struct Arc {
    from: usize,
    to: usize,
    word: String,
    cost: f64,
}

/// An acyclic acceptor that starts in state 0.
#[derive(Default)]
pub struct Lattice {
    states: usize,
    arcs: Vec<Arc>,
    finals: Vec<(usize, f64)>,
}

impl Lattice {
    /// Empty for a result without a sentence.
    pub fn new(model: &Model, target: &str, outcome: &Outcome) -> Result<Self, Error> {
        let (Some(best), Some(last)) = (outcome.candidates().next(), outcome.candidates().last())
        else {
            return Ok(Self::default());
        };
        let (space, _) = model.lattice(target, &best.meaning.graph)?;
        let unreadable = || Error::Invalid("the search space is not an automaton".into());
        let mut lattice = Self::read(&space).ok_or_else(unreadable)?;
        lattice.shift(GAP - last.score() - lattice.least_cost());
        for candidate in outcome.candidates() {
            let tokens = candidate.realisation.map_or(&[][..], |r| &r.tokens);
            lattice.add_path(tokens.iter().flat_map(|t| t.split_whitespace()), -candidate.score());
        }
        Ok(lattice)
    }

    fn read(text: &str) -> Option<Self> {
        let mut lattice = Self { states: 1, ..Self::default() };
        for line in text.lines() {
            match line.split('\t').collect::<Vec<_>>()[..] {
                [from, to, word, _, cost] => {
                    let (from, to, cost) =
                        (from.parse().ok()?, to.parse().ok()?, cost.parse().ok()?);
                    lattice.states = lattice.states.max(from + 1).max(to + 1);
                    lattice.arcs.push(Arc { from, to, word: word.into(), cost });
                }
                [state, cost] => lattice.finals.push((state.parse().ok()?, cost.parse().ok()?)),
                _ => return None,
            }
        }
        Some(lattice)
    }

    fn least_cost(&self) -> f64 {
        let mut costs = vec![f64::INFINITY; self.states];
        costs[0] = 0.0;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for arc in &self.arcs {
                if costs[arc.from] + arc.cost < costs[arc.to] {
                    (costs[arc.to], has_changed) = (costs[arc.from] + arc.cost, true);
                }
            }
        }
        let totals = self.finals.iter().filter_map(|&(state, cost)| Some(costs.get(state)? + cost));
        totals.filter(|total| total.is_finite()).min_by(f64::total_cmp).unwrap_or(0.0)
    }

    /// Adds to the cost of every path.
    fn shift(&mut self, cost: f64) {
        self.finals.iter_mut().for_each(|last| last.1 += cost);
    }

    fn add_path<'a>(&mut self, words: impl Iterator<Item = &'a str>, cost: f64) {
        let mut from = 0;
        for word in words {
            let word = if word == EPSILON { "&lt;eps&gt;" } else { word };
            self.arcs.push(Arc { from, to: self.states, word: word.into(), cost: 0.0 });
            from = self.states;
            self.states += 1;
        }
        self.finals.push((from, cost));
    }

    /// In OpenFst's text format, as a transducer whose two sides are equal.
    pub fn text(&self) -> String {
        let arcs = self.arcs.iter().map(|Arc { from, to, word, cost }| {
            format!("{from}\t{to}\t{word}\t{word}\t{}\n", *cost as f32)
        });
        let finals = self.finals.iter().map(|&(state, cost)| format!("{state}\t{}\n", cost as f32));
        arcs.chain(finals).collect()
    }

    /// The symbol table of both sides.
    pub fn symbols(&self) -> String {
        let mut symbols = SymbolTable::default();
        for word in [EPSILON].into_iter().chain(self.arcs.iter().map(|arc| arc.word.as_str())) {
            symbols.intern(word);
        }
        symbols.iter().map(|(number, word)| format!("{word}\t{}\n", number.0)).collect()
    }
}
