//! Translation over several readings of the source.

use std::borrow::Cow;

use semtrans_decode::{Feature, Generated, Lattice, Reading, Realisation};
use semtrans_formats::recast;

use super::analysis::{analyse, with_analysis};
use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::options::Options;
use crate::outcome::{Findings, Outcome, Task};

/// How many graphs of one sentence are translated.
const MAX_READINGS: usize = 5;
/// Fewer are of graphs with more edges than this, as the work for one grows with their square.
const SMALL_GRAPH: usize = 32;
/// A reading this likely, as a share of the best, can win by fitting the source's wording better,
/// and adds its confidence to a text that they share.
const RIVAL: f64 = 0.1;
/// Heavy, so that a likelier meaning counts for more than a smoother wording.
const MEANING_WEIGHT: f64 = 3.0;

pub fn translate(
    catalogue: &Catalogue,
    source: &str,
    target: &str,
    sentence: &str,
    options: &Options,
) -> Result<Outcome, Error> {
    options.check()?;
    let (from, to) = (catalogue.analysing(source)?, catalogue.generating(target)?);
    let task = Task::Translate { source: source.into(), target: target.into() };
    let findings = Findings::new(task, options, sentence);
    let analysis = analyse(&*from.analyser()?, &findings, MAX_READINGS);
    // Only now, since another thread may be loading the target meanwhile.
    let generator = to.generator()?;
    let transfer = if options.pivot_only { None } else { catalogue.transfer(source, target)? };
    if let (Some(given), Some(taken)) = (from.family()?, to.family()?)
        && given != taken
    {
        let (given, taken) = (given.name(), taken.name());
        let cause =
            format!("'{source}' is parsed into {given}, but '{target}' is said from {taken}");
        return Err(Error::invalid(cause));
    }
    let mut analysis = match analysis {
        Ok(analysis) => analysis,
        Err(failed) => return Ok(failed),
    };
    analysis.readings.retain(|reading| reading.confidence >= options.min_confidence);
    let edges = analysis.readings[0].graph.edges().len().max(1);
    analysis.readings.truncate((MAX_READINGS * SMALL_GRAPH.pow(2) / edges.pow(2)).max(1));
    for reading in analysis.readings.iter_mut().filter(|_| from.notation != to.notation) {
        if let Ok(Cow::Owned(graph)) = recast(&reading.graph, to.notation) {
            reading.replace_graph(graph);
        }
    }

    let closing = analysis.closing.as_str();
    let request = options.request(if matches!(closing, "." | "!") { closing } else { "?" });
    let mut refusal = None;
    let said =
        say(&analysis.readings, options.k > 1 || options.explain, |reading| match &transfer {
            Some(transfer) => transfer.transfer(&analysis, reading, &request),
            None => generator.generate(&reading.graph, &request).unwrap_or_else(|cause| {
                refusal.get_or_insert(cause);
                Generated::default()
            }),
        });
    let fit = |best: &Realisation| transfer.as_ref().map_or(0.0, |transfer| transfer.fit(best));
    let said = compared(&analysis.readings, said, fit);
    Ok(ranked(with_analysis(findings, analysis), said, refusal))
}

/// The realisations of one reading.
struct Said {
    generated: Generated,
    /// Whether the reading competes for the first place.
    is_rival: bool,
}

/// Without `all`, only the rivals are said. The first reading that can be said is always one.
fn say(
    readings: &[Reading],
    all: bool,
    mut realise: impl FnMut(&Reading) -> Generated,
) -> Vec<Said> {
    let mut said: Vec<Said> = Vec::new();
    for reading in readings {
        let is_rival = reading.confidence >= RIVAL * readings[0].confidence
            || said.iter().all(|earlier| earlier.generated.realisations.is_empty());
        let generated = if all || is_rival { realise(reading) } else { Generated::default() };
        said.push(Said { generated, is_rival });
    }
    said
}

/// Adds the terms that make scores compare between readings. Of a generator's scores for different
/// graphs, only the fit to the source does.
fn compared(
    readings: &[Reading],
    mut said: Vec<Said>,
    fit: impl Fn(&Realisation) -> f64,
) -> Vec<Generated> {
    let bests =
        Vec::from_iter(said.iter().map(|each| each.generated.realisations.first().cloned()));
    let Some(leader) = bests.iter().position(Option::is_some) else { return Vec::new() };
    let text = |reading: usize| bests[reading].as_ref().map(|best| &best.text);
    let support = |reading: usize| -> f64 {
        let agrees = |&other: &usize| said[other].is_rival && text(other) == text(reading);
        let later = (reading + 1..readings.len()).filter(|_| said[reading].is_rival);
        later.filter(agrees).map(|other| readings[other].confidence).sum()
    };
    let supports: Vec<f64> = (0..readings.len()).map(support).collect();
    let leading_fit = bests[leader].as_ref().map_or(0.0, &fit);
    for (reading, Said { generated, is_rival }) in said.iter_mut().enumerate() {
        let Some(best) = &bests[reading] else { continue };
        let advantage = fit(best) - leading_fit;
        let baseline = best.score() - if *is_rival { advantage } else { advantage.min(0.0) };
        let own = readings[reading].confidence.min(readings[leader].confidence);
        for (rank, realisation) in generated.realisations.iter_mut().enumerate() {
            let confidence = own + if rank == 0 { supports[reading] } else { 0.0 };
            let meaning = confidence.max(f64::MIN_POSITIVE).ln();
            realisation.features.extend([
                Feature { name: "graph_baseline".into(), value: baseline, weight: -1.0 },
                Feature { name: "meaning".into(), value: meaning, weight: MEANING_WEIGHT },
            ]);
        }
    }
    said.into_iter().map(|each| each.generated).collect()
}

/// A text that several readings share is a candidate once.
fn ranked(mut findings: Findings, said: Vec<Generated>, refusal: Option<String>) -> Outcome {
    let mut lattices = Vec::new();
    for (meaning, Generated { realisations, lattice }) in findings.meanings.iter_mut().zip(said) {
        // Each graph's shortest path gets the score of its best candidate, so that graphs compare.
        let shifted = |(lattice, best): (Lattice, &Realisation)| {
            let shift = best.score() - lattice.best_score();
            (lattice, shift)
        };
        lattices.extend(lattice.zip(realisations.first()).map(shifted));
        meaning.realisations = realisations;
    }
    findings.lattice = (!lattices.is_empty()).then(|| Lattice::union(lattices));

    let mut all = Vec::new();
    for (at, meaning) in findings.meanings.iter().enumerate() {
        // Rounding must not put a string before those that its generator preferred.
        let mut score = f64::INFINITY;
        for (index, realisation) in meaning.realisations.iter().enumerate() {
            score = score.min(realisation.score());
            all.push((score, &realisation.text, (at, Some(index))));
        }
    }
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut texts = std::collections::HashSet::new();
    let distinct = all.into_iter().filter(|&(_, text, _)| texts.insert(text));
    let ranking: Vec<_> = distinct.map(|(.., place)| place).take(findings.options.k).collect();
    if ranking.is_empty() {
        let nothing = "no rule of the target language applies to the meaning";
        return findings.failed(refusal.as_deref().unwrap_or(nothing));
    }
    findings.ranked(ranking)
}
