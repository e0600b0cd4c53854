//! Which nonterminals of a rule's two sides are rewritten together.

use std::fmt;

use semtrans_formats::percent;
use semtrans_graph::Label;

use crate::fault::{Fault, Report};

pub struct Nonterminal {
    pub name: Label,
    pub index: Label,
    /// On a graph side, the number of its nodes after the first.
    pub tails: Option<isize>,
    is_indexed: bool,
    offset: usize,
}

impl Nonterminal {
    /// `None` if the word is a terminal.
    pub fn read(word: &str, offset: usize) -> Option<Self> {
        let (name, index) = word.split_once('$')?;
        let (name, is_indexed) = (percent::decode(name).into(), !index.is_empty());
        Some(Self { name, index: index.into(), tails: None, is_indexed, offset })
    }

    pub fn number_if_unindexed(&mut self, counter: &mut usize) {
        if !self.is_indexed {
            self.index = format!("_{counter}").into();
            *counter += 1;
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.name == other.name && self.index == other.index
    }

    /// Whether no other nonterminal of its side lacks an index and has its name.
    fn is_known_by_name(&self, side: &[Self]) -> bool {
        let namesakes = side.iter().filter(|other| !other.is_indexed && other.name == self.name);
        !self.is_indexed && namesakes.count() == 1
    }

    fn fault(&self, problem: &str) -> Fault {
        let index = if self.is_indexed { &self.index } else { "" };
        Fault::new(self.offset, format!("'{}${index}' {problem}", self.name))
    }
}

impl fmt::Display for Nonterminal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}${}", self.name, self.index)
    }
}

/// For each nonterminal of `first`, the position of its partner in `other`.
pub fn link(
    first: &[Nonterminal],
    other: &[Nonterminal],
    report: &mut Report,
) -> Result<Vec<usize>, Fault> {
    const ALONE: &str = "has no partner on the other side; give both the same index, as in 'A$1'";
    for (position, nonterminal) in other.iter().enumerate() {
        if nonterminal.name.is_empty() {
            return Err(nonterminal.fault("is a nonterminal without a name; write the sign as %24"));
        } else if other[..position].iter().any(|earlier| earlier.is_same(nonterminal)) {
            return Err(nonterminal.fault("stands twice on this side"));
        }
    }
    let partner = |own: &Nonterminal| {
        let by_name = |o: &Nonterminal| o.name == own.name && o.is_known_by_name(other);
        let named = other.iter().position(by_name).filter(|_| own.is_known_by_name(first));
        named.or_else(|| other.iter().position(|o| o.is_same(own))).ok_or_else(|| own.fault(ALONE))
    };
    let order = first.iter().map(partner).collect::<Result<Vec<usize>, Fault>>()?;
    if let Some(alone) = (0..other.len()).find(|position| !order.contains(position)) {
        return Err(other[alone].fault(ALONE));
    } else if order.len() > other.len() {
        return Err(first[0].fault(ALONE));
    }
    let crosses = |&later: &usize| {
        (0..later).any(|earlier| {
            let (a, b) = (&first[earlier], &first[later]);
            a.name == b.name && !a.is_indexed && !b.is_indexed && order[earlier] > order[later]
        })
    };
    if let Some(crossed) = (0..first.len()).find(crosses) {
        let problem = "is linked against written order, as in Bolinas; add indices to choose";
        report.warnings.push(first[crossed].fault(problem));
    }
    Ok(order)
}
