//! Rules and the tables of their symbols.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use semtrans_forest::Derivation;
use semtrans_graph::{Symbol, SymbolTable};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::Fragment;

/// The nonterminals on the right of a rule.
pub type Children = SmallVec<[Symbol; 4]>;

/// An element of a rule's string side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Piece {
    Word(Symbol),
    /// The string of the child at this position. Each child appears once.
    Child(u8),
}

pub type Pieces = SmallVec<[Piece; 4]>;

/// A rule of a hyperedge replacement grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Production {
    pub lhs: Symbol,
    pub children: Children,
    pub fragment: Fragment,
}

/// A production with one way to word it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Rule {
    pub production: u32,
    pub pieces: Pieces,
}

impl Rule {
    pub fn words(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.pieces.iter().filter_map(|piece| match *piece {
            Piece::Word(word) => Some(word),
            Piece::Child(_) => None,
        })
    }
}

impl Production {
    pub fn labels(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.fragment.terminals.edges().iter().map(|edge| edge.label)
    }
}

/// A synchronous grammar. Weights and features are kept beside it, by rule number.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grammar {
    pub nonterminals: SymbolTable,
    pub labels: SymbolTable,
    pub words: SymbolTable,
    pub productions: Vec<Production>,
    pub rules: Vec<Rule>,
}

impl Grammar {
    pub fn production_of(&self, rule: usize) -> &Production {
        &self.productions[self.rules[rule].production as usize]
    }

    /// The grammar with just these rules, numbered in this order. Symbols stay as they are.
    pub fn restricted(&self, rules: impl IntoIterator<Item = usize>) -> Self {
        let mut kept = IndexSet::with_hasher(FxBuildHasher);
        let renumber = |rule: usize| Rule {
            production: kept.insert_full(self.rules[rule].production).0 as u32,
            pieces: self.rules[rule].pieces.clone(),
        };
        let rules = rules.into_iter().map(renumber).collect();
        Self {
            nonterminals: self.nonterminals.clone(),
            labels: self.labels.clone(),
            words: self.words.clone(),
            productions: kept.iter().map(|&p| self.productions[p as usize].clone()).collect(),
            rules,
        }
    }

    /// Whether every number names something that exists. Check this after deserialising.
    pub fn is_well_formed(&self) -> bool {
        let is_sound = |production: &Production| {
            let mut categories = production.children.iter().chain([&production.lhs]);
            categories.all(|category| category.index() < self.nonterminals.len())
                && production.labels().all(|label| label.index() < self.labels.len())
                && production.children.len() == production.fragment.holes.len()
                && production.fragment.is_well_formed()
        };
        let fits = |rule: &Rule| {
            let Some(production) = self.productions.get(rule.production as usize) else {
                return false;
            };
            let arity = production.children.len();
            let is_said =
                |child| u8::try_from(child).is_ok_and(|c| rule.pieces.contains(&Piece::Child(c)));
            rule.words().all(|word| word.index() < self.words.len())
                && rule.pieces.len() == rule.words().count() + arity
                && (0..arity).all(is_said)
        };
        self.productions.iter().all(is_sound) && self.rules.iter().all(fits)
    }

    /// For each production, the numbers of its rules.
    pub fn rules_by_production(&self) -> Vec<SmallVec<[u32; 4]>> {
        let mut lists = vec![SmallVec::new(); self.productions.len()];
        for (number, rule) in (0..).zip(&self.rules) {
            lists[rule.production as usize].push(number);
        }
        lists
    }
}

/// Builds a grammar in which no production or rule stands twice.
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    pub nonterminals: SymbolTable,
    pub labels: SymbolTable,
    pub words: SymbolTable,
    productions: IndexSet<Production, FxBuildHasher>,
    rules: IndexSet<Rule, FxBuildHasher>,
}

impl GrammarBuilder {
    /// Adds the rule unless it is there in some other numbering, and returns its number.
    /// The stored rule may list its children in another order.
    pub fn add(&mut self, production: &Production, pieces: &[Piece]) -> usize {
        let (fragment, order) = production.fragment.canonical(&production.children);
        let children = order.iter().map(|&former| production.children[former]).collect();
        let moved = |piece: &Piece| match *piece {
            Piece::Child(former) => Piece::Child(
                order.iter().take_while(|&&other| other != former as usize).count() as u8,
            ),
            word => word,
        };
        let canonical = Production { lhs: production.lhs, children, fragment };
        let production = self.productions.insert_full(canonical).0 as u32;
        self.rules.insert_full(Rule { production, pieces: pieces.iter().map(moved).collect() }).0
    }

    pub fn finish(self) -> Grammar {
        Grammar {
            nonterminals: self.nonterminals,
            labels: self.labels,
            words: self.words,
            productions: self.productions.into_iter().collect(),
            rules: self.rules.into_iter().collect(),
        }
    }
}

/// Visits the words of `derivation` from left to right, each with the step that gives it.
/// `pieces` gives the string side of the edge with a tag.
pub fn spell<'a, 'd>(
    derivation: &'d Derivation,
    pieces: &impl Fn(u32) -> &'a [Piece],
    visit: &mut impl FnMut(Symbol, &'d Derivation),
) {
    for piece in pieces(derivation.edge) {
        match *piece {
            Piece::Word(word) => visit(word, derivation),
            Piece::Child(child) => spell(&derivation.children[child as usize], pieces, visit),
        }
    }
}
