//! Generation from DMRS, learned from a treebank's derivations.

use semtrans_decode::{Generated, Request};
use semtrans_graph::Graph;
use semtrans_pshrg::Generator as Pshrg;
use semtrans_sections::Damage;
use serde_json::{Value, json};

use super::{Family, Generator, Kind, Stage, System};

pub const KIND: Kind = Kind {
    name: "pshrg",
    version: semtrans_pshrg::VERSION,
    analyses: false,
    generates: true,
    load: |sections| Ok(Box::new(Pshrg::load(&sections)?)),
};

impl System for Pshrg {
    fn generator(&self) -> Stage<dyn Generator + '_> {
        Ok(Some(Box::new(self)))
    }

    fn family(&self) -> Option<Family> {
        Some(Family::Dmrs)
    }

    fn sizes(&self) -> Result<Value, Damage> {
        Ok(json!(Pshrg::sizes(self)))
    }

    fn rules(&self, query: &str) -> Result<Option<Vec<String>>, Damage> {
        Ok(Some(Pshrg::rules(self, Some(query))))
    }
}

impl Generator for &Pshrg {
    fn generate(&self, graph: &Graph, request: &Request) -> Result<Generated, String> {
        Pshrg::generate(self, graph, request).map_err(|refusal| refusal.to_string())
    }

    fn derivations(&self, graph: &Graph, request: &Request) -> Result<Generated, String> {
        Pshrg::derivations(self, graph, request).map_err(|refusal| refusal.to_string())
    }
}
