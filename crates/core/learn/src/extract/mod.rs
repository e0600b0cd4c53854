//! Rule extraction.
//!
//! Every method first finds *phrases*: spans of the sentence paired with the subgraphs that they
//! express. A rule is then a phrase with some smaller phrases cut out of it.

mod canonical;
mod constituents;
mod phrase;
mod rules;
mod spans;
mod table;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use self::rules::RuleShape;
pub use self::table::{RuleTable, START, is_slot_category};

/// Which phrases count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Extractor {
    /// Every span whose edges are connected: CANSEM over all canonical derivations at once.
    AllSpans,
    /// The nodes of one canonical derivation of the graph that agree with the alignment.
    Cansem,
    /// The constituents of the phrase tree whose edges are connected.
    Synsem,
}
