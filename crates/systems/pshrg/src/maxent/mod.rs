//! Multinomial logistic regression over hashed features.
//!
//! A feature has weights only for the outcomes that it was seen with, so a model stays sparse
//! however many outcomes there are.

mod classifier;
mod train;

pub use self::classifier::{Classifier, Distribution, Features, Judge};
pub use self::train::{Epochs, Examples};
