//! The two ways to draw a GeoQuery query, and the passage between them.

mod from_funql;
mod to_funql;

use std::borrow::Cow;

use semtrans_graph::Graph;
use serde::{Deserialize, Serialize};

use crate::prolog::Query;
use crate::{WriteError, funql};

/// The conventions that a graph follows, whichever format it was read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Notation {
    /// A term `answer(...)`, as `funql` reads it.
    Funql,
    /// The graph of a query with variables, as `prolog` and `gqn` read it.
    Gqn,
    /// Anything else, such as AMR or DMRS.
    Other,
}

impl Notation {
    pub fn of(graph: &Graph) -> Self {
        let at_top = || graph.edges().iter().filter(|edge| Some(edge.source()) == graph.top());
        let has = |label: &str, arity| at_top().any(|e| e.label == label && e.nodes.len() == arity);
        if has("answer", 1) && has("ARG1", 2) && at_top().count() == 2 {
            Self::Funql
        } else if has("root", 2) && at_top().count() == 1 {
            Self::Gqn
        } else {
            Self::Other
        }
    }
}

/// The same query in another notation. A graph comes back as it is if it is in that notation
/// already, or if either notation is [`Notation::Other`].
pub fn recast(graph: &Graph, notation: Notation) -> Result<Cow<'_, Graph>, WriteError> {
    let recast = match (Notation::of(graph), notation) {
        (Notation::Funql, Notation::Gqn) => {
            gqn_of_funql(graph).map_err(|cause| WriteError::new("a query with variables", cause))
        }
        (Notation::Gqn, Notation::Funql) => {
            funql_of_gqn(graph).map_err(|cause| WriteError::new("FunQL", cause))
        }
        _ => return Ok(Cow::Borrowed(graph)),
    };
    recast.map(Cow::Owned)
}

fn gqn_of_funql(graph: &Graph) -> Result<Graph, String> {
    Ok(from_funql::query(&funql::Term::from_graph(graph)?)?.to_graph())
}

/// FunQL has no variables, so it cannot say every query. The way back shows whether it said this.
fn funql_of_gqn(graph: &Graph) -> Result<Graph, String> {
    let query = Query::from_graph(graph)?;
    let term = to_funql::term(&query)?;
    if !from_funql::query(&term)?.to_graph().is_isomorphic(&query.to_graph()) {
        return Err("its variables are shared in a way that a term cannot show".into());
    }
    Ok(term.to_graph())
}
