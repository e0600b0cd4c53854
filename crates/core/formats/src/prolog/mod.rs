//! GeoQuery's Prolog queries, as the language-neutral graphs (GQN) of Jones et al. (2012).
//!
//! A node is a variable within one scope, and every edge points away from the top.
//!
//! | Prolog | graph |
//! | --- | --- |
//! | `state(A)` | `(a :state leaf)` |
//! | `loc(A,B)` | `(a :loc b)`, or `(b :loc-of a)` |
//! | `const(A,stateid(ohio))` | the constant `:stateid "ohio"` on `a` |
//! | `largest(A,Goals)`, `not(Goals)` | `(a :all (a' Goals :largest leaf))` |
//! | `count(B,Goals,A)` | `(a :all (b Goals :count leaf))` |
//! | `most(A,B,Goals)` | `(a Goals :all b)`, with `(b :most leaf)` |
//! | `largest(B,Goals)`, entered by `A` | `(a Goals :all b)`, with `(b :largest leaf :all-of b')` |
//!
//! In the last two, the *bound* scopes, `a` gets a node of its own under `:all` if it has other
//! goals too; in the last, `:all b` is left out where one relation joins `a` and `b`. `:all-of`
//! leads from a variable to the same one in the scope around. `:and` ties in a goal that shares no
//! variable with the rest, and `:any` marks a variable about which nothing is said.

mod decode;
mod draft;
mod encode;
mod query;
mod syntax;

use semtrans_graph::Graph;
use semtrans_text::SyntaxError;

use crate::WriteError;
use query::MEASURES;
pub(crate) use query::{Constant, Goal, Operator, OperatorKind, Query, Variable};
pub(crate) use syntax::is_predicate;

const ROOT: &str = "root";
const ANSWER: &str = "answer";
const ALL: &str = "all";
const ALL_OF: &str = "all-of";
const AND: &str = "and";
const ANY: &str = "any";

/// Reads `answer(A,Goals)`, alone or in a clause `parse([words], answer(A,Goals)).`
pub fn parse(text: &str) -> Result<Graph, SyntaxError> {
    Ok(Clause::parse(text)?.to_graph())
}

/// Names the variables and orders the goals as GeoQuery mostly does.
pub fn write(graph: &Graph) -> Result<String, WriteError> {
    let query = Query::from_graph(graph).map_err(|cause| WriteError::new("Prolog", cause))?;
    Ok(query.to_string())
}

/// A query as it was written.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The question, if the query stood in a `parse` clause.
    pub words: Option<Vec<String>>,
    /// The query with its own variables and order of goals, and without needless space.
    pub text: String,
    query: Query,
}

impl Clause {
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        syntax::parse(text)
    }

    pub fn to_graph(&self) -> Graph {
        self.query.to_graph()
    }
}
