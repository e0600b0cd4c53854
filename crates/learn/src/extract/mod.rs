//! Rule extraction.
//!
//! Every method first finds *phrases*: spans of the sentence paired with the subgraphs that they
//! express. A rule is then a phrase with some smaller phrases cut out of it.

mod phrase;
mod rules;
mod spans;
mod table;

use serde::{Deserialize, Serialize};

pub use self::rules::RuleShape;
pub use self::table::{RuleTable, START, is_slot_category};

/// Which phrases count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Extractor {
    /// Every span whose edges are connected: CANSEM over all canonical derivations at once.
    AllSpans,
}
