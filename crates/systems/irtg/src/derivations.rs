//! The derivations of one input: their number, the best, samples, and the whole forest.

use std::fmt;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use semtrans_forest::{BigUint, Derivation, Distribution, Edge, Forest, KBest};
use semtrans_graph::Label;

use crate::grammar::{Grammar, Notation, number};
use crate::rule::Rule;
use crate::terms;

/// The most rules that a derivation may apply, which also bounds recursion over it.
const MAX_STEPS: usize = 10_000;
/// How often a sample may run past that before sampling is given up.
const MAX_DRAWS: usize = 1000;

/// What the tags of a forest mean. A rule's tag is its number, unless its wildcards matched a
/// word: those pairs are numbered after the rules.
pub(crate) struct Tags<'g> {
    grammar: &'g Grammar,
    fillings: IndexSet<(usize, Label), FxBuildHasher>,
}

impl<'g> Tags<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Self { grammar, fillings: IndexSet::default() }
    }

    pub fn filled(&mut self, rule: usize, word: &Label) -> u32 {
        (self.grammar.rules.len() + self.fillings.insert_full((rule, word.clone())).0) as u32
    }

    fn filling(&self, tag: u32) -> Option<&(usize, Label)> {
        self.fillings.get_index((tag as usize).checked_sub(self.grammar.rules.len())?)
    }

    pub fn rule(&self, tag: u32) -> usize {
        self.filling(tag).map_or(tag as usize, |&(rule, _)| rule)
    }

    pub fn word(&self, tag: u32) -> Option<&Label> {
        self.filling(tag).map(|(_, word)| word)
    }

    /// Drops the uses of wildcards that no input gave a word.
    pub fn drop_unfilled(&self, forest: Forest) -> Option<Forest> {
        let is_unfilled = |edge: &Edge| {
            self.grammar.rules.get(edge.tag as usize).is_some_and(|rule| rule.has_wildcard)
        };
        if !forest.edges().iter().any(is_unfilled) {
            return Some(forest);
        }
        forest.retag(|edge| (!is_unfilled(edge)).then_some(edge.tag))
    }
}

/// The number of derivations.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Total {
    Exactly(BigUint),
    Infinite,
    /// A beam pruned the search, or the number has too many digits.
    Unknown,
}

impl fmt::Display for Total {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => count.fmt(f),
            Self::Infinite => f.write_str("infinite"),
            Self::Unknown => f.write_str("unknown"),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Unlisted {
    #[error("a cycle of rules weighs more than 1, so no derivation is best; normalise the grammar")]
    NoBest,
    #[error("a derivation has more than {MAX_STEPS} steps")]
    TooLong,
    #[error("{MAX_DRAWS} draws in a row met weights of zero or ran past {MAX_STEPS} steps")]
    NoSample,
}

pub struct Derivations<'g> {
    tags: Tags<'g>,
    forest: Forest,
    is_pruned: bool,
}

/// One derivation.
pub struct Candidate<'d> {
    tags: &'d Tags<'d>,
    tree: Derivation,
}

impl<'g> Derivations<'g> {
    pub(crate) fn new(tags: Tags<'g>, forest: Forest, is_pruned: bool) -> Self {
        Self { tags, forest, is_pruned }
    }

    /// Whether a beam may have lost derivations.
    pub fn is_pruned(&self) -> bool {
        self.is_pruned
    }

    pub fn total(&self) -> Total {
        match self.forest.exact_count().filter(|_| !self.is_pruned) {
            Some(count) => Total::Exactly(count),
            None if self.forest.is_cyclic() => Total::Infinite,
            None => Total::Unknown,
        }
    }

    fn rule(&self, edge: &Edge) -> &Rule {
        &self.tags.grammar.rules[self.tags.rule(edge.tag)]
    }

    /// The forest with rules' numbers for tags.
    pub(crate) fn into_rules(self) -> Forest {
        self.forest.retag(|edge| [self.tags.rule(edge.tag) as u32]).unwrap_or(self.forest)
    }

    /// Every derivation, best first.
    pub fn best(&self) -> impl Iterator<Item = Result<Candidate<'_>, Unlisted>> {
        let size = |_: &Edge, tails: &[&usize]| {
            tails.iter().fold(1usize, |sum, &&t| sum.saturating_add(t))
        };
        let mut ranking = KBest::valued(&self.forest, |edge| self.rule(edge).weight.log, size);
        (0..).map_while(move |rank| {
            if !ranking.is_bounded() {
                return Some(Err(Unlisted::NoBest));
            } else if *ranking.value(self.forest.root(), rank)? > MAX_STEPS {
                return Some(Err(Unlisted::TooLong));
            }
            ranking.next().map(|(_, tree)| Ok(Candidate { tags: &self.tags, tree }))
        })
    }

    /// Draws derivations without end, each in proportion to its weight. Where the weights have no
    /// finite sum, each rule is drawn in proportion to its own.
    pub fn samples(&self, seed: u64) -> impl Iterator<Item = Result<Candidate<'_>, Unlisted>> {
        let score = |edge: &Edge| self.rule(edge).weight.log;
        let distribution = Distribution::global(&self.forest, score)
            .map_or_else(|| Distribution::local(&self.forest, score), |(global, _)| global);
        let mut rng = fastrand::Rng::with_seed(seed);
        std::iter::repeat_with(move || {
            let tree =
                (0..MAX_DRAWS).find_map(|_| distribution.sample(&mut || rng.f64(), MAX_STEPS));
            Ok(Candidate { tags: &self.tags, tree: tree.ok_or(Unlisted::NoSample)? })
        })
    }

    /// The forest as the grammar's own tool would write it: a tree grammar in the style of Tiburon
    /// for Bolinas, and a tree automaton for Alto.
    pub fn packed(&self) -> String {
        let (grammar, root) = (self.tags.grammar, self.forest.root());
        let state = |node| {
            let state = grammar.state_name(self.rule(&self.forest.incoming(node)[0]).lhs);
            match grammar.notation {
                Notation::Bolinas => format!("{state}_{node}"),
                Notation::Alto if node == root => {
                    terms::spell(&format!("{state}_{node}")).into_owned() + "!"
                }
                Notation::Alto => terms::spell(&format!("{state}_{node}")).into(),
            }
        };
        let mut text = match grammar.notation {
            Notation::Bolinas => format!("_START\n_START -> {}\t#1\n", state(root)),
            Notation::Alto => String::new(),
        };
        for edge in self.forest.nodes().rev().flat_map(|node| self.forest.incoming(node)) {
            let rule = self.rule(edge);
            let right = apply(grammar.notation, rule, edge.tails().map(state).collect());
            let (head, weight) = (state(edge.head()), number(rule.weight.plain));
            text += &match grammar.notation {
                Notation::Bolinas => format!("{head} -> {right}\t#{weight}\n"),
                Notation::Alto => format!("{head} -> {right} [{weight}]\n"),
            };
        }
        text
    }
}

/// `r1(a,b)` for Alto, and `1(A$1(a) B$2(b))` for Bolinas.
fn apply(notation: Notation, rule: &Rule, children: Vec<String>) -> String {
    let (label, inside) = match notation {
        Notation::Alto => (terms::spell(&rule.label), children.join(",")),
        Notation::Bolinas => {
            let linked =
                rule.links.iter().zip(children).map(|(link, child)| format!("{link}({child})"));
            (rule.label.as_str().into(), linked.collect::<Vec<_>>().join(" "))
        }
    };
    if inside.is_empty() { label.into() } else { format!("{label}({inside})") }
}

impl Candidate<'_> {
    fn rule(&self, tag: u32) -> &Rule {
        &self.tags.grammar.rules[self.tags.rule(tag)]
    }

    /// The product of the rules' weights.
    pub fn weight(&self) -> f64 {
        self.tree.steps().map(|step| self.rule(step.edge).weight.plain).product()
    }

    /// The natural logarithm of the weight, which is there even where that underflows.
    pub fn score(&self) -> f64 {
        self.tree.steps().map(|step| self.rule(step.edge).weight.log).sum()
    }

    /// The tree of rules, in the notation of the grammar's own tool.
    pub fn derivation(&self) -> String {
        self.term(&self.tree)
    }

    fn term(&self, tree: &Derivation) -> String {
        let children = tree.children.iter().map(|child| self.term(child)).collect();
        apply(self.tags.grammar.notation, self.rule(tree.edge), children)
    }

    /// `None` if an operation is undefined there, such as renaming a source that is absent.
    pub fn value(&self, side: usize) -> Option<String> {
        self.evaluate(side, true)
    }

    /// The same, but an s-graph comes without its source names, and so is plain PENMAN.
    pub fn value_without_sources(&self, side: usize) -> Option<String> {
        self.evaluate(side, false)
    }

    fn evaluate(&self, side: usize, with_sources: bool) -> Option<String> {
        let steps = |tag| (&self.rule(tag).images[..], self.tags.word(tag));
        self.tags.grammar.sides[side].algebra.evaluate(&self.tree, side, &steps, with_sources)
    }
}
