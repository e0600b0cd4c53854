//! The labels of a dependency graph's nodes. The names of Universal Dependencies are put to use
//! where they occur, but any labels serve.

use semtrans_graph::Label;

use super::description::{Analysis, Cues, Description, cue, flag, joined};
use super::network::{Link, Network, Vertex};
use super::spanning::{Cost, Skeleton};

/// The relations of function words and punctuation.
const FUNCTIONAL: [&str; 10] =
    ["aux", "case", "cc", "clf", "cop", "det", "expl", "mark", "punct", "ref"];

pub fn analyse(mut network: Network) -> Analysis {
    lower_relative_pronouns(&mut network);
    let mut is_conjunct = vec![false; network.vertices.len()];
    network
        .links
        .iter()
        .filter(|l| base(&l.label) == "conj")
        .for_each(|l| is_conjunct[l.to] = true);
    let skeleton = Skeleton::new(&network, |link, is_forward| cost(link, is_forward, &is_conjunct));
    let roles: Vec<String> =
        (0..network.vertices.len()).map(|v| skeleton.role(&network, v)).collect();
    let labeller = Labeller { network: &network, skeleton: &skeleton, roles };
    let head = ["sentence"; 4].map(Label::from);
    let sentence = Description { name: "sentence".into(), head, ..Description::default() };
    let nodes = skeleton.order.iter().map(|&vertex| labeller.describe(vertex));
    let descriptions = std::iter::once(sentence).chain(nodes).collect();
    (network, skeleton, descriptions)
}

fn base(relation: &str) -> &str {
    relation.split([':', '|', '>']).next().unwrap_or_default()
}

/// An enhanced graph hangs a relative pronoun on its antecedent, but it stands in the clause.
fn lower_relative_pronouns(network: &mut Network) {
    for index in 0..network.links.len() {
        let noun = network.links[index].from;
        if network.links[index].label != "ref" {
            continue;
        }
        let clauses = network.outgoing(noun).filter(|link| link.label.contains(":relcl"));
        let is_first = |link: &&Link| {
            !network.links.iter().any(|l| l.to == link.to && base(&l.label) == "conj")
        };
        if let Some(clause) = clauses.max_by_key(is_first).map(|link| link.to) {
            network.links[index].from = clause;
        }
    }
}

/// The links that an enhanced graph adds to the basic tree come last.
fn cost(link: &Link, is_forward: bool, is_conjunct: &[bool]) -> Cost {
    let level = match base(&link.label) {
        _ if !is_forward => 4,
        "conj" => 1,
        _ if is_conjunct[link.to] => 3,
        _ if link.label.ends_with(":xsubj") => 2,
        _ => 0,
    };
    Cost { level, depth_first: false }
}

struct Labeller<'n> {
    network: &'n Network,
    skeleton: &'n Skeleton,
    roles: Vec<String>,
}

/// The finest part of speech that the vertex has.
fn tag(vertex: &Vertex) -> &str {
    Some(vertex.attribute("pos")).filter(|tag| !tag.is_empty()).unwrap_or(vertex.attribute("upos"))
}

fn class(vertex: &Vertex) -> &str {
    let tag = tag(vertex);
    Some(vertex.attribute("upos"))
        .filter(|class| !class.is_empty())
        .unwrap_or(tag.get(..2).unwrap_or(tag))
}

impl Labeller<'_> {
    fn is_functional(&self, at: usize) -> bool {
        FUNCTIONAL.contains(&base(&self.roles[at]))
    }

    /// The lemmas of the children that mark the vertex's place in the sentence.
    fn markers(&self, at: usize, relations: &[&str]) -> Label {
        let children = self.skeleton.places[at].children.iter();
        let markers = children.filter(|&&child| relations.contains(&base(&self.roles[child])));
        let mut lemmas: Vec<&str> =
            markers.map(|&child| &*self.network.vertices[child].concept).collect();
        lemmas.sort_unstable();
        joined(&lemmas)
    }

    fn asks(&self, at: usize) -> bool {
        let is_question_word = |&at: &usize| {
            let vertex = &self.network.vertices[at];
            matches!(vertex.attribute("PronType"), "Int" | "Rel") || tag(vertex).starts_with('W')
        };
        is_question_word(&at) || self.skeleton.places[at].children.iter().any(is_question_word)
    }

    fn describe(&self, at: usize) -> Description {
        let (vertex, role) = (&self.network.vertices[at], self.roles[at].as_str());
        let (lemma, tag, class) = (vertex.concept.as_str(), tag(vertex), class(vertex));
        let closed = flag(self.is_functional(at), lemma);
        let asks = flag(self.asks(at), "wh");
        let mood = flag(self.markers(at, &["punct"]).contains('?'), "?");
        let (markers, marks) =
            (self.markers(at, &["case", "mark", "cc"]), self.markers(at, &["punct"]));
        let attributes = vertex.attributes.iter().filter(|(name, _)| name != "frame");
        let features: Vec<&str> = attributes.map(|(_, value)| value.as_str()).collect();
        // Only a node without a word, such as an elided verb, names its form.
        let is_said = vertex.attribute("form").is_empty() && !lemma.is_empty();
        let silent = flag(!is_said, "elided");
        let relation = if role.contains(":poss") || role.contains(":relcl") || role.contains(":prt")
        {
            role
        } else {
            base(role)
        };
        let tags = [joined(&[&joined(&features), base(role)]), tag.into()];
        Description {
            name: lemma.into(),
            lemma: flag(is_said, lemma).into(),
            tags,
            link: [role, relation, relation, relation].map(Label::from),
            head: [
                joined(&[lemma, tag, relation, mood, silent]),
                joined(&[closed, tag, relation, mood, silent]),
                joined(&[closed, tag, mood, silent]),
                joined(&[class, silent]),
            ],
            kind: [
                joined(&[closed, tag, asks, &markers]),
                joined(&[closed, tag, asks, &markers]),
                joined(&[closed, tag, asks]),
                joined(&[class, asks]),
            ],
            cues: Cues {
                role: cue(&joined(&[relation, flag(relation == "punct", lemma), asks])),
                class: cue(tag),
                word: cue(&joined(&[lemma, tag])),
                state: cue(&joined(&[class, relation, mood])),
                marker: cue(&joined(&[&markers, &marks])),
                size: 0,
            },
            ..Description::default()
        }
    }
}
