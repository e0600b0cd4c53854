//! A derivation as it is shown to people.

use serde::Serialize;

/// One rule application, with the parts of the sentence and of the graph that it accounts for.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Trace {
    /// The nonterminal that the rule rewrites.
    pub category: String,
    /// The rule's graph side, on one line.
    pub meaning: String,
    /// The rule's string side, on one line.
    pub wording: String,
    /// The positions of the tokens that this rule itself gives.
    pub words: Vec<usize>,
    /// The indices of the graph's edges that this rule itself gives.
    pub edges: Vec<usize>,
    /// Whether the step only joins pieces that no learned rule joins.
    pub glue: bool,
    /// In the order of their words.
    pub children: Vec<Trace>,
}

impl Trace {
    /// Every step, parents first.
    pub fn steps(&self) -> impl Iterator<Item = &Trace> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let step = pending.pop()?;
            pending.extend(step.children.iter().rev());
            Some(step)
        })
    }
}
