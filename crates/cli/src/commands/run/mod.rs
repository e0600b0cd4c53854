//! `semtrans translate`, `parse` and `generate`: what the three share.

mod generate;
mod job;
mod lattices;
mod parse;
mod references;
mod render;
mod translate;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use semtrans::{Model, Options, Search, internal};
use semtrans_formats::Format;

pub use self::generate::{GenerateArgs, generate};
pub use self::parse::{ParseArgs, parse};
use self::references::References;
use self::render::Layout;
pub use self::translate::{TranslateArgs, translate};
use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::streams::{Input, Output};

const HTML_K: usize = 5;

#[derive(clap::Args)]
pub struct ModelArg {
    /// Folder of the model [default: the built-in one, of US geography]
    #[arg(long, value_name = "DIR")]
    model: Option<PathBuf>,
}

impl ModelArg {
    pub fn open(&self, globals: &Globals) -> Outcome<Model> {
        let model = self.model.as_ref().map_or_else(Model::builtin, Model::load)?;
        Ok(model.with_threads(globals.thread_count()))
    }
}

#[derive(clap::Args)]
struct Common {
    #[command(flatten)]
    model: ModelArg,
    /// The most distinct candidates to give; the best does not depend on it [default: 1, or 5 in HTML]
    #[arg(short, value_name = "N")]
    k: Option<usize>,
    /// Search so many times as widely as the model's recipe says, up to 20
    #[arg(long, value_name = "N", default_value_t = 1)]
    width: usize,
    /// How to print the results
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Layout,
    /// Print the model's own tokens, joined by spaces, for scoring
    #[arg(long)]
    tokenized: bool,
    /// Give each candidate's graph, derivations and features
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    references: References,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
struct Realising {
    /// How the language model is applied [default: the search that the model was tuned with]
    #[arg(long, ignore_case = true, value_parser = searches())]
    search: Option<Search>,
    /// Write the space that was searched for each input to this folder, for OpenFst, as N.fst.txt
    /// and N.syms, from 0. N.nbest has the final ranking, which may put another string first
    #[arg(long, value_name = "DIR")]
    lattice: Option<PathBuf>,
}

#[derive(clap::Args)]
struct Declining {
    /// Decline a sentence whose best graph has less confidence, from 0 to 1
    #[arg(long, value_name = "P", default_value_t = 0.0)]
    min_confidence: f64,
}

fn searches() -> impl TypedValueParser<Value = Search> {
    PossibleValuesParser::new(["lattice", "cube", "rerank"]).map(|name| {
        match name.to_lowercase().as_str() {
            "lattice" => Search::Lattice,
            "cube" => Search::Cube,
            _ => Search::Rerank,
        }
    })
}

pub fn graph_formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::GRAPHS.map(Format::name))
        .try_map(|name| name.to_lowercase().parse::<Format>())
}

impl Realising {
    fn options(&self) -> Options {
        let options = Options::new().lattice(self.lattice.is_some());
        self.search.into_iter().fold(options, Options::search)
    }
}

impl Common {
    fn k(&self) -> usize {
        self.k.unwrap_or(if self.format == Layout::Html { HTML_K } else { 1 })
    }

    fn options(&self, more: Options) -> Outcome<Options> {
        let is_tree = self.format == Layout::Tree;
        let is_html = self.format == Layout::Html;
        let has_remarks = self.explain || self.references.are_given();
        if has_remarks && (is_tree || self.format == Layout::Moses) {
            let cause = "--explain, --reference and --ref need --format text, json or html";
            return Err(Failure::usage(cause));
        }
        let options = more.k(self.k()).width(self.width).tokenized(self.tokenized);
        let options = options.explain(self.explain || is_tree || is_html);
        let options = internal::with_derivations(options, is_tree);
        internal::check(&options)?;
        Ok(options)
    }
}
