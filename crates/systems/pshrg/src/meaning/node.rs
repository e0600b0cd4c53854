//! A node with its links and its surroundings.

use semtrans_chart::NodeSet;
use semtrans_formats::delphin::{self, Post};
use semtrans_graph::Label;
use smallvec::SmallVec;

use super::predicate::Surface;
use crate::atom::{Atom, atom, mix, multiset};

#[derive(Clone, Debug, Default)]
pub struct Node {
    pub name: Label,
    /// The constant argument, or else the predicate's lemma. Empty for most abstract predicates.
    pub lemma: Label,
    pub has_constant: bool,
    pub is_open_class: bool,
    /// The input's node, then those of its covert quantifiers.
    pub origins: SmallVec<[u32; 2]>,
    /// From fine to coarse: the predicate with its constant,
    pub word: Atom,
    /// the predicate,
    pub predicate: Atom,
    /// the predicate without an open-class lemma,
    pub class: Atom,
    /// and the node's type: its part of speech or sort.
    pub kind: Atom,
    pub sense: Atom,
    /// The particles and prepositions that the sense names.
    pub particles: SmallVec<[Atom; 2]>,
    pub is_instance: bool,
    pub properties: Atom,
    /// With aspect and mood.
    pub tense: Atom,
    pub force: Atom,
    pub is_question: bool,
    pub agreement: Atom,
    pub quantifier: Atom,
    pub links: SmallVec<[End; 4]>,
    pub neighbours: NodeSet,
    pub context: Context,
}

/// A link as one of its ends sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    pub other: usize,
    pub outgoing: bool,
    pub role: Role,
    pub post: Post,
    /// The role, post and direction.
    pub label: Atom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Modifier,
    Restriction,
    /// `ARG1` is 1, and so on. Other roles count as the second argument.
    Argument(u8),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mood {
    #[default]
    Statement,
    Question,
    EmbeddedQuestion,
}

#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The node that this one depends on, and the label of their link.
    pub parent: Option<usize>,
    pub attachment: Atom,
    /// The number of nodes that depend on this one, itself included.
    pub weight: usize,
    /// Whether those are a phrase like "in which shop": they hold a question word but no clause above it.
    pub is_interrogative: bool,
    /// The labels of the outgoing links.
    pub valence: Atom,
    /// The labels of the incoming links, with the classes of their sources.
    pub governors: Atom,
    /// The node that bears the clause's tense: this one, or the one that a negation or a scopal
    /// modifier applies to.
    pub verb: usize,
    pub mood: Mood,
    /// The likeliest subject.
    pub subject: Option<usize>,
    /// The conjunction whose conjunct this is.
    pub conjunction: Option<usize>,
    /// The subjects of clausal arguments.
    pub raised: NodeSet,
}

impl Node {
    pub(super) fn new(node: &delphin::Node, origin: usize) -> Self {
        let surface = Surface::of(&node.predicate);
        let values = |names: &[&str]| {
            let named = node.properties.iter().filter(|(name, _)| names.contains(&name.as_str()));
            multiset(named.map(|(name, value)| mix([atom(name), atom(value)])))
        };
        let (tense, force) = (values(&["TENSE", "PERF", "PROG", "MOOD"]), values(&["SF"]));
        let agreement = values(&["PERS", "NUM"]);
        let properties = mix([tense, force, agreement, values(&["GEND", "PT", "IND"])]);
        let name = atom(&node.predicate);
        let (predicate, class) = match surface {
            Some(surface) if surface.is_open_class() => {
                (name, mix([atom(surface.pos), atom(surface.sense)]))
            }
            // Properties are all that tells one pronoun from another.
            None if node.predicate == "pron" => (
                mix([name, agreement, values(&["GEND", "PT"])]),
                mix([name, (node.property("PT") == Some("zero")).into()]),
            ),
            _ => (name, name),
        };
        let lemma = node.carg.as_deref().or(surface.map(|surface| surface.lemma)).unwrap_or("");
        Self {
            name: node.predicate.clone(),
            lemma: spaced(lemma),
            has_constant: node.carg.is_some(),
            is_open_class: node.carg.is_some() || surface.is_some_and(|s| s.is_open_class()),
            origins: smallvec::smallvec![origin as u32],
            word: node.carg.as_ref().map_or(predicate, |carg| mix([predicate, atom(carg)])),
            predicate,
            class,
            kind: atom(surface.map_or(node.sort.as_deref().unwrap_or("q"), |surface| surface.pos)),
            sense: surface.map_or(0, |surface| atom(surface.sense)),
            particles: surface
                .iter()
                .flat_map(|surface| surface.sense.split('-'))
                .map(atom)
                .collect(),
            is_instance: node.sort.as_deref() == Some("x"),
            properties,
            tense,
            force,
            is_question: node.property("SF") == Some("ques"),
            agreement,
            ..Self::default()
        }
    }

    pub(super) fn add_link(&mut self, link: &delphin::Link, other: usize, outgoing: bool) {
        let role = match link.role.as_str() {
            "MOD" => Role::Modifier,
            "RSTR" => Role::Restriction,
            role => Role::Argument(role.trim_start_matches("ARG").parse().unwrap_or(2)),
        };
        let label = mix([atom(&link.role), link.post as Atom, outgoing.into()]);
        self.links.push(End { other, outgoing, role, post: link.post, label });
        self.neighbours.insert(other);
    }

    pub fn argument(&self, number: u8) -> Option<&End> {
        self.links.iter().find(|end| end.outgoing && end.role == Role::Argument(number))
    }
}

impl End {
    pub fn is_scopal(&self) -> bool {
        matches!(self.post, Post::H | Post::Heq)
    }
}

/// A lemma with single spaces between its words, for which a plus sign stands between letters.
fn spaced(lemma: &str) -> Label {
    let characters: SmallVec<[char; 32]> = lemma.trim().chars().collect();
    let is_letter = |at: usize| characters.get(at).is_some_and(|c| c.is_alphabetic() || *c == '.');
    (characters.iter().enumerate())
        .map(|(at, &character)| match character {
            '+' | '_' if is_letter(at.wrapping_sub(1)) && is_letter(at + 1) => ' ',
            '’' => '\'',
            _ if character.is_whitespace() || character.is_control() => ' ',
            _ => character,
        })
        .collect()
}
