//! A grammar with any number of sides, and the text that it was read from.

use std::io::{self, Write};
use std::sync::OnceLock;

use semtrans_forest::{Distribution, Forest, ForestBuilder};
use semtrans_graph::{Label, Symbol, SymbolTable};

use crate::Options;
use crate::algebra::Algebra;
use crate::matching::CompiledSide;
use crate::rule::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Alto,
    Bolinas,
}

pub(crate) struct Side {
    pub name: Label,
    pub algebra: Algebra,
    /// Built when the side is first parsed. The error says why it cannot be.
    pub compiled: OnceLock<Result<CompiledSide, String>>,
}

impl Side {
    pub fn new(name: &str, algebra: Algebra) -> Self {
        Self { name: name.into(), algebra, compiled: OnceLock::new() }
    }
}

pub struct Grammar {
    pub(crate) notation: Notation,
    pub(crate) options: Options,
    pub(crate) text: String,
    pub(crate) sides: Vec<Side>,
    /// A Bolinas nonterminal is one state for each number of tails, named like `NP$2`.
    pub(crate) states: SymbolTable,
    pub(crate) starts: Vec<Symbol>,
    pub(crate) rules: Vec<Rule>,
    priors: OnceLock<Vec<f64>>,
}

#[derive(Debug, thiserror::Error)]
#[error("the grammar has no side '{name}'; its sides are {known}")]
pub struct UnknownSide {
    name: String,
    known: String,
}

impl Grammar {
    pub(crate) fn empty(notation: Notation, text: &str, options: &Options) -> Self {
        let (sides, states, starts, rules, priors) = Default::default();
        Self {
            notation,
            options: options.clone(),
            text: text.into(),
            sides,
            states,
            starts,
            rules,
            priors,
        }
    }

    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    pub fn side_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.sides.iter().map(|side| side.name.as_str())
    }

    /// The number of the side with this name.
    pub fn side(&self, name: &str) -> Result<usize, UnknownSide> {
        self.side_names().position(|known| known == name).ok_or_else(|| UnknownSide {
            name: name.into(),
            known: self.side_names().collect::<Vec<_>>().join(", "),
        })
    }

    /// A state's name as the grammar's author wrote it.
    pub(crate) fn state_name(&self, state: Symbol) -> &str {
        let name = self.states[state].as_str();
        match self.notation {
            Notation::Alto => name,
            Notation::Bolinas => name.rsplit_once('$').map_or(name, |(name, _)| name),
        }
    }

    /// Adds one node for each state, with one edge for each of its rules that `keep` accepts.
    /// Returns the first of these nodes.
    pub(crate) fn add_states(
        &self,
        builder: &mut ForestBuilder,
        keep: impl Fn(usize) -> bool,
    ) -> usize {
        let nodes: Vec<usize> =
            self.states.iter().map(|(state, _)| builder.add_node(state.0)).collect();
        for (number, rule) in self.rules.iter().enumerate().filter(|&(number, _)| keep(number)) {
            let tails = rule.children.iter().map(|child| nodes[child.index()]);
            builder.add_edge(nodes[rule.lhs.index()], tails, number as u32);
        }
        nodes[0]
    }

    /// Every derivation of the grammar, with rules' numbers for tags.
    pub(crate) fn language(&self) -> Option<Forest> {
        let mut builder = ForestBuilder::default();
        self.add_states(&mut builder, |_| true);
        let root = builder.add_node(self.starts.first()?.0);
        for (tag, rule) in (0..).zip(&self.rules).filter(|(_, r)| self.starts.contains(&r.lhs)) {
            builder.add_edge(root, rule.children.iter().map(|child| child.index()), tag);
        }
        builder.finish(root)
    }

    /// For each state, the logarithm of how often a derivation is expected to have it. A beam
    /// needs this to compare items of different states.
    pub(crate) fn priors(&self) -> &[f64] {
        self.priors.get_or_init(|| {
            let mut visits = vec![f64::MIN_POSITIVE; self.states.len()];
            if let Some(language) = self.language() {
                let rule = |edge: &semtrans_forest::Edge| &self.rules[edge.tag as usize];
                let counts =
                    Distribution::local(&language, |e| rule(e).weight.log).expected_counts();
                language
                    .edges()
                    .iter()
                    .zip(counts)
                    .for_each(|(e, count)| visits[rule(e).lhs.index()] += count);
            }
            // Where derivations tend to grow without end, the counts say nothing.
            let is_bounded = visits.iter().all(|&visits| visits < 1e9);
            visits.into_iter().map(|visits| if is_bounded { visits.ln() } else { 0.0 }).collect()
        })
    }

    /// Writes the text that was read, comments and layout included, with the present weights.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut written = 0;
        for Rule { weight, weight_span, .. } in &self.rules {
            out.write_all(&self.text.as_bytes()[written..weight_span.start])?;
            written = weight_span.end;
            // Bolinas refuses a weight of zero, and dropping the rule would renumber the others.
            let positive = weight.plain.max(f64::MIN_POSITIVE);
            match self.notation {
                Notation::Alto if weight_span.is_empty() => {
                    write!(out, " [{}]", number(weight.plain))?;
                }
                Notation::Alto => write!(out, "[{}]", number(weight.plain))?,
                Notation::Bolinas if self.options.log_weights => {
                    write!(
                        out,
                        " {}",
                        if weight.log.is_finite() { weight.log } else { positive.ln() }
                    )?;
                }
                Notation::Bolinas => write!(out, " {}", number(positive))?,
            }
        }
        out.write_all(&self.text.as_bytes()[written..])
    }
}

/// The shortest text that reads back as `weight`.
pub(crate) fn number(weight: f64) -> String {
    if weight == 0.0 || (1e-5..1e16).contains(&weight) {
        weight.to_string()
    } else {
        format!("{weight:e}")
    }
}
