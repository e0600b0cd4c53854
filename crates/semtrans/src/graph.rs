use std::fmt;

use semtrans_formats::{Format, Item, Notation, penman};

use crate::error::Error;
use crate::input::normalised;

/// A meaning graph. It displays as PENMAN on one line, and equals the graphs isomorphic to it.
///
/// Formats have the names that the command line uses, such as `funql`, `prolog`, `penman` and
/// `dmrs-json`.
///
/// ```
/// let graph = semtrans::Graph::parse("answer(river(loc_2(stateid('ohio'))))", "funql")?;
/// assert_eq!(semtrans::Graph::parse(&graph.to_string(), "penman")?, graph);
/// assert!(graph.write("prolog")?.starts_with("answer(A,"));
/// # Ok::<(), semtrans::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph(pub(crate) semtrans_graph::Graph);

pub(crate) fn format_named(name: &str) -> Result<Format, Error> {
    name.parse().map_err(Error::invalid)
}

impl Graph {
    /// Reads one graph, which is empty for blank text. An error gives the line and column of the mistake.
    pub fn parse(text: &str, format: &str) -> Result<Self, Error> {
        let item =
            Item::parse(&normalised(text), format_named(format)?).map_err(Error::of_syntax)?;
        Ok(Self(item.graph().into_owned()))
    }

    /// Writes the graph, unless the format cannot hold it.
    pub fn write(&self, format: &str) -> Result<String, Error> {
        format_named(format)?.write(&self.0).map_err(Error::invalid)
    }

    /// On one line: a term as a term, and all else as PENMAN.
    pub(crate) fn readable(&self) -> String {
        let is_term = Notation::of(&self.0) == Notation::Funql;
        let term = is_term.then(|| Format::Funql.write(&self.0).ok());
        term.flatten().unwrap_or_else(|| self.to_string())
    }
}

/// As a string of PENMAN.
impl serde::Serialize for Graph {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl PartialEq for Graph {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_isomorphic(&other.0)
    }
}

impl Eq for Graph {}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&penman::line(&self.0))
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Graph({self})")
    }
}
