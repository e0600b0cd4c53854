//! The labels of a DMRS's nodes.
//!
//! A rule sees few nodes, so each label also holds what its words depend on: a verb's holds its
//! subject's number, and the link to the subject holds the verb's tense.

use semtrans_graph::Label;

use super::clause::{Clause, Layout};
use super::description::{Analysis, Cues, Description, Nature, Views, cue, flag, joined};
use super::erg::{self, OPERATOR, QUANTIFIER};
use super::network::Network;
use super::spanning::Skeleton;

/// A subtree with so many nodes is often set off by commas.
const HEAVY: usize = 5;

pub fn analyse(mut network: Network) -> Analysis {
    erg::fold_quantifiers(&mut network);
    erg::fold_unsaid_subjects(&mut network);
    erg::lower_operators(&mut network);
    let skeleton = Skeleton::new(&network, erg::cost);
    let layout = Layout::new(&network, &skeleton);
    let clauses = (0..network.vertices.len()).map(|vertex| layout.clause(vertex)).collect();
    let labeller = Labeller { layout, clauses, sizes: skeleton.totals(|_| 1) };
    let nodes = skeleton.order.iter().map(|&vertex| labeller.describe(vertex));
    let descriptions = std::iter::once(labeller.sentence()).chain(nodes).collect();
    (network, skeleton, descriptions)
}

struct Labeller<'n> {
    layout: Layout<'n>,
    clauses: Vec<Clause<'n>>,
    sizes: Vec<usize>,
}

impl Labeller<'_> {
    fn describe(&self, at: usize) -> Description {
        let predicate = &self.layout.predicates[at];
        let (identity, frame) = (self.identity(at), self.frame(at));
        Description {
            name: self.layout.vertex(at).concept.clone(),
            lemma: predicate.lemma.clone().unwrap_or_default(),
            tags: self.tags(at, &identity),
            link: self.link(at),
            head: self.head(at, &identity, &frame),
            kind: self.kind(at, &identity, &frame),
            cues: self.cues(at, &identity, &frame),
            nature: self.nature(at),
            is_subject: self.is_subject(at),
            particles: predicate.sense.into(),
        }
    }

    fn sentence(&self) -> Description {
        let vertices = &self.layout.network.vertices;
        let index = vertices.iter().position(|vertex| !vertex.attribute("index").is_empty());
        let top = self.layout.skeleton.roots.first().copied();
        let force = index.or(top).map_or("", |index| vertices[index].attribute("SF"));
        let fine = joined(&[
            "sentence",
            force,
            flag(!self.clauses.iter().any(Clause::is_finite), "fragment"),
        ]);
        let head = [fine.clone(), fine.clone(), fine, joined(&["sentence", force])];
        Description { name: "sentence".into(), head, ..Description::default() }
    }

    /// The vertex's own clause, or that of the predicate that it is an operator of.
    fn clause_of(&self, at: usize) -> &Clause<'_> {
        &self.clauses[self.layout.parent(at).filter(|_| self.layout.is_operator(at)).unwrap_or(at)]
    }

    fn is_subject(&self, at: usize) -> bool {
        self.layout.parent(at).is_some_and(|parent| self.clauses[parent].subject == Some(at))
    }

    /// Whether it is a content word, which the coarser views know by its class alone.
    fn is_open(&self, at: usize) -> bool {
        matches!(self.layout.class(at), "n" | "v" | "a") && !self.layout.is_operator(at)
            || !self.layout.vertex(at).attribute("carg").is_empty()
    }

    fn wh(&self, at: usize) -> &'static str {
        flag(self.layout.asks(at), "wh")
    }

    /// The predicate, and for one without a lemma all else that chooses its word.
    fn identity(&self, at: usize) -> Label {
        let (layout, vertex) = (&self.layout, self.layout.vertex(at));
        if layout.predicates[at].lemma.is_some() {
            return joined(&[&vertex.concept, vertex.attribute("carg")]);
        }
        if vertex.concept == "pron" {
            let case = match layout.parent(at) {
                Some(parent) if self.is_subject(at) && self.clauses[parent].is_finite() => "subj",
                parent => flag(parent.is_some_and(|parent| layout.class(parent) == "poss"), "poss"),
            };
            let [person, number, gender, sort] =
                ["PERS", "NUM", "GEND", "PT"].map(|name| vertex.attribute(name));
            return joined(&["pron", person, number, gender, flag(sort != "std", sort), case]);
        }
        let quantifier = Some(vertex.attribute(QUANTIFIER)).filter(|&name| name != "udef_q");
        let of_pronoun = vertex.concept == "poss"
            && layout.children(at).any(|child| layout.class(child) == "pron");
        // A degree is a word of its own, an ending, or one word with what it grades ("more").
        let graded = match layout.parent(at).map(|parent| &layout.predicates[parent]) {
            Some(graded) if layout.predicates[at].degree().is_some() => {
                if graded.is_short_adjective() { "short" } else { graded.class }
            }
            _ => "",
        };
        joined(&[&vertex.concept, quantifier.unwrap_or_default(), flag(of_pronoun, "pron"), graded])
    }

    /// What else, in the finest view, chooses the word of a predicate without a lemma.
    fn context(&self, at: usize) -> &str {
        let predicate = &self.layout.predicates[at];
        match self.layout.parent(at).filter(|_| predicate.lemma.is_none()) {
            Some(parent) if predicate.degree().is_some() => &self.layout.vertex(parent).concept,
            Some(_) if predicate.class == "neg" => &self.clause_of(at).state,
            Some(parent) if predicate.class == "which_q" => self.layout.class(parent),
            _ => "",
        }
    }

    /// The vertex's arguments: its children, its parent (`^`) and others (`~`).
    fn frame(&self, at: usize) -> String {
        let mut arguments: Vec<(&str, &str)> = Vec::new();
        for link in self.layout.network.outgoing(at).filter(|link| link.label != OPERATOR) {
            let role = link.label.split('/').next().unwrap_or_default();
            let role = role.strip_prefix("ARG").filter(|number| !number.is_empty()).unwrap_or(role);
            if self.layout.parent(at) == Some(link.to) {
                arguments.push((role, "^"));
            } else if self.layout.parent(link.to) == Some(at) {
                arguments.push((role, flag(link.label.contains("/H"), "h")));
            } else if role != "MOD" {
                arguments.push((role, "~"));
            }
        }
        arguments.sort_unstable();
        arguments.into_iter().flat_map(|(role, mark)| ["/", role, mark]).collect()
    }

    fn tags(&self, at: usize, identity: &Label) -> [Label; 2] {
        let (class, clause) = (self.layout.class(at), self.clause_of(at));
        if self.layout.predicates[at].lemma.is_none() {
            return [joined(&[identity, self.context(at)]), identity.clone()];
        }
        let (vertex, form) = (self.layout.vertex(at), self.layout.inflection(at, clause));
        let details = match class {
            "v" => joined(&[
                vertex.attribute("TENSE"),
                clause.agreement,
                flag(clause.is_negated, "neg"),
            ]),
            // Whether a number is spelt out depends on what it counts.
            "card" | "ord" => self
                .layout
                .parent(at)
                .map_or(Label::default(), |parent| self.layout.class(parent).into()),
            _ => Label::default(),
        };
        [joined(&[&vertex.concept, form, &details]), joined(&[class, form])]
    }

    fn link(&self, at: usize) -> Views {
        let role = self.layout.roles[at].as_str();
        let Some(parent) = self.layout.parent(at) else { return [role; 4].map(Label::from) };
        let clause = &self.clauses[parent];
        let (fine, coarse) = if self.is_subject(at) {
            let role = if role.contains("/H") { "subj/H" } else { "subj" };
            (
                joined(&[role, self.wh(at), &clause.state]),
                joined(&[role, self.wh(at), &clause.outline]),
            )
        } else if role == OPERATOR {
            (joined(&[role, &clause.outline]), role.into())
        } else {
            let sense = flag(role.starts_with("ARG"), self.layout.predicates[parent].sense);
            let link = joined(&[
                role,
                sense,
                flag(clause.is_passive && role.starts_with("ARG1"), "agent"),
            ]);
            (link.clone(), link)
        };
        [fine.clone(), fine.clone(), fine, coarse]
    }

    fn head(&self, at: usize, identity: &str, frame: &str) -> Views {
        let (predicate, clause) = (&self.layout.predicates[at], &self.clauses[at]);
        let (word, sense) =
            if self.is_open(at) { (predicate.class, predicate.sense) } else { (identity, "") };
        [
            joined(&[identity, self.context(at), &clause.state, frame]),
            joined(&[word, sense, &clause.state, frame]),
            joined(&[word, &clause.outline, frame]),
            if predicate.lemma.is_some() { predicate.class.into() } else { identity.into() },
        ]
    }

    /// A clause that has its subject is complete. Any other still needs its auxiliaries.
    fn kind(&self, at: usize, identity: &str, frame: &str) -> Views {
        let (class, clause) = (self.layout.class(at), &self.clauses[at]);
        let (state, outline) = if clause.subject.is_some_and(|s| self.layout.parent(s) == Some(at))
        {
            let complete = joined(&["clause", clause.force, flag(clause.is_finite(), "finite")]);
            (complete.clone(), complete)
        } else {
            let frame = flag(clause.is_finite() || class == "v", frame);
            (joined(&[&clause.state, frame]), clause.outline.clone())
        };
        let (wh, heavy) = (self.wh(at), flag(self.sizes[at] >= HEAVY, "heavy"));
        let word = if self.is_open(at) || class == "pron" {
            class
        } else {
            &self.layout.vertex(at).concept
        };
        [
            joined(&[if self.is_open(at) { class } else { identity }, &state, wh, heavy]),
            joined(&[word, &state, wh, heavy]),
            joined(&[word, &state, wh]),
            joined(&[class, &outline, wh]),
        ]
    }

    fn cues(&self, at: usize, identity: &str, frame: &str) -> Cues {
        let (layout, class) = (&self.layout, self.layout.class(at));
        let is_marker =
            |&child: &usize| layout.roles[child].starts_with("ARG") || layout.class(child) == "q";
        let markers = layout.children(at).filter(is_marker);
        let role = if self.is_subject(at) { "subj" } else { &layout.roles[at] };
        Cues {
            role: cue(&joined(&[role, self.wh(at)])),
            class: cue(class),
            word: cue(identity),
            state: cue(&joined(&[class, &self.clauses[at].outline, frame])),
            marker: markers.map(|child| cue(layout.class(child))).fold(0, u64::wrapping_add),
            ..Cues::default()
        }
    }

    fn nature(&self, at: usize) -> Nature {
        let (predicate, clause) = (&self.layout.predicates[at], &self.clauses[at]);
        match (predicate.class, predicate.lemma.as_deref()) {
            ("pron", _) => Nature::Pronoun,
            ("neg", _) => Nature::Negation,
            (_, Some(lemma)) if lemma.len() > 1 && lemma.ends_with('-') => Nature::Prefix,
            _ if clause.is_finite() => Nature::Finite { is_question: clause.force == "ques" },
            _ => Nature::Plain,
        }
    }
}
