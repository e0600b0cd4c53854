//! Reading and writing banks of graphs, for `sdp` and `score sdp`.

use std::io::Write;
use std::path::{Path, PathBuf};

use semtrans_formats::bank::sdp::Sentence;
use semtrans_formats::bank::{Format, Numbered, Sentences, conllu, mrp, sdp};
use semtrans_sdp::{Companion, Example, Refusal, check_size};
use semtrans_text::{InputError, Lines};
use tracing::warn;

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::in_place::note_lost_item;
use crate::streams::open;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum BankFormat {
    Sdp,
    Conllu,
    Mrp,
}

impl BankFormat {
    /// With what ends an item.
    pub fn item(self, graph: &Sentence) -> Outcome<String> {
        Ok(match self {
            Self::Sdp => sdp::write(graph)? + "\n\n",
            Self::Conllu => conllu::write(&graph.to_conllu())? + "\n\n",
            Self::Mrp => mrp::write(&graph.to_mrp())? + "\n",
        })
    }

    pub fn start(self, version: sdp::Version, out: &mut dyn Write) -> Outcome {
        Ok(out.write_all(if self == Self::Sdp { version.header() } else { "" }.as_bytes())?)
    }
}

/// The format that is `named`, or else that of the file's name, or else that of its content.
pub fn format_of(lines: &mut Lines, named: Option<BankFormat>) -> Option<Format> {
    let extension = lines.name().trim_end_matches(".gz").rsplit_once('.').map(|(_, end)| end);
    match named.or_else(|| clap::ValueEnum::from_str(extension?, true).ok()) {
        Some(BankFormat::Sdp) => Some(Format::Sdp),
        Some(BankFormat::Conllu) => Some(Format::Conllu),
        Some(BankFormat::Mrp) => Some(Format::Mrp),
        None => Format::sniff(lines),
    }
}

#[derive(clap::Args)]
pub struct BankInput {
    /// Read the graphs from this file instead of standard input
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    input: PathBuf,
    /// Their format [default: by the file's name or content]
    #[arg(long, value_enum, value_name = "FORMAT")]
    from: Option<BankFormat>,
}

impl BankInput {
    pub fn open(&self, globals: &Globals) -> Outcome<Bank> {
        Bank::open(&self.input, self.from, globals)
    }
}

pub struct Bank {
    pub name: String,
    pub sentences: Sentences,
}

impl Bank {
    pub fn open(path: &Path, format: Option<BankFormat>, globals: &Globals) -> Outcome<Self> {
        let mut lines = open(path, globals)?;
        let format = format_of(&mut lines, format).unwrap_or(Format::Sdp);
        Ok(Self { name: lines.name().to_owned(), sentences: format.graphs(lines) })
    }

    /// The graphs that are within the limits.
    pub fn graphs(self, globals: &Globals) -> impl Iterator<Item = Outcome<Sentence>> {
        let check = move |read: Result<Numbered<Sentence>, InputError>| {
            let Numbered { line, item } = read?;
            match check_size(&item) {
                Ok(()) => Ok(Some(item)),
                Err(refusal) => skip(&self.name, line, refusal, globals).map(|()| None),
            }
        };
        self.sentences.map(check).filter_map(Result::transpose)
    }

    /// The graphs that are within the limits, each with its companion parse.
    pub fn examples(
        mut self,
        mut companions: Companions,
        globals: &Globals,
    ) -> Outcome<Vec<Example>> {
        let mut examples = Vec::new();
        while let Some(read) = self.sentences.next() {
            let Numbered { line, item } = read?;
            match Example::new(item, companions.next(&mut self.sentences)?) {
                Ok(example) => examples.push(example),
                Err(refusal) => skip(&self.name, line, refusal, globals)?,
            }
        }
        companions.finish()?;
        Ok(examples)
    }
}

/// Lets the batch go on, unless the files are out of step or `--strict` is set.
pub fn skip(file: &str, line: usize, refusal: Refusal, globals: &Globals) -> Outcome {
    let is_fatal = globals.strict || matches!(refusal, Refusal::CompanionDiffers { .. });
    let error = InputError::on_line(file, line, refusal);
    if is_fatal {
        return Err(error.into());
    }
    warn!("{error}");
    note_lost_item();
    Ok(())
}

#[derive(clap::Args)]
pub struct CompanionInput {
    /// Open track: a syntactic parse of each sentence, as CoNLL-U or as POS, HEAD and DEPREL
    #[arg(long, value_name = "FILE")]
    companion: Option<PathBuf>,
}

impl CompanionInput {
    pub fn open(&self, globals: &Globals) -> Outcome<Companions> {
        let Some(path) = &self.companion else { return Ok(Companions::default()) };
        let lines = open(path, globals)?;
        let name = lines.name().to_owned();
        Ok(Companions { file: Some((name, Box::new(Companion::read(lines)))), taken: 0 })
    }

    /// Checks that they are given exactly if the model was trained with them.
    pub fn open_for(&self, model: &semtrans_sdp::Model, globals: &Globals) -> Outcome<Companions> {
        match (model.needs_companion(), &self.companion) {
            (true, None) => {
                Err(Failure::usage("this model was trained with --companion and needs it"))
            }
            (false, Some(_)) => Err(Failure::usage("this model was trained without --companion")),
            _ => self.open(globals),
        }
    }
}

type Parses = Box<dyn Iterator<Item = Result<Numbered<Companion>, InputError>> + Send>;

/// The companion parses, if there are any, in step with the sentences.
#[derive(Default)]
pub struct Companions {
    file: Option<(String, Parses)>,
    taken: usize,
}

impl Companions {
    /// The parse of the sentence that was just read. If none is left, the `rest` are counted.
    pub fn next(&mut self, rest: &mut Sentences) -> Result<Option<Companion>, InputError> {
        let Some((name, parses)) = &mut self.file else { return Ok(None) };
        let count = self.taken;
        let parse = parses.next().ok_or_else(|| {
            let rest = rest.filter(|read| !read.as_ref().is_ok_and(|s| s.item.tokens.is_empty()));
            unequal(name, count, count + 1 + rest.count())
        })?;
        self.taken += 1;
        Ok(Some(parse?.item))
    }

    pub fn finish(&mut self) -> Result<(), InputError> {
        match self.file.take().map(|(name, parses)| (name, parses.count())) {
            Some((name, left @ 1..)) => Err(unequal(&name, self.taken + left, self.taken)),
            _ => Ok(()),
        }
    }
}

fn unequal(file: &str, parses: usize, sentences: usize) -> InputError {
    InputError::new(file, format!("there are {parses} companion parses for {sentences} sentences"))
}
