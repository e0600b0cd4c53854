//! The third pass: sentences from the worded forest, with the language model.

use semtrans_decode::{Bonuses, Effort, LanguageModel, Lattice, Ngrams, Request, Search};
use semtrans_forest::{Beam, Derivation, KBest};
use semtrans_graph::Symbol;
use semtrans_ngram::{NgramModel, State, WordId};

use super::Derivations;
use crate::model::{Term, Values};

pub struct Candidate<'a> {
    pub tokens: Vec<&'a str>,
    pub derivation: Derivation,
    pub values: Values,
}

/// The weighted language model over one forest's tokens. Without a model, all words score 0.
struct Scorer<'a> {
    model: Option<&'a NgramModel>,
    ids: Vec<WordId>,
    weight: f64,
}

impl Scorer<'_> {
    fn ngrams(&self) -> Option<Ngrams<'_, impl Fn(Symbol) -> WordId>> {
        let word_id = |token: Symbol| self.ids[token.index()];
        Some(Ngrams { model: self.model?, weight: self.weight, word_id })
    }
}

impl LanguageModel for Scorer<'_> {
    type State = Option<State>;

    fn order(&self) -> usize {
        self.model.map_or(1, NgramModel::order)
    }

    fn begin(&self) -> Self::State {
        self.model.map(NgramModel::begin)
    }

    fn empty(&self) -> Self::State {
        self.model.map(NgramModel::empty)
    }

    #[inline]
    fn step(&self, state: Self::State, word: Symbol) -> (f64, Self::State, Bonuses) {
        let stepped = self.ngrams().zip(state).map(|(ngrams, state)| ngrams.step(state, word));
        stepped.map_or((0.0, None, 0), |(score, next, bonuses)| (score, Some(next), bonuses))
    }

    fn end(&self, state: Self::State) -> f64 {
        self.ngrams().zip(state).map_or(0.0, |(ngrams, state)| ngrams.end(state))
    }
}

impl Derivations {
    /// The best derivations of distinct token sequences, best first, and the space of the search if
    /// it is wanted.
    pub fn sentences(
        &self,
        model: Option<&NgramModel>,
        weights: &Values,
        search: Search,
        effort: usize,
        request: &Request,
    ) -> (Vec<Candidate<'_>>, Option<Lattice>) {
        let beam = Beam { pops: 4 * effort, width: 3 * effort, margin: 2.0 * effort as f64 };
        let lattice = Beam { pops: 50 * effort, width: 8 * effort, ..beam };
        let effort = Effort { beam, lattice, ..Effort::default() };
        let scorer = self.scorer(model, weights);
        let found = self.wordings.decode(&scorer, search, effort, request.k, request.lattice);
        let lattice = found.lattice(|token| self.tokens[token].to_string());
        let strings = found.strings.into_iter();
        (strings.map(|each| self.candidate(each.derivation, model)).collect(), lattice)
    }

    fn scorer<'a>(&self, model: Option<&'a NgramModel>, weights: &Values) -> Scorer<'a> {
        let ids = self.tokens.iter().filter_map(|(_, token)| Some(model?.word(token))).collect();
        Scorer { model, ids, weight: weights[Term::LanguageModel].into() }
    }

    /// Every derivation, best first but for the language model.
    pub fn all(&self, model: Option<&NgramModel>) -> impl Iterator<Item = Candidate<'_>> {
        let ranked = KBest::new(self.wordings.forest(), |edge| self.wordings.score(edge.tag));
        ranked.map(move |(_, derivation)| self.candidate(derivation, model))
    }

    fn candidate(&self, derivation: Derivation, model: Option<&NgramModel>) -> Candidate<'_> {
        let words = self.wordings.words(&derivation);
        let tokens: Vec<&str> = words.into_iter().map(|word| self.tokens[word].as_str()).collect();
        let mut values = derivation
            .steps()
            .fold(Values::default(), |sum, step| sum + self.step(step.edge).values);
        if let Some(model) = model {
            let log10 = model.score_sentence(tokens.iter().map(|token| model.word(token)));
            values[Term::LanguageModel] = (log10 * std::f64::consts::LN_10) as f32;
        }
        Candidate { tokens, derivation, values }
    }
}
