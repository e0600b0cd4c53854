//! What a model is asked to do.

use semtrans_formats::{Format, Reader};
use semtrans_graph::Graph;
use semtrans_text::{InputError, Lines};
use serde::Serialize;

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(tag = "name", rename_all = "lowercase")]
pub enum Task<'a> {
    Translate { source: &'a str, target: &'a str },
    Parse { source: &'a str },
    Generate { target: &'a str },
}

impl<'a> Task<'a> {
    /// The language of the output, unless that is a graph.
    pub fn target(self) -> Option<&'a str> {
        match self {
            Self::Translate { target, .. } | Self::Generate { target } => Some(target),
            Self::Parse { .. } => None,
        }
    }
}

/// Reads text that must hold one graph. Errors call it `name`.
pub(crate) fn read_graph(
    name: &str,
    text: &str,
    format: Option<Format>,
) -> Result<Graph, InputError> {
    let mut graphs = Reader::new(Lines::from_text(name, text.trim()), format)?.into_graphs()?;
    graphs.retain(|graph| graph.node_count() > 0);
    let cause = format!("there are {} graphs, and there must be one", graphs.len());
    graphs.pop().filter(|_| graphs.is_empty()).ok_or_else(|| InputError::on_line(name, 1, cause))
}
