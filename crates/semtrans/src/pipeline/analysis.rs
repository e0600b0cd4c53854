//! From a sentence to its readings.

use semtrans_decode::{Analysis, Reading, Width};

use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::graph::Graph;
use crate::options::Options;
use crate::outcome::{Findings, Meaning, Outcome, Task};
use crate::stages::Analyser;

/// Of a sentence.
pub const MAX_CHARACTERS: usize = 5000;
const MAX_WORDS: usize = 200;

pub fn parse(
    catalogue: &Catalogue,
    language: &str,
    sentence: &str,
    options: &Options,
) -> Result<Outcome, Error> {
    options.check()?;
    let analyser = catalogue.analysing(language)?.analyser()?;
    let findings = Findings::new(Task::Parse { source: language.into() }, options, sentence);
    Ok(match analyse(&*analyser, &findings, options.k) {
        Ok(analysis) => {
            let ranking = (0..analysis.readings.len()).map(|meaning| (meaning, None));
            with_analysis(findings, analysis).ranked(ranking)
        }
        Err(failed) => failed,
    })
}

/// An analysis with at least one reading that is confident enough, or else the failure.
pub fn analyse(analyser: &dyn Analyser, asked: &Findings, k: usize) -> Result<Analysis, Outcome> {
    let (sentence, options) = (&asked.input, &asked.options);
    let refuse = |cause| asked.clone().failed(cause);
    let too_long = |count: usize, unit: &str, limit: usize| match count > limit {
        true => Err(refuse(format!("the sentence has {count} {unit}, and the limit is {limit}"))),
        false => Ok(()),
    };
    let characters = sentence.chars().count();
    too_long(characters, "characters", MAX_CHARACTERS)?;
    if characters > MAX_WORDS {
        too_long(analyser.count_words(sentence), "words", MAX_WORDS)?;
    }
    let analysis =
        analyser.analyse(sentence, k, Width(options.width), options.explain).map_err(refuse)?;
    let cause = match analysis.readings.first().map(|best| best.confidence) {
        None if analysis.tokens.is_empty() => "the input has no words".to_owned(),
        None => "no rule of the model gives these words a meaning".to_owned(),
        Some(best) if best < options.min_confidence => {
            format!("declined, as the confidence of {best:.2} is below {}", options.min_confidence)
        }
        Some(_) => return Ok(analysis),
    };
    Err(with_analysis(asked.clone(), analysis).failed(cause))
}

pub fn with_analysis(findings: Findings, analysis: Analysis) -> Findings {
    let meaning = |Reading { graph, confidence, features, skipped, trace, .. }| {
        let mut skipped = [&skipped[..], &analysis.unknown].concat();
        skipped.sort_unstable();
        skipped.dedup();
        let trace = findings.options.explain.then_some(trace);
        Meaning { graph: Graph(graph), confidence, features, skipped, trace, realisations: vec![] }
    };
    Findings {
        meanings: analysis.readings.into_iter().map(meaning).collect(),
        tokens: analysis.tokens,
        unknown_tokens: analysis.unknown,
        ..findings
    }
}
