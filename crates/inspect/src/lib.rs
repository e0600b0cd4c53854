//! Pictures, the HTML report and the local page.
//!
//! Internal to semtrans: this API may change in any release. Use the `semtrans` crate.

mod explanation;
pub mod html;
mod picture;
mod server;
pub mod terminal;

pub use explanation::Inspection;
pub use picture::{Picture, TooLarge};
pub use server::{Example, Server};
