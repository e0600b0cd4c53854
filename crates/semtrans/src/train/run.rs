//! Chooses the system, gives it its data, and packs what it learns.

use std::collections::BTreeMap;

use semtrans_formats::{Format, Notation, Reader};
use semtrans_hssr::Shard;

use super::Trainer;
use super::data::Role;
use super::pairs::Pairs;
use super::previous::Previous;
use super::recipe::Recipe;
use super::treebank;
use crate::error::Error;
use crate::input::language_code;
use crate::stages::Kind;
use crate::store::{FileEntry, Manifest, Store, SystemEntry};

/// What becomes of the model that is already there.
#[derive(Clone, Copy)]
pub enum Mode<'a> {
    New,
    Replace(&'a Previous),
    Add(&'a Previous),
}

impl Trainer {
    /// `default` is the text of the recipe to take if none was given.
    fn read_recipe(&self, default: &str) -> Result<Recipe, Error> {
        let Some(path) = self.files.with_role(Role::Recipe).last() else {
            let text = self.recipe.as_deref().unwrap_or(default);
            return Recipe::parse(text, &self.settings).map_err(|fault| fault.into_error(None));
        };
        let text = self.files.open(path)?.into_string().map_err(Error::of_input)?;
        Recipe::parse(&text, &self.settings).map_err(|fault| fault.into_error(Some(path)))
    }

    pub(super) fn learn(&self, mode: Mode) -> Result<Store, Error> {
        let language = self.language.as_deref().map(language_code).transpose()?;
        let (readers, files) = (self.files.graph_readers()?, &self.files);
        let is_bank = |reader: &Reader| matches!(reader.format(), Format::Conllu | Format::Sdp);
        let default_system = match &language {
            _ if files.has(Role::Profile) => "pshrg",
            Some(_) if readers.iter().all(is_bank) => "hssr",
            _ => "shrg",
        };
        let recipe = self.read_recipe(&format!("system = '{default_system}'"))?;
        let kind = recipe.kind();
        if let Recipe::Shrg(_) = recipe {
            if files.has(Role::Profile) || files.has(Role::Counts) {
                return Err(Error::misuse("the shrg system learns from graphs with sentences"));
            }
            let mut pairs = self.pairs.clone();
            pairs.read(readers, language.as_deref(), files)?;
            return self.learn_pairs(pairs, recipe, mode);
        }

        let has_text = files.all.iter().any(|(role, _)| matches!(role, Role::Text(_)));
        let code =
            language.filter(|_| !has_text && self.pairs.texts.is_empty()).ok_or_else(|| {
                let cause = "learns one language, from data that holds its own sentences";
                Error::misuse(format!("the {} system {cause}", kind.name))
            })?;
        match mode {
            Mode::New => {}
            Mode::Replace(previous) => previous.warn_of_replacing(&code, kind),
            Mode::Add(_) => return Err(Error::misuse("only the shrg system adds examples")),
        }
        let content = match &recipe {
            Recipe::Hssr(settings) => {
                let shard = treebank::shard(readers, files, settings)?;
                semtrans_hssr::Generator::from_shard(shard, settings)
                    .map_err(Error::invalid)?
                    .save()
            }
            Recipe::Pshrg(settings) if files.has(Role::Profile) => {
                treebank::with_items(files, |items| {
                    semtrans_pshrg::Generator::train(items, settings)
                })?
                .save()
            }
            Recipe::Sdp(settings) if !readers.is_empty() => {
                let recipe = settings.recipe(Default::default()).map_err(Error::misuse)?;
                let examples = treebank::dependency_examples(readers)?;
                semtrans_sdp::Model::train(&examples, recipe).map_err(Error::invalid)?.save()
            }
            Recipe::Sdp(_) => return Err(Error::misuse("the sdp system learns from graphs")),
            _ => return Err(Error::misuse("the pshrg system learns from profiles")),
        };
        let mut packer = Packer::default();
        packer.add_system(&code, content, Notation::Other, &recipe);
        Ok(packer.finish())
    }

    fn learn_pairs(
        &self,
        mut pairs: Pairs,
        mut recipe: Recipe,
        mode: Mode,
    ) -> Result<Store, Error> {
        match mode {
            Mode::New => {}
            Mode::Replace(previous) => previous.warn_of_lost_examples(&pairs),
            Mode::Add(previous) => {
                let (mut all, old_recipe) = previous.examples_with(&pairs)?;
                all.append(pairs);
                pairs = all;
                recipe = old_recipe.map_or(Ok(recipe), |text| self.read_recipe(text))?;
            }
        }
        let Recipe::Shrg(settings) = &recipe else {
            return Err(Error::invalid("the model's recipe is not that of its system"));
        };
        let trained =
            semtrans_shrg::train(&pairs.graphs, &pairs.texts, settings).map_err(Error::invalid)?;
        let (mut packer, notation) = (Packer::default(), pairs.notation());
        for (text, content) in pairs.texts.iter().zip(trained.languages) {
            packer.add_system(&text.code, content, notation, &recipe);
        }
        for ((source, target), content) in trained.bridges {
            let (source, target) = (&pairs.texts[source].code, &pairs.texts[target].code);
            let file = packer.add_file(&format!("{source}_{target}"), Kind::SHRG_BRIDGE, content);
            packer
                .manifest
                .transfer
                .entry(source.clone())
                .or_default()
                .insert(target.clone(), file);
        }
        Ok(packer.finish())
    }

    pub(super) fn count_rules(&self) -> Result<Shard, Error> {
        let Recipe::Hssr(settings) = self.read_recipe("system = 'hssr'")? else {
            return Err(Error::misuse("only the hssr system counts in shards"));
        };
        treebank::shard(self.files.graph_readers()?, &self.files, &settings)
    }
}

#[derive(Default)]
struct Packer {
    manifest: Manifest,
    contents: BTreeMap<String, Vec<u8>>,
}

impl Packer {
    fn add_file(&mut self, stem: &str, kind: Kind, content: Vec<u8>) -> FileEntry {
        let file = FileEntry::new(stem, kind, &content);
        self.contents.insert(file.name.clone(), content);
        file
    }

    fn add_system(&mut self, code: &str, content: Vec<u8>, notation: Notation, recipe: &Recipe) {
        let file = self.add_file(code, recipe.kind(), content);
        let system = SystemEntry { file, notation, recipe: recipe.to_toml() };
        self.manifest.languages.insert(code.to_owned(), vec![system]);
    }

    fn finish(self) -> Store {
        Store::in_memory(self.manifest, self.contents)
    }
}
