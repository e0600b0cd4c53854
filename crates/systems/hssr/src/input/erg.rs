//! What the predicates of DELPH-IN grammars tell, and the changes to a DMRS that make it follow
//! the words more closely. Where a grammar names things otherwise than the ERG, less is changed.

use semtrans_formats::delphin::visible_characters;
use semtrans_graph::Label;

use super::network::{Link, Network, Vertex};
use super::spanning::Cost;

/// The attribute that a folded quantifier leaves on its noun.
pub const QUANTIFIER: &str = "quantifier";
/// The attribute that a folded subject leaves on its verb.
pub const UNSAID: &str = "unsaid";
/// The label of the link from a predicate to the modal, negation or adverb that outscoped it.
/// It starts with `^` like the role of any other modifier.
pub const OPERATOR: &str = "^OP";

/// The parts of a predicate such as `_look_v_up`.
#[derive(Default)]
pub struct Predicate<'v> {
    /// `None` for a predicate of the grammar's own that has no constant.
    pub lemma: Option<Label>,
    /// The part of speech, or the whole of a predicate of the grammar's own.
    pub class: &'v str,
    /// Empty if it is only a number.
    pub sense: &'v str,
    /// Whether the lemma is a word as it was written.
    pub is_inflected: bool,
}

impl<'v> Predicate<'v> {
    pub fn of(vertex: &'v Vertex) -> Self {
        let carg = Some(vertex.attribute("carg")).filter(|carg| !carg.is_empty()).map(spaced);
        let Some(name) = vertex.concept.strip_prefix('_') else {
            return Self { lemma: carg, class: &vertex.concept, ..Self::default() };
        };
        if let Some((word, tag)) = name.strip_suffix("_u_unknown").and_then(|n| n.rsplit_once('/'))
        {
            let class = match tag.bytes().next() {
                Some(b'j' | b'r') => "a",
                Some(b'v') => "v",
                _ => "n",
            };
            return Self {
                lemma: Some(without_markup(word)),
                class,
                sense: "",
                is_inflected: true,
            };
        }
        let mut parts = name.splitn(3, '_');
        let [lemma, class, sense] = [(); 3].map(|()| parts.next().unwrap_or_default());
        let sense = sense.trim_matches(|c: char| c.is_ascii_digit());
        Self { lemma: carg.or_else(|| Some(spaced(lemma))), class, sense, is_inflected: false }
    }

    /// Whether it is an adjective that is short enough to take its degree as an ending.
    pub fn is_short_adjective(&self) -> bool {
        let is_short = |lemma: &Label| lemma.len() <= if lemma.ends_with('y') { 7 } else { 5 };
        self.class == "a" && self.lemma.as_ref().is_some_and(is_short)
    }

    /// The degree that it puts an adjective in, if any.
    pub fn degree(&self) -> Option<&'static str> {
        match self.class {
            "comp" | "more_comp" => Some("comparative"),
            "superl" | "most_superl" => Some("superlative"),
            _ => None,
        }
    }
}

/// `at+least` is two words, but `c++` is one.
fn spaced(lemma: &str) -> Label {
    let is_joined = lemma.contains(['+', '_']) && lemma.trim_matches(['+', '_']) == lemma;
    if is_joined { without_markup(&lemma.replace(['+', '_'], " ")) } else { without_markup(lemma) }
}

/// A word that the grammar copied from its input can hold some of that input's markup.
fn without_markup(word: &str) -> Label {
    if !word.contains(['⌊', '⌋']) {
        return word.into();
    }
    word.chars()
        .zip(visible_characters(word))
        .filter_map(|(letter, is_visible)| is_visible.then_some(letter))
        .collect()
}

pub fn is_tensed(vertex: &Vertex) -> bool {
    !matches!(vertex.attribute("TENSE"), "" | "untensed")
}

/// Folds a quantifier into its noun if it is covert, or if the two make one word ("who").
pub fn fold_quantifiers(network: &mut Network) {
    let restrictions = network.links.iter().filter(|link| link.label.starts_with("RSTR/"));
    for (quantifier, noun) in restrictions.map(|link| (link.from, link.to)).collect::<Vec<_>>() {
        let name = network.vertices[quantifier].concept.clone();
        let is_covert = !name.starts_with('_')
            && !matches!(
                &*name,
                "which_q" | "free_relative_q" | "free_relative_ever_q" | "every_q" | "some_q"
            );
        let host = &network.vertices[noun];
        let is_fused = matches!(
            &*host.concept,
            "person" | "thing" | "place_n" | "time_n" | "reason" | "manner" | "abstr_deg"
        );
        if (is_covert || is_fused) && degree(network, quantifier) == 1 && quantifier != noun {
            network.vertices[noun].attributes.push((QUANTIFIER.into(), name));
            network.fold(quantifier, noun);
        }
    }
}

/// Folds the pronoun that is never said, the subject of a command, into its verbs.
pub fn fold_unsaid_subjects(network: &mut Network) {
    for pronoun in 0..network.vertices.len() {
        if network.vertices[pronoun].attribute("PT") != "zero" {
            continue;
        }
        let links = network.links.iter().filter(|link| link.to == pronoun && link.from != pronoun);
        let verbs: Vec<(usize, Label)> =
            links.map(|link| (link.from, link.label.clone())).collect();
        if let Some(&(host, _)) = verbs.first() {
            network.fold(pronoun, host);
        }
        for (verb, role) in verbs {
            network.vertices[verb].attributes.push((UNSAID.into(), role));
        }
    }
}

fn degree(network: &Network, vertex: usize) -> usize {
    network.links.iter().filter(|link| link.from == vertex || link.to == vertex).count()
}

/// Makes each modal, negation, raising verb and scopal adverb depend on what it outscopes. Its
/// word stands among that predicate's arguments, where no rule above them could put it.
pub fn lower_operators(network: &mut Network) {
    let scopes: Vec<Option<usize>> =
        (0..network.vertices.len()).map(|v| scope(network, v)).collect();
    let innermost = |operator: usize| {
        let chain = std::iter::successors(Some(operator), |&vertex| scopes[vertex]);
        // Operators that outscope each other are left as they are.
        chain.take(scopes.len() + 1).find(|&vertex| scopes[vertex].is_none()).unwrap_or(operator)
    };
    let heads: Vec<usize> = (0..scopes.len()).map(innermost).collect();
    for link in &mut network.links {
        let is_lowered = heads[link.from] != link.from;
        let modifies =
            link.label == "ARG1/EQ" && Predicate::of(&network.vertices[link.from]).sense == "deg";
        if is_lowered && link.label != "MOD/EQ" {
            (link.from, link.to, link.label) = (heads[link.from], link.from, OPERATOR.into());
        } else if !modifies {
            (link.from, link.to) = (heads[link.from], heads[link.to]);
        }
    }
    for (operator, &head) in heads.iter().enumerate() {
        let is_top = std::mem::take(&mut network.vertices[operator].is_top);
        network.vertices[head].is_top |= is_top;
    }
}

/// The vertex that `operator` outscopes, if it is one that is lowered.
fn scope(network: &Network, operator: usize) -> Option<usize> {
    let mut arguments = network.outgoing(operator).filter(|link| link.label != "MOD/EQ");
    let link = arguments.next().filter(|link| matches!(&*link.label, "ARG1/H" | "ARG1/HEQ"))?;
    let (vertex, below) = (&network.vertices[operator], &network.vertices[link.to]);
    let is_operator = match Predicate::of(vertex).class {
        "neg" => true,
        "a" => !is_tensed(vertex),
        "v" => !is_tensed(below),
        _ => false,
    };
    (is_operator && arguments.next().is_none()).then_some(link.to)
}

/// Scopal arguments and modifiers come first, so that a shared noun goes to the highest predicate.
pub fn cost(link: &Link, is_forward: bool) -> Cost {
    let level = match (&*link.label, is_forward) {
        ("MOD/EQ", false) => 3,
        ("MOD/EQ", true) => 5,
        (label, true) if label.ends_with("/NEQ") => 2,
        (label, false) if label.ends_with("/NEQ") => 4,
        (_, true) => 0,
        (_, false) => 1,
    };
    Cost { level, depth_first: level == 1 }
}
