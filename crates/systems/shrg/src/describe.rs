//! What a language has learned, for people and for other tools.

use semtrans_grammar::{Grammar, Trace};
use semtrans_ngram::NgramModel;
use serde::Serialize;

use crate::bundle::readable;
use crate::{Language, show};

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Sizes {
    pub sentences: usize,
    pub words: usize,
    pub labels: usize,
    pub names: usize,
    pub analysis_rules: usize,
    pub generation_rules: usize,
}

impl Language {
    pub fn sizes(&self) -> Sizes {
        Sizes {
            sentences: self.memory.sentences.iter().filter(|words| !words.is_empty()).count(),
            words: self.lexicon.words.len(),
            labels: self.lexicon.labels.len(),
            names: self.lexicon.names.entities().len(),
            analysis_rules: self.analyser.grammar.rules.len(),
            generation_rules: self.generator.grammar.rules.len(),
        }
    }

    /// Its words are lower-case, with placeholders such as `<state>` for names.
    pub fn language_model(&self) -> &NgramModel {
        &self.generator.lm
    }

    /// The names and rules that hold a word or a predicate, the most frequent rules first.
    pub fn rules_for(&self, query: &str) -> Vec<String> {
        let query = query.to_lowercase();
        let entities = self.lexicon.names.entities().iter();
        let names =
            entities.filter(|e| e.phrase.to_lowercase() == query || e.name.to_lowercase() == query);
        let mut lines: Vec<String> = names
            .map(|e| format!("name        {} ||| <{}> {}", e.phrase, e.kind, e.name))
            .collect();
        let generation_counts: Vec<f32> =
            self.generator.rule_values.iter().map(|values| values[4]).collect();
        for (role, grammar, counts) in [
            ("analysis", &self.analyser.grammar, &self.analyser.counts),
            ("generation", &self.generator.grammar, &generation_counts),
        ] {
            let mut rules: Vec<usize> =
                (0..counts.len()).filter(|&rule| holds(grammar, rule, &query)).collect();
            rules.sort_by(|&a, &b| counts[b].total_cmp(&counts[a]));
            lines.extend(rules.into_iter().map(|rule| {
                let Trace { category, meaning, wording, .. } = show::step(grammar, rule);
                format!("{role:<11} {category} -> {wording} ||| {meaning} ||| {:.2}", counts[rule])
            }));
        }
        lines
    }
}

fn holds(grammar: &Grammar, rule: usize, query: &str) -> bool {
    let is_named = |label| {
        readable(&grammar.labels[label]).split(' ').any(|part| part.to_lowercase() == query)
    };
    grammar.rules[rule].words().any(|word| grammar.words[word] == query)
        || grammar.production_of(rule).labels().any(is_named)
}
