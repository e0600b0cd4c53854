use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;

use serde::de::DeserializeOwned;

use crate::{Number, SIGNATURE};

/// Why a file with the right checksum cannot be used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Damage(String);

impl Damage {
    pub fn new(cause: impl Display) -> Self {
        Self(cause.to_string())
    }

    pub fn in_section(name: &str, cause: impl Display) -> Self {
        Self(format!("its section '{name}' {cause}"))
    }

    /// Fails unless a part holds what its users take for granted.
    pub fn unless(is_sound: bool, part: &str) -> Result<(), Self> {
        is_sound.then_some(()).ok_or_else(|| Self(format!("its {part} is not consistent")))
    }
}

pub struct Sections {
    content: Cow<'static, [u8]>,
    places: BTreeMap<String, Range<usize>>,
}

impl Sections {
    pub fn new(content: impl Into<Cow<'static, [u8]>>) -> Result<Self, Damage> {
        let content = content.into();
        let places = places(&content).ok_or(Damage::new("its list of sections is wrong"))?;
        Ok(Self { content, places })
    }

    pub fn has(&self, name: &str) -> bool {
        self.places.contains_key(name)
    }

    pub fn bytes(&self, name: &str) -> Result<&[u8], Damage> {
        let place = self.places.get(name).ok_or_else(|| Damage::in_section(name, "is missing"))?;
        Ok(&self.content[place.clone()])
    }

    pub fn text(&self, name: &str) -> Result<&str, Damage> {
        str::from_utf8(self.bytes(name)?).map_err(|_| Damage::in_section(name, "is not text"))
    }

    pub fn settings<T: DeserializeOwned>(&self, name: &str) -> Result<T, Damage> {
        toml::from_str(self.text(name)?)
            .map_err(|error| Damage::in_section(name, format!("is wrong: {}", error.message())))
    }

    pub fn table<T: DeserializeOwned>(&self, name: &str) -> Result<T, Damage> {
        match postcard::take_from_bytes(self.bytes(name)?) {
            Ok((table, [])) => Ok(table),
            _ => Err(Damage::in_section(name, "is not the table that it should be")),
        }
    }

    pub fn array<T: Number>(&self, name: &str) -> Result<Vec<T>, Damage> {
        T::decode(self.bytes(name)?).ok_or_else(|| Damage::in_section(name, "is not an array"))
    }

    pub fn optional_table<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>, Damage> {
        self.has(name).then(|| self.table(name)).transpose()
    }
}

fn places(content: &[u8]) -> Option<BTreeMap<String, Range<usize>>> {
    let mut rest = content.strip_prefix(SIGNATURE.as_bytes())?;
    let mut lengths = Vec::new();
    loop {
        let (line, after) = rest.split_at(rest.iter().position(|&byte| byte == b'\n')?);
        rest = &after[1..];
        if line.is_empty() {
            break;
        }
        let (name, length) = str::from_utf8(line).ok()?.split_once(' ')?;
        lengths.push((name, length.parse::<usize>().ok()?));
    }
    let (mut places, mut start) = (BTreeMap::new(), content.len() - rest.len());
    for (name, length) in lengths {
        let end = start.checked_add(length)?;
        places.insert(name.to_owned(), start..end);
        start = end;
    }
    (start == content.len()).then_some(places)
}
