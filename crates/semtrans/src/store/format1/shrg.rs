//! A language of the `shrg` system, and a direction between two.

use semtrans_sections::Damage;
use serde::{Deserialize, Serialize};

use super::common::{NGRAM_MODEL, Search};
use super::conversion::Conversion;
use super::shape::Shape::{self, Fields, Fixed, List, Number, OneOf};
use super::shape::{BYTE, FLAG, FLOAT, FLOATS, NOTHING, NUMBERS, TEXT, TEXTS};

pub fn language(file: &mut Conversion) -> Result<(), Damage> {
    file.table("words", &TEXTS)?;
    file.table("labels", &TEXTS)?;
    file.table("names", &NAMES)?;
    file.table("segmenter", &Fields(&[COUNTS, Number]))?;
    file.table("style", &STYLE)?;
    file.table("examples.sentences", &List(&NUMBERS))?;
    file.table("examples.graphs", &List(&NUMBERS))?;
    file.table("examples.punctuation", &List(&FLAG))?;
    file.table("links", &LINKS)?;
    file.table("words_given_labels", &LEXICAL_TABLE)?;
    file.table("labels_given_words", &LEXICAL_TABLE)?;
    file.table("next_label", &NETWORK)?;
    file.packed("analysis", analyser)?;
    file.packed("generation", generator)
}

fn analyser(file: &mut Conversion) -> Result<(), Damage> {
    file.table("analysis.grammar", &GRAMMAR)?;
    file.table("analysis.counts", &FLOATS)?;
    file.table("analysis.priors", &FLOATS)?;
    file.table("analysis.content", &FLOATS)?;
    file.table("analysis.hashed_weights", &List(&Fields(&[Number, FLOAT])))?;
    let beam = file.value("analysis.settings")?;
    file.weights::<f64>("analysis.weights", &ANALYSIS_FEATURES)?;
    let rerank = file.value("analysis.settings")?;
    file.put_settings("analysis.settings", &AnalysisSettings { beam, rerank })
}

fn generator(file: &mut Conversion) -> Result<(), Damage> {
    file.table("generation.grammar", &GRAMMAR)?;
    file.table("generation.rule_values", &List(&Fixed(5 * size_of::<f32>())))?;
    file.table("generation.lm", &NGRAM_MODEL)?;
    file.optional_table("generation.next_word", &NETWORK)?;
    file.weights::<f64>("generation.search_weights", &GENERATION_FEATURES)?;
    file.weights::<f64>("generation.ranking_weights", &GENERATION_FEATURES)?;
    file.settings::<GenerationSettings>("generation.settings")
}

pub fn bridge(file: &mut Conversion) -> Result<(), Damage> {
    file.table("text_given_source", &LEXICAL_TABLE)?;
    file.table("source_given_text", &LEXICAL_TABLE)?;
    file.table("next_word", &NETWORK)?;
    file.weights::<f64>("search_weights", &GENERATION_FEATURES)?;
    file.weights::<f64>("ranking_weights", &GENERATION_FEATURES)
}

const COUNTS: Shape = List(&Fields(&[TEXT, Number]));

const NAMES: Shape = Fields(&[
    List(&Fields(&[TEXT, TEXT, TEXT])), // entities
    List(&SLOT),
    List(&Fields(&[TEXT, NUMBERS])), // by phrase
    List(&Fields(&[TEXT, NUMBERS])), // by name
    Number,                          // longest phrase
]);
const SLOT: Shape =
    Fields(&[TEXT, TEXT, FLAG, FLAG, FLAG, OneOf(&[NOTHING, Fields(&[Number, Number])])]);

const STYLE: Shape = Fields(&[
    List(&Fields(&[TEXT, TEXT])),                 // forms
    List(&Fields(&[TEXT, TEXT, Number, COUNTS])), // endings
    FLAG,                                         // is cased
]);

const LINKS: Shape = Fields(&[
    List(&Fields(&[LINK_END, LINK_END])),       // seen
    List(&Fields(&[LINK_END, Number, Number])), // counts
]);
const LINK_END: Shape = Fields(&[Number, Number]);

const LEXICAL_TABLE: Shape = List(&Fields(&[Number, Number, FLOAT]));

const WIDTH: usize = 32;
const LANES: usize = 16;
const NETWORK: Shape = Fields(&[
    List(&Fields(&[Number, Fixed(WIDTH)])),               // inputs
    FLOAT,                                                // scale
    NUMBERS,                                              // classes
    List(&Fixed((1 + WIDTH) * LANES * size_of::<f32>())), // blocks of biases and weights
]);

const GRAMMAR: Shape = Fields(&[
    TEXTS,                                                    // nonterminals
    TEXTS,                                                    // labels
    TEXTS,                                                    // words
    List(&Fields(&[Number, NUMBERS, GRAPH, List(&NUMBERS)])), // productions
    List(&Fields(&[Number, List(&OneOf(&[Number, BYTE]))])),  // rules
]);
const GRAPH: Shape = Fields(&[Number, List(&Fields(&[Number, NUMBERS])), NUMBERS]);

const ANALYSIS_FEATURES: [&str; 13] = [
    "analysis",
    "like_sentences",
    "seen_graph",
    "new_links",
    "unseen_paths",
    "skipped_content",
    "words_given_graph",
    "graph_given_words",
    "network",
    "edges",
    "none",
    "unknown_words",
    "length",
];

const GENERATION_FEATURES: [&str; 20] = [
    "wording_given_subgraph",
    "subgraph",
    "words_given_edges",
    "edges_given_words",
    "rules",
    "rare_rules",
    "words",
    "lm",
    "example_words",
    "example_phrases",
    "source_words",
    "source_phrases",
    "other_derivations",
    "consensus",
    "example_bleu",
    "source_bleu",
    "source_given_text",
    "text_given_source",
    "network_given_source",
    "network_given_graph",
];

#[derive(Serialize)]
struct AnalysisSettings {
    beam: u64,
    rerank: bool,
}

#[derive(Serialize, Deserialize)]
struct GenerationSettings {
    lm_order: u64,
    search: Search,
    beam: u64,
    sum_derivations: bool,
    rerank: bool,
    tuning_rounds: u64,
    rules: RuleSettings,
}

#[derive(Serialize, Deserialize)]
struct RuleSettings {
    max_rank: u64,
    max_holes: u64,
    max_edges: u64,
    max_words: u64,
    max_template_edges: u64,
    max_context_edges: u64,
    unaligned_words: bool,
    min_count: f32,
}
