//! Joins the texts of items into a file.

use std::io::{self, Write};

use crate::Format;
use crate::bank::sdp;
use crate::delphin::dmrx;

/// Adds what a format puts before, between and after its items.
pub struct Writer<W> {
    out: W,
    format: Format,
    has_begun: bool,
    /// Whether blank lines part the PENMAN graphs, so that one cannot stand for an empty item.
    is_spaced: bool,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, format: Format) -> Self {
        Self { out, format, has_begun: false, is_spaced: false }
    }

    /// For items that need nothing but a line end.
    pub fn lines(out: W) -> Self {
        Self::new(out, Format::Funql)
    }

    /// For PENMAN with a blank line after each graph, however short.
    pub fn indented(out: W) -> Self {
        Self { is_spaced: true, ..Self::new(out, Format::Penman) }
    }

    /// Writes what [`crate::Item::write`] gave. Empty text keeps the place of an empty or failed
    /// item, where the format has a way to.
    pub fn push(&mut self, text: &str) -> io::Result<()> {
        let is_tabular = matches!(self.format, Format::Conllu | Format::Sdp);
        if is_tabular && text.is_empty() {
            return Ok(());
        }
        self.begin(text)?;
        self.is_spaced |= self.format == Format::Penman && text.contains('\n');
        let text = if self.is_spaced && text.is_empty() { "()" } else { text };
        self.out.write_all(text.as_bytes())?;
        self.out.write_all(if is_tabular || self.is_spaced { b"\n\n" } else { b"\n" })
    }

    fn begin(&mut self, first: &str) -> io::Result<()> {
        if std::mem::replace(&mut self.has_begun, true) {
            return Ok(());
        }
        match self.format {
            Format::Dmrx => writeln!(self.out, "{}", dmrx::HEADER),
            Format::Sdp => {
                let header = sdp::parse(first).map_or("", |sentence| sentence.version.header());
                self.out.write_all(header.as_bytes())
            }
            _ => Ok(()),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    pub fn finish(mut self) -> io::Result<()> {
        if self.format == Format::Dmrx {
            self.begin("")?;
            writeln!(self.out, "{}", dmrx::FOOTER)?;
        }
        self.flush()
    }
}
