//! Pictures of graphs.

mod diagram;
mod dot;
mod layers;
mod layout;
mod svg;

use semtrans_graph::Graph;

use self::diagram::Diagram;
pub(crate) use self::svg::escape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    Svg,
    /// For Graphviz to lay out.
    Dot,
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the graph is too large to lay out; write it as dot instead")]
pub struct TooLarge;

impl Picture {
    pub const NAMES: [&str; 2] = ["svg", "dot"];

    pub fn named(name: &str) -> Option<Self> {
        let found = Self::NAMES.iter().position(|known| known.eq_ignore_ascii_case(name))?;
        Some([Self::Svg, Self::Dot][found])
    }

    /// A whole document, on one line.
    pub fn draw(self, graph: &Graph) -> Result<String, TooLarge> {
        let diagram = Diagram::new(graph);
        match self {
            Self::Svg => svg::write(&diagram),
            Self::Dot => Ok(dot::write(&diagram)),
        }
    }
}
