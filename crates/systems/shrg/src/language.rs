//! All that was learned of one language.

use semtrans_decode::{DecodeError, Realisation};
use semtrans_graph::Graph;
use serde::{Deserialize, Serialize};

use crate::analysis::{Analyser, Analysis};
use crate::bridge::Source;
use crate::check::Check;
use crate::generation::{Generator, Goal, Job, Request, Weights, first_distinct};
use crate::lexicon::{Lexicon, Tokens};
use crate::memory::Memory;
use crate::packed::Packed;

#[derive(Serialize, Deserialize)]
pub struct Language {
    pub(crate) lexicon: Lexicon,
    pub(crate) memory: Memory,
    pub(crate) analyser: Packed<Analyser>,
    pub(crate) generator: Packed<Generator>,
}

impl Language {
    /// Whether a language that was read from a file is sound, as far as it is yet unpacked.
    pub fn is_well_formed(&self) -> bool {
        self.lexicon.names.fits(&self.lexicon) && self.memory.fits(&self.lexicon)
    }

    /// A language that was read from a file may analyse only after this has said yes.
    pub fn unpack_analyser(&self) -> bool {
        self.analyser.unpack(&self.lexicon)
    }

    /// The same for generation.
    pub fn unpack_generator(&self) -> bool {
        self.generator.unpack(&self.lexicon)
    }

    /// Builds now what the first generation would have to.
    pub fn prepare_to_generate(&self) {
        self.generator.prepare();
        self.memory.phrasebook();
        self.memory.by_graph();
    }

    pub fn read(&self, sentence: &str) -> Tokens {
        self.lexicon.read(sentence)
    }

    /// Up to `k` readings of at most 255 tokens. With `explain`, they have traces.
    pub fn analyse(&self, tokens: Tokens, k: usize, explain: bool) -> Analysis {
        self.analyser.analyse(tokens, &self.memory, k, explain)
    }

    /// The search space of generation in OpenFst's text format, and its symbol table.
    pub fn lattice(&self, graph: &Graph) -> Result<(String, String), DecodeError> {
        self.with_job(graph, |job| job.lattice()).unwrap_or(Ok(Default::default()))
    }

    /// Whether any derivation of `graph`, pruned or not, gives the sentence.
    pub fn can_say(&self, graph: &Graph, sentence: &str) -> bool {
        let tokens = self.lexicon.split(sentence).tokens;
        self.with_job(graph, |job| job.can_say(&tokens)).unwrap_or(false)
    }

    fn with_job<T>(&self, graph: &Graph, work: impl FnOnce(&Job) -> T) -> Option<T> {
        let parsed = self.generator.parse(&self.lexicon, graph);
        let everything = Goal { search: None, k: usize::MAX };
        Job::new(&self.generator, &self.memory, &parsed, &self.generator.weights, None, everything)
            .as_ref()
            .map(work)
    }

    pub fn generate(
        &self,
        graph: &Graph,
        request: &Request,
    ) -> Result<Vec<Realisation>, DecodeError> {
        self.generate_with(graph, request, &self.generator.weights, None)
    }

    pub(crate) fn generate_with(
        &self,
        graph: &Graph,
        request: &Request,
        weights: &Weights,
        source: Option<Source>,
    ) -> Result<Vec<Realisation>, DecodeError> {
        let parsed = self.generator.parse(&self.lexicon, graph);
        let search = |k: usize| -> Result<Vec<Realisation>, DecodeError> {
            let goal = Goal { search: request.search, k };
            let job = Job::new(&self.generator, &self.memory, &parsed, weights, source, goal);
            job.map_or(Ok(Vec::new()), |job| job.best(request, &self.lexicon))
        };
        let mut found = search(request.k)?;
        let is_pruned = |k| Goal { search: request.search, k }.is_pruned(&self.generator);
        let more = if is_pruned(1) && !is_pruned(request.k) {
            // With all wordings, poor ones can crowd out what the pruned search finds.
            search(1)?
        } else if let Some(best) = found.first()
            && found.len() < request.k
            && is_pruned(request.k)
        {
            // Pruning left too few. The best stays the one that `k = 1` gives.
            let wider = search(Goal::least_unpruned_k(&self.generator))?;
            wider.into_iter().filter(|other| other.score() < best.score()).collect()
        } else {
            return Ok(found);
        };
        found.extend(more);
        found.sort_by(|a, b| b.score().total_cmp(&a.score()));
        Ok(first_distinct(found.into_iter(), request.k))
    }
}
