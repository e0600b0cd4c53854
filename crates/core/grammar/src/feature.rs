//! Scores as they are shown to people.

use std::borrow::Cow;

use serde::Serialize;

/// A term of a log-linear score.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Feature {
    pub name: Cow<'static, str>,
    pub value: f64,
    pub weight: f64,
}
