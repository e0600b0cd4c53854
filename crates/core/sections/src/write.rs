use serde::Serialize;

use crate::{Number, SIGNATURE};

/// Collects sections, whose names hold no white space.
#[derive(Debug, Default)]
pub struct SectionWriter {
    contents: String,
    body: Vec<u8>,
}

impl SectionWriter {
    pub fn bytes(&mut self, name: &str, content: impl AsRef<[u8]>) {
        debug_assert!(!name.is_empty() && !name.contains(char::is_whitespace));
        self.contents += &format!("{name} {}\n", content.as_ref().len());
        self.body.extend_from_slice(content.as_ref());
    }

    /// As TOML, so that a later version can add a setting with a default.
    pub fn settings(&mut self, name: &str, settings: &impl Serialize) {
        self.bytes(name, toml::to_string(settings).expect("settings are a table"));
    }

    /// As postcard, which is positional: a table of another shape needs another name or version.
    pub fn table(&mut self, name: &str, table: &impl Serialize) {
        self.bytes(name, postcard::to_stdvec(table).expect("tables know their lengths"));
    }

    pub fn array<T: Number>(&mut self, name: &str, values: &[T]) {
        self.bytes(name, T::encode(values));
    }

    pub fn finish(self) -> Vec<u8> {
        [SIGNATURE.as_bytes(), self.contents.as_bytes(), b"\n", &self.body].concat()
    }
}
