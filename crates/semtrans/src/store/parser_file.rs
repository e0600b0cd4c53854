//! `sdp.model`: a parser that stands alone, in one file, so that replacing it is atomic.
//!
//! The file holds a signature, the format version, a checksum of the rest, and the parser.

use std::path::Path;

use semtrans_sections::Sections;

use super::format1;
use crate::error::Error;

pub const NAME: &str = "sdp.model";
const SIGNATURE: &[u8] = b"semtrans sdp\n";
/// Goes up with the version of the parser's sections.
const VERSION: u32 = 1 + semtrans_sdp::VERSION;

#[cfg(feature = "internal")]
pub fn wrap(sections: &[u8]) -> Vec<u8> {
    [SIGNATURE, &VERSION.to_le_bytes(), &crc32fast::hash(sections).to_le_bytes(), sections].concat()
}

/// Errors name `path`.
pub fn unwrap(content: &[u8], path: &Path) -> Result<Sections, Error> {
    let truncated = || Error::damaged(path, "it is truncated, or its checksum is wrong");
    let (version, rest) =
        content.strip_prefix(SIGNATURE).and_then(split_number).ok_or_else(truncated)?;
    if version > VERSION {
        let known = format!("this semtrans reads only up to {VERSION}");
        return Err(Error::newer(
            path,
            format!("the model has format version {version}, but {known}"),
        ));
    }
    let (_, body) = split_number(rest)
        .filter(|&(sum, body)| sum == crc32fast::hash(body))
        .ok_or_else(truncated)?;
    let sections = if version == 1 { format1::parser(body) } else { Ok(body.to_vec()) };
    sections.and_then(Sections::new).map_err(|damage| {
        Error::damaged(path, format!("it claims format version {version}, but {damage}"))
    })
}

fn split_number(bytes: &[u8]) -> Option<(u32, &[u8])> {
    bytes.split_first_chunk().map(|(number, rest)| (u32::from_le_bytes(*number), rest))
}
