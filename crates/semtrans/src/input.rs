//! Text and language codes as people write them.

use semtrans_formats::{Format, Reader};
use semtrans_graph::Graph;
use semtrans_text::{InputError, Lines};

use crate::error::Error;

/// As the command reads text: accents composed, without a byte-order mark or carriage returns.
pub fn normalised(text: &str) -> String {
    let lines = Lines::from_text("", text).into_texts();
    lines.map_or_else(|_| text.to_owned(), |lines| lines.join("\n"))
}

/// In lower case with hyphens: `zh_CN` becomes `zh-cn`.
pub fn normal_code(code: &str) -> String {
    code.trim().to_lowercase().replace('_', "-")
}

/// The code under which a language is saved.
pub fn language_code(given: &str) -> Result<String, Error> {
    let code = normal_code(given);
    let is_valid = (1..=35).contains(&code.len())
        && code.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    let invalid =
        || Error::misuse(format!("'{given}' is not a language code, such as en or zh-CN"));
    is_valid.then_some(code).ok_or_else(invalid)
}

/// Reads text that must hold one graph, in the format that it shows if none is given. Errors call
/// it `name`.
pub fn read_graph(name: &str, text: &str, format: Option<Format>) -> Result<Graph, InputError> {
    let mut graphs = Reader::new(Lines::from_text(name, text.trim()), format)?.into_graphs()?;
    graphs.retain(|graph| graph.node_count() > 0);
    let cause = format!("there are {} graphs, and there must be one", graphs.len());
    graphs.pop().filter(|_| graphs.is_empty()).ok_or_else(|| InputError::on_line(name, 1, cause))
}
