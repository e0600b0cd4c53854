//! Translating, parsing and generating.

use semtrans_decode::{Realisation, Search};
use semtrans_formats::recast;
use semtrans_graph::Graph;
use semtrans_shrg::{Analysis, Language, Reading, Request, Translation, Translator};

use crate::{Error, Meaning, Model, Outcome, System};

pub const MAX_K: usize = 1000;
pub const MAX_CHARACTERS: usize = 5000;
pub const MAX_WORDS: usize = 200;
/// Of a graph for a model that was trained on sentences paired with graphs.
pub const MAX_EDGES: usize = 2000;
/// How many graphs of one sentence are translated.
const MAX_READINGS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub k: usize,
    /// `None` takes the search that the model was tuned with.
    pub search: Option<Search>,
    /// Whether translation may use nothing of the source but its graph.
    pub pivot_only: bool,
    /// A sentence whose best graph has less confidence is declined.
    pub min_confidence: f64,
    /// Whether traces are wanted.
    pub explain: bool,
    /// Whether a treebank grammar's candidates may differ in their derivations alone.
    pub derivations: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            k: 1,
            search: None,
            pivot_only: false,
            min_confidence: 0.0,
            explain: false,
            derivations: false,
        }
    }
}

impl Options {
    pub fn check(&self) -> Result<(), Error> {
        if !(1..=MAX_K).contains(&self.k) {
            return Err(Error::Invalid(format!("k is {}, but must be from 1 to {MAX_K}", self.k)));
        }
        let invalid = || Error::Invalid("the least confidence must be from 0 to 1".into());
        (0.0..=1.0).contains(&self.min_confidence).then_some(()).ok_or_else(invalid)
    }

    fn request<'a>(&self, mark: &'a str) -> Request<'a> {
        Request { k: self.k, search: self.search, explain: self.explain, mark }
    }
}

impl Model {
    pub fn parse(
        &self,
        language: &str,
        sentence: &str,
        options: &Options,
    ) -> Result<Outcome, Error> {
        options.check()?;
        Ok(match analyse(self.analyser_alone(language)?, sentence, options.k, options) {
            Ok(analysis) => {
                let ranking = (0..analysis.readings.len()).map(|meaning| (meaning, None)).collect();
                Outcome { ranking, ..outcome(sentence, analysis, options) }
            }
            Err(failed) => *failed,
        })
    }

    /// `input` is the graph as the user wrote it. One in another notation is recast if it can be.
    pub fn generate(
        &self,
        language: &str,
        input: &str,
        graph: &Graph,
        options: &Options,
    ) -> Result<Outcome, Error> {
        options.check()?;
        let (system, notation) = (self.system(language)?, self.notation(language)?);
        let generate = || -> Result<_, String> {
            check_size(system, graph)?;
            let graph = recast(graph, notation).map_err(|error| error.to_string())?.into_owned();
            let realisations =
                system.generate(&graph, &options.request("?"), options.derivations)?;
            let nothing = "no rule of the model applies to this graph".to_owned();
            (!realisations.is_empty()).then_some((graph, realisations)).ok_or(nothing)
        };
        Ok(match generate() {
            Ok((graph, realisations)) => Outcome {
                input: input.into(),
                ranking: (0..realisations.len())
                    .map(|realisation| (0, Some(realisation)))
                    .collect(),
                meanings: vec![Meaning {
                    graph,
                    confidence: 1.0,
                    realisations,
                    ..Meaning::default()
                }],
                ..Outcome::default()
            },
            Err(cause) => Outcome::failed(input, cause),
        })
    }

    pub fn translate(
        &self,
        source: &str,
        target: &str,
        sentence: &str,
        options: &Options,
    ) -> Result<Outcome, Error> {
        options.check()?;
        let analysis = analyse(self.analyser_alone(source)?, sentence, MAX_READINGS, options);
        // Only now, since another thread may be loading the target meanwhile.
        let bridge = if options.pivot_only { None } else { self.bridge(source, target)? };
        let (system, notation) = (self.system(target)?, self.notation(target)?);
        let mut analysis = match analysis {
            Ok(analysis) => analysis,
            Err(failed) => return Ok(*failed),
        };
        analysis.readings.retain(|reading| reading.confidence >= options.min_confidence);
        let is_recast = self.notation(source)? != notation;
        for reading in analysis.readings.iter_mut().filter(|_| is_recast) {
            if let Ok(std::borrow::Cow::Owned(graph)) = recast(&reading.graph, notation) {
                reading.replace_graph(graph);
            }
        }

        let request = options.request(if matches!(analysis.closing.as_str(), "." | "!") {
            &analysis.closing
        } else {
            "?"
        });
        let translator = Translator::new(&analysis, bridge);
        let translations =
            translator.translate(options.k > 1 || options.explain, |reading| match system {
                System::Shrg(language) => {
                    translator.realise(reading, language, &request).map_err(|e| e.to_string())
                }
                other => other.generate(&reading.graph, &request, false),
            });
        let mut outcome = outcome(sentence, analysis, options);
        match translations {
            Ok(translations) => outcome.rank(translations, options.k),
            Err(cause) => outcome.cause = Some(cause),
        }
        Ok(outcome)
    }

    /// The generator's search space for `graph` in OpenFst's text format, and its symbol table.
    pub fn lattice(&self, language: &str, graph: &Graph) -> Result<(String, String), Error> {
        self.system(language)?.lattice(graph).map_err(Error::Invalid)
    }
}

fn check_size(system: &System, graph: &Graph) -> Result<(), String> {
    match graph.edges().len() {
        0 => Err("the graph is empty".into()),
        edges if edges > MAX_EDGES && matches!(system, System::Shrg(_)) => {
            Err(format!("the graph has {edges} edges, and the limit is {MAX_EDGES}"))
        }
        _ => Ok(()),
    }
}

/// An analysis with at least one reading that is confident enough, or else the failure.
fn analyse(
    language: &Language,
    sentence: &str,
    k: usize,
    options: &Options,
) -> Result<Analysis, Box<Outcome>> {
    let too_long = |count: usize, unit: &str, limit: usize| {
        let cause = || format!("the sentence has {count} {unit}, and the limit is {limit}");
        if count > limit { Err(Box::new(Outcome::failed(sentence, cause()))) } else { Ok(()) }
    };
    too_long(sentence.chars().count(), "characters", MAX_CHARACTERS)?;
    let tokens = language.read(sentence);
    too_long(tokens.texts.len(), "words", MAX_WORDS)?;
    let analysis = language.analyse(tokens, k, options.explain);
    let cause = match analysis.readings.first().map(|best| best.confidence) {
        None if analysis.tokens.is_empty() => "the input has no words".to_owned(),
        None => "no rule of the model gives these words a meaning".to_owned(),
        Some(best) if best < options.min_confidence => {
            format!("declined, as the confidence of {best:.2} is below {}", options.min_confidence)
        }
        Some(_) => return Ok(analysis),
    };
    Err(Box::new(Outcome { cause: Some(cause), ..outcome(sentence, analysis, options) }))
}

fn outcome(sentence: &str, analysis: Analysis, options: &Options) -> Outcome {
    let meaning = |reading: Reading| {
        let mut skipped = [&reading.skipped[..], &analysis.unknown].concat();
        skipped.sort_unstable();
        skipped.dedup();
        let Reading { graph, confidence, features, trace, .. } = reading;
        Meaning {
            graph,
            confidence,
            features,
            skipped,
            trace: options.explain.then_some(trace),
            realisations: Vec::new(),
        }
    };
    Outcome {
        input: sentence.into(),
        meanings: analysis.readings.into_iter().map(meaning).collect(),
        tokens: analysis.tokens,
        unknown_tokens: analysis.unknown,
        ..Outcome::default()
    }
}

impl Outcome {
    fn rank(&mut self, translations: Vec<Translation>, k: usize) {
        for Translation { reading, realisation } in translations {
            let is_same = |other: &Realisation| other.text == realisation.text;
            if self.ranking.len() < k
                && !self.candidates().any(|c| c.realisation.is_some_and(is_same))
            {
                self.ranking.push((reading, Some(self.meanings[reading].realisations.len())));
            }
            self.meanings[reading].realisations.push(realisation);
        }
        if self.ranking.is_empty() {
            self.cause = Some("no rule of the target language applies to the meaning".into());
        }
    }
}
