//! Analysis, transfer and generation, learned from sentences paired with graphs.

use semtrans_decode::{Analysis, Generated, Reading, Realisation, Request, Width};
use semtrans_graph::Graph;
use semtrans_sections::Damage;
use semtrans_shrg::{Bridge, Language, Parser, Realiser, VERSION, fit_to_source};
use serde_json::{Value, json};

use super::{Analyser, Generator, Kind, Stage, System, Transfer};

const MAX_EDGES: usize = 2000;

pub const LANGUAGE: Kind = Kind {
    name: "shrg",
    version: VERSION,
    analyses: true,
    generates: true,
    load: |sections| Ok(Box::new(Language::load(sections)?)),
};

pub const BRIDGE: Kind = Kind {
    name: "shrg-bridge",
    version: VERSION,
    analyses: false,
    generates: false,
    load: |sections| Ok(Box::new(Bridge::load(&sections)?)),
};

impl System for Language {
    fn analyser(&self) -> Stage<dyn Analyser + '_> {
        Ok(Some(Box::new(self.parser()?)))
    }

    fn generator(&self) -> Stage<dyn Generator + '_> {
        Ok(Some(Box::new(self.realiser()?)))
    }

    fn sizes(&self) -> Result<Value, Damage> {
        Ok(json!(Language::sizes(self)?))
    }

    fn rules(&self, query: &str) -> Result<Option<Vec<String>>, Damage> {
        self.rules_for(query).map(Some)
    }
}

impl Analyser for Parser<'_> {
    fn count_words(&self, sentence: &str) -> usize {
        Parser::count_words(self, sentence)
    }

    fn analyse(
        &self,
        sentence: &str,
        k: usize,
        width: Width,
        explain: bool,
    ) -> Result<Analysis, String> {
        Ok(Parser::analyse(self, sentence, k, width, explain))
    }
}

impl Generator for Realiser<'_> {
    fn generate(&self, graph: &Graph, request: &Request) -> Result<Generated, String> {
        match graph.edges().len() {
            edges if edges > MAX_EDGES => {
                Err(format!("the graph has {edges} edges, and the limit is {MAX_EDGES}"))
            }
            _ => Ok(Realiser::generate(self, graph, request)),
        }
    }

    fn can_say(&self, graph: &Graph, sentence: &str) -> Option<bool> {
        Some(Realiser::can_say(self, graph, sentence))
    }

    fn unknown_words(&self, sentence: &str) -> Vec<String> {
        Realiser::unknown_words(self, sentence)
    }
}

impl System for Bridge {
    fn transfer<'a>(&'a self, target: &'a dyn System) -> Stage<dyn Transfer + 'a> {
        let target = target.downcast::<Language>().ok_or(Damage::new("its target is no shrg"))?;
        Ok(Some(Box::new(Bridged { bridge: self, target: target.realiser()? })))
    }
}

struct Bridged<'a> {
    bridge: &'a Bridge,
    target: Realiser<'a>,
}

impl Transfer for Bridged<'_> {
    fn transfer(&self, analysis: &Analysis, reading: &Reading, request: &Request) -> Generated {
        self.target.translate(self.bridge, analysis, reading, request)
    }

    fn fit(&self, realisation: &Realisation) -> f64 {
        fit_to_source(realisation)
    }
}
