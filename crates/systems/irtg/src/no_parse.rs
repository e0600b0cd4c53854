//! Why an input has no derivations.

use semtrans_text::SyntaxError;

/// The most words, tree nodes or edges that an input may have.
pub(crate) const MAX_INPUT_SIZE: usize = 2000;

#[derive(Debug, thiserror::Error)]
pub enum NoParse {
    #[error("column {}: {}", error.column, error.cause)]
    Malformed { line: usize, error: SyntaxError },
    #[error("no rule covers {}", quoted(.0))]
    Uncovered(Vec<String>),
    #[error("each word and edge is in some rule, but no derivation joins them")]
    Underivable,
    #[error("no derivation gives all the sides together")]
    Disjoint,
    #[error("the input has more than {MAX_INPUT_SIZE} words, nodes or edges")]
    TooLarge,
    #[error("the parser reached its limit of work; --max-work raises it")]
    Exhausted,
    #[error("no derivation is within the beam; --beam and --max-work widen the search")]
    Pruned,
    #[error("{0}")]
    Refused(String),
}

fn quoted(texts: &[String]) -> String {
    texts.iter().map(|text| format!("'{text:.80}'")).collect::<Vec<_>>().join(", ")
}

impl NoParse {
    /// Whether the input is known to have no derivation.
    pub fn is_certain(&self) -> bool {
        matches!(self, Self::Uncovered(_) | Self::Underivable | Self::Disjoint)
    }
}
