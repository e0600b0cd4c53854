//! The whole model as one value of serde, laid out as in format 1.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Generator;
use crate::features::{NAMES, Weights};

impl Serialize for Generator {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            recipe,
            scheme,
            sentences,
            table,
            forms,
            order,
            function_words,
            articles,
            lm,
            weights,
        } = self;
        let weights = **weights;
        (recipe, scheme, sentences, table, forms, order, function_words, articles, lm, weights)
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Generator {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (recipe, scheme, sentences, table, forms, order, function_words, articles, lm, weights) =
            Deserialize::deserialize(deserializer)?;
        let weights = Weights::new(&NAMES, weights);
        Self {
            recipe,
            scheme,
            sentences,
            table,
            forms,
            order,
            function_words,
            articles,
            lm,
            weights,
        }
        .checked()
        .map_err(D::Error::custom)
    }
}
