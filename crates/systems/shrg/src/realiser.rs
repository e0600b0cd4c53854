//! The half of a language that says graphs.

use semtrans_decode::{Analysis, Generated, Reading, Request, Width};
use semtrans_graph::Graph;
use semtrans_ngram::NgramModel;

use crate::bridge::Bridge;
use crate::generation::{Generator, Job, Weights};
use crate::lexicon::Lexicon;
use crate::memory::Memory;
use crate::source::Source;

/// The width of a search times the edges of its graph is at most this.
const WIDENED_EDGES: usize = 160;
const FILLING: Width = Width(8);

#[derive(Clone, Copy)]
pub struct Realiser<'a> {
    pub(crate) lexicon: &'a Lexicon,
    pub(crate) memory: &'a Memory,
    pub(crate) generator: &'a Generator,
}

impl<'a> Realiser<'a> {
    pub fn generate(&self, graph: &Graph, request: &Request) -> Generated {
        self.search(graph, request, &self.generator.weights, None)
    }

    /// Says one reading of a sentence, whose wording helps to choose.
    pub fn translate(
        &self,
        bridge: &Bridge,
        analysis: &Analysis,
        reading: &Reading,
        request: &Request,
    ) -> Generated {
        let like_sentences = &analysis.like_examples;
        let source = Source { model: &bridge.model, words: &reading.words, like_sentences };
        self.search(&reading.graph, request, &bridge.weights, Some(source))
    }

    fn search(
        &self,
        graph: &Graph,
        request: &Request,
        weights: &Weights,
        source: Option<Source>,
    ) -> Generated {
        let parsed = self.generator.parse(self.lexicon, graph);
        let affordable = |width: Width| width.within(parsed.shape.edges().len(), WIDENED_EDGES);
        let request = &Request { width: affordable(request.width), ..*request };
        let job =
            |request| Job::new(self.generator, self.memory, &parsed, weights, source, request);
        let mut generated = job(request).map(|job| job.generate(self.lexicon)).unwrap_or_default();
        // A list that is asked to be longer goes on with what a wider search finds.
        let wider = Request { k: 2 * request.k, width: FILLING, lattice: false, ..*request };
        if (1..request.k).contains(&generated.realisations.len())
            && request.width.0 < FILLING.0
            && affordable(FILLING) == FILLING
            && let Some(job) = job(&wider)
        {
            job.list_behind(&mut generated.realisations, job.search().strings, self.lexicon);
            generated.realisations.truncate(request.k);
        }
        generated
    }

    /// Whether any derivation of `graph`, pruned or not, gives the sentence.
    pub fn can_say(&self, graph: &Graph, sentence: &str) -> bool {
        let parsed = self.generator.parse(self.lexicon, graph);
        let everything = Request { width: Width(usize::MAX), ..Request::new(1) };
        Job::new(self.generator, self.memory, &parsed, &self.generator.weights, None, &everything)
            .is_some_and(|job| job.can_say(&self.lexicon.split(sentence).tokens))
    }

    /// The words of a sentence that the language lacks.
    pub fn unknown_words(&self, sentence: &str) -> Vec<String> {
        let tokens = self.lexicon.read(sentence);
        tokens.unknown.iter().map(|&at| tokens.texts[at].clone()).collect()
    }

    /// Its words are lower-case, with placeholders such as `<state>` for names.
    pub fn language_model(&self) -> &'a NgramModel {
        &self.generator.lm
    }
}
