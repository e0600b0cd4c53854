//! What a trained model does.

use std::f64::consts::LN_10;

use rustc_hash::FxHashSet;
use semtrans_decode::{Generated, Realisation, Request};
use semtrans_graph::Graph;
use serde::Serialize;

use crate::chart::{Applied, Chart};
use crate::features::{self, Values};
use crate::input::{Scheme, Tree};
use crate::limits::is_too_large;

use crate::trace::{Reading, trace};
use crate::{GenerateError, Generator, search, tokens};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Sizes {
    /// How many it was trained on.
    pub sentences: u64,
    pub rules: usize,
    pub graph_sides: usize,
    pub lm_order: usize,
}

impl Generator {
    /// Neither the numbers of the nodes nor the order of the edges change the result.
    pub fn generate(&self, graph: &Graph, request: &Request) -> Result<Generated, GenerateError> {
        let tree = self.tree(graph)?;
        let mut chart = Chart::new(self, &tree);
        let (found, lattice) = search::best(self, &mut chart, request);
        let mut texts = FxHashSet::default();
        let all = found.iter().map(|applied| self.realisation(&chart, applied));
        let realisations = all.filter(|each| texts.insert(each.text.clone())).collect();
        Ok(Generated { realisations, lattice })
    }

    /// Whether it learned from DMRS, and not from dependency graphs.
    pub fn says_dmrs(&self) -> bool {
        self.scheme == Scheme::Dmrs
    }

    fn tree(&self, graph: &Graph) -> Result<Tree, GenerateError> {
        if is_too_large(graph) {
            return Err(GenerateError::TooLarge);
        }
        if graph.node_count() == 0 {
            return Err(GenerateError::Empty);
        }
        Ok(Tree::new(graph, self.scheme))
    }

    fn realisation(&self, chart: &Chart, applied: &Applied) -> Realisation {
        let reading = Reading::of(chart, applied);
        let (tokens, values) = self.finish(chart, &reading);

        // The sentence's own node is no part of the input.
        let unknown = reading.unknown.iter().filter(|&&node| node > 0);
        Realisation {
            tokens: tokens.iter().map(|token| tokens::bare(token).to_owned()).collect(),
            text: tokens::detokenize(tokens),
            features: self.weights.all_terms(&values),
            trace: trace(chart, applied, &mut 0),
            unknown: unknown.map(|&node| chart.tree.nodes[node].about.name.to_string()).collect(),
        }
    }

    /// The tokens, and the features with the language model.
    pub(crate) fn finish<'c>(&self, chart: &'c Chart, reading: &Reading) -> (Vec<&'c str>, Values) {
        let mut tokens: Vec<&str> =
            reading.words.iter().map(|&word| chart.words[word].as_str()).collect();
        let mut values = reading.features;
        values[features::LM] =
            LN_10 * self.lm.score_sentence(tokens.iter().map(|token| self.lm_word(token)));
        self.articles.correct(&mut tokens);
        (tokens, values)
    }

    pub fn sizes(&self) -> Sizes {
        Sizes {
            sentences: self.sentences,
            rules: self.table.rule_count(),
            graph_sides: self.table.sides.sources.len(),
            lm_order: self.lm.order(),
        }
    }

    /// The word forms and then the rules for a word, lemma or predicate, commonest first. Each line
    /// is `graph side ||| string side ||| count/count of the graph side`.
    pub fn rules_for(&self, name: &str) -> Vec<String> {
        let predicate = format!("_{name}_");
        let is_wanted = |label: &str| {
            label.split(' ').any(|part| tokens::bare(part) == name || part.starts_with(&predicate))
        };
        self.forms.lines(name).chain(self.table.lines(is_wanted)).collect()
    }
}
