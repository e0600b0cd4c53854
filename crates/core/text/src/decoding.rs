//! From the bytes of a file to UTF-8: gzip, byte-order marks and legacy encodings.

use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

/// The encoding to assume where a file has no byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Default for Encoding {
    fn default() -> Self {
        Self(UTF_8)
    }
}

impl Encoding {
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).map(Self).ok_or_else(
            || format!("unknown encoding '{name}'; try utf-8, utf-16, gb18030 or windows-1252"),
        )
    }
}

pub(crate) type Bytes = Box<dyn BufRead + Send>;

/// Stands for bytes that the encoding does not allow. No UTF-8 text holds it.
const INVALID: u8 = 0xFF;

/// Unpacks and transcodes `bytes`, and names the encoding that they are read in.
pub(crate) fn to_utf8(mut bytes: Bytes, assumed: Encoding) -> io::Result<(Bytes, &'static str)> {
    if bytes.fill_buf()?.starts_with(&[0x1f, 0x8b]) {
        bytes = Box::new(BufReader::new(flate2::bufread::MultiGzDecoder::new(bytes)));
    }
    let head = bytes.fill_buf()?;
    let marked = encoding_rs::Encoding::for_bom(head).map(|(encoding, _)| encoding);
    let encoding = marked.or_else(|| unmarked_utf16(head)).unwrap_or(assumed.0);
    if encoding != UTF_8 {
        let decoder = encoding.new_decoder_with_bom_removal();
        bytes = Box::new(BufReader::new(Transcoder { bytes, decoder, finished: false }));
    }
    Ok((bytes, encoding.name()))
}

/// UTF-16 shows by the zero half of each ASCII character, line ends at the least.
fn unmarked_utf16(head: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let ascii_units = |low: usize| {
        let is_ascii = |unit: &&[u8]| unit[1 - low] == 0 && (1..128).contains(&unit[low]);
        head.chunks_exact(2).filter(is_ascii).count()
    };
    let (little, big) = (ascii_units(0), ascii_units(1));
    let enough = (head.len() / 100).max(1);
    if little.max(big) < enough || !head.len().is_multiple_of(2) {
        return None;
    }
    // One stray zero byte in otherwise good UTF-8 is damage, not another encoding.
    let mostly_ascii = little.max(big) * 4 >= head.len();
    let is_utf8 = str::from_utf8(head).map_or_else(|error| error.error_len().is_none(), |_| true);
    (mostly_ascii || !is_utf8).then_some(if little >= big { UTF_16LE } else { UTF_16BE })
}

struct Transcoder {
    bytes: Bytes,
    decoder: Decoder,
    finished: bool,
}

impl Read for Transcoder {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.finished {
            let input = self.bytes.fill_buf()?;
            let last = input.is_empty();
            let room = out.len() - 1;
            let (result, read, written) =
                self.decoder.decode_to_utf8_without_replacement(input, &mut out[..room], last);
            self.bytes.consume(read);
            self.finished = last && result == DecoderResult::InputEmpty;
            if matches!(result, DecoderResult::Malformed(..)) {
                out[written] = INVALID;
                return Ok(written + 1);
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
