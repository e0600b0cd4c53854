//! The three stages of translation, and the systems that fill them.
//!
//! ```text
//! sentence --Analyser--> graphs --Transfer, or else the target's Generator--> sentences
//! ```

mod hssr;
mod pshrg;
mod sdp;
mod shrg;

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};

use semtrans_decode::{Analysis, Generated, Reading, Realisation, Request, Width};
use semtrans_graph::Graph;
use semtrans_sections::{Damage, Sections};
use serde_json::Value;

pub trait Analyser {
    /// The words that the sentence counts as.
    fn count_words(&self, sentence: &str) -> usize;

    /// Up to `k` readings, or why the sentence is refused. With `explain`, they have traces.
    fn analyse(
        &self,
        sentence: &str,
        k: usize,
        width: Width,
        explain: bool,
    ) -> Result<Analysis, String>;
}

pub trait Generator {
    /// The ways to say the graph, or why it is refused.
    fn generate(&self, graph: &Graph, request: &Request) -> Result<Generated, String>;

    /// The same, but several may be one sentence if the system has a treebank's derivations.
    fn derivations(&self, graph: &Graph, request: &Request) -> Result<Generated, String> {
        self.generate(graph, request)
    }

    /// Whether any derivation of the graph gives the sentence, where the system can tell.
    fn can_say(&self, _graph: &Graph, _sentence: &str) -> Option<bool> {
        None
    }

    /// The words of the sentence that the language is known to lack.
    fn unknown_words(&self, _sentence: &str) -> Vec<String> {
        Vec::new()
    }
}

/// Says a reading in the target language, with what parallel text taught of the source's wording.
pub trait Transfer {
    fn transfer(&self, analysis: &Analysis, reading: &Reading, request: &Request) -> Generated;

    /// The part of the score that compares between the readings of one sentence.
    fn fit(&self, realisation: &Realisation) -> f64;
}

/// Graphs of different families have no labels in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Queries,
    Dmrs,
    Dependencies,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Self::Queries => "queries",
            Self::Dmrs => "DMRS",
            Self::Dependencies => "dependency graphs",
        }
    }
}

pub type Stage<T> = Result<Option<Box<T>>, Damage>;

/// What one file of a model holds. It may load its stages only when they are asked for.
pub trait System: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn analyser(&self) -> Stage<dyn Analyser + '_> {
        Ok(None)
    }

    fn generator(&self) -> Stage<dyn Generator + '_> {
        Ok(None)
    }

    /// `target` is the system that generates the target language.
    fn transfer<'a>(&'a self, _target: &'a dyn System) -> Stage<dyn Transfer + 'a> {
        Ok(None)
    }

    /// Of its graphs, unless that depends on what it was trained on.
    fn family(&self) -> Option<Family> {
        None
    }

    /// Counts by name; each system has its own.
    #[cfg_attr(not(feature = "internal"), allow(dead_code))]
    fn sizes(&self) -> Result<Value, Damage> {
        Ok(Value::Object(Default::default()))
    }

    /// The rules that hold a word or a predicate, one a line, if the system has rules.
    fn rules(&self, _query: &str) -> Result<Option<Vec<String>>, Damage> {
        Ok(None)
    }
}

impl dyn System {
    pub fn downcast<T: System>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }
}

/// A kind of file, by the name that manifests and recipes give it.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    /// The version that is written, and the highest that is read.
    pub version: u32,
    pub analyses: bool,
    pub generates: bool,
    pub load: fn(Sections) -> Result<Box<dyn System>, Damage>,
}

impl Kind {
    pub const SHRG: Self = shrg::LANGUAGE;
    pub const SHRG_BRIDGE: Self = shrg::BRIDGE;
    pub const HSSR: Self = hssr::KIND;
    pub const PSHRG: Self = pshrg::KIND;
    pub const SDP: Self = sdp::KIND;

    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::SHRG, Self::SHRG_BRIDGE, Self::HSSR, Self::PSHRG, Self::SDP];
        all.into_iter().find(|kind| kind.name == name)
    }
}
