//! Bottom-up parsing of sequences with one gap: trees, TAG trees and TAG strings.
//! Plain strings come here too when they need a beam.
//!
//! Terms are cut into binary steps, which rules share. An item is a step with the extent that it
//! covers. Only the items below a goal are then unfolded into applications of whole rules.

mod beam;
mod run;
mod unfold;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use semtrans_graph::Symbol;

use super::patterns::{Body, Patterns};
use crate::algebra::linear::Term;

type Span = (u32, u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step {
    Token(Symbol),
    Empty,
    Gap,
    Category(Symbol),
    /// A category that must have a gap, or must have none.
    Sorted(usize, bool),
    Join(usize, usize),
    Fill(usize, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Extent {
    outer: Span,
    gap: Option<Span>,
}

#[derive(Clone, Copy)]
enum Origin {
    Input,
    Same(usize),
    Pair(usize, usize),
    Pattern(u32, usize),
}

#[derive(Default)]
struct Uses {
    parents: Vec<usize>,
    /// The patterns whose whole term this step is, each with the step of its category.
    patterns: Vec<(u32, usize)>,
}

#[derive(Default)]
pub struct GappedParser {
    steps: IndexMap<Step, Uses, FxBuildHasher>,
}

impl GappedParser {
    pub fn new(patterns: &Patterns, chosen: &[u32]) -> Self {
        let mut parser = Self::default();
        for &number in chosen {
            if let Body::Linear { lhs, children, term } = &patterns.list[number as usize].body {
                let whole = parser.compile(term, patterns, &mut children.iter().copied());
                let category = parser.add(Step::Category(*lhs));
                parser.steps[whole].patterns.push((number, category));
            }
        }
        parser
    }

    fn add(&mut self, step: Step) -> usize {
        if let Some(known) = self.steps.get_index_of(&step) {
            return known;
        }
        let number = self.steps.insert_full(step, Uses::default()).0;
        let parts = match step {
            Step::Sorted(part, _) => [Some(part), None],
            Step::Join(a, b) | Step::Fill(a, b) => [Some(a), (a != b).then_some(b)],
            _ => [None; 2],
        };
        parts.into_iter().flatten().for_each(|part| self.steps[part].parents.push(number));
        number
    }

    fn compile(
        &mut self,
        term: &Term,
        patterns: &Patterns,
        children: &mut impl Iterator<Item = Symbol>,
    ) -> usize {
        let step = match term {
            Term::Token(token) => patterns.symbol(token).map_or(Step::Gap, Step::Token),
            Term::Child { gapped, .. } => {
                let category = children.next().map_or(Step::Empty, Step::Category);
                gapped.map_or(category, |gapped| Step::Sorted(self.add(category), gapped))
            }
            Term::Fill(parts) => {
                let [outer, inner] = [0, 1].map(|at| self.compile(&parts[at], patterns, children));
                Step::Fill(outer, inner)
            }
            Term::Join(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|p| self.compile(p, patterns, children)).collect();
                let joined = parts.into_iter().reduce(|a, b| self.add(Step::Join(a, b)));
                return joined.unwrap_or_else(|| self.add(Step::Empty));
            }
        };
        self.add(step)
    }
}
