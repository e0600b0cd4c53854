//! Analysis of open text into semantic dependencies.

use semtrans_decode::{Analysis, Feature, Reading, Width};
use semtrans_formats::bank::sdp::Sentence;
use semtrans_grammar::Trace;
use semtrans_graph::Graph;
use semtrans_sdp::{Example, Model as Parser, Tree};

use super::{Analyser, Family, Kind, Stage, System};

pub const KIND: Kind = Kind {
    name: "sdp",
    version: semtrans_sdp::VERSION,
    analyses: true,
    generates: false,
    load: |sections| Ok(Box::new(Parser::load(&sections)?)),
};

impl System for Parser {
    fn analyser(&self) -> Stage<dyn Analyser + '_> {
        Ok(Some(Box::new(self)))
    }

    fn family(&self) -> Option<Family> {
        Some(Family::Dependencies)
    }
}

impl Analyser for &Parser {
    fn count_words(&self, sentence: &str) -> usize {
        self.tokenise(sentence, false).map_or(0, |tokens| tokens.len())
    }

    /// The parser finds one graph, by a search of one width.
    fn analyse(&self, text: &str, _: usize, _: Width, explain: bool) -> Result<Analysis, String> {
        if self.needs_companion() {
            return Err("this parser needs a companion parse; use 'semtrans sdp parse'".into());
        }
        let tokens = self.tokenise(text, false).map_err(|refusal| refusal.to_string())?;
        let forms: Vec<String> = tokens.iter().map(|token| token.form.to_string()).collect();
        if forms.is_empty() {
            return Ok(Analysis::default());
        }
        let sentence = Sentence { version: self.version(), tokens, ..Sentence::default() };
        let example = Example::new(sentence, None).map_err(|refusal| refusal.to_string())?;
        let (parsed, confidence) = self.parse_with_confidence(&example);
        let (graph, positions) = parsed.graph.to_graph();
        let steps = Steps { sentence: &parsed.graph, tree: &parsed.tree, graph: &graph, positions };
        let trace = if explain { steps.whole() } else { Trace::default() };
        let value = confidence.max(f64::MIN_POSITIVE).ln();
        let features = vec![Feature { name: "analysis".into(), value, weight: 1.0 }];
        let reading = Reading { graph, confidence, features, trace, ..Reading::default() };
        let readings = Vec::from_iter((reading.graph.node_count() > 0).then_some(reading));
        Ok(Analysis { tokens: forms, readings, ..Analysis::default() })
    }
}

/// The parser's tree as a derivation, with a step for each token.
struct Steps<'a> {
    sentence: &'a Sentence,
    tree: &'a Tree,
    graph: &'a Graph,
    /// For each node, its token.
    positions: Vec<usize>,
}

impl Steps<'_> {
    fn whole(&self) -> Trace {
        Trace { category: "sentence".into(), children: self.below(0), ..Trace::default() }
    }

    /// `head` counts from 1.
    fn below(&self, head: usize) -> Vec<Trace> {
        let dependents = (0..self.tree.heads.len()).filter(|&at| self.tree.heads[at] == head);
        dependents.map(|at| self.step(at)).collect()
    }

    /// A token gives its node's labels, and the edges that lead to it.
    fn step(&self, at: usize) -> Trace {
        let all = self.graph.edges();
        let token_of = |edge: usize| self.positions.get(*all[edge].nodes.last()? as usize).copied();
        let edges: Vec<usize> = (0..all.len()).filter(|&edge| token_of(edge) == Some(at)).collect();
        let labels: Vec<&str> = edges.iter().map(|&edge| all[edge].label.as_str()).collect();
        Trace {
            category: self.tree.labels[at].to_string(),
            meaning: labels.join(" "),
            wording: self.sentence.tokens[at].form.to_string(),
            words: vec![at],
            edges,
            glue: false,
            children: self.below(at + 1),
        }
    }
}
