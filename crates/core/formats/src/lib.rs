//! File formats of graphs, trees and corpora.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.
//!
//! Each format is a module with the verbs `parse` and `write`, for the text of one item. A
//! [`Reader`] streams the [`Item`]s of an input in any [`Format`], and a [`Writer`] joins them again.

pub mod bank;
pub mod bolinas;
pub mod corpus;
pub mod delphin;
pub mod entities;
pub mod funql;
pub mod gqn;
pub mod parallel;
pub mod penman;
pub mod percent;
pub mod prolog;
pub mod ptb;

mod brackets;
mod error;
mod format;
mod item;
mod notation;

mod scanner;
mod stream;

pub use error::WriteError;
pub use format::{Format, UnknownFormat};
pub use item::Item;
pub use notation::{Notation, recast};
pub use stream::{RawItem, Reader, Writer};
