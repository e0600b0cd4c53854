//! The labels of a DMRS's nodes.
//!
//! A rule sees few nodes, so each label also holds what its words depend on: a verb's holds its
//! subject's number, and the link to the subject holds the verb's tense.

use semtrans_graph::Label;

use super::erg::{self, OPERATOR, Predicate, QUANTIFIER, UNSAID, is_tensed};
use super::network::{Network, Vertex};
use super::spanning::Skeleton;
use super::{Analysis, Cues, Description, Nature, Views, cue, flag, joined};

/// A subtree with so many nodes is often set off by commas.
const HEAVY: usize = 5;

pub fn analyse(mut network: Network) -> Analysis {
    erg::fold_quantifiers(&mut network);
    erg::fold_unsaid_subjects(&mut network);
    erg::lower_operators(&mut network);
    let skeleton = Skeleton::new(&network, erg::cost);
    let labeller = Labeller::new(&network, &skeleton);
    let nodes = skeleton.order.iter().map(|&vertex| labeller.describe(vertex));
    let descriptions = std::iter::once(labeller.sentence()).chain(nodes).collect();
    (network, skeleton, descriptions)
}

/// What is known of a predicate together with its operators and its subject.
#[derive(Default)]
struct Clause {
    subject: Option<usize>,
    is_finite: bool,
    /// `ques`, `comm` or empty.
    force: &'static str,
    agreement: &'static str,
    is_passive: bool,
    has_auxiliary: bool,
    /// All that decides on auxiliaries, and the same without tense and agreement.
    state: Label,
    outline: Label,
}

struct Labeller<'n> {
    network: &'n Network,
    skeleton: &'n Skeleton,
    predicates: Vec<Predicate<'n>>,
    roles: Vec<String>,
    clauses: Vec<Clause>,
    sizes: Vec<usize>,
    /// How many question words each subtree has.
    questions: Vec<usize>,
}

fn agreement(subject: &Vertex) -> &'static str {
    match (subject.attribute("PERS"), subject.attribute("NUM")) {
        ("2", _) | (_, "pl") => "pl",
        ("1", _) => "1sg",
        _ => "3sg",
    }
}

impl<'n> Labeller<'n> {
    fn new(network: &'n Network, skeleton: &'n Skeleton) -> Self {
        let vertices = &network.vertices;
        let asks =
            |v: &Vertex| v.attribute(QUANTIFIER) == "which_q" || v.concept.ends_with("which_q");
        let mut labeller = Self {
            network,
            skeleton,
            predicates: vertices.iter().map(Predicate::of).collect(),
            roles: (0..vertices.len()).map(|vertex| skeleton.role(network, vertex)).collect(),
            clauses: Vec::new(),
            sizes: skeleton.totals(|_| 1),
            questions: skeleton.totals(|vertex| usize::from(asks(&vertices[vertex]))),
        };
        labeller.clauses = (0..vertices.len()).map(|vertex| labeller.clause(vertex)).collect();
        labeller
    }

    fn children(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone {
        self.skeleton.places[vertex].children.iter().copied()
    }

    fn clause(&self, at: usize) -> Clause {
        let (vertices, vertex) = (&self.network.vertices, &self.network.vertices[at]);
        if vertex.attribute("cvarsort") != "e" || self.roles[at] == OPERATOR {
            return Clause::default();
        }
        let operators = self.children(at).filter(|&child| self.roles[child] == OPERATOR);
        let has = |class| operators.clone().any(|op| self.predicates[op].class == class);
        let mut verbs =
            operators.clone().filter(|&op| self.predicates[op].class == "v").chain([at]);
        let finite = verbs.find(|&verb| is_tensed(&vertices[verb])).map(|verb| &vertices[verb]);
        let force = match finite.unwrap_or(vertex).attribute("SF") {
            "ques" => "ques",
            "comm" => "comm",
            _ => "",
        };
        let arguments = self.network.outgoing(at).filter(|link| link.label.starts_with("ARG"));
        let first = arguments.min_by_key(|link| &link.label);
        let is_passive = self.predicates[at].class == "v"
            && !vertex.attribute(UNSAID).starts_with("ARG1")
            && first.is_some_and(|link| !link.label.starts_with("ARG1"));
        let takes_subject = match self.predicates[at].class {
            "c" | "x" | "implicit_conj" | "subord" | "unknown" => false,
            class => (class == "v" || finite.is_some()) && vertex.attribute(UNSAID).is_empty(),
        };
        let subject = first.filter(|_| takes_subject).map(|link| link.to);
        let agreement = flag(finite.is_some(), subject.map_or("", |s| agreement(&vertices[s])));
        let tense = finite.map_or("", |finite| finite.attribute("TENSE"));
        let prog = flag(vertex.attribute("PROG") == "+", "prog");
        let perf = flag(vertex.attribute("PERF") == "+", "perf");
        let (modal, neg) = (flag(has("v"), "modal"), flag(has("neg"), "neg"));
        let outline = joined(&[force, modal, neg, perf, prog, flag(is_passive, "passive")]);
        let is_inverted = force == "ques" && subject.is_some_and(|s| self.questions[s] == 0);
        Clause {
            subject,
            is_finite: finite.is_some(),
            force,
            agreement,
            is_passive,
            has_auxiliary: has("v") || has("neg") || is_inverted || tense == "fut",
            state: joined(&[tense, flag(!has("v"), agreement), &outline]),
            outline: joined(&[flag(finite.is_some(), "finite"), &outline]),
        }
    }

    /// The vertex's arguments, each marked as its child, its parent (`^`) or neither (`~`).
    fn frame(&self, at: usize) -> String {
        let mut arguments: Vec<(&str, &str)> = Vec::new();
        for link in self.network.outgoing(at).filter(|link| link.label != OPERATOR) {
            let role = link.label.split('/').next().unwrap_or_default().trim_start_matches("ARG");
            if self.skeleton.places[at].parent == Some(link.to) {
                arguments.push((role, "^"));
            } else if self.skeleton.places[link.to].parent == Some(at) {
                arguments.push((role, if link.label.ends_with("EQ") { "" } else { "h" }));
            } else if role != "MOD" {
                arguments.push((role, "~"));
            }
        }
        arguments.sort_unstable();
        arguments.into_iter().flat_map(|(role, mark)| ["/", role, mark]).collect()
    }

    /// The verb whose subject decides the agreement of this one.
    fn clause_of(&self, at: usize) -> &Clause {
        let parent = self.skeleton.places[at].parent.filter(|_| self.roles[at] == OPERATOR);
        &self.clauses[parent.unwrap_or(at)]
    }

    fn inflection(&self, at: usize) -> Label {
        let (vertex, clause) = (&self.network.vertices[at], self.clause_of(at));
        let is_operator = self.roles[at] == OPERATOR;
        let degree = |name| self.children(at).any(|child| self.predicates[child].class == name);
        let form = match self.predicates[at].class {
            _ if self.predicates[at].is_inflected => "as-is",
            "n" => flag(vertex.attribute("NUM") == "pl", "pl"),
            "a" if degree("comp") => "comp",
            "a" => flag(degree("superl"), "superl"),
            "v" if clause.is_passive && !is_operator => "participle",
            "v" if vertex.attribute("PROG") == "+" => "prog",
            "v" if vertex.attribute("PERF") == "+" => "participle",
            "v" if !is_tensed(vertex) || clause.force == "comm" => "",
            "v" if clause.has_auxiliary
                && !is_operator
                && self.predicates[at].lemma.as_deref() != Some("be") =>
            {
                ""
            }
            "v" if vertex.attribute("TENSE") == "pres" => flag(clause.agreement == "3sg", "3sg"),
            "v" => flag(vertex.attribute("TENSE") == "past", "past"),
            _ => "",
        };
        joined(&[self.predicates[at].class, form])
    }

    fn is_subject(&self, at: usize) -> bool {
        self.skeleton.places[at]
            .parent
            .is_some_and(|parent| self.clauses[parent].subject == Some(at))
    }

    /// The predicate, and for one without a lemma all else that chooses its word.
    fn identity(&self, at: usize) -> Label {
        let vertex = &self.network.vertices[at];
        let parent = self.skeleton.places[at].parent.map_or("", |p| self.predicates[p].class);
        if self.predicates[at].lemma.is_some() {
            return joined(&[&vertex.concept, vertex.attribute("carg")]);
        }
        if vertex.concept == "pron" {
            let case = if self.is_subject(at) { "subj" } else { flag(parent == "poss", "poss") };
            let [person, number, gender, sort] =
                ["PERS", "NUM", "GEND", "PT"].map(|p| vertex.attribute(p));
            return joined(&["pron", person, number, gender, flag(sort != "std", sort), case]);
        }
        let quantifier = Some(vertex.attribute(QUANTIFIER)).filter(|&name| name != "udef_q");
        let of_pronoun = vertex.concept == "poss"
            && self.children(at).any(|child| self.predicates[child].class == "pron");
        joined(&[&vertex.concept, quantifier.unwrap_or_default(), flag(of_pronoun, "pron")])
    }

    fn link(&self, at: usize) -> Views {
        let role = self.roles[at].as_str();
        let Some(parent) = self.skeleton.places[at].parent else {
            return [role; 4].map(Label::from);
        };
        let clause = &self.clauses[parent];
        let (fine, coarse) = if self.is_subject(at) {
            let role = if role.ends_with("EQ") { "subj" } else { "subj/H" };
            let asks = flag(self.questions[at] > 0, "wh");
            (joined(&[role, asks, &clause.state]), joined(&[role, asks, &clause.outline]))
        } else if role == OPERATOR {
            (joined(&[role, &clause.outline]), role.into())
        } else if role.starts_with("ARG") {
            let link = joined(&[role, self.predicates[parent].sense]);
            (link.clone(), link)
        } else {
            (role.into(), role.into())
        };
        [fine.clone(), fine.clone(), fine, coarse]
    }

    fn describe(&self, at: usize) -> Description {
        let (vertex, clause) = (&self.network.vertices[at], &self.clauses[at]);
        let Predicate { lemma, class, sense, .. } = &self.predicates[at];
        let (identity, frame, inflection) =
            (self.identity(at), self.frame(at), self.inflection(at));
        let parent = self.skeleton.places[at].parent;
        let is_open = matches!(*class, "n" | "v" | "a") && self.roles[at] != OPERATOR
            || !vertex.attribute("carg").is_empty();
        let word = if is_open { joined(&[class, sense]) } else { identity.clone() };
        let plain = if lemma.is_some() { Label::from(*class) } else { identity.clone() };
        let context = match (lemma, parent) {
            (None, Some(parent)) if matches!(*class, "comp" | "superl") => {
                &self.network.vertices[parent].concept
            }
            (None, Some(_)) if *class == "neg" => self.clause_of(at).state.as_str(),
            (None, Some(parent)) if *class == "pron" => self.predicates[parent].class,
            _ => "",
        };
        let asks = flag(self.questions[at] > 0, "wh");
        let heavy = flag(self.sizes[at] >= HEAVY, "heavy");
        let subject = clause.subject.is_some_and(|s| self.skeleton.places[s].parent == Some(at));
        let shape = if clause.is_finite || *class == "v" { frame.as_str() } else { "" };
        let function_word =
            if is_open || *class == "pron" { class } else { vertex.concept.as_str() };
        let outline = if subject { flag(clause.is_finite, "clause") } else { &clause.outline };
        let state = if subject {
            joined(&["clause", clause.force, flag(clause.is_finite, "finite")])
        } else {
            joined(&[&clause.state, shape])
        };
        let markers = self.children(at).filter(|&child| {
            self.roles[child].starts_with("ARG") || self.predicates[child].class == "q"
        });
        let marker = markers
            .map(|child| cue(self.predicates[child].class))
            .fold(cue(asks), u64::wrapping_add);
        Description {
            name: vertex.concept.clone(),
            lemma: lemma.clone().unwrap_or_default(),
            tags: match *class {
                _ if lemma.is_none() => [joined(&[&identity, context]), identity.clone()],
                "v" => {
                    let clause = self.clause_of(at);
                    let negated = flag(clause.outline.contains("neg"), "neg");
                    [
                        joined(&[
                            &vertex.concept,
                            &inflection,
                            vertex.attribute("TENSE"),
                            clause.agreement,
                            negated,
                        ]),
                        inflection,
                    ]
                }
                _ => [joined(&[&vertex.concept, &inflection]), inflection],
            },
            link: self.link(at),
            head: [
                joined(&[&identity, context, &clause.state, &frame]),
                joined(&[&word, &clause.state, &frame]),
                joined(&[if is_open { class } else { &identity }, &clause.outline, &frame]),
                plain,
            ],
            kind: [
                joined(&[if is_open { class } else { &identity }, &state, asks, heavy]),
                joined(&[function_word, &state, asks, heavy]),
                joined(&[function_word, &state, asks]),
                joined(&[class, outline, asks]),
            ],
            cues: Cues {
                role: cue(&joined(&[
                    if self.is_subject(at) { "subj" } else { &self.roles[at] },
                    asks,
                ])),
                class: cue(class),
                word: cue(&identity),
                state: cue(&joined(&[class, &clause.outline, &frame])),
                marker,
                size: 0,
            },
            nature: match *class {
                "pron" => Nature::Pronoun,
                "neg" => Nature::Negation,
                _ if lemma.as_ref().is_some_and(|l| l.len() > 1 && l.ends_with('-')) => {
                    Nature::Prefix
                }
                _ if clause.is_finite => Nature::Finite { is_question: clause.force == "ques" },
                _ => Nature::Plain,
            },
            is_subject: self.is_subject(at),
            particles: (*sense).into(),
        }
    }

    fn sentence(&self) -> Description {
        let vertices = &self.network.vertices;
        let index = vertices.iter().position(|vertex| !vertex.attribute("index").is_empty());
        let top = self.skeleton.roots.first().copied();
        let force = index.or(top).map_or("", |index| vertices[index].attribute("SF"));
        let is_finite = self.clauses.iter().any(|clause| clause.is_finite);
        let fine = joined(&["sentence", force, flag(!is_finite, "fragment")]);
        let head = [fine.clone(), fine.clone(), fine, joined(&["sentence", force])];
        Description { name: "sentence".into(), head, ..Description::default() }
    }
}
