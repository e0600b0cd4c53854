//! The choices of training, and the `[sdp]` table of a recipe file that names them.

use serde::{Deserialize, Serialize};

use crate::{Clusters, Mode, Scheme, Traversal, Trim};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TopsFrom {
    /// The parser learns them with its labels.
    Tree,
    /// A sequence tagger finds them, as in the paper.
    Crf,
}

pub struct Recipe {
    pub scheme: Scheme,
    pub tops: TopsFrom,
    pub epochs: usize,
    pub clusters: Clusters,
}

/// `configs/sdp.toml` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub approximation: Traversal,
    pub trim: TrimName,
    pub conservative: bool,
    pub tops: TopsFrom,
    pub epochs: usize,
}

/// A [`Trim`] without its mode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TrimName {
    None,
    Triangles,
    Squares,
    Learned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SettingError {
    #[error("`conservative` needs `trim` to be triangles or squares")]
    NothingToConserve,
    #[error("`epochs` must be at least 1")]
    NoEpochs,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            approximation: Traversal::Spanning,
            trim: TrimName::Learned,
            conservative: false,
            tops: TopsFrom::Tree,
            epochs: 4,
        }
    }
}

impl Settings {
    pub fn check(&self) -> Result<(), SettingError> {
        self.recipe(Clusters::default()).map(drop)
    }

    pub fn scheme(&self) -> Result<Scheme, SettingError> {
        let mode = if self.conservative { Mode::Conservative } else { Mode::Radical };
        let trim = match self.trim {
            TrimName::Triangles => Trim::Triangles(mode),
            TrimName::Squares => Trim::Squares(mode),
            _ if self.conservative => return Err(SettingError::NothingToConserve),
            TrimName::None => Trim::None,
            TrimName::Learned => Trim::Learned,
        };
        Ok(Scheme { traversal: self.approximation, trim })
    }

    pub fn recipe(&self, clusters: Clusters) -> Result<Recipe, SettingError> {
        if self.epochs == 0 {
            return Err(SettingError::NoEpochs);
        }
        Ok(Recipe { scheme: self.scheme()?, tops: self.tops, epochs: self.epochs, clusters })
    }
}
