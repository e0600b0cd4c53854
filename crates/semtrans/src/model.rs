use std::fmt;
use std::path::Path;

use crate::{Error, Graph, Options, Outcome};

/// A grammar for each of some languages. Threads can share one, and a language loads on first use.
///
/// Language codes ignore case, and `zh-CN` finds `zh`.
pub struct Model(pub(crate) semtrans_model::Model);

impl Model {
    /// The model of US geography in English, Chinese and German that comes with the crate.
    pub fn builtin() -> Result<Self, Error> {
        semtrans_model::Model::open(None).map(Self).map_err(Error::of_model)
    }

    /// Opens the model in a folder. A language is read and checked on first use, so a damaged one
    /// gives its error then.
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
        semtrans_model::Model::open(Some(folder.as_ref())).map(Self).map_err(Error::of_model)
    }

    /// Writes the model's languages to a folder. Other languages of a model there stay as they
    /// are, and a failure or a crash leaves that model whole.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        self.0.save(folder.as_ref()).map_err(Error::of_model)
    }

    /// The codes of the languages, in alphabetical order.
    pub fn languages(&self) -> impl Iterator<Item = &str> {
        self.0.languages()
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
        self.0
            .translate(source, target, sentence, &options.0)
            .map(Outcome::new)
            .map_err(Error::of_model)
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
        self.0.parse(language, sentence, &options.0).map(Outcome::new).map_err(Error::of_model)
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
        self.0
            .generate(language, "", &graph.0, &options.0)
            .map(Outcome::new)
            .map_err(Error::of_model)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.languages().collect::<Vec<_>>()).finish()
    }
}
