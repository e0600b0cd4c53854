//! A parser of the `sdp` system.

use semtrans_sections::Damage;
use serde::{Deserialize, Serialize};

use super::conversion::Conversion;
use super::shape::Shape::{self, Fields, List, Number, OneOf};
use super::shape::{BYTE, FLAG, FLOAT, NOTHING, NUMBERS, TEXT, TEXTS};

pub fn parser(file: &mut Conversion) -> Result<(), Damage> {
    file.settings::<Settings>("settings")?;
    file.table("vocabulary", &Fields(&[NUMBERS, FLAG, List(&Fields(&[TEXT, TEXT]))]))?;
    file.table("approximation", &APPROXIMATION)?;
    file.table("markers", &Fields(&[TEXTS, TEXTS, TEXTS, WEIGHTS]))?;
    file.table("parser", &Fields(&[TEXTS, FIRST_PASS, WEIGHTS]))?;
    file.optional_table("top_tagger", &CRF)?;
    file.optional_table("senses", &RANKER)?;
    file.table("tokeniser", &Fields(&[TEXTS, TEXTS, TEXTS]))?;
    file.table("tagger", &Fields(&[TEXTS, CRF]))?;
    file.table("lemmatiser", &List(&Fields(&[Number, FLAG, TEXT, TEXT])))
}

const WEIGHTS: Shape = Fields(&[List(&BYTE), FLOAT]);
const CRF: Shape = Fields(&[Number, WEIGHTS]);
const FIRST_PASS: Shape = Fields(&[WEIGHTS, WEIGHTS, Number]);
/// The labels that compete under each key, and the weights that choose among them.
const RANKER: Shape = Fields(&[List(&Fields(&[Number, TEXTS])), WEIGHTS]);

const APPROXIMATION: Shape = Fields(&[
    Number,                                     // traversal
    OneOf(&[NOTHING, Number, Number, NOTHING]), // trim, with its mode
    List(&Fields(&[TEXT, TEXT, TEXT, TEXTS])),  // triangles
    List(&Fields(&[TEXT, TEXT, TEXT])),         // squares
    OneOf(&[NOTHING, RANKER]),                  // restorer
]);

#[derive(Serialize, Deserialize)]
struct Settings {
    version: Version,
    needs_companion: bool,
}

#[derive(Serialize, Deserialize)]
enum Version {
    Sdp2014,
    Sdp2015,
}
