//! How a grammar is to be read.

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Replaces the start symbols that the file gives.
    pub start: Option<String>,
    /// The weights of a Bolinas grammar are natural logarithms.
    pub log_weights: bool,
    /// Bolinas rules match whatever labels the input's nodes have.
    pub ignore_node_labels: bool,
}
