//! Trains languages: on all examples for use, and on all but each fold for tuning.

use rayon::prelude::*;
use semtrans_graph::Graph;
use semtrans_learn::MAX_EDGES;
use semtrans_learn::align::MissingAnnotation;
use semtrans_learn::extract::RuleTable;
use semtrans_learn::progress::{Stage, checkpoint};
use semtrans_metrics::bleu::Reference;
use tracing::{info, warn};

use crate::analysis::{Analyser, Anchors, Lesson, Reranker};
use crate::bridge::Bridge;
use crate::bundle::{Bundled, bundle};
use crate::folds::{Fold, HeldOut, parts};
use crate::generation::{Generator, Weights};
use crate::language::Language;
use crate::lexicon::Lexicon;
use crate::memory::Memory;
use crate::prepare::{Prepared, TrainingText, prepare};
use crate::recipe::Recipe;
use crate::source::{Source, SourceModel};
use crate::tuning::{Task, tune};

/// No larger graph is within the limit once its edges are bundled.
const MAX_PLAIN_EDGES: usize = 5 * MAX_EDGES;

/// Of those that the grammar cannot derive.
const NAMED_EXAMPLES: usize = 3;

#[derive(Debug, thiserror::Error)]
pub enum TrainError {
    #[error("{0}: no sentence is paired with a graph")]
    NoExamples(String),
    #[error("{0}: {1}")]
    Annotation(String, MissingAnnotation),
    #[error(transparent)]
    LanguageModel(#[from] semtrans_ngram::TrainError),
}

/// The files of a model.
pub struct Trained {
    /// In the order given.
    pub languages: Vec<Vec<u8>>,
    /// By the positions of source and target.
    pub bridges: Vec<((usize, usize), Vec<u8>)>,
}

struct Learned {
    lexicon: Lexicon,
    memory: Memory,
    analyser: Analyser,
    generator: Generator,
    folds: Vec<Fold>,
    /// The tokens of each example.
    references: Vec<Vec<String>>,
}

/// `texts` run parallel to `graphs`. An empty sentence or graph leaves its example out.
pub fn train(
    graphs: &[Graph],
    texts: &[TrainingText],
    recipe: &Recipe,
) -> Result<Trained, TrainError> {
    let nothing = Graph::default();
    let small = graphs
        .iter()
        .map(|graph| if graph.edges().len() > MAX_PLAIN_EDGES { &nothing } else { graph });
    let bundled: Vec<Bundled> = small.map(bundle).collect();
    let learn = |text| learn_language(graphs, &bundled, text, recipe);
    let learned: Vec<Learned> = texts.par_iter().map(learn).collect::<Result<_, _>>()?;
    let directions =
        (0..texts.len()).flat_map(|source| (0..texts.len()).map(move |target| (source, target)));
    let directions: Vec<_> = directions
        .filter(|(source, target)| source != target && recipe.generation.rerank)
        .collect();
    let bridge = |(source, target): (usize, usize)| {
        let name = format!("{} to {}", texts[source].code, texts[target].code);
        let (bridge, bleu) = learn_bridge(&name, &learned[source], &learned[target], recipe);
        if !learned[source].folds.is_empty() {
            info!("{name}: on held-out folds, translation scores {bleu:.1} BLEU");
        }
        ((source, target), bridge.save())
    };
    let bridges = directions.into_par_iter().map(bridge).collect();
    let save = |(learned, text): (&Learned, &TrainingText)| {
        let Learned { lexicon, memory, analyser, generator, .. } = learned;
        let mut writer = Language::save(lexicon, memory, analyser, generator);
        text.save(graphs, &mut writer);
        writer.finish()
    };
    Ok(Trained { languages: learned.par_iter().zip(texts).map(save).collect(), bridges })
}

fn learn_language(
    graphs: &[Graph],
    bundled: &[Bundled],
    text: &TrainingText,
    recipe: &Recipe,
) -> Result<Learned, TrainError> {
    let code = &text.code;
    let Prepared { lexicon, corpus, tokens } = prepare(text, bundled);
    warn_of_dropped(graphs, text, &tokens);
    let examples: Vec<usize> =
        (0..tokens.len()).filter(|&example| !tokens[example].is_empty()).collect();
    if examples.is_empty() {
        return Err(TrainError::NoExamples(code.clone()));
    }
    info!("{code}: aligning {} sentences with their graphs", examples.len());
    let lacking = |missing| TrainError::Annotation(code.clone(), missing);
    let alignments = recipe.aligner.align(&corpus, recipe.seed).map_err(lacking)?;
    let anchors = Anchors::new(&corpus, &alignments);
    let analysis_links =
        if recipe.analysis.rules.unaligned_words { &alignments } else { &anchors.alignments };
    let (analysis, generation) = rayon::join(
        || RuleTable::extract(&corpus, analysis_links, recipe.extractor, &recipe.analysis.rules),
        || RuleTable::extract(&corpus, &alignments, recipe.extractor, &recipe.generation.rules),
    );
    let (analysis, generation) = (analysis.map_err(lacking)?, generation.map_err(lacking)?);
    info!(
        "{code}: extracted {} rules; training their weights",
        analysis.grammar.rules.len() + generation.grammar.rules.len()
    );

    let lesson = Lesson {
        corpus: &corpus,
        table: analysis,
        content: anchors.content,
        sentences: tokens
            .iter()
            .map(|tokens| lexicon.look_up(tokens.iter().map(String::as_str)))
            .collect(),
        graphs: bundled.iter().map(|bundled| &bundled.graph).collect(),
        recipe,
    };
    let parts = parts(&examples, graphs.len(), recipe);
    let lessons = parts.iter().map(|part| examples.len() - part.len()).sum::<usize>();
    let steps = (examples.len() + lessons) * recipe.analysis.epochs;
    let stage = Stage::begin(format!("{code}: training analysis"), steps);
    let fit = |held_out: Vec<usize>| -> Result<(Analyser, Fold), TrainError> {
        let kept: Vec<usize> =
            examples.iter().copied().filter(|e| held_out.binary_search(e).is_err()).collect();
        let (analyser, underivable) = lesson.train(&kept, &stage);
        if let Some(underivable) = underivable.filter(|_| held_out.is_empty()) {
            report_derivable(text, examples.len(), &underivable);
        }
        let memory = Memory::new(&corpus, &kept, recipe.seed);
        let generator = Generator::train(&corpus, &generation, &kept, &memory, recipe)?;
        let analyse =
            |e: usize| HeldOut::new(e, &analyser, &memory, &lesson.sentences[e], &graphs[e]);
        let held_out = held_out.into_iter().inspect(|_| checkpoint()).map(analyse).collect();
        Ok((analyser, Fold { memory, generator, held_out }))
    };
    let (whole, folds) = rayon::join(
        || fit(Vec::new()),
        || {
            parts
                .into_par_iter()
                .map(|part| Ok(fit(part)?.1))
                .collect::<Result<Vec<_>, TrainError>>()
        },
    );
    let ((analyser, Fold { memory, generator, .. }), folds) = (whole?, folds?);
    let mut learned = Learned { lexicon, memory, analyser, generator, folds, references: tokens };
    learned.tune(graphs, code, recipe);
    Ok(learned)
}

/// Analysis learns nothing from an example that its rules cannot derive, and cannot get it right.
fn report_derivable(text: &TrainingText, examples: usize, underivable: &[usize]) {
    let share = 100.0 * (examples - underivable.len()) as f64 / examples as f64;
    info!("{}: the grammar derives the graphs of {share:.1}% of the examples", text.code);
    for &example in underivable.iter().take(NAMED_EXAMPLES) {
        info!(
            "{}:   but not of number {}: {}",
            text.code,
            example + 1,
            text.texts[example].sentence
        );
    }
}

fn warn_of_dropped(graphs: &[Graph], text: &TrainingText, tokens: &[Vec<String>]) {
    let is_pair =
        |&e: &usize| !graphs[e].edges().is_empty() && !text.texts[e].sentence.trim().is_empty();
    let mut dropped = (0..tokens.len()).filter(|&e| tokens[e].is_empty()).filter(is_pair);
    if let Some(first) = dropped.next() {
        warn!(
            "{}: left out {} pairs that have no words, or over {MAX_EDGES} words or edges; \
             the first is number {}",
            text.code,
            dropped.count() + 1,
            first + 1
        );
    }
}

impl Learned {
    fn held_out(&self) -> impl Iterator<Item = (&Fold, &HeldOut)> {
        self.folds
            .iter()
            .flat_map(|fold| fold.held_out.iter().map(move |held_out| (fold, held_out)))
    }

    fn task<'a>(&self, fold: &'a Fold, graph: &Graph, example: usize) -> Task<'a> {
        checkpoint();
        Task {
            generator: &fold.generator,
            memory: &fold.memory,
            parsed: fold.generator.parse(&self.lexicon, graph),
            source: None,
            reference: Reference::new(self.references[example].iter().cloned()),
        }
    }

    fn tune(&mut self, graphs: &[Graph], code: &str, recipe: &Recipe) {
        let reranker = Reranker::train(
            self.held_out().map(|(_, h)| (&h.evidence[..], h.right)),
            recipe.analysis.rerank,
        );
        let tasks: Vec<Task> = self
            .held_out()
            .map(|(fold, h)| self.task(fold, &graphs[h.example], h.example))
            .collect();
        let (weights, bleu) =
            tune(code, &tasks, Weights::initial(&recipe.generation, false), recipe);
        if !tasks.is_empty() {
            let right = self
                .held_out()
                .filter(|(_, h)| h.right.is_some() && h.right == h.best(&reranker))
                .count();
            let exact = 100.0 * right as f64 / tasks.len() as f64;
            info!(
                "{code}: on held-out folds, {exact:.1}% of graphs are exact and generation scores {bleu:.1} BLEU"
            );
        }
        (self.analyser.reranker, self.generator.weights) = (reranker, weights);
    }
}

fn learn_bridge(name: &str, source: &Learned, target: &Learned, recipe: &Recipe) -> (Bridge, f64) {
    let initial = Weights::initial(&recipe.generation, true);
    let folds = || source.folds.iter().zip(&target.folds);
    let model = |from: &Memory, to: &Memory| SourceModel::new(from, to, recipe.seed);
    let models: Vec<_> = folds().map(|(from, to)| model(&from.memory, &to.memory)).collect();
    let mut tasks = Vec::new();
    for ((from, to), model) in folds().zip(&models) {
        for held_out in from.held_out.iter().filter(|h| !target.references[h.example].is_empty()) {
            let Some(best) = held_out.best(&source.analyser.reranker) else { continue };
            let (graph, words) = &held_out.readings[best];
            let source = Source { model, words, like_sentences: &held_out.like_sentences };
            tasks.push(Task { source: Some(source), ..target.task(to, graph, held_out.example) });
        }
    }
    let (weights, bleu) = tune(name, &tasks, initial, recipe);
    (Bridge { model: model(&source.memory, &target.memory), weights }, bleu)
}
