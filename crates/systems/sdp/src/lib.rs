//! Semantic dependency parsing by tree approximation.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! After Agić, Koller and Oepen (2015): graphs are turned into trees ([`Approximation`]), a tree
//! parser learns those, and its output is turned back into graphs. [`Model`] is the whole chain.

mod approximation;
mod arborescence;
mod cycles;
mod limits;
mod linear;
mod markers;
mod model;
mod open_track;
mod parser;
mod plain;
mod recipe;
mod saved;
mod senses;
mod statistics;
mod tops;
mod words;

pub use approximation::{Approximation, Mode, Scheme, Traversal, Tree, Trim};
pub use limits::{Refusal, check_size};
pub use model::{Analysis, Example, Model, NoEdges};
pub use open_track::{Clusters, Companion};
pub use recipe::{Recipe, SettingError, Settings, TopsFrom, TrimName};
pub use saved::VERSION;
pub use statistics::{Report, Statistics};
