//! Reads graphs and the files that run parallel to them.

use std::path::PathBuf;

use semtrans_formats::{Format, Item, Reader, entities, gqn};
use semtrans_graph::Graph;
use semtrans_model::{Entity, Model, Text, TrainingText};
use semtrans_text::InputError;
use tracing::warn;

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

/// The graphs, and the name of their files.
struct Bank {
    name: String,
    items: Vec<Item>,
}

impl Bank {
    /// Empty lines after the last example do not count; elsewhere they keep their place.
    fn parallel<T>(
        &self,
        mut lines: Vec<T>,
        is_empty: impl Fn(&T) -> bool,
        file: &LanguageFile,
    ) -> Outcome<Vec<T>> {
        while lines.len() > self.items.len() && lines.pop_if(|line| is_empty(line)).is_some() {}
        if lines.len() == self.items.len() {
            return Ok(lines);
        }
        let (path, lines, graphs) = (file.path.display(), lines.len(), self.items.len());
        Err(Failure::error(format!(
            "{path} has {lines} lines, but {} has {graphs} graphs; they must run parallel",
            self.name
        )))
    }

    fn lines(&self, file: &LanguageFile, globals: &Globals) -> Outcome<Vec<String>> {
        self.parallel(
            streams::open(&file.path, globals)?.into_texts()?,
            |line| line.trim().is_empty(),
            file,
        )
    }

    fn add_trees(&self, texts: &mut [Text], file: &LanguageFile, globals: &Globals) -> Outcome {
        let reader = Reader::new(streams::open(&file.path, globals)?, Some(Format::Ptb))?;
        let trees = reader
            .map(|raw| raw.and_then(|raw| Ok((raw.parse()?, raw))))
            .collect::<Result<_, _>>()?;
        let trees: Vec<_> = self.parallel(trees, |(item, _)| matches!(item, Item::Empty), file)?;
        for (text, (item, raw)) in texts.iter_mut().zip(trees) {
            let Item::Tree(tree) = item else { continue };
            let (leaves, words) = (tree.leaves().count(), text.sentence.split_whitespace().count());
            if leaves.abs_diff(words) > 1 {
                warn!(
                    "{}",
                    raw.fault(format!(
                        "the tree has {leaves} words and its sentence {words}; it is not used"
                    ))
                );
                continue;
            }
            text.tree = Some(tree);
        }
        Ok(())
    }

    fn add_links(&self, texts: &mut [Text], file: &LanguageFile, globals: &Globals) -> Outcome {
        let name = file.path.display().to_string();
        for (index, line) in self.lines(file, globals)?.iter().enumerate() {
            let links = match &self.items[index] {
                Item::Named(Format::Gqn, graph, _) => {
                    gqn::parse_alignment(graph, line).map_err(|e| e.in_file(&name, index + 1))?
                }
                Item::Empty => continue,
                _ => {
                    return Err(Failure::usage(
                        "--alignments name edges as gqn files do, so the graphs must be gqn",
                    ));
                }
            };
            let words = texts[index].sentence.split_whitespace().count();
            if let Some((_, word)) = links.iter().find(|&&(_, word)| word > words) {
                Err(InputError::on_line(
                    &name,
                    index + 1,
                    format!("there is no word {word} in a sentence of {words}"),
                ))?;
            }
            texts[index].links = Some(links);
        }
        Ok(())
    }
}

impl Files {
    /// With `language`, the sentences are those that the graphs come with.
    pub fn read(
        &self,
        readers: Vec<Reader>,
        language: Option<String>,
        globals: &Globals,
    ) -> Outcome<(Vec<Graph>, Vec<TrainingText>)> {
        let name = readers.iter().map(Reader::name).collect::<Vec<_>>().join(" + ");
        let items =
            readers.into_iter().flatten().map(|raw| raw?.parse()).collect::<Result<_, _>>()?;
        let mut bank = Bank { name, items };
        while bank.items.pop_if(|item| matches!(item, Item::Empty)).is_some() {}

        let mut languages = Vec::new();
        let mut add = |code: String, sentences: Vec<String>| {
            let halves = sentences
                .iter()
                .zip(&bank.items)
                .map(|(s, item)| s.trim().is_empty() != matches!(item, Item::Empty));
            let halves: Vec<usize> =
                (1..).zip(halves).filter(|half| half.1).map(|half| half.0).collect();
            if let Some(first) = halves.first() {
                warn!(
                    "{code}: {} examples lack a sentence or a graph and are left out; the first is number {first}",
                    halves.len()
                );
            }
            let texts = sentences
                .into_iter()
                .map(|sentence| Text { sentence, ..Text::default() })
                .collect();
            languages.push(TrainingText { code, texts, entities: Vec::new() });
        };
        if let Some(code) = language {
            add(
                code.clone(),
                bank.items
                    .iter()
                    .map(|item| item.sentence(Some(&code)).unwrap_or_default())
                    .collect(),
            );
        }
        for file in &self.text {
            add(file.code.clone(), bank.lines(file, globals)?);
        }
        for file in &self.entities {
            let listed = entities::read(streams::open(&file.path, globals)?)?.into_iter();
            let listed =
                listed.map(|entities::Entity { phrase, kind, name }| Entity { phrase, kind, name });
            language_of(&mut languages, file)?.entities.extend(listed);
        }
        for file in &self.trees {
            bank.add_trees(&mut language_of(&mut languages, file)?.texts, file, globals)?;
        }
        for file in &self.alignments {
            bank.add_links(&mut language_of(&mut languages, file)?.texts, file, globals)?;
        }
        Ok((bank.items.iter().map(|item| item.graph().into_owned()).collect(), languages))
    }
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
