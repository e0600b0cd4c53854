//! Applies the order model and the function word model to one rule at one place.

use smallvec::SmallVec;

use crate::Generator;
use crate::fragment::{self, Part};
use crate::function_words::{Odds, Site, WordModel};
use crate::input::Tree;
use crate::order::Precedence;
use crate::sets::{self, Set};

/// What the two models say of one tree.
pub struct Judge<'a> {
    tree: &'a Tree,
    word_model: &'a WordModel,
    pub precedence: Vec<Precedence>,
    /// By node: its own site, and that of its link on the right and on the left.
    odds: Vec<[Option<Odds>; 3]>,
}

impl<'a> Judge<'a> {
    pub fn new(generator: &'a Generator, tree: &'a Tree) -> Self {
        let word_model = &generator.function_words;
        let precedence =
            (0..tree.nodes.len()).map(|node| generator.order.precedence(tree, node)).collect();
        let odds_at = |site| (!word_model.is_empty()).then(|| word_model.odds(site, tree));
        let mut odds: Vec<_> =
            (0..tree.nodes.len()).map(|node| [odds_at(Site::Own(node)), None, None]).collect();
        for (parent, node) in tree.nodes.iter().enumerate() {
            for &child in &node.children {
                odds[child][1] = odds_at(Site::Link { parent, child, is_left: false });
                if !node.about.lemma.is_empty() {
                    odds[child][2] = odds_at(Site::Link { parent, child, is_left: true });
                }
            }
        }
        Self { tree, word_model, precedence, odds }
    }

    /// The order score of all but the cell inside a nonterminal at the root.
    pub fn order(&self, fragment: &[Part], places: &[Places]) -> f64 {
        let scores = fragment.iter().zip(places).map(|(part, places)| {
            let (precedence, rest) =
                (&self.precedence[part.node], self.tree.nodes[part.node].all() & !part.explicit);
            places.among(precedence)
                + places.around(precedence, if part.depth == 0 { 0 } else { rest })
        });
        scores.sum()
    }

    /// The order score of the cell `inner` inside a nonterminal at `node`.
    pub fn order_around(&self, node: usize, places: &Places, inner: Set) -> f64 {
        places.around(&self.precedence[node], inner) - places.around(&self.precedence[node], 0)
    }

    /// The logarithm of the probability of just these `words` at the rule's terminals and links.
    pub fn function_words<'w>(
        &self,
        fragment: &[Part],
        places: &[Places],
        words: impl Iterator<Item = &'w str>,
    ) -> f64 {
        if self.word_model.is_empty() {
            return 0.0;
        }
        let mut sites = SmallVec::<[&Odds; 8]>::new();
        for (part, places) in fragment.iter().zip(places) {
            sites.extend(self.odds[part.node][0].as_ref().filter(|_| !part.is_hole));
            for member in sets::members(part.explicit) {
                let [_, right, left] = &self.odds[self.tree.nodes[part.node].children[member]];
                let is_left = places
                    .children
                    .iter()
                    .any(|&(child, place)| child == member && Some(place) < places.own);
                sites.extend(left.as_ref().filter(|_| is_left).or(right.as_ref()));
            }
        }
        sites.iter().map(|site| site.silence).sum::<f64>() + self.word_model.gain(words, &sites)
    }
}

/// Where a string side puts one part, and the children of that part. What is unsaid has no place.
pub struct Places {
    own: Option<usize>,
    /// Each child's number among its node's children, and its place.
    children: SmallVec<[(usize, usize); 4]>,
}

impl Places {
    /// `sequence` has the positions of the parts in the order in which they are said.
    pub fn new(fragment: &[Part], at: usize, sequence: &[u8]) -> Self {
        let first = |parts: std::ops::Range<usize>| {
            sequence.iter().position(|&part| parts.contains(&part.into()))
        };
        let children = fragment::below(fragment, at)
            .filter(|&child| fragment[child].depth == fragment[at].depth + 1);
        let placed =
            sets::members(fragment[at].explicit).zip(children).filter_map(|(member, child)| {
                Some((member, first(child..fragment::below(fragment, child).end)?))
            });
        Self { own: first(at..at + 1), children: placed.collect() }
    }

    /// The order score of the children against each other.
    fn among(&self, precedence: &Precedence) -> f64 {
        let pairs = self.children.iter().flat_map(|a| self.children.iter().map(move |b| (a, b)));
        pairs.filter(|(a, b)| a.1 < b.1).map(|(a, b)| precedence.before(a.0, b.0)).sum()
    }

    /// The order score of the children against the part, which holds the cell `inner`.
    fn around(&self, precedence: &Precedence, inner: Set) -> f64 {
        let Some(own) = self.own else { return 0.0 };
        self.children
            .iter()
            .map(|&(child, place)| precedence.beside(child, place < own, inner))
            .sum()
    }
}
