//! `semtrans sdp parse`

use std::sync::Arc;

use semtrans::internal::{SavedParser, for_each_in_order};
use semtrans_formats::bank::sdp::{Sentence, Token};
use semtrans_formats::bank::{Numbered, Sentences};
use semtrans_sdp::{Companion, Example, Model, Refusal};
use semtrans_text::{InputError, Line, Lines};
use tracing::warn;

use super::ParserArgs;
use super::banks::{BankFormat, CompanionInput, Companions, format_of, skip};
use crate::failure::Outcome;
use crate::globals::Globals;
use crate::in_place::note_lost_item;
use crate::streams::{Input, Output};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    input: Input,
    /// The format of the input [default: by the file's name or content]
    #[arg(long, value_enum, value_name = "FORMAT")]
    from: Option<InputFormat>,
    /// The format of the graphs
    #[arg(long, value_enum, value_name = "FORMAT", default_value = "sdp")]
    to: BankFormat,
    #[command(flatten)]
    companion: CompanionInput,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum InputFormat {
    Sdp,
    Conllu,
    Mrp,
    /// One sentence a line
    Text,
    /// One sentence a line, with spaces between its tokens
    Tokens,
}

pub fn run(args: Args, globals: &Globals) -> Outcome {
    let model = Arc::new(args.parser.open()?);
    let companions = args.companion.open_for(&model, globals)?;
    let lines = args.input.lines(globals)?;
    let name = lines.name().to_owned();
    let items = paired(sentences(lines, args.from, model.clone()), companions);
    let work = |item: Paired| -> Outcome<_> {
        let (read, companion) = item?;
        let (graph, problem) = match read {
            Ok(Numbered { line, item }) => {
                let (graph, refusal) = parse(&model, item, companion);
                (graph, Ok(refusal.map(|refusal| (line, refusal))))
            }
            Err(fault) => (Sentence::default(), Err(fault)),
        };
        let text = match args.to {
            BankFormat::Mrp if graph.tokens.is_empty() => "\n".to_owned(),
            _ if graph.tokens.is_empty() => String::new(),
            format => format.item(&graph)?,
        };
        Ok((text, problem))
    };
    let mut unreadable = None;
    args.output.write(|out| {
        args.to.start(model.version(), out)?;
        for_each_in_order(None, items, work, |result, is_idle| -> Outcome {
            let (text, problem) = result?;
            match problem {
                Ok(None) => {}
                Ok(Some((line, refusal))) => skip(&name, line, refusal, globals)?,
                Err(fault) => {
                    warn!("{fault}");
                    note_lost_item();
                    unreadable.get_or_insert(fault);
                }
            }
            out.write_all(text.as_bytes())?;
            Ok(if is_idle { out.flush() } else { Ok(()) }?)
        })
    })?;
    unreadable.map_or(Ok(()), |fault| Err(fault.into()))
}

/// A sentence that is refused comes back without edges, so that it keeps its place.
fn parse(
    model: &Model,
    sentence: Sentence,
    companion: Option<Companion>,
) -> (Sentence, Option<Refusal>) {
    let bare = |token: &Token| Token::new(&token.form, &token.lemma, &token.pos);
    let tokens = sentence.tokens.iter().map(bare).collect();
    let sentence = Sentence { version: model.version(), tokens, edges: Vec::new(), ..sentence };
    match Example::new(sentence.clone(), companion) {
        Ok(example) => (model.parse(&example).graph, None),
        Err(refusal) => (sentence, Some(refusal)),
    }
}

fn sentences(mut lines: Lines, from: Option<InputFormat>, model: Arc<SavedParser>) -> Sentences {
    let format = match from {
        None => format_of(&mut lines, None),
        Some(InputFormat::Sdp) => format_of(&mut lines, Some(BankFormat::Sdp)),
        Some(InputFormat::Conllu) => format_of(&mut lines, Some(BankFormat::Conllu)),
        Some(InputFormat::Mrp) => format_of(&mut lines, Some(BankFormat::Mrp)),
        Some(InputFormat::Text | InputFormat::Tokens) => None,
    };
    let name = lines.name().to_owned();
    let tokenise = move |Line { number, text }| {
        let tokens = (model.tokenise(&text, from == Some(InputFormat::Tokens)))
            .map_err(|refusal| InputError::on_line(&name, number, refusal))?;
        let item = Sentence { comments: vec![format!("{number}")], tokens, ..Sentence::default() };
        Ok(Numbered { line: number, item })
    };
    match format {
        Some(format) => format.tokens(lines),
        None => Box::new(lines.map(move |line| line.and_then(&tokenise))),
    }
}

/// The inner error spoils one sentence. The outer one is of the companions, and ends the run.
type Paired = Result<(Result<Numbered<Sentence>, InputError>, Option<Companion>), InputError>;

fn paired(
    mut sentences: Sentences,
    mut companions: Companions,
) -> impl Iterator<Item = Paired> + Send {
    std::iter::from_fn(move || match sentences.next() {
        Some(Ok(sentence)) if sentence.item.tokens.is_empty() => Some(Ok((Ok(sentence), None))),
        Some(read) => Some(companions.next(&mut sentences).map(|companion| (read, companion))),
        None => companions.finish().err().map(Err),
    })
}
