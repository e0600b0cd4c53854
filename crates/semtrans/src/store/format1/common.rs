//! What the files of several systems hold.

use serde::{Deserialize, Serialize};

use super::shape::Shape::{self, Fields, List, Number};
use super::shape::{FLOAT, NUMBERS, TEXTS};

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Search {
    Lattice,
    Cube,
    Rerank,
}

pub const NGRAM_MODEL: Shape = Fields(&[
    Number,                                          // order
    NUMBERS,                                         // fallback orders
    TEXTS,                                           // vocabulary
    List(&Fields(&[FLOAT, Number])),                 // contexts
    List(&Fields(&[FLOAT, Number])),                 // unigrams
    List(&Fields(&[Number, Number, FLOAT, Number])), // transitions
]);
