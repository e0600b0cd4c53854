//! What the command and the server need beyond the stable interface. It may change in any release.

#![allow(missing_docs)]

mod info;
mod parser;
mod stream;

use rayon::ThreadPool;
use semtrans_decode::Realisation;
use semtrans_ngram::NgramModel;
use semtrans_shrg::{Exported, Language, Realiser};

pub use self::info::{Info, LanguageInfo, info};
pub use self::parser::{SavedParser, check_parser_folder, save_parser};
pub use self::stream::for_each_in_order;
pub use crate::input::{language_code, read_graph};
use crate::outcome::Findings;
pub use crate::outcome::Task;
pub use crate::pipeline::MAX_CHARACTERS;
pub use crate::pool::STACK_BYTES;
use crate::{Candidate, Error, Graph, Model, Options, Outcome, pipeline};

pub fn graph(hypergraph: semtrans_graph::Graph) -> Graph {
    Graph(hypergraph)
}

pub fn hypergraph(graph: &Graph) -> &semtrans_graph::Graph {
    &graph.0
}

/// On one line: a term as a term, and all else as PENMAN.
pub fn readable(graph: &Graph) -> String {
    graph.readable()
}

/// Whether the call itself made no sense, whatever its files held.
pub fn is_misuse(error: &Error) -> bool {
    error.is_misuse()
}

pub fn check(options: &Options) -> Result<(), Error> {
    options.check()
}

/// Lets a treebank grammar's candidates differ in their derivations alone.
pub fn with_derivations(options: Options, derivations: bool) -> Options {
    Options { derivations, ..options }
}

pub fn pool(model: &Model) -> Result<&ThreadPool, Error> {
    model.pool.get()
}

pub fn resolve<'a>(model: &'a Model, language: &str) -> Result<&'a str, Error> {
    model.catalogue.resolve(language)
}

/// Loads a language's generator ahead of its first use.
pub fn load_generator(model: &Model, language: &str) -> Result<(), Error> {
    model.catalogue.generating(language)?.generator().map(drop)
}

/// `input` is the graph as the user wrote it.
pub fn generate(
    model: &Model,
    language: &str,
    input: &str,
    graph: &Graph,
    options: &Options,
) -> Result<Outcome, Error> {
    pipeline::generate(&model.catalogue, language, input, graph, options)
}

/// The result for an input that could not be read, or whose result cannot be written.
pub fn failed(task: &Task, options: &Options, input: &str, cause: impl ToString) -> Outcome {
    Findings::new(task.clone(), options, input).failed(cause)
}

pub fn task(outcome: &Outcome) -> &Task {
    &outcome.findings.task
}

/// Every graph that was weighed, in the order of the explanation.
pub fn graphs(outcome: &Outcome) -> impl Iterator<Item = &Graph> {
    outcome.findings.meanings.iter().map(|meaning| &meaning.graph)
}

/// A candidate's derivation in brackets, if a treebank's grammar made it.
pub fn bracketed(candidate: &Candidate) -> Result<String, Error> {
    let lacking = || Error::invalid("only generation gives a tree");
    let realisation: &Realisation = candidate.realisation().ok_or_else(lacking)?;
    semtrans_pshrg::bracketed(&candidate.graph().0, realisation).map_err(Error::invalid)
}

pub fn count_words(model: &Model, language: &str, sentence: &str) -> Result<usize, Error> {
    Ok(model.catalogue.analysing(language)?.analyser()?.count_words(sentence))
}

/// The rules that hold a word or a predicate, one a line.
pub fn rules(model: &Model, language: &str, query: &str) -> Result<Vec<String>, Error> {
    let systems = model.catalogue.systems(language)?.iter();
    let rules = systems.map(|system| model.catalogue.part(system).rules(query));
    Ok(rules.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().flatten().collect())
}

/// Up to `count` of the sentences that a language's analyser learned from, if it keeps them.
pub fn examples(model: &Model, language: &str, count: usize) -> Result<Vec<String>, Error> {
    let system = model.catalogue.analysing(language)?.file.system()?;
    Ok(system.downcast::<Language>().map(|language| language.examples(count)).unwrap_or_default())
}

fn realiser<'a>(model: &'a Model, language: &str) -> Result<Realiser<'a>, Error> {
    let file = model.catalogue.generating(language)?.file;
    let other = || Error::invalid(format!("'{language}' was not trained with the shrg system"));
    let language = file.system()?.downcast::<Language>().ok_or_else(other)?;
    language.realiser().map_err(|damage| file.damaged(damage))
}

pub fn grammar(model: &Model, language: &str) -> Result<Exported, Error> {
    Ok(realiser(model, language)?.export())
}

pub fn language_model<'a>(model: &'a Model, language: &str) -> Result<&'a NgramModel, Error> {
    Ok(realiser(model, language)?.language_model())
}
