//! What a scorer says of one line.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SentenceScore {
    /// To base 10, after `<s>` and with `</s>`.
    pub log_probability: f64,
    /// Without `<s>` and `</s>`.
    pub words: usize,
    pub unknown: usize,
}
