//! The whole model as one value of serde, laid out as in format 1.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Model;

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self {
            version,
            needs_companion,
            vocabulary,
            approximation,
            markers,
            parser,
            top_tagger,
            senses,
            tokeniser,
            tagger,
            lemmatiser,
        } = self;
        (
            version,
            needs_companion,
            vocabulary,
            approximation,
            markers,
            parser,
            top_tagger,
            senses,
            tokeniser,
            tagger,
            lemmatiser,
        )
            .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (
            version,
            needs_companion,
            vocabulary,
            approximation,
            markers,
            parser,
            top_tagger,
            senses,
            tokeniser,
            tagger,
            lemmatiser,
        ) = Deserialize::deserialize(deserializer)?;
        Ok(Self {
            version,
            needs_companion,
            vocabulary,
            approximation,
            markers,
            parser,
            top_tagger,
            senses,
            tokeniser,
            tagger,
            lemmatiser,
        })
    }
}
