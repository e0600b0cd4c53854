//! The JSON lines of the tasks on meaning representation parsing, versions 0.9 to 1.1.

use rustc_hash::FxHashSet;
use semtrans_text::{InputError, Lines, SyntaxError, check_item_size};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use smol_str::SmolStr;

use super::{Block, Numbered};
use crate::WriteError;

pub(super) const FORMAT: &str = "MRP";

/// A range of characters in the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Anchor {
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub id: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<SmolStr>,
    /// Parallel to `values`.
    #[serde(default, deserialize_with = "list", skip_serializing_if = "Vec::is_empty")]
    pub properties: Vec<SmolStr>,
    #[serde(default, deserialize_with = "list", skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<Value>,
    #[serde(default, deserialize_with = "list", skip_serializing_if = "Vec::is_empty")]
    pub anchors: Vec<Anchor>,
    #[serde(flatten)]
    pub other: Map<String, Value>,
}

impl Node {
    /// Each property with its value as text.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (&str, String)> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        self.properties.iter().map(SmolStr::as_str).zip(self.values.iter().map(text))
    }

    pub(super) fn add_property(&mut self, name: &str, value: &str) {
        self.properties.push(name.into());
        self.values.push(value.into());
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    pub source: u64,
    pub target: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<SmolStr>,
    /// `normal`, `attributes`, `values` and whatever else the edge has.
    #[serde(flatten)]
    pub other: Map<String, Value>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    #[serde(default, deserialize_with = "name")]
    pub id: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flavor: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub framework: Option<String>,
    /// `version`, `time` and whatever else the graph has.
    #[serde(flatten)]
    pub other: Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<String>,
    #[serde(default, deserialize_with = "list")]
    pub tops: Vec<u64>,
    #[serde(default, deserialize_with = "list")]
    pub nodes: Vec<Node>,
    #[serde(default, deserialize_with = "list")]
    pub edges: Vec<Edge>,
    /// Our addition: the tokens outside the graph, whose lemmas and tags would else be lost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub singletons: Vec<Node>,
}

/// Some writers put `null` for an empty list.
fn list<'de, D: serde::Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    Ok(Option::deserialize(from)?.unwrap_or_default())
}

/// Some writers put a number for an id.
fn name<'de, D: serde::Deserializer<'de>>(from: D) -> Result<String, D::Error> {
    match Value::deserialize(from)? {
        Value::String(text) => Ok(text),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(serde::de::Error::custom("the id is neither a string nor a number")),
    }
}

impl Record {
    /// A record of the current version, with no graph yet.
    pub(super) fn new(id: &str, flavor: u8) -> Self {
        let other = Map::from_iter([("version".to_owned(), 1.1.into())]);
        Self { id: id.to_owned(), flavor: Some(flavor), other, ..Self::default() }
    }

    fn check(&self) -> Result<(), String> {
        if self.id.is_empty() && self.nodes.is_empty() && self.input.is_none() {
            return Err("expected an MRP graph, with \"id\" and \"nodes\"".to_owned());
        }
        let mut ids = FxHashSet::default();
        for Node { id, properties, values, anchors, .. } in
            self.nodes.iter().chain(&self.singletons)
        {
            if !ids.insert(id) {
                return Err(format!("two nodes have the id {id}"));
            }
            if properties.len() != values.len() {
                return Err(format!("node {id} has unequal numbers of properties and values"));
            }
            if anchors.iter().any(|anchor| anchor.from > anchor.to) {
                return Err(format!("an anchor of node {id} ends before it starts"));
            }
        }
        self.singletons.iter().for_each(|node| _ = ids.remove(&node.id));
        let ends = self.edges.iter().flat_map(|edge| [&edge.source, &edge.target]);
        match ends.chain(&self.tops).find(|id| !ids.contains(id)) {
            Some(id) => Err(format!("an edge or top names node {id}, which does not exist")),
            None => Ok(()),
        }
    }
}

pub fn parse(text: &str) -> Result<Record, SyntaxError> {
    let record: Record = serde_json::from_str(text).map_err(|error| {
        let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        SyntaxError::at(text, offset, cause)
    })?;
    record.check().map_err(|cause| SyntaxError::at(text, 0, cause))?;
    Ok(record)
}

pub fn write(record: &Record) -> Result<String, WriteError> {
    serde_json::to_string(record).map_err(|error| WriteError::new(FORMAT, error.to_string()))
}

pub fn read(lines: Lines) -> impl Iterator<Item = Result<Numbered<Record>, InputError>> + Send {
    let name = lines.name().to_owned();
    let filled = lines.filter(|line| !line.as_ref().is_ok_and(|line| line.text.trim().is_empty()));
    let checked = |text: &str| check_item_size(text).and_then(|()| parse(text));
    filled.map(move |line| {
        line.and_then(|line| Block { line: line.number, item: line.text }.parse(&name, checked))
    })
}
