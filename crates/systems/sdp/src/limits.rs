//! Why a sentence is refused. The rest of a batch can go on.

use semtrans_formats::bank::sdp::Sentence;

const MAX_TOKENS: usize = 500;
/// Longer text is not even cut into tokens.
pub(crate) const MAX_TEXT_BYTES: usize = 100_000;
const MAX_EDGES: usize = 5000;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("the sentence has {0} tokens, and the limit is {MAX_TOKENS}")]
    TooLong(usize),
    #[error("the sentence has {0} bytes, and the limit is {MAX_TEXT_BYTES}")]
    TooMuchText(usize),
    #[error("the graph has {0} edges, and the limit is {MAX_EDGES}")]
    TooDense(usize),
    #[error("the sentence has {tokens} tokens, but its companion parse has {companion}")]
    CompanionDiffers { tokens: usize, companion: usize },
    #[error("word {0} has no HEAD")]
    Headless(usize),
}

pub fn check_size(sentence: &Sentence) -> Result<(), Refusal> {
    match (sentence.tokens.len(), sentence.edges.len()) {
        (tokens, _) if tokens > MAX_TOKENS => Err(Refusal::TooLong(tokens)),
        (_, edges) if edges > MAX_EDGES => Err(Refusal::TooDense(edges)),
        _ => Ok(()),
    }
}
