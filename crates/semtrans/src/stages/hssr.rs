//! Generation from graphs whose nodes were aligned with words.

use semtrans_decode::{Generated, Request};
use semtrans_graph::Graph;
use semtrans_hssr::Generator as Hssr;
use semtrans_sections::Damage;
use serde_json::{Value, json};

use super::{Family, Generator, Kind, Stage, System};

pub const KIND: Kind = Kind {
    name: "hssr",
    version: semtrans_hssr::VERSION,
    analyses: false,
    generates: true,
    load: |sections| Ok(Box::new(Hssr::load(&sections)?)),
};

impl System for Hssr {
    fn generator(&self) -> Stage<dyn Generator + '_> {
        Ok(Some(Box::new(self)))
    }

    fn family(&self) -> Option<Family> {
        Some(if self.says_dmrs() { Family::Dmrs } else { Family::Dependencies })
    }

    fn sizes(&self) -> Result<Value, Damage> {
        Ok(json!(Hssr::sizes(self)))
    }

    fn rules(&self, query: &str) -> Result<Option<Vec<String>>, Damage> {
        Ok(Some(self.rules_for(query)))
    }
}

impl Generator for &Hssr {
    fn generate(&self, graph: &Graph, request: &Request) -> Result<Generated, String> {
        Hssr::generate(self, graph, request).map_err(|refusal| refusal.to_string())
    }
}
