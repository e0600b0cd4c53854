use std::fmt;
use std::path::Path;

use rayon::prelude::*;

use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::graph::Graph;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::pool::Pool;
use crate::reference::Verdict;
use crate::store::Store;
use crate::{pipeline, reference};

/// For each of some languages an analyser, a generator or both, and what translation between two of
/// them has learned from parallel text. Threads can share one, and a language loads on first use.
///
/// Language codes ignore case, and `zh-CN` finds `zh`.
pub struct Model {
    pub(crate) catalogue: Catalogue,
    pub(crate) pool: Pool,
}

impl Model {
    pub(crate) fn new(store: Store) -> Self {
        Self { catalogue: Catalogue(store), pool: Pool::default() }
    }

    /// The model of US geography in English, Chinese and German that comes with the crate.
    pub fn builtin() -> Result<Self, Error> {
        Store::built_in().map(Self::new)
    }

    /// Opens the model in a folder. A language is read and checked on first use, so a damaged one
    /// gives its error then. A later training into the folder does not change what was opened.
    ///
    /// ```
    /// # let scratch = tempfile::tempdir().unwrap();
    /// # let folder = scratch.path();
    /// semtrans::Model::builtin()?.save(folder)?;
    /// let model = semtrans::Model::load(folder)?;
    /// assert_eq!(model.languages().collect::<Vec<_>>(), ["de", "en", "zh"]);
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn load(folder: impl AsRef<Path>) -> Result<Self, Error> {
        Store::open(folder.as_ref()).map(Self::new)
    }

    /// Writes the model's languages to a folder. Other languages of a model there stay as they
    /// are, and a failure or a crash leaves that model whole.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.catalogue.0.save(folder.as_ref())
    }

    /// The codes of the languages, in alphabetical order.
    pub fn languages(&self) -> impl Iterator<Item = &str> {
        self.catalogue.languages()
    }

    /// Whether the model has an analyser for the language.
    pub fn can_parse(&self, language: &str) -> bool {
        self.catalogue.analysing(language).is_ok()
    }

    /// Whether the model has a generator for the language.
    pub fn can_generate(&self, language: &str) -> bool {
        self.catalogue.generating(language).is_ok()
    }

    /// Sets how many threads the model's batches have; with 0, the default, one for each core.
    /// They are the model's own, and start on first use. Results are the same at any number.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { pool: Pool::new(threads), ..self }
    }

    /// Translates a sentence, raw or tokenised. One that is empty, too long or not understood gives
    /// a [`Failed`](crate::Status::Failed) outcome, not an error.
    ///
    /// ```
    /// # use semtrans::{Model, Options};
    /// let result = Model::builtin()?.translate("en", "de", "How big is Texas?", &Options::new().k(3))?;
    /// for candidate in result.candidates() {
    ///     println!("{:.2} {:?} {}", candidate.score(), candidate.text(), candidate.graph());
    /// }
    /// assert!(result.text().is_some_and(|text| text.contains("Texas")));
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn translate(
        &self,
        source: &str,
        target: &str,
        sentence: &str,
        options: &Options,
    ) -> Result<Outcome, Error> {
        pipeline::translate(&self.catalogue, source, target, sentence, options)
    }

    /// Gives the meaning graphs of a sentence.
    ///
    /// ```
    /// # use semtrans::{Model, Options};
    /// let result = Model::builtin()?.parse("de", "Welche Staaten grenzen an Texas?", &Options::new())?;
    /// let query = result.graph().expect("a reading").write("funql")?;
    /// assert_eq!(query, "answer(state(next_to_2(stateid('texas'))))");
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn parse(
        &self,
        language: &str,
        sentence: &str,
        options: &Options,
    ) -> Result<Outcome, Error> {
        pipeline::parse(&self.catalogue, language, sentence, options)
    }

    /// Says a graph in a language.
    ///
    /// ```
    /// # use semtrans::{Graph, Model, Options};
    /// let graph = Graph::parse("answer(capital(loc_2(stateid('utah'))))", "funql")?;
    /// let result = Model::builtin()?.generate("en", &graph, &Options::new())?;
    /// assert_eq!(result.text(), Some("What is the capital of Utah?"));
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn generate(
        &self,
        language: &str,
        graph: &Graph,
        options: &Options,
    ) -> Result<Outcome, Error> {
        pipeline::generate(&self.catalogue, language, &graph.to_string(), graph, options)
    }

    /// Translates sentences on the model's threads, and gives their results in the same order.
    ///
    /// ```
    /// # use semtrans::{Model, Options};
    /// let questions = ["How big is Texas?", "", "Which rivers run through Ohio?"];
    /// let results = Model::builtin()?.translate_batch("en", "de", &questions, &Options::new())?;
    /// assert!(results[1].text().is_none() && results[2].text().unwrap().contains("Ohio"));
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn translate_batch(
        &self,
        source: &str,
        target: &str,
        sentences: &[impl AsRef<str> + Sync],
        options: &Options,
    ) -> Result<Vec<Outcome>, Error> {
        self.batch(sentences, |sentence| self.translate(source, target, sentence.as_ref(), options))
    }

    /// The same for [`parse`](Self::parse).
    pub fn parse_batch(
        &self,
        language: &str,
        sentences: &[impl AsRef<str> + Sync],
        options: &Options,
    ) -> Result<Vec<Outcome>, Error> {
        self.batch(sentences, |sentence| self.parse(language, sentence.as_ref(), options))
    }

    /// The same for [`generate`](Self::generate).
    pub fn generate_batch(
        &self,
        language: &str,
        graphs: &[Graph],
        options: &Options,
    ) -> Result<Vec<Outcome>, Error> {
        self.batch(graphs, |graph| self.generate(language, graph, options))
    }

    fn batch<T: Sync>(
        &self,
        inputs: &[T],
        answer: impl Fn(&T) -> Result<Outcome, Error> + Send + Sync,
    ) -> Result<Vec<Outcome>, Error> {
        self.pool.get()?.install(|| inputs.par_iter().with_max_len(1).map(answer).collect())
    }

    /// Finds the expected answer among the candidates of a result of this model, or else the stage
    /// at which it was lost. For a result of parsing, it is a graph in any format.
    ///
    /// ```
    /// # use semtrans::{Fate, Model, Options};
    /// let model = Model::builtin()?;
    /// let result = model.translate("en", "de", "How big is Texas?", &Options::new())?;
    /// let verdict = model.find_reference(&result, "Wie zorbig ist Texas?")?;
    /// assert_eq!(verdict.fate(), Fate::UnknownWord);
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn find_reference(&self, outcome: &Outcome, reference: &str) -> Result<Verdict, Error> {
        reference::find(&self.catalogue, outcome, reference)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.languages().collect::<Vec<_>>()).finish()
    }
}
