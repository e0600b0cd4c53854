//! The options that name a tree approximation.

use semtrans_sdp::{Mode, Scheme, Traversal, Trim};

use crate::failure::{Failure, Outcome};

#[derive(clap::Args)]
pub struct SchemeArgs {
    /// How the edges of the tree are chosen
    #[arg(long, value_enum, value_name = "NAME", default_value = "spanning")]
    approximation: TraversalName,
    /// How other edges are brought back [default: learned in `train`, else none]
    #[arg(long, value_enum, value_name = "NAME")]
    trim: Option<TrimName>,
    /// Trim only cycles with known lemmas and add no labels, instead of trimming radically
    #[arg(long)]
    conservative: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TraversalName {
    /// Keep the edge from the nearest predicate
    Official,
    /// First flip the edges from roots into re-entrant tokens
    Local,
    /// Depth-first from the top
    Dfs,
    /// Flip as few edges as possible, and drop those that others imply
    Spanning,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum TrimName {
    None,
    Triangles,
    Squares,
    Learned,
}

impl SchemeArgs {
    pub fn scheme(&self, default_trim: TrimName) -> Outcome<Scheme> {
        let traversal = match self.approximation {
            TraversalName::Official => Traversal::Official,
            TraversalName::Local => Traversal::Local,
            TraversalName::Dfs => Traversal::Dfs,
            TraversalName::Spanning => Traversal::Spanning,
        };
        let mode = if self.conservative { Mode::Conservative } else { Mode::Radical };
        let trim = match self.trim.unwrap_or(default_trim) {
            TrimName::Triangles => Trim::Triangles(mode),
            TrimName::Squares => Trim::Squares(mode),
            _ if self.conservative => {
                return Err(Failure::usage("--conservative needs --trim triangles or squares"));
            }
            TrimName::None => Trim::None,
            TrimName::Learned => Trim::Learned,
        };
        Ok(Scheme { traversal, trim })
    }
}
