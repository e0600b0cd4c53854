//! Names. Grammars and language models see only their types, so any listed name can stand in.

mod learn;

use std::collections::BTreeMap;

use semtrans_graph::{Label, Symbol, SymbolTable, quote, unquote};
use semtrans_text::{is_punctuation, tokenize};
use serde::{Deserialize, Serialize};

use crate::bundle::split_value;

/// A line of an entity list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entity {
    pub phrase: String,
    pub kind: String,
    pub name: String,
}

/// How graphs write the names of one type.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Slot {
    pub kind: String,
    /// All of the label before the name.
    prefix: String,
    is_quoted: bool,
    /// Whether every name is a number, so that any number is one.
    is_numeric: bool,
    /// Whether a name that its list gives in lower case is written with capitals.
    pub is_capitalised: bool,
    /// The placeholders in graphs and in sentences. A type with one name has none: its phrases
    /// are ordinary words, since they differ in how they are used.
    pub placeholders: Option<(Symbol, Symbol)>,
}

impl Slot {
    pub fn stands_for(&self, label: Option<Symbol>) -> bool {
        self.placeholders.is_some_and(|(placeholder, _)| Some(placeholder) == label)
    }

    pub fn label(&self, name: &str) -> Label {
        let value = if self.is_quoted { quote(name) } else { name.to_owned() };
        format!("{}{value}", self.prefix).into()
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Names {
    entities: Vec<Entity>,
    pub slots: Vec<Slot>,
    /// Entities by [`phrase_key`].
    by_phrase: BTreeMap<String, Vec<u32>>,
    /// Entities by [`name_key`], the most used phrase first.
    by_name: BTreeMap<String, Vec<u32>>,
    /// In tokens, however the phrase is split.
    longest_phrase: usize,
}

/// A phrase without case, spaces or punctuation.
fn phrase_key<S: AsRef<str>>(tokens: &[S]) -> String {
    let characters = tokens.iter().flat_map(|token| token.as_ref().chars());
    characters
        .filter(|c| !is_punctuation(c.encode_utf8(&mut [0; 4])))
        .flat_map(char::to_lowercase)
        .collect()
}

fn name_key(value: &str) -> String {
    unquote(value).to_lowercase().replace('_', " ")
}

fn is_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.parse::<f64>().is_ok()
}

/// A phrase of a sentence, read as a name.
#[derive(Clone, Debug)]
pub struct Mention {
    pub tokens: std::ops::Range<usize>,
    pub slot: usize,
    pub label: Label,
}

impl Names {
    /// Whether names that were read from a file refer only to what is there.
    pub fn fit(&self, labels: &SymbolTable, words: &SymbolTable) -> bool {
        let mut entities = self.by_phrase.values().chain(self.by_name.values()).flatten();
        let mut placeholders = self.slots.iter().filter_map(|slot| slot.placeholders);
        entities.all(|&entity| (entity as usize) < self.entities.len())
            && placeholders
                .all(|(label, word)| label.index() < labels.len() && word.index() < words.len())
    }

    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    fn slots_of<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = (usize, &'a Slot)> {
        self.slots.iter().enumerate().filter(move |(_, slot)| slot.kind == kind)
    }

    /// The listed entities that the lower-case `tokens` spell, with where they stand.
    fn listed_in(&self, tokens: &[String]) -> Vec<(std::ops::Range<usize>, u32)> {
        let mut found = Vec::new();
        for start in (0..tokens.len()).filter(|&start| !is_punctuation(&tokens[start])) {
            let mut key = String::new();
            for end in start + 1..=tokens.len().min(start.saturating_add(self.longest_phrase)) {
                key += &phrase_key(&tokens[end - 1..end]);
                let from_here =
                    (std::ops::Bound::Included(key.as_str()), std::ops::Bound::Unbounded);
                match self.by_phrase.range::<str, _>(from_here).next() {
                    Some((phrase, entities))
                        if *phrase == key && !is_punctuation(&tokens[end - 1]) =>
                    {
                        found.extend(entities.iter().map(|&entity| (start..end, entity)));
                    }
                    Some((phrase, _)) if phrase.starts_with(&key) => {}
                    _ => break,
                }
            }
        }
        found
    }

    /// Every way to read a part of `tokens` as a name.
    pub fn mentions(&self, tokens: &[String]) -> Vec<Mention> {
        let mut mentions = Vec::new();
        for (tokens, entity) in self.listed_in(tokens) {
            let Entity { kind, name, .. } = &self.entities[entity as usize];
            let mention = |(slot, s): (usize, &Slot)| Mention {
                tokens: tokens.clone(),
                slot,
                label: s.label(name),
            };
            mentions.extend(self.slots_of(kind).map(mention));
        }
        for (at, token) in tokens.iter().enumerate().filter(|(_, token)| is_number(token)) {
            for (slot, numeric) in self.slots.iter().enumerate().filter(|(_, slot)| slot.is_numeric)
            {
                if !mentions.iter().any(|known| known.tokens == (at..at + 1) && known.slot == slot)
                {
                    mentions.push(Mention {
                        tokens: at..at + 1,
                        slot,
                        label: numeric.label(token),
                    });
                }
            }
        }
        mentions
    }

    /// The slots that an edge on one node can fill, each with its phrase, and whether the name
    /// is known. An unknown one is copied.
    pub fn wordings(&self, label: &str) -> (Vec<(&Slot, String)>, bool) {
        let (prefix, value) = split_value(label);
        let slots =
            self.slots.iter().filter(|slot| slot.prefix == prefix && slot.placeholders.is_some());
        let named = self.by_name.get(&name_key(value)).map_or(&[][..], Vec::as_slice);
        let phrase = |slot: &Slot| {
            let mut entities = named.iter().map(|&entity| &self.entities[entity as usize]);
            entities.find(|entity| entity.kind == slot.kind).map(|entity| entity.phrase.clone())
        };
        let listed: Vec<_> = slots.clone().filter_map(|slot| Some((slot, phrase(slot)?))).collect();
        if !listed.is_empty() || prefix.is_empty() {
            return (listed, true);
        }
        let is_known = is_number(value) && slots.clone().any(|slot| slot.is_numeric);
        let copy = unquote(value).replace('_', " ");
        (
            slots.filter(|_| !copy.trim().is_empty()).map(|slot| (slot, copy.clone())).collect(),
            is_known,
        )
    }

    /// The lower-case tokens of every phrase that can be used, with its slot and name.
    pub fn phrases(&self) -> impl Iterator<Item = (Vec<String>, &Slot, &str)> {
        self.entities.iter().flat_map(|entity| {
            let tokens = tokenize(&entity.phrase.to_lowercase());
            self.slots_of(&entity.kind)
                .map(move |(_, slot)| (tokens.clone(), slot, entity.name.as_str()))
        })
    }
}
