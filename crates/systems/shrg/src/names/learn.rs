//! Works out from the examples how each type of name appears in graphs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use semtrans_graph::{Graph, unquote};
use semtrans_learn::Corpus;
use semtrans_text::{Style, is_unspaced, tokenize};

use super::{Entity, Mention, Names, Slot, is_number, name_key, phrase_key};
use crate::bundle::{readable, split_value};

/// The prefix and value of each edge on one node, with its index.
fn values(graph: &Graph) -> impl Iterator<Item = (usize, &str, &str)> {
    let unary = graph.edges().iter().enumerate().filter(|(_, edge)| edge.nodes.len() == 1);
    unary.map(|(index, edge)| (index, split_value(&edge.label).0, split_value(&edge.label).1))
}

impl Names {
    pub fn listing(entities: &[Entity]) -> Self {
        let mut names = Self::default();
        entities.iter().for_each(|entity| names.list(entity.clone()));
        names
    }

    fn list(&mut self, entity: Entity) {
        let tokens = tokenize(&entity.phrase);
        let key = phrase_key(&tokens);
        let is_same = |&other: &u32| {
            let other = &self.entities[other as usize];
            (&other.kind, &other.name) == (&entity.kind, &entity.name)
        };
        if key.is_empty() || self.by_phrase.get(&key).is_some_and(|known| known.iter().any(is_same))
        {
            return;
        }
        let pieces = tokens.len() + key.chars().filter(|&c| is_unspaced(c)).count();
        self.longest_phrase = self.longest_phrase.max(2 * pieces + 1);
        self.by_phrase.entry(key).or_default().push(self.entities.len() as u32);
        self.by_name.entry(name_key(&entity.name)).or_default().push(self.entities.len() as u32);
        self.entities.push(entity);
    }

    /// Cuts the phrases of the graph's names out of runs of unspaced script.
    pub fn isolate(&self, tokens: &mut Vec<String>, graph: &Graph) {
        for (_, _, value) in values(graph) {
            let named = self.by_name.get(&name_key(value)).into_iter().flatten();
            let mut phrases: Vec<String> =
                named.map(|&e| phrase_key(&tokenize(&self.entities[e as usize].phrase))).collect();
            phrases.push(name_key(value));
            phrases.retain(|phrase| !phrase.is_empty());
            phrases.sort_by_key(|phrase| Reverse(phrase.len()));
            let Some(phrase) = phrases.iter().find(|p| tokens.concat().contains(p.as_str())) else {
                continue;
            };
            let is_inside =
                |t: &String| t.contains(is_unspaced) && t.contains(phrase) && !self.is_phrase(t);
            if let Some(at) = tokens.iter().position(is_inside).filter(|_| !tokens.contains(phrase))
            {
                let token = tokens[at].clone();
                let (before, after) = token.split_once(phrase.as_str()).unwrap_or_default();
                tokens.splice(
                    at..=at,
                    [before, phrase, after].into_iter().filter(|s| !s.is_empty()).map(Into::into),
                );
            }
        }
    }

    pub fn is_phrase(&self, token: &str) -> bool {
        self.by_phrase.contains_key(token)
    }

    /// Finds the slots, lists the constants that sentences spell out, and ranks phrases by use.
    pub fn learn(&mut self, pairs: &[(&[String], &Graph)], style: &Style, corpus: &mut Corpus) {
        self.find_slots(pairs);
        for (tokens, graph) in pairs {
            self.list_literals(tokens, graph);
        }
        let mut uses = vec![0u32; self.entities.len()];
        let mut capitals = vec![0; self.slots.len()];
        for (tokens, graph) in pairs {
            for (_, mention) in self.link(tokens, graph) {
                capitals[mention.slot] +=
                    if style.capitalises_name(&tokens[mention.tokens.start]) { 1 } else { -1 };
                let named = self.by_phrase.get(&phrase_key(&tokens[mention.tokens]));
                named.into_iter().flatten().for_each(|&entity| uses[entity as usize] += 1);
            }
        }
        self.by_name
            .values_mut()
            .for_each(|named| named.sort_by_key(|&e| Reverse(uses[e as usize])));
        for (slot, capitals) in self.slots.iter_mut().zip(capitals) {
            slot.is_capitalised = capitals > 0;
            let of_kind = self.entities.iter().filter(|entity| entity.kind == slot.kind);
            let names: BTreeSet<&str> = of_kind.map(|entity| entity.name.as_str()).collect();
            if names.len() > 1 {
                let placeholder = format!("<{}>", slot.kind.replace(char::is_whitespace, "_"));
                let label = corpus.labels.intern(&format!("{}{placeholder}", slot.prefix));
                slot.placeholders = Some((label, corpus.words.intern(&placeholder)));
                slot.is_numeric = names.iter().all(|name| is_number(name));
            }
        }
    }

    /// Gives each prefix the fewest types that explain its names: "mississippi" alone cannot say
    /// whether `riverid` takes rivers or states, but its other names can.
    fn find_slots(&mut self, pairs: &[(&[String], &Graph)]) {
        let mut explained: BTreeMap<&str, BTreeMap<String, BTreeSet<&str>>> = BTreeMap::new();
        for (tokens, graph) in pairs {
            for (_, entity) in self.listed_in(tokens) {
                let entity = &mut self.entities[entity as usize];
                let key = name_key(&entity.name);
                for (_, prefix, value) in values(graph).filter(|(.., value)| name_key(value) == key)
                {
                    explained
                        .entry(prefix)
                        .or_default()
                        .entry(entity.kind.clone())
                        .or_default()
                        .insert(value);
                    entity.name = unquote(value);
                }
            }
        }
        for (prefix, mut kinds) in explained {
            let merit = |(kind, values): (&String, &BTreeSet<&str>)| {
                (values.len(), prefix.contains(kind.as_str()))
            };
            while let Some((kind, values)) =
                kinds.iter().max_by_key(|&k| merit(k)).filter(|k| !k.1.is_empty())
            {
                let (kind, values) = (kind.clone(), values.clone());
                let is_quoted = values.iter().any(|value| value.starts_with('"'));
                self.add_slot(kind, prefix, is_quoted);
                kinds
                    .values_mut()
                    .for_each(|others| others.retain(|value| !values.contains(value)));
            }
        }
    }

    fn add_slot(&mut self, kind: String, prefix: &str, is_quoted: bool) {
        self.slots.push(Slot {
            kind,
            prefix: prefix.into(),
            is_quoted,
            is_numeric: false,
            is_capitalised: false,
            placeholders: None,
        });
    }

    /// A constant that the sentence spells out is a name, whether or not a list says so.
    fn list_literals(&mut self, tokens: &[String], graph: &Graph) {
        let linked = self.link(tokens, graph);
        for (_, prefix, value) in
            values(graph).filter(|(e, ..)| linked.iter().all(|link| link.0 != *e))
        {
            let is_quoted = value.starts_with('"');
            let phrase = unquote(value).replace('_', " ");
            let spelled = tokenize(&phrase.to_lowercase());
            let is_constant = is_number(value) || (is_quoted && !prefix.is_empty());
            if !is_constant
                || spelled.is_empty()
                || !tokens.windows(spelled.len()).any(|part| part == spelled)
            {
                continue;
            }
            let fits = |slot: &&Slot| slot.prefix == prefix && slot.is_quoted == is_quoted;
            let listed = self
                .slots
                .iter()
                .find(fits)
                .filter(|_| !prefix.is_empty())
                .map(|slot| slot.kind.clone());
            let kind = listed.unwrap_or_else(|| match prefix {
                "" => "number".to_owned(),
                _ => readable(prefix).replace(':', "").trim().replace(' ', "-"),
            });
            if !self.slots.iter().filter(fits).any(|slot| slot.kind == kind) {
                self.add_slot(kind.clone(), prefix, is_quoted);
            }
            self.list(Entity { phrase, kind, name: unquote(value) });
        }
    }

    /// Pairs edges with the mentions that name them, the longest first, one to one.
    pub fn link(&self, tokens: &[String], graph: &Graph) -> Vec<(usize, Mention)> {
        let mut mentions = self.mentions(tokens);
        mentions.sort_by_key(|mention| Reverse(mention.tokens.len()));
        let mut links: Vec<(usize, Mention)> = Vec::new();
        for mention in mentions {
            let overlaps = |other: &Mention| {
                other.tokens.start < mention.tokens.end && mention.tokens.start < other.tokens.end
            };
            let edge = values(graph).map(|(edge, ..)| edge).find(|&edge| {
                graph.edges()[edge].label == mention.label
                    && links.iter().all(|l| l.0 != edge && !overlaps(&l.1))
            });
            links.extend(edge.map(|edge| (edge, mention)));
        }
        links
    }
}
