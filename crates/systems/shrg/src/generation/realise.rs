//! Writes a candidate out: its tokens, its text and its derivation.

use rustc_hash::FxHashSet;
use semtrans_decode::{Automaton, DecodeError, Realisation};
use semtrans_forest::Derivation;
use semtrans_grammar::{Piece, Trace};
use semtrans_graph::Symbol;
use semtrans_text::capitalised;

use super::ranking::{Candidate, LATTICE_ARCS};
use super::{Job, Request};
use crate::bundle::readable;
use crate::lexicon::Lexicon;
use crate::show;

/// Strings that differ only in where their words are split read the same.
pub fn first_distinct(all: impl Iterator<Item = Realisation>, k: usize) -> Vec<Realisation> {
    let mut texts = FxHashSet::default();
    all.filter(|each| !each.tokens.is_empty() && texts.insert(each.text.clone())).take(k).collect()
}

impl Job<'_> {
    pub fn best(
        &self,
        request: &Request,
        lexicon: &Lexicon,
    ) -> Result<Vec<Realisation>, DecodeError> {
        let candidates = self.candidates()?;
        let realised = candidates.iter().map(|each| self.realise(each, lexicon, request));
        Ok(first_distinct(realised, request.k))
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

    fn realise(&self, candidate: &Candidate, lexicon: &Lexicon, request: &Request) -> Realisation {
        let cased = candidate.decoded.words.iter().flat_map(|&word| {
            let (text, is_capitalised) = self.spelling(word);
            let needs_capitals = is_capitalised && !text.contains(char::is_uppercase);
            text.split_whitespace().map(move |token| {
                if needs_capitals { capitalised(token) } else { token.to_owned() }
            })
        });
        let parsed = self.guidance.parsed;
        let mut trace = match request.explain {
            true => self.trace(&candidate.decoded.derivation, &mut 0),
            false => Trace::default(),
        };
        trace.glue |= parsed.is_glued;
        let label = |&edge: &usize| readable(&parsed.bundled.graph.edges()[edge].label).to_string();
        Realisation {
            tokens: self.tokens(candidate),
            text: lexicon.style.write(&cased.collect::<Vec<_>>(), request.mark),
            features: self.weights.named(&candidate.features),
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
        self.wordings.derive(&symbols).is_some()
    }

    /// The search space in OpenFst's text format, and its symbol table.
    pub fn lattice(&self) -> Result<(String, String), DecodeError> {
        let automaton = Automaton::new(&self.wordings, &self.guidance, LATTICE_ARCS)?;
        automaton
            .to_text(|word| self.spelling(word).0.to_lowercase().replace(char::is_whitespace, "_"))
    }
}
