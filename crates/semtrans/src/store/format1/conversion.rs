//! Takes the fields of a file in their order, and writes them as sections.

use semtrans_sections::{Damage, SectionWriter};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::shape::Shape;

pub struct Conversion<'a> {
    rest: &'a [u8],
    writer: SectionWriter,
}

/// Takes all the fields of one struct.
pub type Steps = fn(&mut Conversion) -> Result<(), Damage>;

fn broken(part: &str) -> Damage {
    Damage::new(format!("its part '{part}' is cut off or malformed"))
}

impl<'a> Conversion<'a> {
    pub fn run(content: &'a [u8], steps: Steps) -> Result<Vec<u8>, Damage> {
        let mut conversion = Self { rest: content, writer: SectionWriter::default() };
        steps(&mut conversion)?;
        if !conversion.rest.is_empty() {
            return Err(Damage::new("it has bytes after its end"));
        }
        Ok(conversion.writer.finish())
    }

    /// Takes a struct that was saved as a string of bytes.
    pub fn packed(&mut self, part: &str, steps: Steps) -> Result<(), Damage> {
        let content = self.value(part)?;
        let after = std::mem::replace(&mut self.rest, content);
        steps(self)?;
        let unread = std::mem::replace(&mut self.rest, after);
        unread.is_empty().then_some(()).ok_or_else(|| broken(part))
    }

    /// Only for types that own no list, whose length a file could forge.
    pub fn value<T: Deserialize<'a>>(&mut self, part: &str) -> Result<T, Damage> {
        let (value, rest) = postcard::take_from_bytes(self.rest).map_err(|_| broken(part))?;
        self.rest = rest;
        Ok(value)
    }

    /// Copies a field byte for byte.
    pub fn table(&mut self, section: &str, shape: &Shape) -> Result<(), Damage> {
        let rest = shape.skip(self.rest).ok_or_else(|| broken(section))?;
        self.writer.bytes(section, &self.rest[..self.rest.len() - rest.len()]);
        self.rest = rest;
        Ok(())
    }

    /// An `Option` becomes a section that may be absent.
    pub fn optional_table(&mut self, section: &str, shape: &Shape) -> Result<(), Damage> {
        if self.value(section)? { self.table(section, shape) } else { Ok(()) }
    }

    pub fn settings<T: DeserializeOwned + Serialize>(
        &mut self,
        section: &str,
    ) -> Result<(), Damage> {
        let settings: T = self.value(section)?;
        self.put_settings(section, &settings)
    }

    /// A forged number may be too large for TOML.
    pub fn put_settings(&mut self, section: &str, settings: &impl Serialize) -> Result<(), Damage> {
        self.writer.bytes(section, toml::to_string(settings).map_err(|_| broken(section))?);
        Ok(())
    }

    /// Takes an array with a `T` for each name.
    pub fn weights<T: DeserializeOwned + Into<f64>>(
        &mut self,
        section: &str,
        names: &[&str],
    ) -> Result<(), Damage> {
        let line = |name| Ok(format!("{name} = {:?}\n", self.value::<T>(section)?.into()));
        let lines: String = names.iter().map(line).collect::<Result<_, Damage>>()?;
        self.writer.bytes(section, lines);
        Ok(())
    }
}
