//! Applies rules to a tree. Each cell gets a *bin* of the steps that can fill it, and so does each
//! node's word.

use semtrans_grammar::{Piece, Pieces};
use semtrans_graph::{Symbol, SymbolTable};
use smallvec::{SmallVec, smallvec};

use crate::features::{self, Values};
use crate::fragment::{self, FIRST_WORD, Fragment, Labels, Part};
use crate::input::Tree;
use crate::judge::{Judge, Places};
use crate::sets::{self, Set};
use crate::{Generator, cells, matching, tokens};

/// A string side is dropped if it scores so far below the best for its fragment.
const MARGIN: f64 = 12.0;

/// Where a wording comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A learned rule, with the finest view that has it.
    Rule(usize),
    /// It joins what no learned rule joins, or gives a node that no learned rule gives.
    Glue,
    /// The lexicon, for a slot.
    Form,
    /// The search of a part of a split graph, which left this one of the settled derivations.
    Settled(usize),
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

/// A derivation.
pub struct Applied {
    pub step: Step,
    pub children: Vec<Applied>,
}

pub struct Chart<'a> {
    generator: &'a Generator,
    pub tree: &'a Tree,
    pub labels: Labels<'a>,
    pub words: SymbolTable,
    pub wordings: Vec<Wording>,
    pub bins: Vec<Vec<Step>>,
    pub settled: Vec<Applied>,
    judge: Judge<'a>,
    cells: Vec<Vec<Set>>,
    /// For each node, the bin of its word. Those of its cells follow.
    first_bins: Vec<usize>,
}

impl<'a> Chart<'a> {
    pub fn new(generator: &'a Generator, tree: &'a Tree) -> Self {
        let (recipe, judge) = (&generator.recipe, Judge::new(generator, tree));
        let cells: Vec<_> =
            judge.precedence.iter().map(|p| cells::choose(p, recipe.search.cells)).collect();
        let (mut bins, mut first_bins) = (Vec::new(), Vec::new());
        for cells in &cells {
            first_bins.push(bins.len());
            bins.resize(bins.len() + 1 + cells.len(), Vec::new());
        }
        let labels =
            Labels::new(tree, &recipe.rules, |label| generator.table.sides.labels.get(label));
        let (words, wordings, settled) = Default::default();
        let mut chart = Self {
            generator,
            tree,
            labels,
            words,
            wordings,
            bins,
            settled,
            judge,
            cells,
            first_bins,
        };
        (0..tree.nodes.len()).for_each(|node| chart.add_forms(node));
        for (node, fragments) in
            fragment::enumerate(tree, &chart.cells, &recipe.rules).iter().enumerate()
        {
            let applied = fragments.iter().filter(|fragment| chart.add_rules(fragment));
            let joins = applied.filter(|fragment| fragment::is_join(fragment));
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
            count_words(form.split_whitespace(), &mut values);
            let pieces = form
                .split_whitespace()
                .map(|token| Piece::Word(self.words.intern(token)))
                .collect();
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

    fn has_word(&self, node: usize) -> bool {
        !self.bins[self.first_bins[node]].is_empty()
    }

    /// Adds the best rules for the fragment, and returns whether there are any.
    fn add_rules(&mut self, fragment: &Fragment) -> bool {
        let Generator { table, recipe, weights, .. } = self.generator;
        let mut matches = matching::find(table, &self.labels, fragment, recipe);
        let can_fill = |part: &Part| part.is_hole || self.has_word(part.node);
        matches.retain(|found| {
            found.target.iter().filter_map(|&piece| fragment.get(piece as usize)).all(can_fill)
        });
        let mut judged: Vec<_> = (matches.iter())
            .map(|found| {
                let values = self.judged(fragment, &found.target, found.features(fragment, recipe));
                // Words are rewarded only to offset the language model, which is yet to come.
                (
                    weights.dot(&values) - values[features::WORDS] * weights[features::WORDS],
                    values,
                    found,
                )
            })
            .collect();
        judged.sort_by(|a, b| b.0.total_cmp(&a.0));
        let kept = judged
            .iter()
            .take(recipe.search.wordings)
            .take_while(|(score, ..)| *score >= judged[0].0 - MARGIN);
        for (_, values, found) in kept {
            self.add(Origin::Rule(found.view), fragment, &found.target, *values);
        }
        !matches.is_empty()
    }

    /// Lets each of the `unjoined` children stand on either side, and the node stand alone.
    fn add_glue(&mut self, node: usize, unjoined: Set) {
        let root = Part { node, explicit: 0, depth: 0, is_hole: false };
        let mut rules: Vec<(Fragment, &[u32])> = Vec::new();
        if self.bins[self.first_bins[node] + 1].is_empty() {
            rules.push((smallvec![root], if self.has_word(node) { &[0] } else { &[] }));
        }
        for member in sets::members(unjoined) {
            let child = Part {
                node: self.tree.nodes[node].children[member],
                explicit: 0,
                depth: 1,
                is_hole: true,
            };
            let fragment: Fragment =
                smallvec![Part { explicit: 1 << member, is_hole: true, ..root }, child];
            rules.extend([(fragment.clone(), &[0, 1][..]), (fragment, &[1, 0])]);
        }
        for (fragment, target) in rules {
            let mut values = self.judged(&fragment, target, Values::default());
            values[features::GLUE] = 1.0;
            self.add(Origin::Glue, &fragment, target, values);
        }
    }

    /// `values` with the features that any string side has.
    fn judged(&self, fragment: &Fragment, target: &[u32], mut values: Values) -> Values {
        let words = target.iter().filter_map(|piece| piece.checked_sub(FIRST_WORD));
        let words = words.map(|word| self.generator.table.sides.words[Symbol(word)].as_str());
        let sequence = parts_in(target);
        let places: SmallVec<[_; 5]> =
            (0..fragment.len()).map(|at| Places::new(fragment, at, &sequence)).collect();
        count_words(words.clone(), &mut values);
        values[features::ORDER] = self.judge.order(fragment, &places);
        values[features::FUNCTION_WORDS] = self.judge.function_words(fragment, &places, words);
        values
    }

    fn add(&mut self, origin: Origin, fragment: &Fragment, target: &[u32], features: Values) {
        let (children, mut next_child) = (parts_in(target), (0..).map(Piece::Child));
        let pieces = target.iter().filter_map(|piece| match piece.checked_sub(FIRST_WORD) {
            Some(word) => Some(Piece::Word(
                self.words.intern(&self.generator.table.sides.words[Symbol(word)]),
            )),
            None => next_child.next(),
        });
        let pieces = pieces.collect();
        self.add_steps(fragment, &children, &Places::new(fragment, 0, &children));
        self.wordings.push(Wording {
            origin,
            fragment: fragment.clone(),
            pieces,
            children,
            features,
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
            let order = self.judge.order_around(root.node, places, inner);
            self.bins[bin].push(Step { wording: self.wordings.len(), tails, order });
        }
    }

    /// `applied`, or the settled derivation that it stands for.
    pub fn opened<'s>(&'s self, applied: &'s Applied) -> &'s Applied {
        match self.wordings[applied.step.wording].origin {
            Origin::Settled(number) => &self.settled[number],
            _ => applied,
        }
    }

    pub fn features(&self, step: &Step) -> Values {
        let mut values = self.wordings[step.wording].features;
        values[features::ORDER] += step.order;
        values
    }
}

/// The positions of the parts that a string side names, in its order.
fn parts_in(target: &[u32]) -> SmallVec<[u8; 4]> {
    target.iter().filter(|&&piece| piece < FIRST_WORD).map(|&piece| piece as u8).collect()
}

fn count_words<'t>(tokens: impl Iterator<Item = &'t str>, values: &mut Values) {
    for token in tokens {
        values[features::WORDS] += 1.0;
        values[features::PUNCTUATION] += f64::from(!tokens::is_word(token));
    }
}
