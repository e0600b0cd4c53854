//! The weights of a log-linear model's named features.

use std::ops::{Deref, DerefMut};

use semtrans_grammar::Feature;
use semtrans_sections::{Damage, SectionWriter, Sections};

/// Far beyond any tuned weight, and so far below infinity that no score reaches it.
const MAX_WEIGHT: f64 = 1e9;

/// A weight for each name, in the order of the names. Zero switches a feature off.
///
/// They are saved by name, so features can be added and reordered without harm to older models.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights<const N: usize> {
    names: &'static [&'static str; N],
    values: [f64; N],
}

impl<const N: usize> Weights<N> {
    pub const fn new(names: &'static [&'static str; N], values: [f64; N]) -> Self {
        Self { names, values }
    }

    /// The score of these values, which may stop short of the last features.
    #[inline]
    pub fn dot(&self, values: &[f64]) -> f64 {
        self.values.iter().zip(values).map(|(weight, value)| weight * value).sum()
    }

    /// The terms of that score, without those that are switched off.
    pub fn terms(&self, values: &[f64]) -> Vec<Feature> {
        let mut terms = self.all_terms(values);
        terms.retain(|term| term.weight != 0.0);
        terms
    }

    pub fn all_terms(&self, values: &[f64]) -> Vec<Feature> {
        let all = self.names.iter().zip(values).zip(self.values);
        all.map(|((&name, &value), weight)| Feature { name: name.into(), value, weight }).collect()
    }

    pub fn switched_off(&self) -> impl Iterator<Item = usize> {
        (0..N).filter(|&feature| self.values[feature] == 0.0)
    }

    /// A line `name = weight` for each feature, with the digits that give the same number back.
    pub fn save(&self, section: &str, writer: &mut SectionWriter) {
        let lines = self.names.iter().zip(self.values).map(|(name, w)| format!("{name} = {w:?}\n"));
        writer.bytes(section, String::from_iter(lines));
    }

    /// A feature that the section does not name is switched off.
    pub fn load(
        names: &'static [&'static str; N],
        section: &str,
        sections: &Sections,
    ) -> Result<Self, Damage> {
        let mut values = [0.0; N];
        for line in sections.text(section)?.lines() {
            let read = || {
                let (name, weight) = line.split_once(" = ")?;
                let weight = weight.parse().ok().filter(|w: &f64| w.abs() <= MAX_WEIGHT)?;
                Some((names.iter().position(|&known| known == name)?, weight))
            };
            let wrong = || Damage::in_section(section, format!("has the line {line:?}"));
            let (feature, weight) = read().ok_or_else(wrong)?;
            values[feature] = weight;
        }
        Ok(Self { names, values })
    }
}

/// The names in a constant table of features, each a tuple that starts with its name.
#[macro_export]
macro_rules! feature_names {
    ($table:expr) => {{
        let (mut names, mut at) = ([""; $table.len()], 0);
        while at < names.len() {
            names[at] = $table[at].0;
            at += 1;
        }
        names
    }};
}

impl<const N: usize> Deref for Weights<N> {
    type Target = [f64; N];

    fn deref(&self) -> &[f64; N] {
        &self.values
    }
}

impl<const N: usize> DerefMut for Weights<N> {
    fn deref_mut(&mut self) -> &mut [f64; N] {
        &mut self.values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_follow_their_names_when_features_are_added_or_reordered() {
        let mut writer = SectionWriter::default();
        Weights::new(&["lm", "words"], [0.1 + 0.2, -1e-300]).save("w", &mut writer);
        writer.bytes("infinite", "lm = inf\n");
        let sections = Sections::new(writer.finish()).unwrap();
        let later = Weights::load(&["words", "glue", "lm"], "w", &sections).unwrap();
        assert_eq!(*later, [-1e-300, 0.0, 0.1 + 0.2]);
        assert!(Weights::load(&["lm"], "w", &sections).is_err());
        assert!(Weights::load(&["lm"], "infinite", &sections).is_err());
    }
}
