//! What a model holds, for people to read.

use serde::Serialize;
use serde_json::Value;

use crate::{Error, Model, System};

#[derive(Debug, Serialize)]
pub struct Info {
    pub format: u64,
    pub languages: Vec<LanguageInfo>,
}

#[derive(Debug, Serialize)]
pub struct LanguageInfo {
    pub code: String,
    pub system: &'static str,
    pub bytes: usize,
    /// Counts by name; each system has its own.
    pub sizes: Value,
    /// The targets for which the source's wording helps to choose a translation.
    pub parallel_with: Vec<String>,
    /// In TOML.
    pub recipe: String,
}

impl Model {
    /// Loads every part, so a damaged one is an error.
    pub fn info(&self) -> Result<Info, Error> {
        let mut languages = Vec::new();
        for (code, entry) in &self.manifest.languages {
            let system = self.whole(code)?;
            let sizes = match system {
                System::Shrg(language) => serde_json::to_value(language.sizes()),
                System::Hssr(generator) => serde_json::to_value(generator.sizes()),
                System::Pshrg(generator) => serde_json::to_value(generator.sizes()),
            };
            let mut parallel_with = Vec::new();
            for target in self.languages() {
                parallel_with.extend(self.bridge(code, target)?.map(|_| target.to_owned()));
            }
            languages.push(LanguageInfo {
                code: code.clone(),
                system: system.name(),
                bytes: entry.file.bytes,
                sizes: sizes.unwrap_or_default(),
                parallel_with,
                recipe: entry.recipe.clone(),
            });
        }
        Ok(Info { format: self.manifest.format, languages })
    }

    /// The rules that hold a word or a predicate, one a line.
    pub fn rules(&self, language: &str, query: &str) -> Result<Vec<String>, Error> {
        Ok(match self.whole(language)? {
            System::Shrg(language) => language.rules_for(query),
            System::Hssr(generator) => generator.rules_for(query),
            System::Pshrg(generator) => generator.rules(Some(query)),
        })
    }
}
