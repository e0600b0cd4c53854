//! Finds what fills each stage for a language or a direction.

use semtrans_formats::Notation;

use crate::error::{Error, ErrorKind};
use crate::input::normal_code;
use crate::stages::{Analyser, Family, Generator, Stage, System, Transfer};
use crate::store::{File, Store, SystemEntry};

/// The code of a parser that was saved without one.
const UNDETERMINED: &str = "und";

/// The languages of a store.
pub struct Catalogue(pub Store);

/// A file, with the notation of its graphs.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub file: &'a File,
    pub notation: Notation,
}

impl<'a> Part<'a> {
    pub fn family(self) -> Result<Option<Family>, Error> {
        let of_notation = (self.notation != Notation::Other).then_some(Family::Queries);
        Ok(self.file.system()?.family().or(of_notation))
    }

    fn stage<T: ?Sized>(
        self,
        get: impl FnOnce(&'a (dyn System + 'static)) -> Stage<T>,
    ) -> Result<Box<T>, Error> {
        let stage = get(self.file.system()?).map_err(|damage| self.file.damaged(damage))?;
        stage.ok_or_else(|| self.file.damaged("it is not of a kind that belongs in its place"))
    }

    pub fn analyser(self) -> Result<Box<dyn Analyser + 'a>, Error> {
        self.stage(|system| system.analyser())
    }

    pub fn generator(self) -> Result<Box<dyn Generator + 'a>, Error> {
        self.stage(|system| system.generator())
    }

    pub fn rules(self, query: &str) -> Result<Option<Vec<String>>, Error> {
        self.file.system()?.rules(query).map_err(|damage| self.file.damaged(damage))
    }
}

impl Catalogue {
    pub fn languages(&self) -> impl Iterator<Item = &str> {
        let codes = self.0.manifest.languages.keys().map(String::as_str);
        codes.chain(self.is_lone_parser().then_some(UNDETERMINED))
    }

    fn is_lone_parser(&self) -> bool {
        self.0.manifest.languages.is_empty() && self.0.lone_parser.is_some()
    }

    /// The model's own code for a language: `zh` for `zh-CN`, unless it tells the two apart.
    pub fn resolve(&self, asked: &str) -> Result<&str, Error> {
        if self.is_lone_parser() {
            return Ok(UNDETERMINED);
        }
        let code = normal_code(asked);
        fn primary(code: &str) -> &str {
            code.split('-').next().unwrap_or_default()
        }
        let related: Vec<&str> =
            self.languages().filter(|known| primary(known) == primary(&code)).collect();
        let named = |name: &str| related.iter().copied().find(|&known| known == name);
        let only = related.first().copied().filter(|_| related.len() == 1);
        named(&code).or(named(primary(&code))).or(only).ok_or_else(|| {
            let known = self.languages().collect::<Vec<_>>().join(", ");
            let message = format!("the model has no language '{asked}'; it has {known}");
            Error::new(ErrorKind::UnknownLanguage, message)
        })
    }

    pub fn systems(&self, language: &str) -> Result<&[SystemEntry], Error> {
        Ok(self.0.manifest.languages.get(self.resolve(language)?).map_or(&[], Vec::as_slice))
    }

    pub fn part(&self, system: &SystemEntry) -> Part<'_> {
        Part { file: self.0.file(&system.file), notation: system.notation }
    }

    /// A folder's `sdp.model` serves the one language that has no other analyser.
    pub fn analysing(&self, language: &str) -> Result<Part<'_>, Error> {
        let systems = self.systems(language)?;
        let lacking = (self.0.manifest.languages.values())
            .filter(|systems| !systems.iter().any(SystemEntry::analyses));
        let lone = self.0.lone_parser.as_ref().filter(|_| lacking.count() <= 1);
        let own = systems.iter().find(|system| system.analyses()).map(|system| self.part(system));
        own.or(lone.map(|file| Part { file, notation: Notation::Other }))
            .ok_or_else(|| lacks(language, systems, "generates but does not parse"))
    }

    pub fn generating(&self, language: &str) -> Result<Part<'_>, Error> {
        let systems = self.systems(language)?;
        let own = systems.iter().find(|system| system.generates()).map(|system| self.part(system));
        own.ok_or_else(|| lacks(language, systems, "parses but does not generate"))
    }

    pub fn transfer(
        &self,
        source: &str,
        target: &str,
    ) -> Result<Option<Box<dyn Transfer + '_>>, Error> {
        let targets = self.0.manifest.transfer.get(self.resolve(source)?);
        let code = self.resolve(target)?;
        let Some(entry) = targets.and_then(|targets| targets.get(code)) else { return Ok(None) };
        let target = self.generating(target)?;
        // So that damage to the target is not blamed on this file.
        target.generator()?;
        let generating = target.file.system()?;
        let part = Part { file: self.0.file(entry), ..target };
        part.stage(|system| system.transfer(generating)).map(Some)
    }
}

fn lacks(language: &str, systems: &[SystemEntry], ability: &str) -> Error {
    let kind = systems.first().map_or("sdp", |system| &system.file.kind);
    Error::invalid(format!("'{language}' was trained with the {kind} system, which {ability}"))
}
