//! Counts the rules that derive a treebank.
//!
//! Each dependent is counted twice: by its relation alone, and by its relation with its *kind*,
//! such as `det^the` or `nmod^PP^of`. Fine states order what was seen often, and coarse ones the rest.

use std::io::{self, Write};

use rustc_hash::FxHashMap;
use semtrans_graph::Label;

use super::Treebank;
use super::rules::{Operation, Rule, START, Table};
use super::structure::{Analyser, Shape, Unit};
use super::treebank::{Phrase, depths, form};
use crate::fourlang::{self, Link, Word};
use crate::wildcard;

const GROUP: &str = "GROUP";
/// The share of a dependent's count that goes to its relation alone.
const COARSE: f64 = 0.2;
/// The share that lets a dependent follow any other.
const ANY_ORDER: f64 = 0.02;
/// The share that lets a relation take any kind of dependent.
const ANY_KIND: f64 = 0.01;
/// What a dependency counts if the phrase tree, which is followed, disagrees with it.
const DISPUTED: f64 = 0.1;
/// A fine rule with a lower count is dropped.
const MIN_COUNT: f64 = 1.0;
/// From this frequency on, a word that is no noun or verb is a kind of its own.
const FREQUENT: usize = 10;
/// Words up to this frequency also count for their narrow and their wide wildcard.
const RARE: usize = 2;
const WILDCARD_SHARES: [f64; 2] = [0.5, 0.01];

/// Writes the grammar as an `.irtg` file, and returns the number of its rules.
pub fn write_grammar(treebank: &Treebank, out: &mut dyn Write) -> io::Result<usize> {
    let mut frequencies: FxHashMap<Label, usize> = FxHashMap::default();
    for row in treebank.0.iter().flat_map(|(_, sentence)| sentence.words()) {
        *frequencies.entry(row.form.clone()).or_default() += 1;
    }
    let mut table = Table::default();
    for (phrase, sentence) in &treebank.0 {
        let words = &fourlang::words(sentence);
        let Some(depths) = depths(words) else { continue };
        let unit = Analyser { words, depths }.unit(phrase);
        Counter { words, frequencies: &frequencies, table: &mut table }.count(&unit);
    }
    table.prune(MIN_COUNT);
    table.write(out)
}

/// A state that derives a unit, with its share of the unit's count.
#[derive(Clone)]
struct Variant {
    state: Label,
    /// What the unit is to its head.
    kind: Label,
    share: f64,
    is_coarse: bool,
}

/// How a unit was counted.
struct Counted {
    variants: Vec<Variant>,
    /// The class of the head's tag.
    class: &'static str,
    /// Whether the 4lang graph has the source `mark`.
    is_marked: bool,
}

struct Counter<'a> {
    words: &'a [Word<'a>],
    frequencies: &'a FxHashMap<Label, usize>,
    table: &'a mut Table,
}

/// A state that derives a dependent with the edge to its head.
struct Slot {
    name: String,
    /// `None` for the state that is known by its relation alone.
    kind: Option<Label>,
    share: f64,
}

fn mark(is_marked: bool) -> &'static str {
    if is_marked { "+" } else { "" }
}

fn class(tag: &str) -> &'static str {
    match tag {
        "NN" | "NNS" => "N",
        "NNP" | "NNPS" => "NNP",
        "CD" => "CD",
        tag if tag.starts_with("VB") => "V",
        tag if tag.starts_with("JJ") => "J",
        _ => "X",
    }
}

impl Counter<'_> {
    fn add(
        &mut self,
        lhs: &str,
        operation: &Operation,
        children: &[&Label],
        count: f64,
        is_essential: bool,
    ) {
        let children = children.iter().copied().cloned().collect();
        self.table.add(
            Rule { lhs: lhs.into(), operation: operation.clone(), children },
            count,
            is_essential,
        );
    }

    fn count(&mut self, unit: &Unit) -> Counted {
        match &unit.shape {
            Shape::Word(phrase) => self.word(&phrase.category, unit.head),
            Shape::Built(phrase, parts) => self.phrase(*phrase, parts),
        }
    }

    /// A word has one state as a head, and a finer one as a dependent.
    fn word(&mut self, tag: &Label, position: usize) -> Counted {
        let word = &self.words[position];
        let (frequency, form) = (self.frequencies[&word.row.form], form(word));
        let wildcards: Vec<Label> = wildcard::matching(&form).collect();
        let shape = wildcards[0].trim_matches('_');
        let is_open_class = matches!(word.row.upos.as_str(), "NOUN" | "PROPN" | "VERB");
        let is_frequent = frequency >= FREQUENT && !is_open_class;
        let kind: Label = format!("{tag}^{}", if is_frequent { &form } else { shape }).into();
        let state: Label = format!("{tag}/word").into();
        let mut entries = vec![(form.clone(), word.concept().into(), 1.0)];
        if frequency <= RARE {
            entries.extend(
                wildcards
                    .iter()
                    .zip(WILDCARD_SHARES)
                    .map(|(w, share)| (w.clone(), w.clone(), share)),
            );
        }
        for (form, concept, count) in entries {
            let operation = Operation::Word { tag: tag.clone(), form, concept };
            self.add(&state, &operation, &[], count, true);
            self.add(&kind, &operation, &[], count, true);
        }
        let variants = vec![Variant { state, kind, share: 1.0, is_coarse: true }];
        Counted { variants, class: class(tag), is_marked: false }
    }

    fn phrase(&mut self, phrase: Option<&Phrase>, parts: &[Unit]) -> Counted {
        let category = phrase.map_or(GROUP, |phrase| &phrase.category);
        let mut counted = self.count(&parts[0]);
        for dependent in &parts[1..] {
            counted = self.attach(category, &parts[0], counted, dependent);
        }
        let Some(phrase) = phrase else { return counted };
        let bracket = Operation::Bracket(phrase.category.clone());
        let is_start = phrase.noun_phrase_root(self.words).is_some();
        for variant in &mut counted.variants {
            let state: Label = if parts.len() == 1 {
                variant.kind = format!("{category}{}", mark(counted.is_marked)).into();
                format!("[{category}/{}{}]", counted.class, mark(counted.is_marked)).into()
            } else {
                format!("[{}]", variant.state).into()
            };
            self.add(&state, &bracket, &[&variant.state], variant.share, true);
            if is_start {
                let operation = if counted.is_marked { Operation::Unmark } else { Operation::Same };
                self.add(START, &operation, &[&state], variant.share, variant.is_coarse);
            }
            variant.state = state;
        }
        counted
    }

    /// Counts the rules from the states of a dependent, `below`, to its slots.
    fn slots(&mut self, dependent: &Unit, below: &Counted, link: Link, trust: f64) -> Vec<Slot> {
        let relation = &self.words[dependent.head].row.deprel;
        let depend = Operation::Depend(relation.clone(), link);
        let role = format!(":{relation}{}", mark(link == Link::Marker));
        let any: Label = format!("ANY{}", mark(link == Link::Marked)).into();
        let mut slots = vec![Slot { name: role.clone(), kind: None, share: COARSE }];
        for &Variant { ref state, ref kind, share, is_coarse } in &below.variants {
            let mut kind = kind.clone();
            if !matches!(dependent.shape, Shape::Word(_)) {
                self.add(&kind, &Operation::Same, &[state], share, true);
            }
            if below.is_marked && link != Link::Marked {
                let unmarked = format!("{kind}-");
                self.add(&unmarked, &Operation::Unmark, &[&kind], share, true);
                kind = unmarked.into();
            }
            let name = format!("{role}^{kind}");
            self.add(&any, &Operation::Same, &[&kind], share, true);
            self.add(&role, &depend, &[&any], share * trust * ANY_KIND, true);
            self.add(&role, &depend, &[&kind], share * trust, is_coarse);
            self.add(&name, &depend, &[&kind], share * trust, false);
            slots.push(Slot { name, kind: Some(kind), share: share * (1.0 - COARSE) });
        }
        slots
    }

    /// Counts the rules that add `dependent` to what has been built round `head` so far.
    fn attach(&mut self, category: &str, head: &Unit, inner: Counted, dependent: &Unit) -> Counted {
        let word = &self.words[dependent.head];
        let is_left = dependent.words.start < head.words.start;
        let below = self.count(dependent);
        let trust = if word.head == Some(head.head) { 1.0 } else { DISPUTED };
        let link = match word.link {
            Link::Marked if !below.is_marked => Link::Edges("0", None),
            Link::Marker if inner.is_marked => Link::Dropped,
            link => link,
        };
        let (class, is_marked) = (inner.class, inner.is_marked || link == Link::Marker);
        let spine = |is_marked| {
            format!("{category}/{class}{}{}", mark(is_marked), if is_left { '<' } else { '>' })
        };
        let any_before = Label::from(spine(inner.is_marked));
        for before in &inner.variants {
            self.add(
                &any_before,
                &Operation::Same,
                &[&before.state],
                before.share * trust,
                before.is_coarse,
            );
        }

        let attach = Operation::Attach { is_left };
        let outer = if category == GROUP { format!("{GROUP}/{class}") } else { category.into() };
        let mut variants = Vec::new();
        for Slot { name, kind, share } in self.slots(dependent, &below, link, trust) {
            let (state, slot, is_coarse) =
                (spine(is_marked) + &name, Label::from(name), kind.is_none());
            for before in &inner.variants {
                let count = share * before.share * trust;
                self.add(
                    &state,
                    &attach,
                    &[&slot, &before.state],
                    count,
                    is_coarse && before.is_coarse,
                );
            }
            if is_coarse {
                self.add(&state, &attach, &[&slot, &any_before], share * trust * ANY_ORDER, true);
            }
            // A phrase is known by the function word that opens it.
            let relation = word.row.deprel.as_str();
            let opener = match (kind, &dependent.shape) {
                _ if !is_left || !matches!(relation, "case" | "cc" | "mark" | "punct") => {
                    String::new()
                }
                (Some(kind), Shape::Word(_)) => format!("^{kind}"),
                _ => format!("^{relation}"),
            };
            let kind = format!("{outer}{}{opener}", mark(is_marked)).into();
            variants.push(Variant { state: state.into(), kind, share, is_coarse });
        }
        Counted { variants, class, is_marked }
    }
}
