//! One side of a Bolinas rule.

use std::ops::Range;

use semtrans_formats::percent;
use semtrans_grammar::Fragment;
use semtrans_graph::{Graph, Label, Nodes};

use super::UNATTACHED;
use super::links::Nonterminal;
use crate::algebra::hyper::{self, Replacement};
use crate::algebra::linear::Term;
use crate::algebra::{Algebra, Image};
use crate::fault::{Fault, Report};

/// Takes the place of `$` while a graph is read, to tell it from an escaped `%24`.
const DOLLAR: &str = "\0";

pub struct Body {
    /// In written order, which is also the order of the children in `image`.
    pub nonterminals: Vec<Nonterminal>,
    image: Image,
}

/// A string may start with a bracket too, as in `( E$ )`.
pub fn looks_like_graph(side: &str) -> bool {
    let is_graph = |rest: &str| {
        rest.starts_with(|c: char| !c.is_whitespace())
            || rest.split_whitespace().any(|word| word.len() > 1 && word.starts_with(':'))
    };
    side.strip_prefix('(').is_some_and(is_graph)
}

impl Body {
    pub fn read(
        file: &str,
        range: Range<usize>,
        algebra: Algebra,
        report: &mut Report,
    ) -> Result<Self, Fault> {
        let (text, start) = (&file[range.clone()], range.start);
        if algebra == Algebra::Hypergraph {
            return Self::graph(text, start, report);
        }
        let (mut nonterminals, mut parts, mut unindexed) = (Vec::new(), Vec::new(), 0);
        for (offset, word) in words(text) {
            let Some(mut nonterminal) = Nonterminal::read(word, start + offset) else {
                parts.push(Term::word(&percent::decode(word)));
                continue;
            };
            nonterminal.number_if_unindexed(&mut unindexed);
            parts.push(Term::Child { index: nonterminals.len() as u8, gapped: None });
            nonterminals.push(nonterminal);
        }
        Ok(Self { nonterminals, image: Image::Linear(Term::Join(parts)) })
    }

    fn graph(text: &str, start: usize, report: &mut Report) -> Result<Self, Fault> {
        let (whole, labels) = hyper::parse(&text.replace('$', DOLLAR))
            .map_err(|error| Fault::within(text, start, error))?;
        if let Some((offset, _)) = words(text).find(|(_, word)| word.matches('"').count() == 1) {
            report.warn(
                start + offset,
                "quotes do not join words into one label; write a space as %20",
            );
        }
        let mut nonterminals = graph_nonterminals(text, start);
        let (holes, edges): (Vec<_>, Vec<_>) =
            whole.edges().iter().partition(|edge| edge.label.contains(DOLLAR));
        if holes.len() != nonterminals.len() || labels.iter().any(|label| label.contains(DOLLAR)) {
            return Err(Fault::new(
                start,
                "in a graph, only an edge can be a nonterminal: ':Name$'",
            ));
        }
        let mut holes: Vec<Nodes> = holes.iter().map(|edge| edge.nodes.clone()).collect();
        for (nonterminal, hole) in nonterminals.iter_mut().zip(&mut holes) {
            if let Some(index) = nonterminal.index.strip_suffix(UNATTACHED) {
                nonterminal.index = index.into();
                hole.clear();
            }
            nonterminal.tails = Some(hole.len() as isize - 1);
        }
        // The lone node of a graph without a top is there only to carry unattached nonterminals.
        let is_void =
            edges.is_empty() && whole.top().is_none() && holes.iter().all(Nodes::is_empty);
        let mut terminals = Graph::with_nodes(if is_void { 0 } else { whole.node_count() });
        for edge in edges {
            terminals.add_edge(edge.label.clone(), edge.nodes.iter().copied());
        }
        terminals.set_externals(whole.externals().iter().copied());
        let node_labels: Vec<Label> = labels.into_iter().take(terminals.node_count()).collect();
        let replacement = Replacement { fragment: Fragment { terminals, holes }, node_labels };
        Ok(Self { nonterminals, image: Image::Hyper(replacement) })
    }

    /// How many tails the nonterminal that this graph replaces has.
    pub fn tails(&self) -> Option<isize> {
        match &self.image {
            Image::Hyper(replacement) => Some(replacement.fragment.rank() as isize - 1),
            _ => None,
        }
    }

    /// The image whose child `i` is this side's nonterminal `order[i]`.
    pub fn image(&self, order: &[usize]) -> Image {
        let mut image = self.image.clone();
        match &mut image {
            Image::Hyper(Replacement { fragment, .. }) => {
                fragment.holes = order.iter().map(|&own| fragment.holes[own].clone()).collect();
            }
            Image::Linear(Term::Join(parts)) => {
                for part in parts {
                    if let Term::Child { index, .. } = part {
                        *index = order.iter().take_while(|&&own| own != usize::from(*index)).count()
                            as u8;
                    }
                }
            }
            _ => {}
        }
        image
    }
}

fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.split_whitespace().map(move |word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}

/// Bolinas numbers those without an index at each closing bracket, from its last edge to its first.
fn graph_nonterminals(text: &str, start: usize) -> Vec<Nonterminal> {
    let (mut nonterminals, mut unindexed) = (Vec::<Nonterminal>::new(), 0);
    let mut brackets: Vec<Vec<usize>> = Vec::new();
    let (mut label_end, mut in_node) = (0, false);
    for (offset, character) in text.char_indices() {
        match character {
            _ if offset < label_end => {}
            '(' => brackets.push(Vec::new()),
            ')' => {
                let own = brackets.pop().into_iter().flatten().rev();
                own.for_each(|own| nonterminals[own].number_if_unindexed(&mut unindexed));
            }
            ':' if !in_node => {
                let label =
                    text[offset + 1..].split(|c: char| c.is_whitespace() || c == ')').next();
                let label = label.unwrap_or_default();
                label_end = offset + 1 + label.len();
                if let Some(nonterminal) = Nonterminal::read(label, start + offset + 1) {
                    brackets.last_mut().into_iter().for_each(|own| own.push(nonterminals.len()));
                    nonterminals.push(nonterminal);
                }
            }
            _ => {}
        }
        in_node = !character.is_whitespace() && !"()".contains(character);
    }
    nonterminals
}
