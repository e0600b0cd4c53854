//! Training, of every system.

mod data;
mod pairs;
mod previous;
mod progress;
mod recipe;
mod run;
mod treebank;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use semtrans_shrg::{Entity, Text, TrainingText};

use self::data::Files;
pub use self::data::Role;
use self::pairs::Pairs;
use self::previous::Previous;
use self::progress::Callbacks;
pub use self::progress::Progress;
use self::run::Mode;
use crate::catalogue::Catalogue;
use crate::error::{Error, ErrorKind};
use crate::graph::Graph;
use crate::input::{language_code, normalised};
use crate::model::Model;
use crate::store::{Store, check_destination};

/// Learns a [`Model`] from graphs and their sentences in one or more languages, or from
/// [files](Self::file). The kind of data picks the system, unless a recipe does.
///
/// ```
/// use semtrans::{Graph, Options, Trainer};
///
/// let examples = [
///     ("on(roomid('kitchen'))", "Turn on the kitchen light.", "Enciende la luz de la cocina."),
///     ("off(roomid('kitchen'))", "Turn off the kitchen light.", "Apaga la luz de la cocina."),
///     ("on(roomid('terrace'))", "Turn on the terrace light.", "Enciende la luz de la terraza."),
///     ("off(roomid('terrace'))", "Turn off the terrace light.", "Apaga la luz de la terraza."),
/// ];
/// let graphs: Result<Vec<_>, _> = examples.iter().map(|e| Graph::parse(e.0, "funql")).collect();
/// let mut trainer = Trainer::new(graphs?)
///     .text("en", examples.map(|example| example.1))
///     .text("es", examples.map(|example| example.2));
/// for (name, spanish) in [("kitchen", "cocina"), ("terrace", "terraza"), ("office", "oficina")] {
///     trainer = trainer.entity("en", name, "room", name).entity("es", spanish, "room", name);
/// }
/// let result = trainer.train()?.translate("en", "es", "turn off the office light", &Options::new())?;
/// assert_eq!(result.text(), Some("Apaga la luz de la oficina."));
/// # Ok::<(), semtrans::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Trainer {
    pairs: Pairs,
    files: Files,
    language: Option<String>,
    recipe: Option<String>,
    settings: Vec<String>,
    threads: usize,
    callbacks: Callbacks,
}

impl Trainer {
    /// Starts from the meaning of each example. [`Trainer::default`] starts from nothing.
    pub fn new(graphs: impl IntoIterator<Item = Graph>) -> Self {
        let graphs = graphs.into_iter().map(|graph| graph.0).collect();
        Self { pairs: Pairs { graphs, texts: Vec::new() }, ..Self::default() }
    }

    fn text_of(&mut self, code: &str) -> &mut TrainingText {
        // One that is not valid is kept, for `train` to report.
        self.pairs.language(&language_code(code).unwrap_or_else(|_| code.into()))
    }

    /// Gives a language one sentence for each graph, in the same order. An empty one is left out.
    /// A second call for a language replaces its sentences.
    pub fn text(
        mut self,
        language: &str,
        sentences: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let texts = sentences
            .into_iter()
            .map(|sentence| Text { sentence: normalised(&sentence.into()), ..Text::default() });
        self.text_of(language).texts = texts.collect();
        self
    }

    /// Lists `phrase` as a way to say `name`, a name of the type `kind` in graphs. Any listed name
    /// can then stand where the examples have another of its type.
    pub fn entity(mut self, language: &str, phrase: &str, kind: &str, name: &str) -> Self {
        self.text_of(language).entities.push(Entity {
            phrase: normalised(phrase),
            kind: normalised(kind),
            name: normalised(name),
        });
        self
    }

    /// Adds a file, which may be gzipped; `-` is standard input. It is read when training starts.
    ///
    /// ```no_run
    /// use semtrans::{Role, Trainer};
    ///
    /// let bank = Trainer::default().file(Role::Graphs, "train.sdp").language("en");
    /// bank.clone().recipe("system = 'sdp'").train_into("model")?;
    /// bank.recipe("system = 'hssr'").train_into("model")?;
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn file(mut self, role: Role, path: impl Into<PathBuf>) -> Self {
        self.files.all.push((role, path.into()));
        self
    }

    /// Names the language of data that holds its own sentences, such as a treebank or AMR.
    pub fn language(mut self, code: &str) -> Self {
        self.language = Some(code.into());
        self
    }

    /// Names the format of the files of graphs, which otherwise their names or content tell.
    pub fn format(mut self, name: &str) -> Self {
        self.files.format = Some(name.into());
        self
    }

    /// Names the encoding of files without a byte-order mark, such as `gb18030`.
    pub fn encoding(mut self, name: &str) -> Self {
        self.files.encoding = Some(name.into());
        self
    }

    /// Replaces the default recipe by one in TOML.
    pub fn recipe(mut self, toml: impl Into<String>) -> Self {
        self.recipe = Some(toml.into());
        self
    }

    /// Changes one setting of the recipe, as in `analysis.beam=20`.
    pub fn set(mut self, setting: impl Into<String>) -> Self {
        self.settings.push(setting.into());
        self
    }

    /// Sets how many threads training starts; with 0, the default, one for each core. The model is
    /// the same at any number.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Has `report` called as training goes on, often and from any of its threads. Results and
    /// warnings go to the `tracing` crate.
    pub fn on_progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        *self.callbacks.report = Some(Arc::new(report));
        self
    }

    /// Has training ask, often and from any of its threads, whether to stop. Once the answer stays
    /// yes, it ends with [`ErrorKind::Cancelled`] and saves nothing. In a program that is built
    /// with `panic = "abort"`, it first runs to its end.
    ///
    /// ```
    /// # use semtrans::{ErrorKind, Graph, Trainer};
    /// let trainer = Trainer::new([Graph::parse("on(lamp)", "funql")?]).text("en", ["lamp on"]);
    /// assert_eq!(trainer.cancel_when(|| true).train().unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), semtrans::Error>(())
    /// ```
    pub fn cancel_when(mut self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        *self.callbacks.is_cancelled = Some(Arc::new(is_cancelled));
        self
    }

    /// Trains and tunes.
    pub fn train(&self) -> Result<Model, Error> {
        self.run(Mode::New)
    }

    /// Trains, [saves](Model::save) in a folder, and gives what was trained. It fails at once if
    /// nothing could be saved there, and warns if examples of the model there are lost.
    pub fn train_into(&self, folder: impl AsRef<Path>) -> Result<Model, Error> {
        let folder = folder.as_ref();
        let previous = check_destination(folder)?.then(|| open(folder)).transpose()?;
        let model = self.run(previous.as_ref().map_or(Mode::New, Mode::Replace))?;
        model.save(folder).map(|()| model)
    }

    /// The same, but from the examples and names of the model in the folder together with these,
    /// and by its recipe unless one is given. Languages that were trained together all train again.
    pub fn add_to(&self, folder: impl AsRef<Path>) -> Result<Model, Error> {
        let folder = folder.as_ref();
        check_destination(folder)?;
        let model = self.run(Mode::Add(&open(folder)?))?;
        model.save(folder).map(|()| model)
    }

    /// Only counts the rules of the `hssr` system, for a later training from [`Role::Counts`].
    /// Merging the counts of the parts of a corpus gives the same bytes as counting the whole.
    pub fn count(&self, mut out: impl Write) -> Result<(), Error> {
        let shard = self.callbacks.watch(self.threads, || self.count_rules())?;
        shard.write(&mut out).map_err(|cause| Error::new(ErrorKind::Io, cause))
    }

    fn run(&self, mode: Mode) -> Result<Model, Error> {
        self.callbacks.watch(self.threads, || self.learn(mode)).map(Model::new)
    }
}

fn open(folder: &Path) -> Result<Previous, Error> {
    Ok(Previous(Catalogue(Store::open(folder)?)))
}
