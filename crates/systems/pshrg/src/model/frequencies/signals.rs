//! The signals under which a rule is counted (Lo et al. 2022, section 3.3.3), from fine to coarse.

use crate::atom::{Atom, atom, mix};
use crate::leaf::Leaf;
use crate::meaning::{Join, Meaning, Node, Part};

/// The start symbol.
pub const ROOT: Atom = atom("root");

/// Tense, aspect and the likely voice, which call for auxiliaries.
fn clause(meaning: &Meaning, node: &Node) -> Atom {
    let verb = &meaning.nodes[node.context.verb];
    mix([verb.tense, verb.kind, verb.argument(1).is_some().into()])
}

fn agreement(meaning: &Meaning, node: &Node) -> Atom {
    meaning.node_or_blank(node.context.subject).agreement
}

/// For the unary rules over the daughter at `side`, which is 0 for the head. Words without meaning
/// are never counted under the last.
pub fn daughter(meaning: &Meaning, join: &Join, side: usize) -> [Atom; 4] {
    let head = &meaning.nodes[join.head.head];
    let own = &meaning.nodes[[join.head.head, join.dependent.head][side]];
    let verb = &meaning.nodes[head.context.verb];
    // A question puts the head's auxiliary before its subject, and a negation has its verb's.
    let is_subject = head.context.subject == Some(join.dependent.head);
    let is_finite = is_subject || head.context.verb != join.head.head;
    let above = if is_finite { mix([clause(meaning, head), verb.force]) } else { 0 };
    let agreement = agreement(meaning, if is_finite { head } else { own });
    let coarse = mix([side as Atom, join.links, clause(meaning, own), above]);
    // A predicate's sense names the particle that it selects.
    let governor = &meaning.nodes[join.ends.0];
    let particle = mix([governor.class, governor.context.valence]);
    let fine = mix([coarse, agreement]);
    [mix([fine, particle]), if is_finite { fine } else { mix([coarse, particle]) }, coarse, 0]
}

pub fn root(meaning: &Meaning, whole: &Part) -> [Atom; 4] {
    let head = &meaning.nodes[whole.head];
    let coarse = mix([ROOT, clause(meaning, head)]);
    [mix([coarse, head.force, head.class]), mix([coarse, head.force]), coarse, ROOT]
}

pub fn inflection(meaning: &Meaning, leaf: &Leaf) -> [Atom; 3] {
    let node = &meaning.nodes[leaf.main];
    let class = if node.is_open_class && !node.has_constant { node.kind } else { leaf.class };
    let coarse = mix([class, leaf.nodes.len() as Atom, node.properties]);
    let linked = mix([coarse, node.context.valence, agreement(meaning, node)]);
    let parent = meaning.node_or_blank(node.context.parent);
    [mix([linked, node.context.attachment, parent.class]), linked, coarse]
}

pub fn spelling(meaning: &Meaning, leaf: &Leaf, inflection: u32) -> [Atom; 3] {
    let node = &meaning.nodes[leaf.main];
    let word = mix([leaf.word, inflection.into(), node.properties]);
    let agreeing = mix([word, clause(meaning, node), agreement(meaning, node)]);
    let parent = meaning.node_or_blank(node.context.parent);
    let is_subject = parent.context.subject == Some(leaf.main);
    [mix([agreeing, is_subject.into(), parent.kind, node.context.attachment]), agreeing, word]
}

pub fn stop(meaning: &Meaning) -> [Atom; 2] {
    let index = meaning.node_or_blank(meaning.index);
    [mix([index.force, index.kind]), index.force]
}
