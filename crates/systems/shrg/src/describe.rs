//! What a language has learned, for people and for other tools.

use semtrans_grammar::{Grammar, Trace};
use semtrans_sections::Damage;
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
    /// How many sentences it learned from.
    pub fn sentences(&self) -> usize {
        self.memory.sentences.iter().filter(|words| !words.is_empty()).count()
    }

    pub fn sizes(&self) -> Result<Sizes, Damage> {
        Ok(Sizes {
            sentences: self.sentences(),
            words: self.lexicon.words.len(),
            labels: self.lexicon.labels.len(),
            names: self.lexicon.names.entities().len(),
            analysis_rules: self.parser()?.analyser.grammar.rules.len(),
            generation_rules: self.realiser()?.generator.grammar.rules.len(),
        })
    }

    /// The names and rules that hold a word or a predicate, the most frequent rules first.
    pub fn rules_for(&self, query: &str) -> Result<Vec<String>, Damage> {
        let (analyser, generator) = (self.parser()?.analyser, self.realiser()?.generator);
        let query = query.to_lowercase();
        let entities = self.lexicon.names.entities().iter();
        let names =
            entities.filter(|e| e.phrase.to_lowercase() == query || e.name.to_lowercase() == query);
        let mut lines: Vec<String> = names
            .map(|e| format!("name        {} ||| <{}> {}", e.phrase, e.kind, e.name))
            .collect();
        let generation_counts: Vec<f32> =
            generator.rule_values.iter().map(|values| values[4]).collect();
        for (role, grammar, counts) in [
            ("analysis", &analyser.grammar, &analyser.counts),
            ("generation", &generator.grammar, &generation_counts),
        ] {
            let mut rules: Vec<usize> =
                (0..counts.len()).filter(|&rule| holds(grammar, rule, &query)).collect();
            rules.sort_by(|&a, &b| counts[b].total_cmp(&counts[a]));
            lines.extend(rules.into_iter().map(|rule| {
                let Trace { category, meaning, wording, .. } = show::step(grammar, rule);
                format!("{role:<11} {category} -> {wording} ||| {meaning} ||| {:.2}", counts[rule])
            }));
        }
        Ok(lines)
    }
}

fn holds(grammar: &Grammar, rule: usize, query: &str) -> bool {
    let is_named = |label| {
        readable(&grammar.labels[label]).split(' ').any(|part| part.to_lowercase() == query)
    };
    grammar.rules[rule].words().any(|word| grammar.words[word] == query)
        || grammar.production_of(rule).labels().any(is_named)
}
