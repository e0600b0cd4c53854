//! A model as named sections.

use semtrans_ngram::NgramModel;
use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::Generator;
use crate::features::{NAMES, Weights};

/// A change to the shape of a table, or to a hash that one is keyed by, needs a new version.
pub const VERSION: u32 = 1;

/// Tuning never gets near this.
const MAX_WEIGHT: f64 = 1e6;

impl Generator {
    pub fn save(&self) -> Vec<u8> {
        let mut writer = SectionWriter::default();
        writer.settings("settings", &self.recipe);
        self.weights.save("weights", &mut writer);
        writer.table("scheme", &self.scheme);
        writer.table("sentences", &self.sentences);
        writer.table("table", &self.table);
        writer.table("forms", &self.forms);
        writer.table("order", &self.order);
        writer.table("function_words", &self.function_words);
        writer.table("articles", &self.articles);
        self.lm.save("lm", &mut writer);
        writer.finish()
    }

    pub fn load(sections: &Sections) -> Result<Self, Damage> {
        let generator = Self {
            recipe: sections.settings("settings")?,
            weights: Weights::load(&NAMES, "weights", sections)?,
            scheme: sections.table("scheme")?,
            sentences: sections.table("sentences")?,
            table: sections.table("table")?,
            forms: sections.table("forms")?,
            order: sections.table("order")?,
            function_words: sections.table("function_words")?,
            articles: sections.table("articles")?,
            lm: NgramModel::load("lm", sections)?,
        };
        generator.checked()
    }

    fn checked(self) -> Result<Self, Damage> {
        self.recipe
            .check()
            .map_err(|cause| Damage::in_section("settings", format!("is wrong: {cause}")))?;
        Damage::unless(
            self.weights.iter().all(|weight| weight.abs() < MAX_WEIGHT),
            "list of weights",
        )?;
        Damage::unless(self.order.is_sound(), "order model")?;
        Damage::unless(self.function_words.is_sound(), "model of function words")?;
        Damage::unless(self.table.is_sound(), "table of rules")?;
        Ok(self)
    }
}
