//! One item of any format, and its conversion to any other.

use std::borrow::Cow;
use std::fmt::Display;

use semtrans_graph::{Graph, Tree};
use semtrans_text::{SyntaxError, check_item_size};

use crate::bank::{conllu, mrp, sdp};
use crate::corpus::Example;
use crate::delphin::{self, Dmrs, Mrs, dmrs_json, dmrs_penman, dmrx, simpledmrs, simplemrs};
use crate::{Format, Notation, WriteError, bolinas, funql, gqn, penman, prolog, ptb, recast};

/// Writing or scoring a graph takes up to a kilobyte for each node and edge.
const MAX_SIZE: usize = 250_000;

/// An item as its format has it, so that a conversion within a family of formats loses nothing.
#[derive(Clone, Debug)]
pub enum Item {
    /// An empty line.
    Empty,
    Graph(Graph),
    /// A Bolinas or gqn graph with its text, since alignments refer to the ids of its nodes.
    Named(Format, String, Graph),
    Prolog(prolog::Clause),
    Penman(penman::Entry),
    Mrs(Mrs),
    Dmrs(Dmrs),
    /// From a DELPH-IN profile.
    Analysis(Box<delphin::Item>),
    Conllu(conllu::Sentence),
    Sdp(sdp::Sentence),
    Mrp(mrp::Record),
    Tree(Tree),
    Example(Example),
}

impl Item {
    /// Reads the text of one item. The two formats of corpora are read by [`crate::Reader`] only.
    pub fn parse(text: &str, format: Format) -> Result<Self, SyntaxError> {
        check_item_size(text)?;
        if text.trim().is_empty() {
            return Ok(Self::Empty);
        }
        let named = |graph| {
            Self::Named(format, text.split_whitespace().collect::<Vec<_>>().join(" "), graph)
        };
        let item = match format {
            Format::Funql => Self::Graph(funql::parse(text)?),
            Format::Prolog => Self::Prolog(prolog::Clause::parse(text)?),
            Format::Gqn => named(gqn::parse(text)?),
            Format::Bolinas => named(bolinas::parse(text)?),
            Format::Penman => Self::Penman(penman::Entry::parse(text)?),
            Format::SimpleMrs => Self::Mrs(simplemrs::parse(text)?),
            Format::SimpleDmrs => Self::Dmrs(simpledmrs::parse(text)?),
            Format::DmrsJson => Self::Dmrs(dmrs_json::parse(text)?),
            Format::DmrsPenman => Self::Dmrs(dmrs_penman::parse(text)?),
            Format::Dmrx => Self::Dmrs(dmrx::parse(text)?),
            Format::Conllu => Self::Conllu(conllu::parse(text)?),
            Format::Sdp => Self::Sdp(sdp::parse(text)?),
            Format::Mrp => Self::Mrp(mrp::parse(text)?),
            Format::Ptb => Self::Tree(ptb::parse(text)?),
            Format::WaspXml | Format::Corpus => {
                return Err(SyntaxError::at(text, 0, format!("{format} is read as a whole file")));
            }
        };
        if item.terse_size() > MAX_SIZE {
            let cause = format!("the item has more than {MAX_SIZE} nodes and edges");
            return Err(SyntaxError::at(text, 0, cause));
        }
        Ok(item)
    }

    /// Its nodes and edges, if its notation is so terse that the length of a text does not bound
    /// them well enough.
    fn terse_size(&self) -> usize {
        let size = |graph: &Graph| graph.node_count() + graph.edges().len();
        match self {
            Self::Graph(graph) | Self::Named(_, _, graph) => size(graph),
            Self::Penman(entry) => size(entry.graph()),
            Self::Tree(tree) => 2 * tree.subtrees().count() - 1,
            _ => 0,
        }
    }

    /// An empty item gives the graph without nodes.
    pub fn graph(&self) -> Cow<'_, Graph> {
        Cow::Owned(match self {
            Self::Graph(graph) | Self::Named(_, _, graph) => return Cow::Borrowed(graph),
            Self::Penman(entry) => return Cow::Borrowed(entry.graph()),
            Self::Example(example) => return Cow::Borrowed(&example.graph),
            Self::Empty => Graph::default(),
            Self::Prolog(clause) => clause.to_graph(),
            Self::Mrs(mrs) => mrs.to_dmrs().to_graph(),
            Self::Analysis(item) => item.mrs.to_dmrs().to_graph(),
            Self::Dmrs(dmrs) => dmrs.to_graph(),
            Self::Conllu(sentence) => sentence.to_graph().0,
            Self::Sdp(sentence) => sentence.to_graph().0,
            Self::Mrp(record) => record.to_graph(),
            Self::Tree(tree) => funql::Term::from_tree(tree).to_graph(),
        })
    }

    /// The sentence that the item comes with. `language` picks among several.
    pub fn sentence(&self, language: Option<&str>) -> Option<String> {
        match self {
            Self::Empty => Some(String::new()),
            Self::Prolog(clause) => Some(clause.words.as_ref()?.join(" ")),
            Self::Penman(entry) => {
                let key = language.filter(|&language| language != "en");
                let sentence = entry.metadata(key.unwrap_or("snt"));
                sentence.or(entry.metadata("tok").filter(|_| key.is_none())).map(str::to_owned)
            }
            Self::Analysis(item) => Some(item.input.clone()),
            Self::Conllu(sentence) => Some(sentence.text()),
            Self::Sdp(sentence) => Some(spaced(sentence.tokens.iter().map(|token| &token.form))),
            Self::Mrp(record) => record.input.clone(),
            Self::Tree(tree) => Some(spaced(tree.leaves())),
            Self::Example(example) => example.sentences(language).next().map(str::to_owned),
            Self::Graph(_) | Self::Named(..) | Self::Mrs(_) | Self::Dmrs(_) => None,
        }
    }

    /// The text of the item in `format`, without a final line end; for an empty item, none.
    /// `number` is its id where the format needs one and the item has none.
    ///
    /// A GeoQuery query is [`recast`] for `funql`, `prolog` and `gqn`. PENMAN comes on one line,
    /// without comments.
    pub fn write(&self, format: Format, number: usize) -> Result<String, WriteError> {
        match (self, format) {
            (Self::Empty, _) => Ok(String::new()),
            (Self::Named(own, text, _), _) if *own == format => Ok(text.clone()),
            (Self::Prolog(clause), Format::Prolog) => Ok(clause.text.clone()),
            (Self::Penman(entry), Format::Penman) => Ok(entry.graph_text(false)),
            (Self::Example(Example { prolog: Some(clause), .. }), Format::Prolog | Format::Gqn) => {
                Self::Prolog(clause.clone()).write(format, number)
            }
            (Self::Tree(tree), Format::Ptb) => ptb::write(tree),
            (Self::Mrs(mrs), Format::SimpleMrs) => one_line(format, simplemrs::write(mrs)),
            (Self::Analysis(item), Format::SimpleMrs) => {
                one_line(format, simplemrs::write(&item.mrs))
            }
            (_, Format::SimpleDmrs) => one_line(format, simpledmrs::write(&*self.dmrs(format)?)),
            (_, Format::DmrsJson) => one_line(format, dmrs_json::write(&*self.dmrs(format)?)),
            (_, Format::DmrsPenman) => one_line(format, dmrs_penman::write(&*self.dmrs(format)?)),
            (_, Format::Dmrx) => one_line(format, dmrx::write(&*self.dmrs(format)?)),
            (_, Format::Conllu) => conllu::write(&*self.conllu(number)?),
            (_, Format::Sdp) => sdp::write(&*self.sdp(number)?),
            (_, Format::Mrp) => mrp::write(&*self.mrp(number)?),
            _ => write_graph(&self.graph(), format),
        }
    }

    fn dmrs(&self, format: Format) -> Result<Cow<'_, Dmrs>, WriteError> {
        Ok(Cow::Owned(match self {
            Self::Dmrs(dmrs) => return Ok(Cow::Borrowed(dmrs)),
            Self::Mrs(mrs) => mrs.to_dmrs(),
            Self::Analysis(item) => item.mrs.to_dmrs(),
            _ => written(format, Dmrs::from_graph(&self.graph()))?,
        }))
    }

    fn conllu(&self, number: usize) -> Result<Cow<'_, conllu::Sentence>, WriteError> {
        Ok(Cow::Owned(match self {
            Self::Conllu(sentence) => return Ok(Cow::Borrowed(sentence)),
            Self::Sdp(sentence) => sentence.to_conllu(),
            Self::Mrp(record) if record.input.is_some() => record.to_conllu()?,
            _ => conllu::Sentence::from_graph(&self.graph(), &number.to_string())?,
        }))
    }

    fn sdp(&self, number: usize) -> Result<Cow<'_, sdp::Sentence>, WriteError> {
        Ok(Cow::Owned(match self {
            Self::Sdp(sentence) => return Ok(Cow::Borrowed(sentence)),
            Self::Conllu(sentence) => sentence.to_sdp(),
            Self::Mrp(record) if record.input.is_some() => record.to_sdp()?,
            _ => sdp::Sentence::from_graph(&self.graph(), &number.to_string())?,
        }))
    }

    fn mrp(&self, number: usize) -> Result<Cow<'_, mrp::Record>, WriteError> {
        Ok(Cow::Owned(match self {
            Self::Mrp(record) => return Ok(Cow::Borrowed(record)),
            Self::Conllu(sentence) => sentence.to_mrp(),
            Self::Sdp(sentence) => sentence.to_mrp(),
            _ => mrp::Record::from_graph(&self.graph(), &number.to_string())?,
        }))
    }
}

impl Format {
    /// The text of one graph, without a final line end; see [`Item::write`].
    pub fn write(self, graph: &Graph) -> Result<String, WriteError> {
        Item::Graph(graph.clone()).write(self, 1)
    }
}

fn write_graph(graph: &Graph, format: Format) -> Result<String, WriteError> {
    let refuse = |cause| Err(WriteError::new(format.name(), cause));
    match format {
        _ if graph.node_count() == 0 => Ok(String::new()),
        Format::Funql => funql::write(&*recast(graph, Notation::Funql)?),
        Format::Prolog => prolog::write(&*recast(graph, Notation::Gqn)?),
        Format::Gqn => gqn::write(&*recast(graph, Notation::Gqn)?),
        Format::Bolinas => bolinas::write(graph),
        Format::Penman => penman::write(graph),
        Format::SimpleMrs => refuse("only an MRS has the variables and handles that it needs"),
        Format::Ptb => refuse("it is no phrase tree"),
        _ => refuse("this format is only read"),
    }
}

fn written<T>(format: Format, result: Result<T, impl Display>) -> Result<T, WriteError> {
    result.map_err(|error| WriteError::new(format.name(), error.to_string()))
}

/// The DELPH-IN formats have no escape for a line end in a predicate or a string.
fn one_line(format: Format, text: Result<String, impl Display>) -> Result<String, WriteError> {
    let text = written(format, text)?;
    if text.contains('\n') {
        return Err(WriteError::new(format.name(), "a label holds a line end"));
    }
    Ok(text)
}

fn spaced(words: impl Iterator<Item = impl AsRef<str>>) -> String {
    words.map(|word| word.as_ref().to_owned()).collect::<Vec<_>>().join(" ")
}
