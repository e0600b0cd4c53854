//! A part of a model that is decoded on first use: a translation needs only half of each language.

use std::ops::Deref;
use std::sync::OnceLock;

use serde::de::{DeserializeOwned, Visitor};
use serde::ser::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::check::Check;
use crate::lexicon::Lexicon;

pub struct Packed<T> {
    bytes: Vec<u8>,
    /// `None` if the bytes are not a sound value.
    value: OnceLock<Option<T>>,
}

impl<T> From<T> for Packed<T> {
    fn from(value: T) -> Self {
        Self { bytes: Vec::new(), value: Some(value).into() }
    }
}

impl<T: DeserializeOwned + Check> Packed<T> {
    /// Says whether the part can be used, and must have said so before it is.
    pub fn unpack(&self, lexicon: &Lexicon) -> bool {
        let decode =
            || postcard::from_bytes(&self.bytes).ok().filter(|part: &T| part.fits(lexicon));
        self.value.get_or_init(decode).is_some()
    }
}

impl<T> Deref for Packed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.get().and_then(Option::as_ref).expect("a part is unpacked before it is used")
    }
}

impl<T: Serialize> Serialize for Packed<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&postcard::to_stdvec::<T>(self).map_err(S::Error::custom)?)
    }
}

impl<'de, T> Deserialize<'de> for Packed<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self { bytes: deserializer.deserialize_bytes(Bytes)?, value: OnceLock::new() })
    }
}

struct Bytes;

impl Visitor<'_> for Bytes {
    type Value = Vec<u8>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("bytes")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Vec<u8>, E> {
        Ok(bytes.to_vec())
    }
}
