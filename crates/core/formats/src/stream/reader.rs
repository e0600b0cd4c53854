//! Cuts an input of any format into items.

use std::path::Path;
use std::sync::Arc;

use semtrans_graph::Graph;
use semtrans_text::{Encoding, InputError, Line, Lines, check_item_size};

use super::balanced::Balanced;
use super::detect::detect;
use crate::bank::{Blocks, sdp};
use crate::delphin::{Dialect, Items, Profile};
use crate::{Format, Item, corpus};

/// An item that is cut out but may not be parsed yet, which is left to any thread.
#[derive(Clone, Debug)]
pub struct RawItem {
    file: Arc<str>,
    line: Option<usize>,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    Text(Format, String),
    Parsed(Box<Item>),
}

impl RawItem {
    /// The line on which it starts. An item of a profile has none.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Its text in the input, where the format is cut up before it is parsed.
    pub fn text(&self) -> Option<&str> {
        match &self.content {
            Content::Text(_, text) => Some(text.trim_end()),
            Content::Parsed(_) => None,
        }
    }

    pub fn parse(&self) -> Result<Item, InputError> {
        match &self.content {
            Content::Parsed(item) => Ok(Item::clone(item)),
            Content::Text(format, text) => Item::parse(text, *format)
                .map_err(|error| error.in_file(&self.file, self.line.unwrap_or(1))),
        }
    }

    /// An empty item gives the graph without nodes.
    pub fn graph(&self) -> Result<Graph, InputError> {
        Ok(match self.parse()? {
            Item::Graph(graph) | Item::Named(_, _, graph) => graph,
            item => item.graph().into_owned(),
        })
    }

    /// An error that names this item's file and line.
    pub fn fault(&self, cause: impl std::fmt::Display) -> InputError {
        InputError { line: self.line, ..InputError::new(&self.file, cause) }
    }
}

type Cut = Result<(Option<usize>, Content), InputError>;

/// Streams the items of an input. One that cannot be read is an error in its place, and later
/// ones still come. Where items have a line each, an empty line is an [`Item::Empty`].
pub struct Reader {
    format: Format,
    file: Arc<str>,
    cuts: Box<dyn Iterator<Item = Cut> + Send>,
}

impl Reader {
    /// Opens a file, or the folder of a DELPH-IN profile.
    pub fn open(
        path: &Path,
        format: Option<Format>,
        encoding: Encoding,
    ) -> Result<Self, InputError> {
        if !path.is_dir() {
            return Self::new(Lines::open(path, encoding)?, format);
        }
        let analysis = |item| (None, Content::Parsed(Box::new(Item::Analysis(Box::new(item)))));
        let cuts = Box::new(Profile::open(path, encoding)?.map(move |item| item.map(analysis)));
        Ok(Self { format: Format::SimpleMrs, file: path.display().to_string().into(), cuts })
    }

    /// Without a `format`, the input's name tells it, or else its content.
    pub fn new(mut lines: Lines, format: Option<Format>) -> Result<Self, InputError> {
        let named = format.or_else(|| Format::of_path(Path::new(lines.name())));
        let format = named.map_or_else(|| detect(&mut lines), Ok)?;
        Ok(Self { format, file: lines.name().into(), cuts: cut(lines, format)? })
    }

    pub fn format(&self) -> Format {
        self.format
    }

    /// What errors call this input.
    pub fn name(&self) -> &str {
        &self.file
    }

    /// Every graph that is left, or the first error.
    pub fn into_graphs(self) -> Result<Vec<Graph>, InputError> {
        self.map(|item| item?.graph()).collect()
    }
}

impl Iterator for Reader {
    type Item = Result<RawItem, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        let cut = self.cuts.next()?;
        Some(cut.map(|(line, content)| RawItem { file: self.file.clone(), line, content }))
    }
}

fn cut(lines: Lines, format: Format) -> Result<Box<dyn Iterator<Item = Cut> + Send>, InputError> {
    let file = lines.name().to_owned();
    let text = move |line: Result<Line, InputError>| {
        let Line { number, text } = line?;
        // Parsing would refuse it too, but many items may be waiting for that.
        check_item_size(&text).map_err(|error| error.in_file(&file, number))?;
        Ok((Some(number), Content::Text(format, text)))
    };
    let parsed = |line: usize, item: Item| (Some(line), Content::Parsed(Box::new(item)));
    let delphin = |lines, dialect| Box::new(Items::new(lines, dialect).map(text.clone()));
    Ok(match format {
        Format::Funql | Format::Prolog | Format::Gqn | Format::Bolinas | Format::Mrp => {
            Box::new(lines.filter(move |line| !line.as_ref().is_ok_and(is_comment)).map(text))
        }
        Format::Penman | Format::Ptb => {
            Box::new(Balanced::new(lines, format == Format::Penman).map(text))
        }
        Format::SimpleMrs => delphin(lines, Dialect::SimpleMrs),
        Format::SimpleDmrs => delphin(lines, Dialect::SimpleDmrs),
        Format::DmrsJson => delphin(lines, Dialect::DmrsJson),
        Format::DmrsPenman => delphin(lines, Dialect::DmrsPenman),
        Format::Dmrx => delphin(lines, Dialect::Dmrx),
        Format::Conllu => Box::new(Blocks::new(lines).map(move |block| {
            text(block.map(|block| Line { number: block.line, text: block.item }))
        })),
        // How a sentence is read depends on the header and on those before it.
        Format::Sdp => Box::new(sdp::read(lines).map(move |sentence| {
            sentence.map(|sentence| parsed(sentence.line, Item::Sdp(sentence.item)))
        })),
        Format::WaspXml | Format::Corpus => {
            let read =
                if format == Format::Corpus { corpus::read_blocks } else { corpus::read_xml };
            Box::new(read(lines)?.into_iter().map(move |example| {
                example.map(|example| parsed(example.line, Item::Example(example.item)))
            }))
        }
    })
}

fn is_comment(line: &Line) -> bool {
    line.text.starts_with("# ") || line.text.starts_with("% ")
}
