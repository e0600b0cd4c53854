//! Applies rules to a tree. Each cell gets a *bin* of the steps that can fill it, and so does each
//! node's word.

use semtrans_grammar::{Piece, Pieces};
use semtrans_graph::{Label, Symbol, SymbolTable};
use smallvec::{SmallVec, smallvec};

use crate::features::{self, Values};
use crate::fragment::{self, FIRST_WORD, Fragment, Labels, Part};
use crate::input::Tree;
use crate::order::Precedence;
use crate::sets::{self, Set};
use crate::{Generator, cells, matching, tokens};

/// Where a wording comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A learned rule, with the finest view that has it.
    Rule(usize),
    /// It joins what no learned rule joins, or gives a node that no learned rule gives.
    Glue,
    /// The lexicon, for a slot.
    Form,
}

/// A rule as it applies at one place in the tree.
pub struct Wording {
    pub origin: Origin,
    pub fragment: Fragment,
    pub pieces: Pieces,
    /// For each child in `pieces`, the position of its part.
    pub children: SmallVec<[u8; 4]>,
    pub features: Values,
}

/// A wording, with the bins of its children.
#[derive(Clone)]
pub struct Step {
    pub wording: usize,
    pub tails: SmallVec<[usize; 4]>,
    /// The order score against the cell at the root, which one wording takes in several sizes.
    pub order: f64,
}

pub struct Chart<'a> {
    generator: &'a Generator,
    pub tree: &'a Tree,
    pub labels: Labels<'a>,
    pub words: SymbolTable,
    pub wordings: Vec<Wording>,
    pub bins: Vec<Vec<Step>>,
    precedence: Vec<Precedence>,
    cells: Vec<Vec<Set>>,
    /// For each node, the bin of its word. Those of its cells follow.
    first_bins: Vec<usize>,
}

impl<'a> Chart<'a> {
    pub fn new(generator: &'a Generator, tree: &'a Tree) -> Self {
        let (recipe, nodes) = (&generator.recipe, 0..tree.nodes.len());
        let precedence: Vec<_> = nodes.map(|node| generator.order.precedence(tree, node)).collect();
        let cells: Vec<_> =
            precedence.iter().map(|p| cells::choose(p, recipe.search.cells)).collect();
        let (mut bins, mut first_bins) = (Vec::new(), Vec::new());
        for cells in &cells {
            first_bins.push(bins.len());
            bins.resize(bins.len() + 1 + cells.len(), Vec::new());
        }
        let labels =
            Labels::new(tree, &recipe.rules, |label| generator.table.sides.labels.get(label));
        let (words, wordings) = Default::default();
        let mut chart =
            Self { generator, tree, labels, words, wordings, bins, precedence, cells, first_bins };
        (0..tree.nodes.len()).for_each(|node| chart.add_forms(node));
        for (node, fragments) in
            fragment::enumerate(tree, &chart.cells, &recipe.rules).iter().enumerate()
        {
            let applied = fragments.iter().filter(|fragment| chart.add_rules(fragment));
            let joins = applied
                .filter(|fragment| fragment.len() == 2 && fragment.iter().all(|part| part.is_hole));
            let joined = joins.fold(0, |joined, fragment| joined | fragment[0].explicit);
            chart.add_glue(node, tree.nodes[node].all() & !joined);
        }
        chart
    }

    fn bin(&self, node: usize, cell: Set) -> Option<usize> {
        let place = self.cells[node].iter().position(|&known| known == cell)?;
        Some(self.first_bins[node] + 1 + place)
    }

    /// The bin of the node's whole subtree.
    pub fn whole(&self, node: usize) -> usize {
        self.first_bins[node] + self.cells[node].len()
    }

    fn add_forms(&mut self, node: usize) {
        for (form, probability) in self.generator.forms.of(&self.tree.nodes[node].about) {
            let mut values = Values::default();
            values[features::FORM] = probability.ln();
            let pieces =
                form.split_whitespace().map(|token| self.word(token, &mut values)).collect();
            let step = Step { wording: self.wordings.len(), tails: SmallVec::new(), order: 0.0 };
            self.bins[self.first_bins[node]].push(step);
            let (fragment, children) = Default::default();
            self.wordings.push(Wording {
                origin: Origin::Form,
                fragment,
                pieces,
                children,
                features: values,
            });
        }
    }

    fn word(&mut self, token: &str, values: &mut Values) -> Piece {
        values[features::WORDS] += 1.0;
        values[features::PUNCTUATION] += f64::from(!tokens::is_word(token));
        Piece::Word(self.words.intern(token))
    }

    fn has_word(&self, node: usize) -> bool {
        !self.bins[self.first_bins[node]].is_empty()
    }

    /// Returns whether any rule applies.
    fn add_rules(&mut self, fragment: &Fragment) -> bool {
        let Generator { table, recipe, .. } = self.generator;
        let mut matches = matching::find(table, &self.labels, fragment, recipe);
        let can_fill = |part: &Part| part.is_hole || self.has_word(part.node);
        matches.retain(|found| {
            found.target.iter().filter_map(|&piece| fragment.get(piece as usize)).all(can_fill)
        });
        for found in &matches {
            self.add(
                Origin::Rule(found.view),
                fragment,
                &found.target,
                found.features(fragment, recipe),
            );
        }
        !matches.is_empty()
    }

    /// Lets each of the `unjoined` children stand on either side, and the node stand alone.
    fn add_glue(&mut self, node: usize, unjoined: Set) {
        let mut values = Values::default();
        values[features::GLUE] = 1.0;
        let root = Part { node, explicit: 0, depth: 0, is_hole: false };
        if self.bins[self.first_bins[node] + 1].is_empty() {
            let slot = self.has_word(node).then_some(0);
            self.add(Origin::Glue, &smallvec![root], slot.as_slice(), values);
        }
        for member in sets::members(unjoined) {
            let child = Part {
                node: self.tree.nodes[node].children[member],
                explicit: 0,
                depth: 1,
                is_hole: true,
            };
            let fragment = smallvec![Part { explicit: 1 << member, is_hole: true, ..root }, child];
            self.add(Origin::Glue, &fragment, &[0, 1], values);
            self.add(Origin::Glue, &fragment, &[1, 0], values);
        }
    }

    fn add(&mut self, origin: Origin, fragment: &Fragment, target: &[u32], mut values: Values) {
        let (mut pieces, mut children) = (Pieces::new(), SmallVec::<[u8; 4]>::new());
        for &piece in target {
            pieces.push(match piece.checked_sub(FIRST_WORD) {
                Some(word) => {
                    let token: &Label = &self.generator.table.sides.words[Symbol(word)];
                    self.word(token, &mut values)
                }
                None => {
                    children.push(piece as u8);
                    Piece::Child(children.len() as u8 - 1)
                }
            });
        }
        let places: SmallVec<[_; 5]> =
            (0..fragment.len()).map(|at| Places::new(fragment, at, &children)).collect();
        values[features::ORDER] = (fragment.iter().zip(&places))
            .map(|(part, places)| {
                let precedence = &self.precedence[part.node];
                let inner = if part.depth == 0 {
                    0
                } else {
                    self.tree.nodes[part.node].all() & !part.explicit
                };
                places.among(precedence) + places.around(precedence, inner)
            })
            .sum();
        self.add_steps(fragment, &children, &places[0]);
        self.wordings.push(Wording {
            origin,
            fragment: fragment.clone(),
            pieces,
            children,
            features: values,
        });
    }

    /// Files the next wording under each cell that it can fill.
    fn add_steps(&mut self, fragment: &Fragment, children: &[u8], places: &Places) {
        let root = fragment[0];
        let inner_cells = if root.is_hole { &self.cells[root.node][..] } else { &[0] };
        for &inner in inner_cells.iter().filter(|&&inner| inner & root.explicit == 0) {
            let Some(bin) = self.bin(root.node, inner | root.explicit) else { continue };
            let tail = |&at: &u8| match fragment[at as usize] {
                Part { node, is_hole: false, .. } => Some(self.first_bins[node]),
                Part { node, depth: 0, .. } => self.bin(node, inner),
                Part { node, explicit, .. } => {
                    self.bin(node, self.tree.nodes[node].all() & !explicit)
                }
            };
            let tails = children
                .iter()
                .map(tail)
                .collect::<Option<_>>()
                .expect("fragments lead from cells");
            let precedence = &self.precedence[root.node];
            let order = places.around(precedence, inner) - places.around(precedence, 0);
            self.bins[bin].push(Step { wording: self.wordings.len(), tails, order });
        }
    }

    pub fn features(&self, step: &Step) -> Values {
        let mut values = self.wordings[step.wording].features;
        values[features::ORDER] += step.order;
        values
    }
}

/// Where a string side puts one part, and the children of that part. What is unsaid has no place.
struct Places {
    own: Option<usize>,
    /// Each child's number among its node's children, and its place.
    children: SmallVec<[(usize, usize); 4]>,
}

impl Places {
    /// `sequence` has the positions of the parts in the order in which they are said.
    fn new(fragment: &[Part], at: usize, sequence: &[u8]) -> Self {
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
