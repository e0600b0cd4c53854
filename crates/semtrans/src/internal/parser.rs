//! Semantic dependency parsers, for the `sdp` commands, which work on tokens and trees.

use std::path::Path;

use semtrans_sdp::Model as Parser;

use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::store::{self, File, Store};

pub use crate::store::check_folder as check_parser_folder;

enum Place {
    Alone(File),
    /// The analyser of this language.
    InModel(Catalogue, String),
}

pub struct SavedParser(Place);

impl SavedParser {
    /// The analyser of `language`. Without one: the folder's `sdp.model`, or else its model's only
    /// parser.
    pub fn open(folder: &Path, language: Option<&str>) -> Result<Self, Error> {
        let place = match (language, Store::open_lone_parser(folder)) {
            (None, Some(file)) => Place::Alone(file),
            (Some(code), _) => Place::InModel(Catalogue(Store::open(folder)?), code.into()),
            (None, None) => {
                let none =
                    || Error::io(folder, "no sdp.model here; make one with 'semtrans sdp train'");
                let catalogue = Catalogue(Store::open(folder).map_err(|_| none())?);
                let languages = catalogue.0.manifest.languages.iter();
                let mut parsed =
                    languages.filter(|(_, all)| all.iter().any(|s| s.file.kind == "sdp"));
                let code = parsed.next().ok_or_else(none)?.0.clone();
                if parsed.next().is_some() {
                    return Err(Error::misuse("the model has several parsers; name the language"));
                }
                Place::InModel(catalogue, code)
            }
        };
        let saved = Self(place);
        saved.load()?;
        Ok(saved)
    }

    fn load(&self) -> Result<&Parser, Error> {
        let file = match &self.0 {
            Place::Alone(file) => file,
            Place::InModel(catalogue, code) => catalogue.analysing(code)?.file,
        };
        file.system()?
            .downcast()
            .ok_or_else(|| Error::invalid("that analyser is not of the sdp system"))
    }
}

impl std::ops::Deref for SavedParser {
    type Target = Parser;

    fn deref(&self) -> &Parser {
        self.load().expect("it loaded when it was opened")
    }
}

/// Writes the folder's `sdp.model`, and leaves its other files alone.
pub fn save_parser(parser: &Parser, folder: &Path) -> Result<(), Error> {
    store::save_parser(folder, &parser.save())
}
