use semtrans_model::{Entity, Recipe, Text, TrainingText};

use crate::{Error, Graph, Model, normalised};

/// Learns a [`Model`] from graphs and their sentences in one or more languages.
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
#[derive(Clone, Debug)]
#[must_use]
pub struct Trainer {
    graphs: Vec<semtrans_graph::Graph>,
    texts: Vec<TrainingText>,
    recipe: String,
}

impl Trainer {
    /// Starts from the meaning of each example.
    pub fn new(graphs: impl IntoIterator<Item = Graph>) -> Self {
        let graphs = graphs.into_iter().map(|graph| graph.0).collect();
        Self { graphs, texts: Vec::new(), recipe: "system = 'shrg'".into() }
    }

    fn language(&mut self, code: &str) -> &mut TrainingText {
        // One that is not valid is kept, for `train` to report.
        let code = semtrans_model::Model::language_code(code).unwrap_or_else(|_| code.into());
        let index = self.texts.iter().position(|text| text.code == code).unwrap_or_else(|| {
            self.texts.push(TrainingText { code, ..TrainingText::default() });
            self.texts.len() - 1
        });
        &mut self.texts[index]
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
        self.language(language).texts = texts.collect();
        self
    }

    /// Lists `phrase` as a way to say `name`, a name of the type `kind` in graphs. Any listed name
    /// can then stand where the examples have another of its type.
    pub fn entity(mut self, language: &str, phrase: &str, kind: &str, name: &str) -> Self {
        self.language(language).entities.push(Entity {
            phrase: normalised(phrase),
            kind: normalised(kind),
            name: normalised(name),
        });
        self
    }

    /// Replaces the default recipe by one in TOML, whose `system` must be `shrg`.
    pub fn recipe(mut self, toml: impl Into<String>) -> Self {
        self.recipe = toml.into();
        self
    }

    /// Trains and tunes on all cores. Progress goes to the `tracing` crate.
    pub fn train(&self) -> Result<Model, Error> {
        let Recipe::Shrg(recipe) = Recipe::parse(&self.recipe, &[]).map_err(Error::of_model)?
        else {
            return Err(Error::invalid("a trainer's recipe must have system = \"shrg\""));
        };
        if self.texts.is_empty() {
            return Err(Error::invalid("no language has any text"));
        }
        semtrans_model::Model::train(&self.graphs, &self.texts, &recipe)
            .map(Model)
            .map_err(Error::of_model)
    }
}
