//! Pictures, the HTML report and the local page.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod explanation;
pub mod html;
mod lattice;
mod picture;
mod reference;
mod server;
mod task;
pub mod terminal;

pub use explanation::Inspection;
pub use lattice::Lattice;
pub use picture::{Picture, TooLarge};
pub use reference::{Fate, Verdict};
pub use server::{Example, Server};
pub use task::Task;
