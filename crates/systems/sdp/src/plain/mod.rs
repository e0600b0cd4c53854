//! Tokens, tags and lemmas for plain text, in the style of the training bank.

mod lemmas;
mod tagger;
mod tokeniser;

pub use lemmas::Lemmatiser;
pub use tagger::Tagger;
pub use tokeniser::Tokeniser;
