//! PENMAN, the notation of AMR: `(s / swim :ARG0 (o / otter) :polarity -)`.
//!
//! Text, syntax tree and graph are separate stages. What the notation has no words for is written
//! in a way that any reader accepts and that this one undoes; see `spelling` and `markers`.

mod interpret;
mod layout;
mod markers;
mod spelling;
mod syntax;

use semtrans_graph::Graph;
use semtrans_text::SyntaxError;

use crate::WriteError;

pub fn parse(text: &str) -> Result<Graph, SyntaxError> {
    Ok(Entry::parse(text)?.graph)
}

/// One line. Every graph can be written, so the error never comes.
pub fn write(graph: &Graph) -> Result<String, WriteError> {
    Ok(line(graph))
}

/// What [`write()`] gives, for callers that need no common signature.
pub fn line(graph: &Graph) -> String {
    syntax::format(layout::tree(graph).as_ref(), false)
}

/// A graph with all that its text held: comments, variables, nesting and alignments.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Whole lines, each with its `#`.
    pub comments: Vec<String>,
    tree: Option<syntax::Node>,
    graph: Graph,
}

impl Entry {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let (comments, tree) = syntax::parse(text)?;
        let graph =
            tree.as_ref().map_or(Ok(Graph::default()), |top| interpret::graph(top, text))?;
        Ok(Self { comments, tree, graph })
    }

    pub fn from_graph(graph: Graph) -> Self {
        Self { comments: Vec::new(), tree: layout::tree(&graph), graph }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The value of a `# ::key value` field.
    pub fn metadata(&self, key: &str) -> Option<&str> {
        let mut fields = self.comments.iter().flat_map(|comment| {
            let fields = comment.trim_start_matches('#').trim_start().strip_prefix("::");
            fields.into_iter().flat_map(|fields| fields.split(" ::"))
        });
        fields.find_map(|field| {
            let (name, value) = field.split_once(char::is_whitespace).unwrap_or((field, ""));
            (name == key).then_some(value.trim())
        })
    }

    /// The graph on one line, or with a role on each.
    pub fn graph_text(&self, indented: bool) -> String {
        syntax::format(self.tree.as_ref(), indented)
    }

    /// The comments, then the graph. No line end follows.
    pub fn to_text(&self, indented: bool) -> String {
        let comments = self.comments.iter().map(|comment| format!("{comment}\n"));
        comments.chain([self.graph_text(indented)]).collect()
    }
}
