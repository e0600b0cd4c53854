//! The whole model as one value of serde, laid out as in format 1.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::generator::{Generator, Parts};
use crate::model::{TERMS, Values, Weights};

impl Serialize for Generator {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Parts {
            recipe,
            sentences,
            lexicon,
            inventory,
            model,
            orthography,
            language_model,
            weights,
        } = &self.0;
        let weights = weights.map(|weight| weight as f32);
        (recipe, sentences, lexicon, inventory, model, orthography, language_model, weights)
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Generator {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (recipe, sentences, lexicon, inventory, model, orthography, language_model, weights) =
            Deserialize::deserialize(deserializer)?;
        let weights = Weights::new(&TERMS, Values(weights).widened());
        Self(Parts {
            recipe,
            sentences,
            lexicon,
            inventory,
            model,
            orthography,
            language_model,
            weights,
        })
        .checked()
        .map_err(D::Error::custom)
    }
}
