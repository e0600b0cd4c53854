//! `semtrans convert`: from any format to any other that can say the same.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use semtrans::internal::for_each_in_order;
use semtrans_formats::{Format, Item, RawItem, Reader, Writer, corpus, entities, penman, ptb};
use semtrans_inspect::Picture;
use semtrans_irtg::fourlang;
use semtrans_text::InputError;
use tracing::warn;

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::in_place::note_lost_item;
use crate::streams::{self, Input, Output};

/// Convert graphs between formats, or take sentences, trees and names out of a corpus
///
/// An item that fails is reported and leaves an empty line; the status is then 1.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  semtrans convert --to penman \"answer(river(loc_2(stateid('ohio'))))\"
  semtrans convert --from simplemrs --to dmrs-json -i sentences.mrs
  semtrans convert -i corpus.xml --ids train.ids --to text --lang en -o train.en")]
pub struct Args {
    /// Format of the input, which may also be a DELPH-IN profile's folder [default: by the
    /// file's name, else its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = sources())]
    from: Option<Source>,
    /// Format of the output
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = targets())]
    #[arg(default_value = "penman")]
    to: Target,
    /// Write PENMAN with a role on each line
    #[arg(long)]
    indent: bool,
    /// Leave out PENMAN's # comments, so that each graph is one line
    #[arg(long)]
    no_comments: bool,
    /// Language of the text, trees or entities to take from a corpus [default: its first]
    #[arg(long, value_name = "CODE")]
    lang: Option<String>,
    /// Lower-case text and trees and drop a sentence's final mark, as benchmarks do
    #[arg(long)]
    normalize: bool,
    /// Take only the items that this file lists, in its order: by their ids in a corpus, else by
    /// position from 0
    #[arg(long, value_name = "FILE")]
    ids: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy)]
enum Source {
    Items(Format),
    Entities,
}

#[derive(Clone, Copy, PartialEq)]
enum Target {
    Items(Format),
    Picture(Picture),
    FourLang,
    Text,
    Entities,
}

fn sources() -> impl TypedValueParser<Value = Source> {
    let names = Format::all().map(Format::name).chain(["entities"]);
    PossibleValuesParser::new(names)
        .map(|name| name.parse().map_or(Source::Entities, Source::Items))
}

fn targets() -> impl TypedValueParser<Value = Target> {
    let names = Format::GRAPHS.map(Format::name).into_iter().chain(Picture::NAMES);
    let names = names.chain(["4lang", "ptb", "text", "entities"]);
    PossibleValuesParser::new(names).try_map(|name| match name.to_lowercase().as_str() {
        "4lang" => Ok(Target::FourLang),
        "text" => Ok(Target::Text),
        "entities" => Ok(Target::Entities),
        name => Picture::named(name)
            .map(Target::Picture)
            .map_or_else(|| name.parse().map(Target::Items), Ok),
    })
}

type Items = Box<dyn Iterator<Item = Result<RawItem, InputError>> + Send>;

pub fn run(args: Args, globals: &Globals) -> Outcome {
    if args.indent && !matches!(args.to, Target::Items(Format::Penman) | Target::FourLang) {
        return Err(Failure::usage("--indent applies to --to penman and --to 4lang only"));
    }
    let format = match args.from {
        Some(Source::Entities) => return tidy_entities(&args, globals),
        Some(Source::Items(format)) => Some(format),
        None => None,
    };
    let reader = match args.input.input.as_deref().filter(|path| path.is_dir()) {
        Some(profile) => Reader::open(profile, format, globals.encoding)?,
        None => Reader::new(args.input.lines(globals)?, format)?,
    };
    let items: Items = match &args.ids {
        Some(ids) => Box::new(select(reader, ids, globals)?.into_iter()),
        None => Box::new(reader),
    };
    args.output.write(|out| convert_all(items, &args, out))?
}

/// The outer error ends the output; the inner one says that some items failed.
fn convert_all(items: Items, args: &Args, out: &mut dyn std::io::Write) -> Outcome<Outcome> {
    let mut writer = match args.to {
        _ if args.indent => Writer::indented(out),
        Target::Items(format) => Writer::new(out, format),
        _ => Writer::lines(out),
    };
    let (mut total, mut failed, mut first_fault) = (0, 0, None);
    let work = |(number, raw): (usize, Result<RawItem, InputError>)| {
        let raw = raw?;
        args.convert(&raw.parse()?, number).map_err(|cause| raw.fault(cause))
    };
    for_each_in_order(None, (1..).zip(items), work, |converted, is_idle| -> Outcome {
        total += 1;
        let text = converted.unwrap_or_else(|fault| {
            warn!("{fault}");
            note_lost_item();
            failed += 1;
            first_fault.get_or_insert(fault);
            String::new()
        });
        if !(text.is_empty() && args.to == Target::Entities) {
            writer.push(&text)?;
        }
        Ok(if is_idle { writer.flush() } else { Ok(()) }?)
    })?;
    writer.finish()?;
    Ok(first_fault.map_or(Ok(()), |fault| {
        Err(Failure::error(format!("{failed} of {total} items failed, the first at {fault}")))
    }))
}

impl Args {
    fn convert(&self, item: &Item, number: usize) -> Result<String, Box<dyn std::error::Error>> {
        let language = self.lang.as_deref();
        let lacks = |what: &str| match language {
            Some(language) => format!("the item has no {what} in '{language}'"),
            None => format!("the item has no {what}"),
        };
        Ok(match (self.to, item) {
            (_, Item::Empty) => String::new(),
            (Target::Text, _) => self.text(&item.sentence(language).ok_or_else(|| lacks("text"))?),
            (Target::Entities, Item::Example(example)) => {
                let lines = example.entities(language).into_iter().map(|e| entities::write(&e));
                lines.collect::<Result<Vec<_>, _>>()?.join("\n")
            }
            (Target::Entities, _) => Err("only a corpus of names gives entities")?,
            (Target::Items(Format::Ptb), Item::Example(example)) => {
                self.tree(example.tree(language).ok_or_else(|| lacks("tree"))??)?
            }
            (Target::Items(Format::Ptb), Item::Tree(tree)) => self.tree(tree.clone())?,
            (Target::Items(Format::Penman), Item::Penman(entry)) if self.no_comments => {
                entry.graph_text(self.indent)
            }
            (Target::Items(Format::Penman), Item::Penman(entry)) => entry.to_text(self.indent),
            (Target::Items(Format::Penman), _) if self.indent => {
                penman::Entry::from_graph(item.graph().into_owned()).to_text(true)
            }
            (Target::FourLang, Item::Conllu(sentence)) => {
                penman::Entry::from_graph(fourlang::from_sentence(sentence)).to_text(self.indent)
            }
            (Target::FourLang, _) => Err("4lang graphs are made from CoNLL-U only")?,
            (Target::Picture(picture), _) => picture.draw(&item.graph())?,
            (Target::Items(format), _) => item.write(format, number)?,
        })
    }

    fn text(&self, sentence: &str) -> String {
        let sentence = sentence.replace(['\n', '\r'], " ");
        match self.normalize {
            true => sentence.trim_end_matches(is_final_mark).to_lowercase(),
            false => sentence,
        }
    }

    fn tree(&self, mut tree: semtrans_graph::Tree) -> Result<String, semtrans_formats::WriteError> {
        let mut pending = if self.normalize { vec![&mut tree] } else { Vec::new() };
        while let Some(tree) = pending.pop() {
            if tree.is_leaf() {
                tree.label = tree.label.to_lowercase().into();
            }
            pending.extend(&mut tree.children);
        }
        ptb::write(&tree)
    }
}

fn is_final_mark(character: char) -> bool {
    character.is_whitespace() || ".?!;。？！".contains(character)
}

/// The items that a file of ids names, in its order.
fn select(
    reader: Reader,
    ids: &Path,
    globals: &Globals,
) -> Outcome<Vec<Result<RawItem, InputError>>> {
    let (input, ids) = (reader.name().to_owned(), streams::open(ids, globals)?);
    let (ids_name, ids) = (ids.name().to_owned(), corpus::read_ids(ids)?);
    let has_ids = matches!(reader.format(), Format::WaspXml | Format::Corpus);
    let mut found: HashMap<&str, _> = ids.iter().map(|id| (id.item.as_str(), None)).collect();
    for (position, raw) in reader.enumerate() {
        let id = match has_ids.then(|| raw.clone()?.parse()).transpose()? {
            Some(Item::Example(example)) => example.id,
            _ => position.to_string(),
        };
        if found.get_mut(id.as_str()).is_some_and(|slot| slot.replace(raw).is_some()) {
            return Err(Failure::error(format!("{input}: two examples have the id {id}")));
        }
    }
    let picked = ids.iter().map(|id| {
        let cause = || format!("{input} has no item with the id {}", id.item);
        found[id.item.as_str()]
            .clone()
            .ok_or_else(|| InputError::on_line(&ids_name, id.line, cause()))
    });
    Ok(picked.collect::<Result<_, _>>()?)
}

/// Turns a list as a spreadsheet saved it into plain tab-separated lines.
fn tidy_entities(args: &Args, globals: &Globals) -> Outcome {
    if args.to != Target::Entities {
        return Err(Failure::usage("a list of entities converts only --to entities"));
    }
    let list = entities::read(args.input.lines(globals)?)?;
    args.output.write(|out| {
        list.iter().try_for_each(|entity| Ok(writeln!(out, "{}", entities::write(entity)?)?))
    })
}
