//! From matches of patterns to derivations of the grammar's rules.

use rustc_hash::FxHashMap;
use semtrans_forest::{Forest, ForestBuilder, NodeId};

use crate::Grammar;
use crate::algebra::{Input, Token};
use crate::derivations::Tags;
use crate::matching::patterns::Patterns;
use crate::matching::query::Matches;

const GOAL: u32 = u32::MAX;

/// Edges get their rule's tag and all its children. A child that the side leaves out may be any
/// derivation of its state by the rules that are allowed.
pub fn assemble(
    grammar: &Grammar,
    patterns: &Patterns,
    input: &Input,
    matches: &Matches,
    is_allowed: &[bool],
    tags: &mut Tags,
) -> Option<Forest> {
    let tokens = input.tokens();
    let mut used_by_tag: FxHashMap<u32, &[u8]> = FxHashMap::default();
    let mut each = matches.matches.iter();
    let mut forest = matches.forest.retag(|_| {
        let Some(Some(found)) = each.next() else { return [GOAL] };
        let pattern = &patterns.list[found.pattern as usize];
        let tag = match found.wildcard.map(|position| tokens[position as usize]) {
            Some(Token::Word(word)) => tags.filled(pattern.rule, word),
            _ => pattern.rule as u32,
        };
        used_by_tag.insert(tag, &pattern.used);
        [tag]
    })?;
    if patterns.algebra.is_graph() {
        forest = forest.minimised();
    }

    let mut builder = ForestBuilder::default();
    let rule_at = |node: NodeId| &grammar.rules[tags.rule(forest.incoming(node)[0].tag)];
    let goals: Vec<NodeId> = forest.incoming(forest.root()).iter().map(|e| e.tail(0)).collect();
    for node in forest.nodes() {
        builder.add_node(rule_at(if node == forest.root() { goals[0] } else { node }).lhs.0);
    }
    let free = patterns.deletes.then(|| grammar.add_states(&mut builder, |rule| is_allowed[rule]));
    let inner = (0..forest.root()).map(|node| (node, node));
    for (head, node) in inner.chain(goals.iter().map(|&goal| (forest.root(), goal))) {
        for edge in forest.incoming(node) {
            let used = used_by_tag[&edge.tag];
            let children = (0..=u8::MAX).zip(&grammar.rules[tags.rule(edge.tag)].children);
            let tails =
                children.map(|(child, state)| match used.iter().position(|&u| u == child) {
                    Some(position) => edge.tail(position),
                    None => free.unwrap_or_default() + state.index(),
                });
            builder.add_edge(head, tails, edge.tag);
        }
    }
    builder.finish(forest.root())
}
