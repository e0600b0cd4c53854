//! Graphs, and the texts that run parallel to them.

use semtrans_formats::parallel::{Bank, check_fit};
use semtrans_formats::{Item, Notation, Reader, entities};
use semtrans_graph::Graph;
use semtrans_shrg::{Entity, Text, TrainingText};
use semtrans_text::{InputError, Lines};
use tracing::warn;

use super::data::{Files, Role};
use crate::error::Error;
use crate::input::language_code;

#[derive(Clone, Debug, Default)]
pub struct Pairs {
    pub graphs: Vec<Graph>,
    pub texts: Vec<TrainingText>,
}

impl Pairs {
    /// The text of a language, which is empty if it is new.
    pub fn language(&mut self, code: &str) -> &mut TrainingText {
        let index = self.texts.iter().position(|text| text.code == code).unwrap_or_else(|| {
            self.texts.push(TrainingText { code: code.into(), ..TrainingText::default() });
            self.texts.len() - 1
        });
        &mut self.texts[index]
    }

    /// Adds what the files hold. With `language`, its sentences are those that the graphs come with.
    pub fn read(
        &mut self,
        readers: Vec<Reader>,
        language: Option<&str>,
        files: &Files,
    ) -> Result<(), Error> {
        let bank = match (readers.is_empty(), self.graphs.is_empty()) {
            (true, _) => {
                let items = std::mem::take(&mut self.graphs).into_iter().map(Item::Graph);
                Bank { name: "the trainer".into(), items: items.collect() }
            }
            (false, true) => Bank::read(readers).map_err(Error::of_input)?,
            (false, false) => {
                return Err(Error::misuse("graphs are given both as values and as files"));
            }
        };
        if let Some(code) = language {
            let own = |item: &Item| item.sentence(Some(code)).unwrap_or_default();
            self.add_text(code, bank.items.iter().map(own).collect(), &bank)?;
        }
        for (role, path) in &files.all {
            if let Role::Text(code) = role {
                let sentences = bank.lines(files.open(path)?).map_err(Error::of_input)?;
                self.add_text(&language_code(code)?, sentences, &bank)?;
            }
        }
        for (role, path) in &files.all {
            let (Role::Entities(code) | Role::Trees(code) | Role::Alignments(code)) = role else {
                continue;
            };
            let code = language_code(code)?;
            let lacking = || format!("{} is for '{code}', which has no text", path.display());
            let text = self.texts.iter_mut().find(|text| text.code == code);
            let (text, lines) = (text.ok_or_else(|| Error::misuse(lacking()))?, files.open(path)?);
            let added = match role {
                Role::Entities(_) => add_entities(text, lines),
                Role::Trees(_) => add_trees(&mut text.texts, lines, &bank),
                _ => {
                    let unfit = |cause| Error::misuse(format!("{}: {cause}", path.display()));
                    bank.check_linkable().map_err(unfit)?;
                    add_links(&mut text.texts, lines, &bank)
                }
            };
            added.map_err(Error::of_input)?;
        }
        self.graphs = bank.items.iter().map(|item| item.graph().into_owned()).collect();
        self.check()
    }

    fn add_text(&mut self, code: &str, sentences: Vec<String>, bank: &Bank) -> Result<(), Error> {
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
        let text = self.language(code);
        if !text.texts.is_empty() {
            return Err(Error::invalid(format!("the language '{code}' is given twice")));
        }
        text.texts
            .extend(sentences.into_iter().map(|sentence| Text { sentence, ..Text::default() }));
        Ok(())
    }

    fn check(&self) -> Result<(), Error> {
        for TrainingText { code, texts, .. } in &self.texts {
            language_code(code)?;
            let (graphs, sentences) = (self.graphs.len(), texts.len());
            if graphs != sentences {
                let cause =
                    format!("there are {graphs} graphs but {sentences} sentences in '{code}'");
                return Err(Error::invalid(cause));
            }
        }
        if self.texts.is_empty() { Err(Error::misuse("no language has any text")) } else { Ok(()) }
    }

    /// Puts more examples after these. A language that lacks some has empty sentences there.
    pub fn append(&mut self, more: Self) {
        let before = self.graphs.len();
        self.graphs.extend(more.graphs);
        for TrainingText { code, texts, entities } in more.texts {
            let text = self.language(&code);
            text.texts.resize(before, Text::default());
            text.texts.extend(texts);
            text.entities.extend(entities);
        }
        let count = self.graphs.len();
        self.texts.iter_mut().for_each(|text| text.texts.resize(count, Text::default()));
    }

    /// That which all the graphs share.
    pub fn notation(&self) -> Notation {
        let mut all =
            self.graphs.iter().filter(|graph| !graph.edges().is_empty()).map(Notation::of);
        all.next().filter(|&first| all.all(|other| other == first)).unwrap_or(Notation::Other)
    }
}

fn add_entities(text: &mut TrainingText, lines: Lines) -> Result<(), InputError> {
    let entity = |entities::Entity { phrase, kind, name }| Entity { phrase, kind, name };
    text.entities.extend(entities::read(lines)?.into_iter().map(entity));
    Ok(())
}

fn length(text: &Text) -> usize {
    text.sentence.split_whitespace().count()
}

fn add_trees(texts: &mut [Text], lines: Lines, bank: &Bank) -> Result<(), InputError> {
    let file = lines.name().to_owned();
    for (index, (text, tree)) in texts.iter_mut().zip(bank.trees(lines)?).enumerate() {
        let Some(tree) = tree else { continue };
        match check_fit(&tree, length(text), &file, index) {
            Ok(()) => text.tree = Some(tree),
            Err(misfit) => warn!("{misfit}; it is not used"),
        }
    }
    Ok(())
}

fn add_links(texts: &mut [Text], lines: Lines, bank: &Bank) -> Result<(), InputError> {
    let mut lengths = Vec::from_iter(texts.iter().map(length));
    lengths.resize(bank.items.len(), 0);
    let links = bank.links(lines, &lengths)?;
    texts.iter_mut().zip(links).for_each(|(text, links)| text.links = Some(links));
    Ok(())
}
