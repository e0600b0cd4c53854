//! GeoQuery as it is published: WASP's XML, `.corpus` files and lists of ids.

mod blocks;
mod xml;

use semtrans_graph::{Graph, Tree};
use semtrans_text::{InputError, Lines, SyntaxError};

use crate::bank::Numbered;
use crate::entities::Entity;
use crate::{funql, prolog, ptb};
pub(crate) use blocks::read as read_blocks;
pub(crate) use xml::read as read_xml;

/// The examples of a file, each with its first line or as the fault that spoils it.
type Examples = Vec<Result<Numbered<Example>, InputError>>;

/// A question with its translations and its meaning, or a name.
#[derive(Clone, Debug, Default)]
pub struct Example {
    pub id: String,
    /// Of its FunQL, or else of its Prolog. A bare name has no nodes.
    pub graph: Graph,
    pub prolog: Option<prolog::Clause>,
    /// Each with its language, which a `.corpus` file leaves empty.
    sentences: Vec<(String, String)>,
    trees: Vec<(String, String)>,
    /// The rules that derive its meaning, such as `*n:StateName -> ({ ' ohio ' })`.
    productions: Vec<String>,
}

impl Example {
    /// Its wordings in a language, or else in the first language that it has.
    pub fn sentences<'a>(&'a self, language: Option<&'a str>) -> impl Iterator<Item = &'a str> {
        in_language(&self.sentences, language)
    }

    pub fn tree(&self, language: Option<&str>) -> Option<Result<Tree, SyntaxError>> {
        in_language(&self.trees, language).next().map(ptb::parse)
    }

    /// An entity for each wording, if the example is a name or a number.
    pub fn entities(&self, language: Option<&str>) -> Vec<Entity> {
        let Some((kind, name)) = self.name() else { return Vec::new() };
        let entity =
            |phrase: &str| Entity { phrase: phrase.into(), kind: kind.clone(), name: name.into() };
        self.sentences(language).map(entity).collect()
    }

    fn name(&self) -> Option<(String, &str)> {
        let [production] = &self.productions[..] else { return None };
        let (category, body) = production.strip_prefix("*n:")?.split_once("->")?;
        let body = body.trim().strip_prefix("({")?.strip_suffix("})")?.trim();
        let name = body.strip_prefix('\'')?.strip_suffix('\'')?.trim();
        let kind = match category.trim() {
            "Num" => "number".into(),
            "StateAbbrev" => "state-abbreviation".into(),
            category => category.strip_suffix("Name")?.to_lowercase(),
        };
        Some((kind, name))
    }

    /// Takes a meaning in FunQL. In a list of names, that is just a quoted name.
    fn set_funql(&mut self, text: &str) -> Result<(), SyntaxError> {
        if !text.trim().is_empty() && !text.trim_start().starts_with('\'') {
            self.graph = funql::parse(text)?;
        }
        Ok(())
    }

    fn set_prolog(&mut self, text: &str) -> Result<(), SyntaxError> {
        if !text.trim().is_empty() {
            let clause = self.prolog.insert(prolog::Clause::parse(text)?);
            if self.graph.node_count() == 0 {
                self.graph = clause.to_graph();
            }
        }
        Ok(())
    }
}

fn in_language<'a>(
    texts: &'a [(String, String)],
    language: Option<&'a str>,
) -> impl Iterator<Item = &'a str> {
    let primary = |code: &'a str| code.split(['-', '_']).next().unwrap_or(code);
    let wanted = language.or(texts.first().map(|(code, _)| code.as_str())).map(primary);
    let fits = move |code| wanted.is_some_and(|wanted| wanted.eq_ignore_ascii_case(primary(code)));
    texts
        .iter()
        .filter(move |(code, _)| code.is_empty() || fits(code))
        .map(|(_, text)| text.as_str())
}

/// The words of `text`, parted by single spaces and without stray byte-order marks.
fn tidy(text: &str) -> String {
    text.replace('\u{feff}', "").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Reads a list of ids, each with its line.
pub fn read_ids(lines: Lines) -> Result<Vec<Numbered<String>>, InputError> {
    let mut ids = Vec::new();
    for line in lines {
        let line = line?;
        let words = line.text.split_whitespace();
        ids.extend(words.map(|id| Numbered { line: line.number, item: id.to_owned() }));
    }
    Ok(ids)
}
