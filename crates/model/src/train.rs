//! Turns what the learners give into a model.

use std::collections::BTreeMap;

use semtrans_formats::Notation;
use semtrans_graph::Graph;
use semtrans_shrg::TrainingText;

use crate::manifest::{FileEntry, LanguageEntry, Manifest};
use crate::model::normal_code;
use crate::store::Store;
use crate::{Error, Model, Recipe, System};

#[derive(Default)]
struct Packer {
    manifest: Manifest,
    files: BTreeMap<String, Vec<u8>>,
}

impl Packer {
    fn file(&mut self, stem: &str, value: &impl serde::Serialize) -> Result<FileEntry, Error> {
        let content = postcard::to_stdvec(value).map_err(Error::training)?;
        let file = FileEntry::new(stem, &content);
        self.files.insert(file.name.clone(), content);
        Ok(file)
    }

    fn language(
        &mut self,
        code: &str,
        system: &System,
        notation: Notation,
        recipe: &Recipe,
    ) -> Result<(), Error> {
        let entry =
            LanguageEntry { file: self.file(code, system)?, notation, recipe: recipe.to_toml() };
        self.manifest.languages.insert(code.to_owned(), entry);
        Ok(())
    }

    fn finish(self) -> Model {
        Model::new(self.manifest, Store::Memory(self.files))
    }
}

impl Model {
    /// The code under which a language is saved.
    pub fn language_code(given: &str) -> Result<String, Error> {
        let code = normal_code(given);
        let is_valid = (1..=35).contains(&code.len())
            && code.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
        let invalid =
            || Error::Invalid(format!("'{given}' is not a language code, such as en or zh-CN"));
        is_valid.then_some(code).ok_or_else(invalid)
    }

    /// Learns analysis and generation for each text, which runs parallel to `graphs`.
    pub fn train(
        graphs: &[Graph],
        texts: &[TrainingText],
        recipe: &semtrans_shrg::Recipe,
    ) -> Result<Self, Error> {
        let codes = texts
            .iter()
            .map(|text| Self::language_code(&text.code))
            .collect::<Result<Vec<_>, _>>()?;
        for (index, (code, text)) in codes.iter().zip(texts).enumerate() {
            if codes[..index].contains(code) {
                return Err(Error::Invalid(format!("the language '{code}' is given twice")));
            }
            if text.texts.len() != graphs.len() {
                let (graphs, sentences) = (graphs.len(), text.texts.len());
                return Err(Error::Training(format!(
                    "there are {graphs} graphs but {sentences} sentences in '{code}'"
                )));
            }
        }
        let mut notations =
            graphs.iter().filter(|graph| !graph.edges().is_empty()).map(Notation::of);
        let notation = notations
            .next()
            .filter(|&first| notations.all(|other| other == first))
            .unwrap_or(Notation::Other);

        let trained = semtrans_shrg::train(graphs, texts, recipe).map_err(Error::training)?;
        let mut packer = Packer::default();
        for (code, language) in codes.iter().zip(trained.languages) {
            packer.language(
                code,
                &System::Shrg(language.into()),
                notation,
                &Recipe::Shrg(recipe.clone()),
            )?;
        }
        for ((source, target), bridge) in trained.bridges {
            let (source, target) = (&codes[source], &codes[target]);
            let file = packer.file(&format!("{source}_{target}"), &bridge)?;
            packer.manifest.bridges.entry(source.clone()).or_default().insert(target.clone(), file);
        }
        Ok(packer.finish())
    }

    /// A model of one language that only generates.
    pub fn of_generator(language: &str, system: &System, recipe: &Recipe) -> Result<Self, Error> {
        let mut packer = Packer::default();
        packer.language(&Self::language_code(language)?, system, Notation::Other, recipe)?;
        Ok(packer.finish())
    }
}
