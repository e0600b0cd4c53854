//! The three kinds of system that a language can be, behind one interface for generation.

use semtrans_decode::Realisation;
use semtrans_graph::Graph;
use semtrans_shrg::{Language, Request};
use serde::{Deserialize, Serialize};

/// The order of the variants is part of the saved format.
#[derive(Serialize, Deserialize)]
pub enum System {
    Shrg(Box<Language>),
    Hssr(Box<semtrans_hssr::Generator>),
    Pshrg(Box<semtrans_pshrg::Generator>),
}

impl System {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Shrg(_) => "shrg",
            Self::Hssr(_) => "hssr",
            Self::Pshrg(_) => "pshrg",
        }
    }

    /// The other systems check themselves as they are read.
    pub(crate) fn is_well_formed(&self) -> bool {
        !matches!(self, Self::Shrg(language) if !language.is_well_formed())
    }

    pub(crate) fn generate(
        &self,
        graph: &Graph,
        request: &Request,
        derivations: bool,
    ) -> Result<Vec<Realisation>, String> {
        let Request { k, search, .. } = *request;
        match self {
            Self::Shrg(language) => language.generate(graph, request).map_err(|e| e.to_string()),
            Self::Hssr(generator) => {
                generator.generate(graph, k, search).map_err(|e| e.to_string())
            }
            Self::Pshrg(generator) if derivations => {
                generator.derivations(graph, k, search).map_err(|e| e.to_string())
            }
            Self::Pshrg(generator) => {
                generator.generate(graph, k, search).map_err(|e| e.to_string())
            }
        }
    }

    pub(crate) fn lattice(&self, graph: &Graph) -> Result<(String, String), String> {
        match self {
            Self::Shrg(language) => language.lattice(graph).map_err(|e| e.to_string()),
            Self::Hssr(generator) => generator.lattice(graph).map_err(|e| e.to_string()),
            Self::Pshrg(generator) => generator.lattice(graph).map_err(|e| e.to_string()),
        }
    }
}
