//! A model as named sections.

use semtrans_ngram::NgramModel;
use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::Recipe;
use crate::generator::{Generator, Parts};
use crate::model::{TERMS, Weights};

/// A change to the shape of a table, or to a hash that one is keyed by, needs a new version.
pub const VERSION: u32 = 1;

/// Tuning never gets near this.
const MAX_WEIGHT: f64 = 1e6;

impl Generator {
    pub fn save(&self) -> Vec<u8> {
        let (parts, mut writer) = (&self.0, SectionWriter::default());
        writer.settings("settings", &parts.recipe);
        parts.weights.save("weights", &mut writer);
        writer.table("sentences", &parts.sentences);
        writer.table("lexicon", &parts.lexicon);
        writer.table("inventory", &parts.inventory);
        writer.table("model", &parts.model);
        writer.table("orthography", &parts.orthography);
        if let Some(language_model) = &parts.language_model {
            language_model.save("lm", &mut writer);
        }
        writer.finish()
    }

    pub fn load(sections: &Sections) -> Result<Self, Damage> {
        let recipe: Recipe = sections.settings("settings")?;
        let lm = (recipe.lm_order > 0).then(|| NgramModel::load("lm", sections));
        let parts = Parts {
            recipe,
            weights: Weights::load(&TERMS, "weights", sections)?,
            sentences: sections.table("sentences")?,
            lexicon: sections.table("lexicon")?,
            inventory: sections.table("inventory")?,
            model: sections.table("model")?,
            orthography: sections.table("orthography")?,
            language_model: lm.transpose()?,
        };
        Self(parts).checked()
    }

    fn checked(self) -> Result<Self, Damage> {
        let Parts { recipe, weights, lexicon, inventory, model, .. } = &self.0;
        recipe
            .check()
            .map_err(|cause| Damage::in_section("settings", format!("is wrong: {cause}")))?;
        Damage::unless(weights.iter().all(|weight| weight.abs() < MAX_WEIGHT), "list of weights")?;
        Damage::unless(lexicon.is_valid(), "lexicon")?;
        Damage::unless(inventory.is_valid(), "inventory of rules")?;
        Damage::unless(model.is_valid(lexicon, inventory), "model of rules")?;
        Ok(self)
    }
}
