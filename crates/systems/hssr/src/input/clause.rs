//! What decides on a predicate's auxiliaries, and on the form of its verb.

use semtrans_graph::Label;

use super::description::{flag, joined};
use super::erg::{OPERATOR, Predicate, QUANTIFIER, UNSAID, is_tensed};
use super::network::{Link, Network, Vertex};
use super::spanning::Skeleton;

/// A DMRS laid out as a tree.
pub struct Layout<'n> {
    pub network: &'n Network,
    pub skeleton: &'n Skeleton,
    pub predicates: Vec<Predicate<'n>>,
    pub roles: Vec<String>,
    /// How many question words each subtree has.
    questions: Vec<usize>,
}

/// What is known of a predicate together with its operators and its subject.
#[derive(Default)]
pub struct Clause<'n> {
    pub subject: Option<usize>,
    /// Empty unless it is finite.
    pub tense: &'n str,
    /// `ques`, `whether` for a question inside a sentence, `comm`, or empty.
    pub force: &'static str,
    pub agreement: &'static str,
    pub is_passive: bool,
    pub is_negated: bool,
    /// Whether another word than the verb carries the tense.
    has_auxiliary: bool,
    /// All that decides on auxiliaries, and the same without tense and agreement.
    pub state: Label,
    pub outline: Label,
}

impl Clause<'_> {
    pub fn is_finite(&self) -> bool {
        !self.tense.is_empty()
    }
}

impl<'n> Layout<'n> {
    pub fn new(network: &'n Network, skeleton: &'n Skeleton) -> Self {
        let vertices = &network.vertices;
        let asks =
            |v: &Vertex| v.attribute(QUANTIFIER) == "which_q" || v.concept.ends_with("which_q");
        Self {
            network,
            skeleton,
            predicates: vertices.iter().map(Predicate::of).collect(),
            roles: (0..vertices.len()).map(|vertex| skeleton.role(network, vertex)).collect(),
            questions: skeleton.totals(|vertex| usize::from(asks(&vertices[vertex]))),
        }
    }

    pub fn vertex(&self, at: usize) -> &'n Vertex {
        &self.network.vertices[at]
    }

    pub fn class(&self, at: usize) -> &'n str {
        self.predicates[at].class
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        self.skeleton.places[at].parent
    }

    pub fn children(&self, at: usize) -> impl Iterator<Item = usize> + Clone {
        self.skeleton.places[at].children.iter().copied()
    }

    pub fn is_operator(&self, at: usize) -> bool {
        self.roles[at] == OPERATOR
    }

    pub fn asks(&self, at: usize) -> bool {
        self.questions[at] > 0
    }

    /// The link to the argument with a role such as `ARG1`.
    fn argument(&self, at: usize, role: &str) -> Option<&'n Link> {
        self.network.outgoing(at).find(|link| link.label.split('/').next() == Some(role))
    }

    pub fn clause(&self, at: usize) -> Clause<'n> {
        let vertex = self.vertex(at);
        if vertex.attribute("cvarsort") != "e" || self.is_operator(at) {
            return Clause::default();
        }
        let operators = self.children(at).filter(|&child| self.is_operator(child));
        let verbs = operators.clone().filter(|&operator| self.class(operator) == "v");
        let finite = verbs.clone().chain([at]).find(|&verb| is_tensed(self.vertex(verb)));
        let tense = finite.map_or("", |finite| self.vertex(finite).attribute("TENSE"));
        let force = self.force(at, self.vertex(finite.unwrap_or(at)));
        let (subject, is_passive) = self.subject(at, finite.is_some());
        let agreement =
            flag(finite.is_some(), subject.map_or("", |subject| self.agreement(at, subject)));
        let is_negated = operators.clone().any(|operator| self.class(operator) == "neg");
        let is_modal = |verb: usize| self.predicates[verb].sense == "modal";
        let governor =
            verbs.clone().map(|verb| if is_modal(verb) { "modal" } else { "raising" }).min();
        let outline = joined(&[
            force,
            governor.unwrap_or_default(),
            flag(is_negated, "neg"),
            flag(vertex.attribute("PERF") == "+", "perf"),
            flag(vertex.attribute("PROG") == "+", "prog"),
            flag(is_passive, "passive"),
        ]);
        let is_inverted = force == "ques" && subject.is_some_and(|subject| !self.asks(subject));
        Clause {
            subject,
            tense,
            force,
            agreement,
            is_passive,
            is_negated,
            has_auxiliary: is_negated || is_inverted,
            state: joined(&[tense, flag(governor != Some("modal"), agreement), &outline]),
            outline: joined(&[flag(finite.is_some(), "finite"), &outline]),
        }
    }

    fn force(&self, at: usize, finite: &Vertex) -> &'static str {
        let mut above = std::iter::successors(Some(at), |&vertex| self.parent(vertex));
        let is_embedded = |vertex: usize| {
            let takes_clauses =
                |parent| matches!(self.class(parent), "v" | "a" | "n" | "p" | "nominalization");
            self.roles[vertex].contains("/H") && self.parent(vertex).is_some_and(takes_clauses)
        };
        match finite.attribute("SF") {
            "ques" if above.any(is_embedded) => "whether",
            "ques" => "ques",
            "comm" => "comm",
            _ => "",
        }
    }

    /// The subject, and whether the predicate is a passive verb. A DMRS does not mark the passive:
    /// it shows where the first argument is missing, or where only the second can be the subject.
    fn subject(&self, at: usize, is_finite: bool) -> (Option<usize>, bool) {
        let is_verb = self.class(at) == "v";
        let is_connective =
            matches!(self.class(at), "c" | "x" | "implicit_conj" | "subord" | "unknown");
        let unsaid = self.vertex(at).attribute(UNSAID);
        if is_connective || !(is_verb || is_finite) || !unsaid.is_empty() {
            return (None, is_verb && !unsaid.starts_with("ARG1") && !unsaid.is_empty());
        }
        let [first, second] = [["ARG1", "ARG1"], ["ARG2", "ARG3"]]
            .map(|roles| roles.iter().find_map(|role| self.argument(at, role)).map(|link| link.to));
        let is_child = |argument: usize| self.parent(argument) == Some(at);
        match (first, second) {
            (None, Some(second)) if is_finite => (Some(second), is_verb),
            (_, Some(second)) if !is_finite && !is_child(second) && first.is_none_or(is_child) => {
                (Some(second), true)
            }
            _ => (first, false),
        }
    }

    fn agreement(&self, at: usize, subject: usize) -> &'static str {
        // "What are the rules?"
        let is_vague = self.class(subject) == "thing" && self.vertex(at).concept == "_be_v_id";
        let complement = self.argument(at, "ARG2").filter(|_| is_vague);
        let subject = self.vertex(complement.map_or(subject, |link| link.to));
        match (subject.attribute("PERS"), subject.attribute("NUM")) {
            ("2", _) | (_, "pl") => "pl",
            ("1", _) => "1sg",
            _ if subject.concept == "_and_c" => "pl",
            _ => "3sg",
        }
    }

    /// The name of the form that the vertex's word takes in `clause`, which is its own or that of
    /// the predicate that it is an operator of.
    pub fn inflection(&self, at: usize, clause: &Clause) -> &'static str {
        match self.class(at) {
            _ if self.predicates[at].is_inflected => "as-is",
            "n" => flag(self.vertex(at).attribute("NUM") == "pl", "pl"),
            "a" => self.degree(at),
            "v" => self.verb_form(at, clause),
            _ => "",
        }
    }

    fn degree(&self, at: usize) -> &'static str {
        let mut incoming = self
            .network
            .links
            .iter()
            .filter(|link| link.to == at && link.label.starts_with("ARG1"));
        let degree = incoming.find_map(|link| self.predicates[link.from].degree());
        let modified = self.argument(at, "ARG1").map(|link| self.vertex(link.to));
        let modifies_event = modified.is_some_and(|modified| modified.attribute("cvarsort") == "e");
        let is_adverb = self.is_operator(at) || modifies_event && !is_tensed(self.vertex(at));
        match (degree, is_adverb) {
            (Some(_), false) if !self.predicates[at].is_short_adjective() => "graded",
            (Some(_), true) => "adverb degree",
            (Some(degree), false) => degree,
            (None, _) => flag(is_adverb, "adverb"),
        }
    }

    fn verb_form(&self, at: usize, clause: &Clause) -> &'static str {
        let vertex = self.vertex(at);
        let needs_support = self.predicates[at].sense != "modal"
            && self.predicates[at].lemma.as_deref() != Some("be");
        match vertex.attribute("TENSE") {
            _ if clause.is_passive && !self.is_operator(at) => "participle",
            _ if vertex.attribute("PROG") == "+" => "prog",
            _ if vertex.attribute("PERF") == "+" => "participle",
            _ if clause.force == "comm" || clause.has_auxiliary && needs_support => "",
            "pres" if clause.agreement == "3sg" => "3sg",
            "pres" if !needs_support => "pres",
            "past" => "past",
            _ => "",
        }
    }
}
