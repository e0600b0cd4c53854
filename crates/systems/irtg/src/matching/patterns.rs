//! Compiles one side of a grammar into what the chart parsers match.
//!
//! A *category* is a state with a sort: the sources of an s-graph, or the labels of a Bolinas
//! graph's external nodes. A rule gives one pattern for each choice of its children's sorts, in
//! which all renaming and forgetting is done, so that only a graph fragment is left.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use semtrans_grammar::{Children, Fragment, Production};
use semtrans_graph::{Graph, Label, Symbol};
use smallvec::SmallVec;

use crate::NoParse;
use crate::algebra::hyper::{Replacement, fold_labels, labels_of};
use crate::algebra::linear::Term;
use crate::algebra::sourced::{self, SGraph, Sort};
use crate::algebra::{Algebra, Image, Input, Token};
use crate::rule::Rule;
use crate::wildcard;

/// The sorts of a rule's children multiply.
const MAX_SPECIALISATIONS: usize = 2_000_000;

/// What one word or edge of the input may match: itself, a wildcard, or both.
pub type Symbols = SmallVec<[Symbol; 4]>;

/// Which words of the input a wildcard may match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Offer {
    UnknownWords,
    /// The second try, for known words in a new role.
    AllWords,
}

/// As much of a grammar as its patterns depend on.
pub struct Source<'a> {
    pub rules: &'a [Rule],
    pub state_count: usize,
    pub ignore_node_labels: bool,
}

pub struct Pattern {
    pub rule: usize,
    /// The rule's children that the image uses. The pattern has only these, in this order.
    pub used: Vec<u8>,
    pub terminals: Vec<Symbol>,
    pub body: Body,
}

pub enum Body {
    Linear { lhs: Symbol, children: Children, term: Term },
    Graph(Production),
}

pub struct Patterns {
    pub algebra: Algebra,
    pub list: Vec<Pattern>,
    pub tokens: IndexSet<Token, FxBuildHasher>,
    pub categories: IndexSet<(Symbol, Sort), FxBuildHasher>,
    pub has_wildcards: bool,
    /// Whether some image leaves out a child.
    pub deletes: bool,
}

impl Patterns {
    pub fn compile(grammar: &Source, side: usize, algebra: Algebra) -> Result<Self, String> {
        let (list, tokens, categories, has_wildcards, deletes) = Default::default();
        let mut patterns = Self { algebra, list, tokens, categories, has_wildcards, deletes };
        let mut sourced = Vec::new();
        for (number, rule) in grammar.rules.iter().enumerate() {
            match &rule.images[side] {
                Image::Linear(term) => patterns.add_linear(grammar, number, term),
                Image::Hyper(replacement) => patterns.add_hyper(grammar, number, replacement),
                Image::Sourced(term) => sourced.push((number, term)),
            }
        }
        patterns.add_sourced(grammar, &sourced)?;
        for Pattern { rule, used, .. } in &patterns.list {
            let rule = &grammar.rules[*rule];
            if (1..used.len()).any(|at| used[..at].contains(&used[at])) {
                return Err(format!("the rule '{}' copies a child there", rule.label));
            }
            patterns.deletes |= used.len() < rule.children.len();
        }
        patterns.has_wildcards = patterns.tokens.iter().any(Token::is_wildcard);
        Ok(patterns)
    }

    /// Sorts sides by how many rules their inputs leave open.
    pub fn vagueness(&self) -> (bool, bool, bool) {
        (self.deletes, !self.algebra.is_tree(), !self.algebra.is_graph())
    }

    fn category(&mut self, state: Symbol, sort: Sort) -> Symbol {
        Symbol(self.categories.insert_full((state, sort)).0 as u32)
    }

    fn intern(&mut self, token: &Token) -> Symbol {
        Symbol(self.tokens.insert_full(token.clone()).0 as u32)
    }

    pub fn symbol(&self, token: &Token) -> Option<Symbol> {
        self.tokens.get_index_of(token).map(|index| Symbol(index as u32))
    }

    fn add_linear(&mut self, grammar: &Source, rule: usize, term: &Term) {
        let (mut used, mut terminals, mut children) = (Vec::new(), Vec::new(), Children::new());
        for leaf in term.leaves() {
            match leaf {
                Term::Child { index, .. } => {
                    used.push(*index);
                    let state = grammar.rules[rule].children[usize::from(*index)];
                    children.push(self.category(state, Sort::new()));
                }
                Term::Token(token) if *token != Token::Gap => terminals.push(self.intern(token)),
                _ => {}
            }
        }
        let lhs = self.category(grammar.rules[rule].lhs, Sort::new());
        let body = Body::Linear { lhs, children, term: term.clone() };
        self.list.push(Pattern { rule, used, terminals, body });
    }

    fn add_graph(&mut self, rule: usize, used: Vec<u8>, production: Production) {
        let terminals = production.fragment.terminals.edges().iter().map(|e| e.label).collect();
        self.list.push(Pattern { rule, used, terminals, body: Body::Graph(production) });
    }

    fn add_hyper(&mut self, grammar: &Source, number: usize, replacement: &Replacement) {
        let (rule, Replacement { fragment, node_labels }) = (&grammar.rules[number], replacement);
        let blank = vec![Label::default(); node_labels.len()];
        let labels = if grammar.ignore_node_labels { &blank } else { node_labels };
        let terminals = fold_labels(&fragment.terminals, labels).map_labels(|t| self.intern(t));
        let lhs = self.category(rule.lhs, labels_of(terminals.externals(), labels));
        let holes = rule.children.iter().zip(&fragment.holes);
        let children =
            holes.map(|(&state, hole)| self.category(state, labels_of(hole, labels))).collect();
        let fragment = Fragment { terminals, holes: fragment.holes.clone() };
        let used = (0..rule.children.len() as u8).collect();
        self.add_graph(number, used, Production { lhs, children, fragment });
    }

    /// Finds the categories bottom-up. Each choice of children is tried when its newest is found.
    fn add_sourced(
        &mut self,
        grammar: &Source,
        terms: &[(usize, &sourced::Term)],
    ) -> Result<(), String> {
        let mut uses = vec![Vec::new(); grammar.state_count];
        for &(rule, term) in terms {
            let used = term.children();
            for (position, &child) in used.iter().enumerate() {
                uses[grammar.rules[rule].children[usize::from(child)].index()]
                    .push((rule, term, position));
            }
            if used.is_empty() {
                self.specialise(grammar, rule, term, Children::new());
            }
        }
        let mut found: Vec<Vec<Symbol>> = vec![Vec::new(); grammar.state_count];
        let (mut newest, mut tried) = (Symbol(0), 0usize);
        while !terms.is_empty() && newest.index() < self.categories.len() {
            let state = self.categories[newest.index()].0;
            found[state.index()].push(newest);
            for &(rule, term, position) in &uses[state.index()] {
                let mut choices = vec![Children::new()];
                for (at, child) in term.children().into_iter().enumerate() {
                    let known = &found[grammar.rules[rule].children[usize::from(child)].index()];
                    let fits = |c: &&Symbol| at > position || (**c == newest) == (at == position);
                    tried += choices.len() * known.iter().filter(fits).count();
                    if tried > MAX_SPECIALISATIONS {
                        return Err("its states have too many different sets of sources".into());
                    }
                    let extended = choices.iter().flat_map(|choice| {
                        known
                            .iter()
                            .filter(fits)
                            .map(|&c| choice.iter().copied().chain([c]).collect())
                    });
                    choices = extended.collect();
                }
                choices
                    .into_iter()
                    .for_each(|children| self.specialise(grammar, rule, term, children));
            }
            newest.0 += 1;
        }
        Ok(())
    }

    /// Adds the pattern for children of these categories, unless the term is undefined on them.
    fn specialise(
        &mut self,
        grammar: &Source,
        rule: usize,
        term: &sourced::Term,
        children: Children,
    ) {
        let used = term.children();
        let mut values = vec![None; grammar.rules[rule].children.len()];
        for ((position, &child), category) in (0..).zip(&used).zip(&children) {
            let sort = &self.categories[category.index()].1;
            values[usize::from(child)] = Some(SGraph::placeholder(position, sort));
        }
        let Some(value) = term.evaluate(&values, None) else { return };
        let mut is_bare = vec![true; value.graph.node_count()];
        for edge in value.graph.edges() {
            for (at, &node) in edge.nodes.iter().enumerate() {
                let sort =
                    |position: u8| &self.categories[children[usize::from(position)].index()].1;
                is_bare[node as usize] &=
                    matches!(edge.label, Token::Child(p) if sourced::is_bare(&sort(p)[at]));
            }
        }
        let Some((sort, externals)) = value.boundary(&is_bare) else { return };
        let mut terminals = Graph::with_nodes(value.graph.node_count());
        let mut holes = vec![Default::default(); used.len()];
        for edge in value.graph.edges() {
            match &edge.label {
                Token::Child(position) => holes[usize::from(*position)] = edge.nodes.clone(),
                token => _ = terminals.add_edge(self.intern(token), edge.nodes.iter().copied()),
            }
        }
        terminals.set_externals(externals);
        let lhs = self.category(grammar.rules[rule].lhs, sort);
        self.add_graph(
            rule,
            used,
            Production { lhs, children, fragment: Fragment { terminals, holes } },
        );
    }

    pub fn symbols(&self, input: &Input, offer: Offer) -> Vec<Symbols> {
        let symbols = |token: &Token| {
            let mut symbols: Symbols = self.symbol(token).into_iter().collect();
            if let Token::Word(word) = token
                && self.has_wildcards
                && !token.is_wildcard()
            {
                let wildcards =
                    wildcard::matching(word).filter_map(|w| self.symbol(&Token::Word(w)));
                let unknown = usize::from(symbols.is_empty());
                symbols.extend(wildcards.take(if offer == Offer::AllWords {
                    usize::MAX
                } else {
                    unknown
                }));
            }
            symbols
        };
        input.tokens().into_iter().map(symbols).collect()
    }

    /// Why an input has no parse. A rule covers a word if the input has all its other words too.
    pub fn explain(&self, input: &Input, symbols: &[Symbols], is_narrowed: bool) -> NoParse {
        let mut is_offered = vec![false; self.tokens.len()];
        symbols.iter().flatten().for_each(|symbol| is_offered[symbol.index()] = true);
        let mut is_covered = vec![false; self.tokens.len()];
        for Pattern { terminals, .. } in &self.list {
            if terminals.iter().all(|symbol| is_offered[symbol.index()]) {
                terminals.iter().for_each(|symbol| is_covered[symbol.index()] = true);
            }
        }
        // Words that the grammar lacks altogether are the cause if there are any.
        let lacks_any = symbols.iter().any(Symbols::is_empty);
        let is_culprit = |symbols: &Symbols| {
            symbols.is_empty() || (!lacks_any && !symbols.iter().any(|s| is_covered[s.index()]))
        };
        let tokens = input.tokens().into_iter().zip(symbols);
        let culprits =
            tokens.filter(|&(token, symbols)| *token != Token::Close && is_culprit(symbols));
        let uncovered: IndexSet<String> = culprits.map(|(token, _)| token.to_string()).collect();
        match uncovered.is_empty() {
            false => NoParse::Uncovered(uncovered.into_iter().collect()),
            true if is_narrowed => NoParse::Disjoint,
            true => NoParse::Underivable,
        }
    }
}
