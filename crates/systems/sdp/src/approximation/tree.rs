//! A dependency tree over the tokens of a sentence.

use semtrans_formats::bank::conllu;
use semtrans_formats::bank::sdp::{Edge, Sentence};
use smol_str::{SmolStr, format_smolstr};

use super::labels::{DUMMY, FLIPPED, ROOT};
use crate::Refusal;

/// Where labels tell the tops, `root` is a top and this is any other token at the root.
const FRAGMENT: &str = "fragment";
/// Marks a top that is not at the root.
const TOP: &str = "top^";

/// Each list has an entry for each token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// Counted from 1; 0 is the root, which may have several dependents.
    pub heads: Vec<usize>,
    pub labels: Vec<SmolStr>,
    pub tops: Vec<bool>,
}

impl Tree {
    /// Completes `edges`, which form a forest: a singleton of `graph` hangs on the next token, and
    /// any other token without a head on the root.
    pub(super) fn complete(graph: &Sentence, edges: impl IntoIterator<Item = Edge>) -> Self {
        let length = graph.tokens.len();
        let tops = graph.tokens.iter().map(|token| token.top).collect();
        let mut tree = Self { heads: vec![0; length], labels: vec![ROOT.into(); length], tops };
        for (at, _) in graph.singletons().iter().enumerate().filter(|(_, single)| **single) {
            tree.heads[at] = if at + 1 < length { at + 2 } else { 0 };
            tree.labels[at] = DUMMY.into();
        }
        for edge in edges {
            (tree.heads[edge.target], tree.labels[edge.target]) = (edge.source + 1, edge.label);
        }
        tree
    }

    /// The arcs that stand for edges, flipped back.
    pub(super) fn edges(&self) -> Vec<Edge> {
        let edge = |(target, (&head, label)): (usize, (&usize, &SmolStr))| {
            let source = head.checked_sub(1).filter(|_| label != DUMMY)?;
            Some(match label.strip_prefix(FLIPPED) {
                Some(label) => Edge { source: target, target: source, label: label.into() },
                None => Edge { source, target, label: label.clone() },
            })
        };
        self.heads.iter().zip(&self.labels).enumerate().filter_map(edge).collect()
    }

    /// Labels that also tell the tops, so that a parser can learn both.
    pub(crate) fn labels_with_tops(&self) -> Vec<SmolStr> {
        let mark = |at: usize| match (self.tops[at], self.heads[at], &self.labels[at]) {
            (false, 0, label) if label == ROOT => FRAGMENT.into(),
            (true, 1.., label) => format_smolstr!("{TOP}{label}"),
            (_, _, label) => label.clone(),
        };
        (0..self.heads.len()).map(mark).collect()
    }

    /// Undoes [`Self::labels_with_tops`].
    pub(crate) fn from_labels_with_tops(heads: Vec<usize>, mut labels: Vec<SmolStr>) -> Self {
        let mut tops = Vec::new();
        for (&head, label) in heads.iter().zip(&mut labels) {
            let unmarked = label.strip_prefix(TOP).map(SmolStr::new);
            tops.push(unmarked.is_some() || (head == 0 && label != FRAGMENT && label != DUMMY));
            if head == 0 && label != DUMMY {
                *label = ROOT.into();
            } else if let Some(unmarked) = unmarked {
                *label = unmarked;
            }
        }
        Self { heads, labels, tops }
    }

    /// The tokens of `sentence` with this tree in HEAD and DEPREL.
    pub fn to_conllu(&self, sentence: &Sentence) -> conllu::Sentence {
        let mut table = sentence.to_conllu();
        for ((row, &head), label) in
            table.rows.iter_mut().zip(&self.heads).zip(self.labels_with_tops())
        {
            (row.head, row.deprel, row.deps) = (Some(head as u32), label, Vec::new());
        }
        table
    }

    pub fn from_conllu(table: &conllu::Sentence) -> Result<Self, Refusal> {
        let head = |(number, row): (usize, &conllu::Row)| {
            row.head.map(|head| head as usize).ok_or(Refusal::Headless(number))
        };
        let heads = (1..).zip(table.words()).map(head).collect::<Result<_, _>>()?;
        Ok(Self::from_labels_with_tops(
            heads,
            table.words().map(|row| row.deprel.clone()).collect(),
        ))
    }
}
