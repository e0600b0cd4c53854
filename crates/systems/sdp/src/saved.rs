//! A model as named sections.

use semtrans_formats::bank::sdp::Version;
use semtrans_sections::{Damage, SectionWriter, Sections};
use serde::{Deserialize, Serialize};

use crate::Model;

/// A change to the shape of a table, or to a hash that one is keyed by, needs a new version.
pub const VERSION: u32 = 1;

/// What the model keeps of the form of its training data.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Bank {
    version: Version,
    needs_companion: bool,
}

impl Model {
    pub fn save(&self) -> Vec<u8> {
        let mut writer = SectionWriter::default();
        writer.settings(
            "settings",
            &Bank { version: self.version, needs_companion: self.needs_companion },
        );
        writer.table("vocabulary", &self.vocabulary);
        writer.table("approximation", &self.approximation);
        writer.table("markers", &self.markers);
        writer.table("parser", &self.parser);
        if let Some(top_tagger) = &self.top_tagger {
            writer.table("top_tagger", top_tagger);
        }
        if let Some(senses) = &self.senses {
            writer.table("senses", senses);
        }
        writer.table("tokeniser", &self.tokeniser);
        writer.table("tagger", &self.tagger);
        writer.table("lemmatiser", &self.lemmatiser);
        writer.finish()
    }

    pub fn load(sections: &Sections) -> Result<Self, Damage> {
        let Bank { version, needs_companion } = sections.settings("settings")?;
        let model = Self {
            version,
            needs_companion,
            vocabulary: sections.table("vocabulary")?,
            approximation: sections.table("approximation")?,
            markers: sections.table("markers")?,
            parser: sections.table("parser")?,
            top_tagger: sections.optional_table("top_tagger")?,
            senses: sections.optional_table("senses")?,
            tokeniser: sections.table("tokeniser")?,
            tagger: sections.table("tagger")?,
            lemmatiser: sections.table("lemmatiser")?,
        };
        Damage::unless(model.is_well_formed(), "parser")?;
        Ok(model)
    }
}
