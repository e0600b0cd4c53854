//! Translation over several readings of the source.

use semtrans_decode::{DecodeError, Feature, Realisation};

use crate::analysis::{Analysis, Reading};
use crate::bridge::{Bridge, Source};
use crate::generation::{Request, fit_to_source};
use crate::language::Language;

/// A reading this likely, as a share of the best, can win by fitting the source's wording better,
/// and adds its confidence to a text that they share.
const RIVAL: f64 = 0.1;
/// Heavy, so that a likelier meaning counts for more than a smoother wording.
const MEANING_WEIGHT: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Translation {
    /// The position of its reading in the analysis.
    pub reading: usize,
    pub realisation: Realisation,
}

/// Translates one analysed sentence.
pub struct Translator<'a> {
    analysis: &'a Analysis,
    bridge: Option<&'a Bridge>,
}

impl<'a> Translator<'a> {
    pub fn new(analysis: &'a Analysis, bridge: Option<&'a Bridge>) -> Self {
        Self { analysis, bridge }
    }

    /// The realisations of one reading, chosen with the source's wording if there is a bridge.
    pub fn realise(
        &self,
        reading: &Reading,
        target: &Language,
        request: &Request,
    ) -> Result<Vec<Realisation>, DecodeError> {
        let weights = self.bridge.map_or(&target.generator.weights, |bridge| &bridge.weights);
        let source = self.bridge.map(|bridge| Source {
            bridge,
            words: &reading.words,
            like_sentences: &self.analysis.like_sentences,
        });
        target.generate_with(&reading.graph, request, weights, source)
    }

    /// The realisations of the readings, best first. A text appears once for each reading that
    /// has it. Without `all`, readings that cannot give the best text are left out.
    pub fn translate<E>(
        &self,
        all: bool,
        realise: impl Fn(&Reading) -> Result<Vec<Realisation>, E>,
    ) -> Result<Vec<Translation>, E> {
        let readings = &self.analysis.readings;
        let is_rival =
            |reading: usize| readings[reading].confidence >= RIVAL * readings[0].confidence;
        let mut lists: Vec<Vec<Realisation>> = Vec::new();
        for (index, reading) in readings.iter().enumerate() {
            let is_needed = all || is_rival(index) || lists.iter().all(Vec::is_empty);
            lists.push(if is_needed { realise(reading)? } else { Vec::new() });
        }

        let first_text = |reading: usize| lists[reading].first().map(|first| &first.text);
        let support = |reading: usize| -> f64 {
            let agrees =
                |&other: &usize| is_rival(other) && first_text(other) == first_text(reading);
            (reading + 1..readings.len())
                .filter(agrees)
                .map(|other| readings[other].confidence)
                .sum()
        };
        let supports: Vec<f64> = (0..readings.len()).map(support).collect();
        let fits: Vec<f64> =
            lists.iter().map(|list| list.first().map_or(0.0, fit_to_source)).collect();
        let mut translations = Vec::new();
        for (reading, list) in lists.into_iter().enumerate() {
            let advantage = fits[reading] - fits[0];
            let advantage = if is_rival(reading) { advantage } else { advantage.min(0.0) };
            let best = list.first().map_or(0.0, Realisation::score) - advantage;
            let own = readings[reading].confidence.min(readings[0].confidence);
            for (rank, mut realisation) in list.into_iter().enumerate() {
                let confidence = own + if rank == 0 { supports[reading] } else { 0.0 };
                realisation.features.extend([
                    // Of the scores for different graphs, only the fit to the source compares.
                    Feature { name: "graph_baseline".into(), value: best, weight: -1.0 },
                    Feature {
                        name: "meaning".into(),
                        value: confidence.max(f64::MIN_POSITIVE).ln(),
                        weight: MEANING_WEIGHT,
                    },
                ]);
                translations.push(Translation { reading, realisation });
            }
        }
        translations.sort_by(|a, b| b.realisation.score().total_cmp(&a.realisation.score()));
        Ok(translations)
    }
}
