//! Reads graphs and the files that run parallel to them.

use std::path::{Path, PathBuf};

use semtrans_formats::{Item, Reader, entities};
use semtrans_graph::Graph;
use semtrans_model::{Entity, Model, Text, TrainingText};
use tracing::warn;

use crate::commands::align::bank::{Bank, check_fit};
use crate::failure::{Failure, Outcome};
use crate::{Globals, streams};

#[derive(Clone)]
struct LanguageFile {
    code: String,
    path: PathBuf,
}

fn language_file(argument: &str) -> Result<LanguageFile, String> {
    let (code, path) = argument.split_once('=').ok_or("expected CODE=FILE, such as en=train.en")?;
    Ok(LanguageFile {
        code: Model::language_code(code).map_err(|e| e.to_string())?,
        path: path.into(),
    })
}

#[derive(clap::Args)]
pub struct Files {
    /// A language's sentences, one a line, parallel to the graphs
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    text: Vec<LanguageFile>,
    /// A language's names, one a line: phrase, type and name, with tabs between
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    entities: Vec<LanguageFile>,
    /// Phrase trees of a language's sentences, for recipes that need them
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    trees: Vec<LanguageFile>,
    /// Alignments of a language's words with gqn edges, for recipes that need them
    #[arg(long, value_name = "CODE=FILE", value_parser = language_file)]
    alignments: Vec<LanguageFile>,
}

impl Files {
    /// With `language`, the sentences are those that the graphs come with.
    pub fn read(
        &self,
        readers: Vec<Reader>,
        language: Option<String>,
        globals: &Globals,
    ) -> Outcome<(Vec<Graph>, Vec<TrainingText>)> {
        let bank = Bank::read(readers, globals)?;
        let mut languages = Vec::new();
        if let Some(code) = language {
            let own = |item: &Item| item.sentence(Some(&code)).unwrap_or_default();
            languages.push(training_text(&code, bank.items.iter().map(own).collect(), &bank));
        }
        for file in &self.text {
            languages.push(training_text(&file.code, bank.lines(&file.path)?, &bank));
        }
        for file in &self.entities {
            let listed = entities::read(streams::open(&file.path, globals)?)?.into_iter();
            let listed =
                listed.map(|entities::Entity { phrase, kind, name }| Entity { phrase, kind, name });
            language_of(&mut languages, file)?.entities.extend(listed);
        }
        for file in &self.trees {
            add_trees(&mut language_of(&mut languages, file)?.texts, &file.path, &bank)?;
        }
        for file in &self.alignments {
            add_links(&mut language_of(&mut languages, file)?.texts, &file.path, &bank)?;
        }
        Ok((bank.items.iter().map(|item| item.graph().into_owned()).collect(), languages))
    }
}

fn training_text(code: &str, sentences: Vec<String>, bank: &Bank) -> TrainingText {
    let is_half = |&index: &usize| {
        sentences[index].trim().is_empty() != matches!(bank.items[index], Item::Empty)
    };
    let halves: Vec<usize> = (0..sentences.len()).filter(is_half).collect();
    if let Some(first) = halves.first() {
        warn!(
            "{code}: {} examples lack a sentence or a graph and are left out; the first is \
             number {}",
            halves.len(),
            first + 1
        );
    }
    let texts = sentences.into_iter().map(|sentence| Text { sentence, ..Text::default() });
    TrainingText { code: code.to_owned(), texts: texts.collect(), entities: Vec::new() }
}

fn length(text: &Text) -> usize {
    text.sentence.split_whitespace().count()
}

fn add_trees(texts: &mut [Text], path: &Path, bank: &Bank) -> Outcome {
    for (index, (text, tree)) in texts.iter_mut().zip(bank.trees(path)?).enumerate() {
        let Some(tree) = tree else { continue };
        match check_fit(&tree, length(text), path, index) {
            Ok(()) => text.tree = Some(tree),
            Err(misfit) => warn!("{misfit}; it is not used"),
        }
    }
    Ok(())
}

fn add_links(texts: &mut [Text], path: &Path, bank: &Bank) -> Outcome {
    let links = bank.links(path, &Vec::from_iter(texts.iter().map(length)))?;
    texts.iter_mut().zip(links).for_each(|(text, links)| text.links = Some(links));
    Ok(())
}

fn language_of<'a>(
    languages: &'a mut [TrainingText],
    file: &LanguageFile,
) -> Outcome<&'a mut TrainingText> {
    let lacking = || {
        Failure::usage(format!(
            "{} is for '{}', which has no --text",
            file.path.display(),
            file.code
        ))
    };
    languages.iter_mut().find(|language| language.code == file.code).ok_or_else(lacking)
}
