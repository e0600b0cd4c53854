//! What the search takes for granted of a grammar.

use semtrans_grammar::{Grammar, Piece, Template};
use semtrans_learn::extract::START;

use super::Analyser;
use crate::check::{Check, are_bounded};
use crate::lexicon::Lexicon;

impl Check for Analyser {
    fn fits(&self, _: &Lexicon) -> bool {
        let Self { grammar, counts, priors, .. } = self;
        grammar.is_well_formed()
            && grammar.productions.iter().all(|production| Template::can_hold(&production.fragment))
            && grammar.rules.iter().all(|rule| !rule.pieces.is_empty())
            && has_one_rank_for_each_category(grammar)
            && !has_cycle(grammar)
            && [counts.len(), priors.len()] == [grammar.rules.len(); 2]
            && [counts, priors, &self.content, &self.weights.0].iter().all(|all| are_bounded(all))
            && self.reranker.is_well_formed()
            && (1..=1000).contains(&self.beam)
    }
}

fn has_one_rank_for_each_category(grammar: &Grammar) -> bool {
    let mut ranks = vec![None; grammar.nonterminals.len().max(START.index() + 1)];
    ranks[START.index()] = Some(1);
    grammar.productions.iter().all(|production| {
        let holes =
            production.children.iter().zip(production.fragment.holes.iter().map(|h| h.len()));
        let mut uses = holes.chain([(&production.lhs, production.fragment.rank())]);
        uses.all(|(category, rank)| *ranks[category.index()].get_or_insert(rank) == rank)
    })
}

/// Whether a category can derive itself without reading a word.
fn has_cycle(grammar: &Grammar) -> bool {
    let chains =
        (0..grammar.rules.len()).filter(|&r| grammar.rules[r].pieces[..] == [Piece::Child(0)]);
    let mut links: Vec<_> = chains.map(|rule| grammar.production_of(rule)).collect();
    while !links.is_empty() {
        let mut is_parent = vec![false; grammar.nonterminals.len()];
        links.iter().for_each(|link| is_parent[link.lhs.index()] = true);
        let before = links.len();
        links.retain(|link| is_parent[link.children[0].index()]);
        if links.len() == before {
            return true;
        }
    }
    false
}
