//! Converts the files of format 1, which are postcard of the types of release 0.1, into sections.
//!
//! All here is frozen. It describes those files in its own terms, so that the systems' types are
//! free to change, and it gives version 1 of each kind's sections. It only finds where the tables
//! end: whether they are sound is for whoever loads the sections to check.

mod common;
mod conversion;
mod hssr;
mod manifest;
mod pshrg;
mod sdp;
mod shape;
mod shrg;
#[cfg(test)]
mod tests;

use semtrans_sections::Damage;

use self::conversion::Conversion;
pub use self::manifest::manifest;

/// The kind of a language's system, and its sections.
pub fn language(content: &[u8]) -> Result<(&'static str, Vec<u8>), Damage> {
    Ok(match content {
        [0, body @ ..] => ("shrg", Conversion::run(body, shrg::language)?),
        [1, body @ ..] => ("hssr", Conversion::run(body, hssr::generator)?),
        [2, body @ ..] => ("pshrg", Conversion::run(body, pshrg::generator)?),
        _ => return Err(Damage::new("it is of no known system")),
    })
}

/// The sections of a direction between two languages.
pub fn bridge(content: &[u8]) -> Result<Vec<u8>, Damage> {
    Conversion::run(content, shrg::bridge)
}

/// The sections of an `sdp.model`, from what follows its signature, version and checksum.
pub fn parser(body: &[u8]) -> Result<Vec<u8>, Damage> {
    Conversion::run(body, sdp::parser)
}
