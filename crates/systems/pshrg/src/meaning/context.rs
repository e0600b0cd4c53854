//! What a node's surroundings say about its wording: the *signals* for inflection and for words
//! without meaning, such as auxiliaries and particles.

use semtrans_chart::NodeSet;

use super::node::{Context, End, Mood, Node, Role};
use super::predicate::is_interrogative;
use crate::atom::{Atom, atom, mix, multiset};

/// How many scopal links lie at most between an operator and the verb or subject that it takes.
const CHAIN: usize = 4;
const VERB: Atom = atom("v");

/// `parents` gives each node's parent, which comes before it.
pub fn fill(nodes: &mut [Node], parents: &[Option<usize>]) {
    for at in 0..nodes.len() {
        nodes[at].context = context(nodes, at, parents[at]);
        nodes[at].context.mood = mood(nodes, at, parents);
    }
    for at in (0..nodes.len()).rev() {
        let node = &mut nodes[at];
        node.context.is_interrogative &= node.kind != VERB && node.context.mood == Mood::Statement;
        let Context { weight, is_interrogative, .. } = node.context;
        if let Some(parent) = parents[at] {
            nodes[parent].context.weight += weight;
            nodes[parent].context.is_interrogative |= is_interrogative;
        }
    }
}

fn context(nodes: &[Node], at: usize, parent: Option<usize>) -> Context {
    let node = &nodes[at];
    let incoming = || node.links.iter().filter(|end| !end.outgoing);
    let outgoing = || node.links.iter().filter(|end| end.outgoing);
    let clauses = outgoing().filter(|end| end.is_scopal() && end.role != Role::Restriction);
    let raised: NodeSet = clauses.filter_map(|end| subject(nodes, end.other)).collect();
    let to_parent = node.links.iter().filter(|end| Some(end.other) == parent);
    Context {
        parent,
        attachment: multiset(to_parent.map(|end| end.label)),
        weight: 1,
        is_interrogative: is_interrogative(&node.name),
        valence: multiset(outgoing().map(|end| end.label)),
        governors: multiset(incoming().map(|end| mix([end.label, nodes[end.other].class]))),
        verb: verb(nodes, at),
        mood: Mood::Statement,
        subject: subject(nodes, at),
        conjunction: incoming().map(|end| end.other).find(|&other| is_conjunction(&nodes[other])),
        raised: raised - node.neighbours - NodeSet::of(at),
    }
}

fn mood(nodes: &[Node], at: usize, parents: &[Option<usize>]) -> Mood {
    let context = &nodes[at].context;
    let conjunction = context.conjunction.filter(|_| nodes[at].context.subject.is_some());
    if !std::iter::once(context.verb).chain(conjunction).any(|node| nodes[node].is_question) {
        return Mood::Statement;
    }

    let mut ancestors = std::iter::successors(parents[at], |&node| parents[node]);
    let embeds = |node: usize| {
        let is_complement =
            |end: &End| end.outgoing && end.is_scopal() && end.role > Role::Argument(1);
        nodes[node].kind == VERB && nodes[node].links.iter().any(is_complement)
            || nodes[node].name == "nominalization"
    };
    if ancestors.any(embeds) { Mood::EmbeddedQuestion } else { Mood::Question }
}

fn is_conjunction(node: &Node) -> bool {
    node.kind == const { atom("c") } || node.name == "implicit_conj"
}

fn verb(nodes: &[Node], mut at: usize) -> usize {
    for _ in 0..CHAIN {
        let node = &nodes[at];
        let is_operator = node.kind != VERB;
        match node.argument(1).filter(|end| is_operator && end.is_scopal()) {
            Some(end) => at = end.other,
            None => break,
        }
    }
    at
}

fn subject(nodes: &[Node], mut at: usize) -> Option<usize> {
    for _ in 0..CHAIN {
        let first: &End = (1..4).find_map(|number| nodes[at].argument(number))?;
        if !first.is_scopal() && !is_conjunction(&nodes[at]) {
            return Some(first.other);
        }
        at = first.other;
    }
    None
}
