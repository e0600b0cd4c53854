//! The features of a realisation, and their weights.

use semtrans_decode::Realisation;
use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::recipe::GenerationRecipe;

/// A feature's position in [`Features`]. The features of a rule come first.
#[derive(Clone, Copy)]
pub enum Term {
    Words = 6,
    Lm,
    ExampleWords,
    ExamplePhrases,
    SourceWords,
    SourcePhrases,
    Derivations,
    Consensus,
    ExampleBleu,
    SourceBleu,
    SourceGivenText,
    TextGivenSource,
    SourceNetwork,
    GraphNetwork,
}

impl Term {
    pub const OF_A_RULE: usize = 7;
    /// The search knows the features before this position.
    pub const IN_SEARCH: usize = Self::Consensus as usize;
}

/// What must hold for a feature to be used.
#[derive(Clone, Copy, PartialEq)]
enum Needs {
    Nothing,
    Sums,
    Reranking,
    Source,
    NoSource,
}

const COUNT: usize = 20;

/// Each with its weight before tuning.
const TERMS: [(&str, f64, Needs); COUNT] = [
    ("wording_given_subgraph", 0.6, Needs::Nothing),
    ("subgraph", 0.3, Needs::Nothing),
    ("words_given_edges", 0.1, Needs::Nothing),
    ("edges_given_words", 0.3, Needs::Nothing),
    ("rules", -0.2, Needs::Nothing),
    ("rare_rules", -0.5, Needs::Nothing),
    ("words", 0.6, Needs::Nothing),
    ("lm", 0.6, Needs::Nothing),
    ("example_words", 0.5, Needs::Reranking),
    ("example_phrases", 0.2, Needs::Reranking),
    ("source_words", 2.0, Needs::Source),
    ("source_phrases", 0.5, Needs::Source),
    ("other_derivations", 1.0, Needs::Sums),
    ("consensus", 6.0, Needs::Reranking),
    ("example_bleu", 3.0, Needs::Reranking),
    ("source_bleu", 6.0, Needs::Source),
    ("source_given_text", 0.4, Needs::Source),
    ("text_given_source", 0.2, Needs::Source),
    ("network_given_source", 0.3, Needs::Source),
    ("network_given_graph", 0.3, Needs::NoSource),
];

pub type Features = [f64; COUNT];

static NAMES: [&str; COUNT] = semtrans_learn::feature_names!(TERMS);

/// The part of the score that comes from the source sentence.
pub fn fit_to_source(realisation: &Realisation) -> f64 {
    let is_of_source =
        |name: &str| TERMS.iter().any(|term| term.0 == name && term.2 == Needs::Source);
    realisation.features.iter().filter(|f| is_of_source(&f.name)).map(|f| f.value * f.weight).sum()
}

/// A weight of zero switches its feature off.
#[derive(Clone, Copy, Debug)]
pub struct Weights {
    pub search: semtrans_learn::Weights<COUNT>,
    pub ranking: semtrans_learn::Weights<COUNT>,
}

impl Weights {
    pub fn initial(recipe: &GenerationRecipe, has_source: bool) -> Self {
        let ranking = TERMS.map(|(_, weight, needs)| {
            let is_on = match needs {
                Needs::Nothing => true,
                Needs::Sums => recipe.sum_derivations,
                Needs::Reranking => recipe.rerank,
                Needs::Source => has_source,
                Needs::NoSource => recipe.rerank && !has_source,
            };
            if is_on { weight } else { 0.0 }
        });
        let ranking = semtrans_learn::Weights::new(&NAMES, ranking);
        let mut search = ranking;
        search[Term::IN_SEARCH..].fill(0.0);
        Self { search, ranking }
    }

    /// Few examples predict few of the n-grams of an output, which then comes out too short.
    pub fn suit_few_examples(&mut self) {
        let raises: &[(Term, f64)] = match self.ranking[Term::SourceWords as usize] {
            0.0 => &[(Term::Words, 0.4)],
            _ => &[(Term::Words, 1.5), (Term::Lm, 0.3), (Term::SourceGivenText, 0.4)],
        };
        raises.iter().for_each(|&(term, raise)| self.ranking[term as usize] += raise);
        self.search[..Term::IN_SEARCH].copy_from_slice(&self.ranking[..Term::IN_SEARCH]);
    }

    /// The names of the sections start with `prefix`.
    pub fn save(&self, prefix: &str, writer: &mut SectionWriter) {
        self.search.save(&format!("{prefix}search_weights"), writer);
        self.ranking.save(&format!("{prefix}ranking_weights"), writer);
    }

    pub fn load(prefix: &str, sections: &Sections) -> Result<Self, Damage> {
        let load =
            |name| semtrans_learn::Weights::load(&NAMES, &format!("{prefix}{name}"), sections);
        Ok(Self { search: load("search_weights")?, ranking: load("ranking_weights")? })
    }
}
