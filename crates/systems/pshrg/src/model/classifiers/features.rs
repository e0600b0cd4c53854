//! What each classifier sees. Templates run from the bare shape of a rule, through types and
//! classes, to lemmas, so that the fine ones correct the coarse ones where there is evidence.

use super::super::Sign;
use crate::atom::{Atom, atom, bucket, mix};
use crate::leaf::Leaf;
use crate::maxent::Features;
use crate::meaning::{Join, Meaning, Mood, Node, Part};

/// A head with the nodes that its wording depends on.
struct Clause<'a> {
    head: &'a Node,
    verb: &'a Node,
    subject: &'a Node,
    object: &'a Node,
    parent: &'a Node,
    /// The verb's tense, with that of its conjunction.
    tense: Atom,
}

impl<'a> Clause<'a> {
    fn of(meaning: &'a Meaning, at: usize) -> Self {
        let head = &meaning.nodes[at];
        let verb = &meaning.nodes[head.context.verb];
        Self {
            head,
            verb,
            subject: meaning.node_or_blank(head.context.subject),
            object: meaning.node_or_blank(head.argument(2).map(|end| end.other)),
            parent: meaning.node_or_blank(head.context.parent),
            tense: mix([verb.tense, meaning.node_or_blank(verb.context.conjunction).tense]),
        }
    }
}

/// Sets apart the joins that a question reorders, so that the many statements do not outvote them:
/// those with the subject, and those with a question word.
fn inversion(meaning: &Meaning, join: &Join) -> Atom {
    let head = &meaning.nodes[join.head.head].context;
    let dependent = &meaning.nodes[join.dependent.head].context;
    let is_subject = head.subject == Some(join.dependent.head);
    let is_inverted = is_subject && head.mood != Mood::Statement;
    match is_inverted || dependent.is_interrogative {
        true => mix([head.mood as Atom, is_subject.into(), dependent.is_interrogative.into()]),
        false => 0,
    }
}

/// Whether the two parts are sisters.
pub fn bracket(meaning: &Meaning, join: &Join) -> Features {
    let Join { head: a, dependent: b, whole, shape, .. } = join;
    let (h, d) = (&meaning.nodes[a.head], &meaning.nodes[b.head]);
    let verb = &meaning.nodes[h.context.verb];
    let inversion = inversion(meaning, join);
    let shape = mix([*shape, inversion]);
    let mut f = Features::in_group(inversion);
    f.add([join.main_link, h.kind, d.kind]);
    f.add([whole.gaps, h.kind]);
    f.add([meaning.is_accessible(whole).into(), h.kind, d.kind]);
    f.regroup(shape);
    f.add([join.typed_shape]);
    f.add([join.typed_shape, whole.open, whole.gaps]);
    f.add([b.open, b.gaps, d.kind]);
    f.add([h.class, d.class, whole.gaps]);
    f.add([h.predicate, whole.open]);
    f.add([d.predicate, whole.open]);
    f.add([a.inner, a.open, h.kind, d.kind]);
    f.add([h.class, whole.open, h.tense]);
    f.add([h.context.valence, h.tense, h.context.attachment, a.inner]);
    f.add([h.context.valence, h.force, meaning.node_or_blank(h.context.parent).predicate]);
    f.add([b.inner, b.open, d.class]);
    f.add([verb.force, d.context.is_interrogative.into(), whole.open, whole.gaps]);
    f.add([verb.force, h.class, a.size, whole.gaps]);

    // Each node still outside could have come first.
    let (d_weight, d_object) = (bucket(d.context.weight), d.argument(2).map(|end| end.other));
    let d_object = meaning.node_or_blank(d_object);
    for at in whole.boundary.iter() {
        let place =
            mix([(at == a.head).into(), a.nodes.contains(at).into(), (at == b.head).into()]);
        for end in meaning.nodes[at].links.iter().filter(|end| !whole.nodes.contains(end.other)) {
            let n = &meaning.nodes[end.other];
            let is_above = Atom::from(end.other < a.head);
            let is_asked = Atom::from(n.context.is_interrogative && end.other > a.head);
            f.regroup(mix([shape, place, end.label, is_above, is_asked]));
            f.add([h.kind, d.kind, n.kind]);
            f.add([d.class, n.class]);
            f.add([n.predicate, h.kind, d.kind]);
            f.add([verb.force, verb.tense, h.kind]);
            if end.other < a.head {
                f.add([h.class, n.class]);
                continue;
            }
            let n_object = meaning.node_or_blank(n.argument(2).map(|end| end.other));
            f.add([d.word, n.kind]);
            f.add([d.predicate, n.predicate]);
            f.add([h.predicate, n.class]);
            f.add([d_weight, bucket(n.context.weight), d.kind, n.kind]);
            f.add([n.predicate, n_object.class, d.kind]);
            f.add([d.predicate, d_object.class, n.kind]);
            f.add([n.predicate, bucket(n.context.weight), h.context.parent.is_some().into()]);
            f.add([n.predicate, n_object.word]);
            f.add([d.quantifier, n.quantifier, d.kind, n.kind, h.kind]);
        }
    }
    f
}

/// Whether the two parts are sisters, given how they were worded.
pub fn agreement(meaning: &Meaning, join: &Join, [a, b]: [Sign; 2]) -> Features {
    let (h, d) = (&meaning.nodes[join.head.head], &meaning.nodes[join.dependent.head]);
    let mut f = Features::in_group(join.shape);
    f.add([a.form, h.kind, join.whole.open, join.whole.gaps]);
    f.add([a.form, h.kind, join.whole.open, h.tense]);
    f.add([b.form, h.class, join.dependent.open, join.dependent.gaps]);
    f.add([a.label, d.class, join.whole.open]);
    f.add([b.label, h.class, join.whole.gaps]);
    f.add([a.label, b.label, join.whole.gaps]);
    f.add([a.form, b.form, h.kind, d.kind]);
    f
}

/// The construction and the order of its daughters.
pub fn construction(meaning: &Meaning, join: &Join, [a, b]: [Sign; 2]) -> Features {
    let Join { head, dependent, whole, .. } = join;
    let (h, d) = (Clause::of(meaning, head.head), Clause::of(meaning, dependent.head));
    let (near, far) = (&meaning.nodes[join.ends.0], &meaning.nodes[join.ends.1]);
    let is_question = Atom::from(d.head.context.is_interrogative);
    let inversion = inversion(meaning, join);
    let mut f = Features::in_group(mix([join.main_link, inversion, 0]));
    f.add([near.kind, far.kind]);
    f.add([near.kind, far.tense, b.form]);
    f.add([d.head.predicate, h.head.kind]);
    f.regroup(mix([join.links, inversion]));
    f.add([join.typed_shape]);
    f.add([h.head.predicate, d.head.class, d.head.has_constant.into(), dependent.size]);
    f.add([h.head.class, d.head.class]);
    f.add([near.class, far.class, join.shape]);
    f.add([h.head.predicate, whole.open]);
    f.add([d.head.predicate, h.head.kind, dependent.size]);
    f.add([d.head.word, h.head.kind]);
    f.add([h.head.word, d.head.kind]);
    f.add([h.head.predicate, d.head.predicate]);
    f.add([whole.open, whole.gaps, h.head.kind, d.head.kind]);
    f.add([head.inner, h.head.kind, d.head.kind, whole.open]);
    f.add([dependent.inner, d.head.class, h.head.kind]);
    f.add([head.size, dependent.size, h.head.kind, d.head.kind]);
    f.add([h.verb.force, h.tense, is_question, whole.open]);
    f.add([h.head.context.attachment, h.parent.class, whole.open, h.verb.force]);
    f.add([d.tense, d.head.kind, d.verb.force, h.head.kind]);
    f.add([h.head.quantifier, h.head.class, d.head.class, d.head.quantifier]);
    f.add([d.head.predicate, d.object.class, d.object.quantifier, h.head.class]);
    f.add([d.head.predicate, d.object.word]);
    f.add([d.head.predicate, whole.open, h.verb.kind, h.head.context.parent.is_some().into()]);
    f.add([a.label, b.label]);
    f.add([a.label, d.head.class]);
    f.add([a.form, h.head.kind, whole.open, h.tense]);
    f.add([b.form, b.label, d.head.class]);
    f
}

/// The words around the daughter at `side`, which is 0 for the head. `group` is the kind of site.
pub fn wrapper(
    meaning: &Meaning,
    join: &Join,
    signs: [Sign; 2],
    side: usize,
    construction: u32,
    group: Atom,
) -> Features {
    let parts = [&join.head, &join.dependent];
    let (part, own, other) = (parts[side], signs[side], signs[1 - side]);
    let (x, y) = (Clause::of(meaning, part.head), Clause::of(meaning, parts[1 - side].head));
    let governor = &meaning.nodes[[join.ends.1, join.ends.0][side]];
    let (links, construction) = (join.links, Atom::from(construction));
    let group = mix([group, inversion(meaning, join)]);
    let mut f = own_wrapper(meaning, part, own, group);
    f.regroup(mix([group]));
    f.add([construction, join.typed_shape]);
    f.add([construction, own.form]);
    f.add([governor.sense, join.main_link, other.has_particle.into()]);
    f.add([x.tense, y.head.agreement, links]);
    f.add([y.tense, x.head.agreement, links]);
    f.add([y.tense, y.subject.agreement, x.head.class]);
    f.add([other.form, links]);
    f.add([construction, x.head.class, x.object.class, x.object.quantifier, y.head.class]);
    f.add([x.head.properties, y.head.properties]);
    f.add([links, governor.predicate, [&join.dependent, &join.head][side].inner, join.whole.open]);
    f.add([construction, y.head.word]);
    f.add([construction, y.head.class, y.head.properties]);
    f.add([construction, part.size, x.head.kind, meaning.is_personal.into()]);
    f.add([links, governor.predicate, x.head.kind]);
    f.add([links, governor.sense, governor.kind, other.form]);
    f.add([links, governor.class, x.verb.kind, x.tense, x.verb.force]);
    f.add([links, governor.predicate, x.tense, own.form]);
    f.add([links, x.head.predicate, y.head.predicate]);
    f.add([links, x.head.class, join.whole.open]);
    f.add([own.form, x.tense, x.verb.kind, y.head.agreement]);
    f.add([own.form, x.tense, x.verb.kind, y.head.predicate]);
    f.add([own.form, other.form, y.tense, y.verb.kind, x.head.agreement, links]);
    f.add([own.form, other.form, y.tense, y.verb.kind, y.subject.agreement, x.head.class]);
    f.add([other.form, y.tense, y.verb.force, y.verb.kind, links]);
    f.add([other.label, own.label, links]);
    f.add([x.tense, x.verb.kind, own.form, construction]);
    f.add([links, y.parent.predicate, y.head.context.attachment, x.head.kind]);
    f
}

/// The words around a phrase, as far as it alone decides them.
pub fn own_wrapper(meaning: &Meaning, part: &Part, sign: Sign, group: Atom) -> Features {
    let x = Clause::of(meaning, part.head);
    let mut f = Features::in_group(mix([group, x.head.context.mood as Atom]));
    f.add([sign.form]);
    f.add([x.verb.predicate, x.verb.context.valence, sign.form, part.open]);
    f.add([x.verb.sense, x.verb.kind, sign.has_particle.into()]);
    f.add([x.tense, x.head.class]);
    f.add([x.tense, x.subject.agreement]);
    f.add([x.verb.predicate, x.tense, x.subject.agreement]);
    f.add([x.head.word]);
    f.add([x.head.class, sign.form, x.tense]);
    f.add([x.head.predicate, part.inner]);
    f.add([x.head.class, part.inner, part.open, sign.has_particle.into()]);
    f.add([sign.label, sign.form, x.head.kind]);
    f.add([sign.form, x.tense, x.verb.kind, part.open, part.gaps]);
    f.add([sign.form, x.tense, x.verb.kind, x.subject.agreement]);
    f.add([sign.form, x.tense, x.verb.force, x.verb.kind, x.verb.context.valence]);
    f.add([x.head.class, x.head.quantifier, x.head.agreement, part.size]);
    f
}

/// The punctuation between two phrases, given from left to right. `wrapper` is the right one's.
pub fn gap(
    meaning: &Meaning,
    [left, right]: [&Part; 2],
    signs: [Sign; 2],
    construction: u32,
    wrapper: u32,
    group: Atom,
) -> Features {
    let (l, r) = (Clause::of(meaning, left.head), Clause::of(meaning, right.head));
    let (construction, wrapper) = (Atom::from(construction), Atom::from(wrapper));
    let mut f = Features::in_group(group);
    f.add([construction, wrapper]);
    f.add([construction, signs[0].has_comma.into(), signs[1].has_comma.into()]);
    f.add([construction, left.size, right.size]);
    f.add([construction, l.head.class, r.head.class]);
    f.add([construction, l.parent.class, meaning.is_personal.into()]);
    f.add([construction, r.object.class, r.object.quantifier, l.head.quantifier]);
    f.add([construction, l.object.word, r.head.kind]);
    f.add([signs[0].label, signs[0].has_comma.into()]);
    f.add([signs[1].label, signs[1].has_comma.into(), r.head.class]);
    f.add([l.head.predicate, left.size]);
    f.add([r.head.predicate, right.size]);
    f.add([l.head.word, r.head.class]);
    f.add([r.head.word, l.head.class]);
    f.add([r.head.predicate, r.head.context.governors, r.parent.class]);
    f.add([l.head.predicate, l.object.word]);
    f.add([l.verb.force, r.verb.force, l.head.kind, r.head.kind]);
    f
}

/// The punctuation at the end.
pub fn stop(meaning: &Meaning, whole: &Part, sign: Sign) -> Features {
    let x = Clause::of(meaning, whole.head);
    let index = meaning.node_or_blank(meaning.index);
    let argument = meaning.node_or_blank(x.head.links.iter().find(|e| e.outgoing).map(|e| e.other));
    let mut f = Features::in_group(const { atom("stop") });
    f.add([index.force]);
    f.add([index.force, x.verb.force, x.head.class]);
    f.add([index.force, sign.label, whole.size]);
    f.add([index.force, x.head.context.mood as Atom, x.tense]);
    f.add([index.force, index.class, meaning.is_personal.into()]);
    f.add([index.force, argument.force, x.object.force]);
    f.add([x.head.predicate, argument.word]);
    f.add([x.head.class, argument.class, argument.quantifier]);
    f
}

pub fn inflection(meaning: &Meaning, leaf: &Leaf) -> Features {
    let x = Clause::of(meaning, leaf.main);
    let (node, context) = (x.head, &x.head.context);
    let first = meaning.node_or_blank(node.argument(1).map(|end| end.other));
    let role_of = |other: Option<usize>| {
        node.links.iter().find(|end| Some(end.other) == other).map_or(0, |end| end.label)
    };
    // The argument that a control verb or a conjunct shares is the subject.
    let above =
        x.parent.links.iter().filter(|end| end.outgoing && node.neighbours.contains(end.other));
    let shared = role_of(above.map(|end| end.other).next());
    let ancestors = std::iter::successors(context.parent, |&at| meaning.nodes[at].context.parent);
    let mut ancestors = ancestors.map(|at| &meaning.nodes[at]).take(3);
    let governor =
        ancestors.find(|above| above.kind == atom("v") || above.is_instance).unwrap_or(x.parent);
    let mut f = Features::in_group(node.kind);
    f.add([x.tense, governor.class, context.attachment]);
    f.add([x.tense, governor.predicate, context.valence]);
    f.add([leaf.class, node.properties]);
    f.add([leaf.word]);
    f.add([leaf.word, node.properties]);
    f.add([leaf.word, context.valence]);
    f.add([node.properties, context.valence]);
    f.add([x.tense, x.subject.agreement, context.valence]);
    f.add([x.tense, x.subject.agreement, x.subject.class]);
    f.add([node.tense, node.force, x.subject.agreement, x.parent.class]);
    f.add([x.tense, context.valence, context.attachment, x.parent.class]);
    f.add([x.tense, context.attachment, x.parent.predicate, x.parent.tense]);
    f.add([node.tense, context.governors]);
    f.add([first.kind, node.argument(1).map_or(0, |end| end.label), node.tense]);
    f.add([first.class, context.attachment, x.parent.class]);
    f.add([leaf.word, first.kind, node.argument(1).map_or(0, |end| end.label)]);
    f.add([x.tense, context.mood as Atom, x.subject.context.is_interrogative.into()]);
    f.add([context.valence, first.predicate]);
    f.add([context.valence, x.object.predicate]);
    f.add([node.tense, context.valence, shared]);
    f.add([context.valence, first.class, first.quantifier, node.tense]);
    f.add([context.valence, x.object.class, x.object.quantifier, node.tense]);
    f.add([context.valence, bucket(first.context.weight), bucket(x.object.context.weight)]);
    f.add([node.force, node.tense, x.subject.context.is_interrogative.into(), x.subject.agreement]);
    f
}

/// Which of a word's spellings in `inflection` to take: "I" or "me", "is" or "were", "2" or "two".
pub fn spelling(meaning: &Meaning, leaf: &Leaf, inflection: u32) -> Features {
    let x = Clause::of(meaning, leaf.main);
    let (node, context) = (x.head, &x.head.context);
    let (outer, personal) = (Clause::of(meaning, leaf.nodes.first()), meaning.is_personal.into());
    let first = meaning.node_or_blank(node.argument(1).map(|end| end.other));
    let mut f = Features::in_group(mix([leaf.class, inflection.into()]));
    f.add([context.governors]);
    f.add([context.attachment, x.parent.class, personal]);
    f.add([context.attachment, x.parent.word]);
    f.add([node.properties, node.quantifier, context.attachment]);
    f.regroup(mix([leaf.word, inflection.into()]));
    f.add([personal]);
    f.add([node.properties, node.quantifier]);
    f.add([context.governors]);
    f.add([context.attachment, x.parent.context.valence, x.parent.kind, x.parent.tense]);
    f.add([outer.head.context.attachment, outer.parent.class]);
    f.add([outer.head.context.attachment, outer.parent.word]);
    f.add([x.parent.agreement, x.parent.tense]);
    f.add([x.tense, x.subject.agreement]);
    f.add([x.tense, x.subject.predicate, x.verb.force]);
    f.add([x.tense, x.verb.kind, x.verb.context.valence, x.subject.agreement]);
    f.add([x.tense, x.verb.class, x.verb.force, personal]);
    f.add([x.tense, x.parent.class, x.parent.tense]);
    f.add([x.object.word]);
    f.add([x.object.agreement]);
    f.add([first.word]);
    f.add([first.class, x.object.class, x.object.agreement]);
    f
}
