//! A language of the `hssr` system.

use semtrans_sections::Damage;
use serde::{Deserialize, Serialize};

use super::common::{NGRAM_MODEL, Search};
use super::conversion::Conversion;
use super::shape::Shape::{self, Fields, List, Number};
use super::shape::{BYTE, FLAG, FLOAT, FLOATS, NUMBERS, TEXT, TEXTS};

pub fn generator(file: &mut Conversion) -> Result<(), Damage> {
    file.settings::<Settings>("settings")?;
    file.table("scheme", &Number)?;
    file.table("sentences", &Number)?;
    file.table("table", &RULE_TABLE)?;
    file.table("forms", &FORMS)?;
    file.table("order", &FLOATS)?;
    file.table("function_words", &FUNCTION_WORDS)?;
    file.table("articles", &List(&Fields(&[TEXT, Number])))?;
    file.table("lm", &NGRAM_MODEL)?;
    file.weights::<f64>("weights", &FEATURES)
}

const RULE_TABLE: Shape = Fields(&[
    TEXTS,                                    // labels
    TEXTS,                                    // words
    SEQUENCES,                                // graph sides
    SEQUENCES,                                // string sides
    List(&Fields(&[Number, Number, Number])), // entries
    List(&Fields(&[Number, Number])),         // rules
    NUMBERS,                                  // totals of the string sides
]);
const SEQUENCES: Shape = Fields(&[List(&BYTE), NUMBERS]);

const FORMS: Shape = Fields(&[
    List(&Fields(&[FLAG, TEXT, TEXT, List(&Fields(&[TEXT, Number]))])), // seen
    List(&Fields(&[TEXT, TEXT, List(&Fields(&[BYTE, TEXT, Number]))])), // edits
]);

const FUNCTION_WORDS: Shape =
    Fields(&[TEXTS, List(&Fields(&[Number, List(&Fields(&[BYTE, FLOAT]))]))]);

const FEATURES: [&str; 11] = [
    "p_target_given_source",
    "p_source_given_target",
    "lm",
    "words",
    "glue",
    "word_form",
    "sibling_order",
    "rules",
    "lexical",
    "punctuation",
    "function_words",
];

#[derive(Serialize, Deserialize)]
struct Settings {
    lm_order: u64,
    min_count: u64,
    order_model: bool,
    word_model: bool,
    rules: RuleSettings,
    search: SearchSettings,
    tuning: TuningSettings,
}

#[derive(Serialize, Deserialize)]
struct RuleSettings {
    max_nodes: u64,
    max_nonterminals: u64,
    strict: bool,
    back_off: bool,
}

#[derive(Serialize, Deserialize)]
struct SearchSettings {
    method: Search,
    cells: u64,
    wordings: u64,
    pops: u64,
    lattice_arcs: u64,
    split_nodes: u64,
}

#[derive(Serialize, Deserialize)]
struct TuningSettings {
    sentences: u64,
    rounds: u64,
}
