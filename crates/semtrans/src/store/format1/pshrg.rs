//! A language of the `pshrg` system.

use semtrans_sections::Damage;
use serde::{Deserialize, Serialize};

use super::common::{NGRAM_MODEL, Search};
use super::conversion::Conversion;
use super::shape::Shape::{self, Fields, List, Number, OneOf};
use super::shape::{FLAG, FLOAT, NUMBERS, TEXT, TEXTS};

pub fn generator(file: &mut Conversion) -> Result<(), Damage> {
    file.settings::<Settings>("settings")?;
    file.table("sentences", &Number)?;
    file.table("lexicon", &LEXICON)?;
    file.table("inventory", &INVENTORY)?;
    file.table("model", &Fields(&[ODDS, OneOf(&[CLASSIFIERS, FREQUENCIES])]))?;
    file.table("orthography", &Fields(&[List(&Fields(&[TEXT, FLAG, FLAG])), TALLY]))?;
    file.optional_table("lm", &NGRAM_MODEL)?;
    file.weights::<f32>("weights", &FEATURES)
}

const ODDS: Shape = List(&Fields(&[Number, Number, Number]));
const TALLY: Shape = List(&Fields(&[Number, List(&Fields(&[Number, Number]))]));

const LEXICON: Shape = Fields(&[
    Fields(&[NUMBERS, NUMBERS, ODDS]), // subgraphs
    FLAG,                              // delexicalise
    TEXTS,                             // inflections
    List(&OneOf(&[TEXT, Fields(&[TEXT, TEXT, TEXT, Number])])), // scripts
    TALLY,                             // paradigms
    TALLY,                             // spellings
    List(&Fields(&[TEXT, TEXT, Number])), // entries
]);

const INVENTORY: Shape = Fields(&[
    TEXTS,                                 // constructions
    List(&Fields(&[TEXT, TEXT])),          // wrappers
    TEXTS,                                 // gaps
    List(&List(&Fields(&[TEXT, Number]))), // shells
    TALLY,                                 // choices of shells
]);

const CLASSIFIERS: Shape = Fields(&[
    JUDGE,                            // brackets
    JUDGE,                            // agreement
    CHOOSER,                          // constructions
    CHOOSER,                          // wrappers
    CHOOSER,                          // gaps
    CLASSIFIER,                       // inflections
    CLASSIFIER,                       // spellings
    List(&Fields(&[Number, Number])), // fit
]);
const JUDGE: Shape = Fields(&[List(&Fields(&[Number, FLOAT])), Number]);
const CHOOSER: Shape = Fields(&[TALLY, CLASSIFIER]);
const CLASSIFIER: Shape = Fields(&[
    Fields(&[List(&Fields(&[Number, Number, Number])), Number]), // rows
    List(&Fields(&[Number, FLOAT])),                             // weights
    Number,                                                      // outcomes
]);

const FREQUENCIES: Shape = Fields(&[
    List(&Fields(&[Number, List(&BINARY_RULE)])),
    List(&Fields(&[Number, List(&UNARY_RULE)])),
    List(&Fields(&[Number, BINARY_RULE])), // patterns
    TALLY,                                 // inflections
    TALLY,                                 // spellings
    TALLY,                                 // stops
]);
const BINARY_RULE: Shape = Fields(&[Number, Number, COMBINATION, FLOAT]);
const COMBINATION: Shape = Fields(&[Number, FLAG, Number, Number, Number]);
const UNARY_RULE: Shape = Fields(&[Number, Number, FLOAT]);

const FEATURES: [&str; 15] = [
    "brackets",
    "agreement",
    "rules",
    "empty_words",
    "punctuation",
    "inflection",
    "spelling",
    "daughter_forms",
    "daughter_rules",
    "particles",
    "guesses",
    "glue",
    "words",
    "marks",
    "lm",
];

#[derive(Serialize, Deserialize)]
struct Settings {
    estimator: Estimator,
    annotation: Annotation,
    typed: bool,
    extended: bool,
    back_off: bool,
    delexicalise: bool,
    subgraph_size: u64,
    empty_words: bool,
    constraints: bool,
    lm_order: u64,
    epochs: u64,
    tuning_sentences: u64,
    beam: u64,
    search: Search,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Estimator {
    Classifiers,
    Pshrg,
    Pcfg,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Annotation {
    None,
    M1c,
    M2c,
}
