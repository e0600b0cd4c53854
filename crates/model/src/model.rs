//! A model: languages, and the bridges between those trained together. Each loads on first use.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::OnceLock;

use semtrans_formats::Notation;
use semtrans_shrg::{Bridge, Language};
use serde::de::DeserializeOwned;

use crate::manifest::{FileEntry, MANIFEST, Manifest};
use crate::store::Store;
use crate::{Error, System};

type Loaded<T> = BTreeMap<String, OnceLock<Result<T, Error>>>;

pub struct Model {
    pub(crate) manifest: Manifest,
    store: Store,
    /// By file name.
    systems: Loaded<System>,
    bridges: Loaded<Bridge>,
}

/// A language code in lower case with hyphens: `zh_CN` becomes `zh-cn`.
pub(crate) fn normal_code(code: &str) -> String {
    code.trim().to_lowercase().replace('_', "-")
}

impl Model {
    pub(crate) fn new(manifest: Manifest, store: Store) -> Self {
        let names = || manifest.files().map(|file| file.name.clone());
        let systems = names().map(|name| (name, OnceLock::new())).collect();
        let bridges = names().map(|name| (name, OnceLock::new())).collect();
        Self { manifest, store, systems, bridges }
    }

    /// Opens the model in `folder`, or without one the built-in model.
    pub fn open(folder: Option<&Path>) -> Result<Self, Error> {
        let store = folder.map_or(Store::BuiltIn, |folder| Store::Folder(folder.into()));
        let missing = || {
            Error::io(store.path(""), format!("there is no model here, as {MANIFEST} is missing"))
        };
        Ok(Self::new(store.manifest()?.ok_or_else(missing)?, store))
    }

    /// Fails if [`Model::save`] could not add to `folder`, which is better known before training.
    pub fn check_destination(folder: &Path) -> Result<(), Error> {
        Store::Folder(folder.into()).manifest().map(drop)
    }

    /// Adds this model's languages to the one in `folder`, which is created if need be.
    pub fn save(&self, folder: &Path) -> Result<(), Error> {
        self.store.save(&self.manifest, folder)
    }

    pub fn languages(&self) -> impl Iterator<Item = &str> {
        self.manifest.languages.keys().map(String::as_str)
    }

    /// The model's own code for a language: `zh` for `zh-CN`, unless it tells the two apart.
    pub fn resolve(&self, asked: &str) -> Result<&str, Error> {
        let code = normal_code(asked);
        let primary = |code: &str| code.split('-').next().unwrap_or_default().to_owned();
        let related: Vec<&str> =
            self.languages().filter(|known| primary(known) == primary(&code)).collect();
        let named = |name: &str| related.iter().copied().find(|&known| known == name);
        let only = related.first().copied().filter(|_| related.len() == 1);
        named(&code).or(named(&primary(&code))).or(only).ok_or_else(|| Error::UnknownLanguage {
            asked: asked.to_owned(),
            known: self.languages().map(Into::into).collect(),
        })
    }

    fn misfit(&self, file: &FileEntry) -> Error {
        Error::Damaged {
            path: self.store.path(&file.name),
            cause: "its checksum is right, but its parts do not fit together".into(),
        }
    }

    fn load<'a, T: DeserializeOwned>(
        &self,
        loaded: &'a Loaded<T>,
        file: &FileEntry,
        is_well_formed: fn(&T) -> bool,
    ) -> Result<&'a T, Error> {
        let decode = || match postcard::take_from_bytes(&self.store.checked(file)?) {
            Ok((value, [])) if is_well_formed(&value) => Ok(value),
            _ => Err(self.misfit(file)),
        };
        loaded[&file.name].get_or_init(decode).as_ref().map_err(Clone::clone)
    }

    /// The language, with the half that `unpack` makes ready if it has halves.
    fn unpacked(&self, language: &str, unpack: fn(&Language) -> bool) -> Result<&System, Error> {
        let file = &self.manifest.languages[self.resolve(language)?].file;
        match self.load(&self.systems, file, System::is_well_formed)? {
            System::Shrg(language) if !unpack(language) => Err(self.misfit(file)),
            system => Ok(system),
        }
    }

    /// The language, ready to generate.
    pub fn system(&self, language: &str) -> Result<&System, Error> {
        self.unpacked(language, Language::unpack_generator)
    }

    /// The language, ready for anything.
    pub(crate) fn whole(&self, language: &str) -> Result<&System, Error> {
        self.unpacked(language, |halves| halves.unpack_analyser() && halves.unpack_generator())
    }

    /// Loads a language for generation ahead of its first use, which reports any error.
    pub fn preload(&self, language: &str) {
        if let Ok(System::Shrg(language)) = self.system(language) {
            language.prepare_to_generate();
        }
    }

    /// How the graphs that the language was trained on are written.
    pub fn notation(&self, language: &str) -> Result<Notation, Error> {
        Ok(self.manifest.languages[self.resolve(language)?].notation)
    }

    /// The language, if it can parse sentences.
    pub fn analyser(&self, language: &str) -> Result<&Language, Error> {
        self.whole(language)?;
        self.analyser_alone(language)
    }

    /// The same, sooner, but not ready to generate.
    pub(crate) fn analyser_alone(&self, language: &str) -> Result<&Language, Error> {
        match self.unpacked(language, Language::unpack_analyser)? {
            System::Shrg(language) => Ok(language),
            other => Err(Error::Invalid(format!(
                "'{language}' was trained with the {} system, which generates but does not parse",
                other.name()
            ))),
        }
    }

    pub(crate) fn bridge(&self, source: &str, target: &str) -> Result<Option<&Bridge>, Error> {
        let (source, target) = (self.resolve(source)?, self.resolve(target)?);
        let file = self.manifest.bridges.get(source).and_then(|targets| targets.get(target));
        file.map(|file| self.load(&self.bridges, file, Bridge::is_well_formed)).transpose()
    }
}
