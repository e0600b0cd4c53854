//! Writes a candidate out: its tokens, its text and its derivation.

use rustc_hash::FxHashSet;
use semtrans_decode::{Decoded, Feature, Generated, Realisation};
use semtrans_forest::{Derivation, Merge};
use semtrans_grammar::{Piece, Trace};
use semtrans_graph::Symbol;
use semtrans_text::capitalised;

use super::ranking::{Candidate, Job};
use super::weights::Term;
use crate::bundle::readable;
use crate::lexicon::Lexicon;
use crate::show;

/// Between the last string that was ranked and the first that was not.
const GAP: f64 = 1.0;

impl Job<'_> {
    /// The shortlist in the order of its ranking, then further strings in that of the search.
    pub fn generate(&self, lexicon: &Lexicon) -> Generated {
        let mut found = self.search();
        let lattice = found.lattice(|word| self.spelling(word).0.to_lowercase());
        let shortlist = self.rank(&mut found.strings);
        let ranked = shortlist
            .iter()
            .map(|each| self.realise(each, self.weights.ranking.terms(&each.features), lexicon));
        let mut realisations = Vec::new();
        self.extend(&mut realisations, ranked);
        self.list_behind(&mut realisations, found.strings, lexicon);
        Generated { realisations, lattice }
    }

    /// Adds strings that were not ranked. They have the terms of the search, and one that puts
    /// them behind the others.
    pub fn list_behind(&self, list: &mut Vec<Realisation>, more: Vec<Decoded>, lexicon: &Lexicon) {
        let (last, mut offset) = (list.last().map_or(0.0, Realisation::score), None);
        let listed: FxHashSet<String> = list.iter().map(|each| each.text.clone()).collect();
        let unranked = more.into_iter().filter_map(|decoded| {
            let candidate = self.candidate(decoded);
            let terms = self.weights.search.terms(&candidate.features[..Term::IN_SEARCH]);
            let mut new = self.realise(&candidate, terms, lexicon);
            (!listed.contains(&new.text)).then(|| {
                let value = *offset.get_or_insert(last - GAP - new.score());
                new.features.push(Feature { name: "not_ranked".into(), value, weight: 1.0 });
                new
            })
        });
        self.extend(list, unranked);
    }

    /// Up to `k`. Strings that differ only in where their words are split read the same.
    fn extend(&self, list: &mut Vec<Realisation>, more: impl Iterator<Item = Realisation>) {
        let mut texts: FxHashSet<String> = list.iter().map(|each| each.text.clone()).collect();
        let new = more.filter(|each| !each.tokens.is_empty() && texts.insert(each.text.clone()));
        list.extend(new.take(self.request.k.saturating_sub(list.len())));
    }

    /// The word's text, and whether it is a name of a type that takes capitals.
    fn spelling(&self, word: Symbol) -> (&str, bool) {
        let words = &self.guidance.generator.grammar.words;
        match word.index().checked_sub(words.len()) {
            Some(name) => {
                let name = &self.guidance.parsed.names[name];
                (&name.phrase, name.is_capitalised)
            }
            None => (&words[word], false),
        }
    }

    pub fn tokens(&self, candidate: &Candidate) -> Vec<String> {
        let words = candidate
            .decoded
            .words
            .iter()
            .flat_map(|&word| self.spelling(word).0.split_whitespace());
        words.map(str::to_lowercase).collect()
    }

    fn realise(
        &self,
        candidate: &Candidate,
        features: Vec<Feature>,
        lexicon: &Lexicon,
    ) -> Realisation {
        let cased = candidate.decoded.words.iter().flat_map(|&word| {
            let (text, is_capitalised) = self.spelling(word);
            let needs_capitals = is_capitalised && !text.contains(char::is_uppercase);
            text.split_whitespace().map(move |token| {
                if needs_capitals { capitalised(token) } else { token.to_owned() }
            })
        });
        let parsed = self.guidance.parsed;
        let mut trace = match self.request.explain {
            true => self.trace(&candidate.decoded.derivation, &mut 0),
            false => Trace::default(),
        };
        trace.glue |= parsed.is_glued;
        let label = |&edge: &usize| readable(&parsed.bundled.graph.edges()[edge].label).to_string();
        Realisation {
            tokens: self.tokens(candidate),
            text: lexicon.style.write(&cased.collect::<Vec<_>>(), self.request.mark),
            features,
            trace,
            unknown: parsed.unknown.iter().map(label).collect(),
        }
    }

    fn trace(&self, derivation: &Derivation, position: &mut usize) -> Trace {
        let Some((rule, edges)) = self.step(derivation.edge) else {
            let mut children: Vec<Trace> =
                derivation.children.iter().map(|child| self.trace(child, position)).collect();
            let whole = children.pop_if(|_| !self.guidance.parsed.is_glued);
            return whole.unwrap_or(Trace {
                category: "glue".into(),
                glue: true,
                children,
                ..Trace::default()
            });
        };
        let mut trace = show::step(&self.guidance.generator.grammar, rule);
        trace.edges = edges
            .iter()
            .flat_map(|&edge| self.guidance.parsed.bundled.parts[edge as usize].clone())
            .collect();
        for piece in self.wordings.pieces(derivation.edge) {
            match *piece {
                Piece::Child(child) => {
                    trace.children.push(self.trace(&derivation.children[child as usize], position))
                }
                Piece::Word(word) => {
                    let length = self.spelling(word).0.split_whitespace().count();
                    trace.words.extend(*position..*position + length);
                    *position += length;
                }
            }
        }
        trace
    }

    /// Whether any derivation, pruned or not, gives these lower-case tokens.
    pub fn can_say(&self, tokens: &[String]) -> bool {
        let words = &self.guidance.generator.grammar.words;
        let names = (words.len() as u32..).map(Symbol).take(self.guidance.parsed.names.len());
        let (mut symbols, mut rest) = (Vec::new(), tokens);
        while let Some(token) = rest.first() {
            let spells = |name: Symbol| {
                let phrase = semtrans_text::tokenize(&self.spelling(name).0.to_lowercase());
                (rest.starts_with(&phrase) && !phrase.is_empty()).then_some((phrase.len(), name))
            };
            let Some((length, symbol)) =
                names.clone().filter_map(spells).max().or(words.get(token).map(|w| (1, w)))
            else {
                return false;
            };
            symbols.push(symbol);
            rest = &rest[length..];
        }
        self.wordings.derive(&symbols, Merge::Max).is_some()
    }
}
