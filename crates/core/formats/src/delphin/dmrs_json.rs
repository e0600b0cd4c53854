//! DMRS JSON: one object for each graph.

use std::convert::Infallible;
use std::fmt::Write;

use semtrans_graph::Label;
use semtrans_text::SyntaxError;
use serde::Deserialize;
use serde_json::{Map, Value};

use super::scanner::{normal_predicate, upper};
use super::{Anchor, Dmrs, Link, Node, Post};

#[derive(Deserialize)]
#[serde(expecting = "a DMRS object")]
struct JsonDmrs {
    nodes: Vec<JsonNode>,
    #[serde(default)]
    links: Vec<JsonLink>,
    top: Option<usize>,
    index: Option<usize>,
    lnk: Option<JsonSpan>,
    surface: Option<Label>,
    identifier: Option<Label>,
}

#[derive(Deserialize)]
#[serde(expecting = "a node")]
struct JsonNode {
    nodeid: u32,
    predicate: Label,
    sortinfo: Option<Map<String, Value>>,
    carg: Option<Label>,
    lnk: Option<JsonSpan>,
    surface: Option<Label>,
    base: Option<Label>,
}

#[derive(Deserialize)]
#[serde(expecting = "a link")]
struct JsonLink {
    from: usize,
    to: usize,
    rargname: Option<Label>,
    post: Label,
}

#[derive(Deserialize)]
#[serde(expecting = "a span")]
struct JsonSpan {
    from: i32,
    to: i32,
}

pub fn parse(text: &str) -> Result<Dmrs, SyntaxError> {
    let json: JsonDmrs = serde_json::from_str(text).map_err(|error| locate(text, &error))?;
    json.into_dmrs().map_err(|cause| SyntaxError::at(text, 0, cause))
}

fn locate(text: &str, error: &serde_json::Error) -> SyntaxError {
    let lines = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    SyntaxError::at(text, offset, cause)
}

fn anchor(span: Option<JsonSpan>) -> Anchor {
    span.map_or(Anchor::None, |span| Anchor::Span(span.from, span.to))
}

impl JsonDmrs {
    fn into_dmrs(self) -> Result<Dmrs, String> {
        let link = |link: JsonLink| {
            let role = upper(&link.rargname.unwrap_or_default());
            Ok(Link { from: link.from, to: link.to, role, post: Post::named(&link.post)? })
        };
        Dmrs {
            top: self.top,
            index: self.index,
            nodes: self.nodes.into_iter().map(JsonNode::into_node).collect::<Result<_, _>>()?,
            links: self.links.into_iter().map(link).collect::<Result<_, String>>()?,
            anchor: anchor(self.lnk),
            surface: self.surface,
            identifier: self.identifier,
        }
        .resolve_ids()
    }
}

impl JsonNode {
    fn into_node(self) -> Result<Node, String> {
        let Self { nodeid: id, predicate, sortinfo, carg, lnk, surface, base } = self;
        let predicate =
            normal_predicate(&predicate).ok_or_else(|| format!("node {id} has no predicate"))?;
        let mut node =
            Node { id, predicate, carg, anchor: anchor(lnk), surface, base, ..Node::default() };
        for (name, value) in sortinfo.unwrap_or_default() {
            match value {
                Value::String(value) => node.set(&name, &value)?,
                Value::Number(value) => node.set(&name, &value.to_string())?,
                Value::Bool(value) => node.set(&name, if value { "+" } else { "-" })?,
                Value::Null => {}
                _ => return Err(format!("`{name}` of node {id} is not a string")),
            }
        }
        Ok(node)
    }
}

/// Writes one line.
pub fn write(dmrs: &Dmrs) -> Result<String, Infallible> {
    let mut json = Writer(String::with_capacity(64 + 256 * dmrs.nodes.len()));
    json.raw("{\"nodes\": [");
    for (index, node) in dmrs.nodes.iter().enumerate() {
        json.raw(if index == 0 { "" } else { ", " }).node(node);
    }
    json.raw("], \"links\": [");
    for (index, link) in dmrs.links.iter().enumerate() {
        json.raw(if index == 0 { "" } else { ", " });
        json.raw("{\"from\": ").number(dmrs.nodes[link.from].id.into());
        json.raw(", \"to\": ").number(dmrs.nodes[link.to].id.into());
        json.raw(", \"rargname\": ").string(&link.role);
        json.raw(", \"post\": \"").raw(link.post.as_str()).raw("\"}");
    }
    json.raw("]");
    for (key, node) in [(", \"top\": ", dmrs.top), (", \"index\": ", dmrs.index)] {
        if let Some(node) = node {
            json.raw(key).number(dmrs.nodes[node].id.into());
        }
    }
    json.anchor(&dmrs.anchor).optional("surface", &dmrs.surface);
    json.optional("identifier", &dmrs.identifier).raw("}");
    Ok(json.0)
}

/// Spaces its output as PyDelphin does, which serde does not.
struct Writer(String);

impl Writer {
    #[inline]
    fn raw(&mut self, text: &str) -> &mut Self {
        self.0.push_str(text);
        self
    }

    fn number(&mut self, number: i64) -> &mut Self {
        write!(self.0, "{number}").expect("a string takes any text");
        self
    }

    #[inline]
    fn string(&mut self, text: &str) -> &mut Self {
        if text.bytes().any(|byte| matches!(byte, ..b' ' | b'"' | b'\\')) {
            return self.raw(&Value::from(text).to_string());
        }
        self.raw("\"").raw(text).raw("\"")
    }

    fn optional(&mut self, key: &str, value: &Option<Label>) -> &mut Self {
        match value {
            Some(value) => self.raw(", \"").raw(key).raw("\": ").string(value),
            None => self,
        }
    }

    fn anchor(&mut self, anchor: &Anchor) -> &mut Self {
        if let Anchor::Span(from, to) = *anchor
            && (from, to) != (-1, -1)
        {
            self.raw(", \"lnk\": {\"from\": ").number(from.into());
            self.raw(", \"to\": ").number(to.into()).raw("}");
        }
        self
    }

    fn node(&mut self, node: &Node) {
        self.raw("{\"nodeid\": ").number(node.id.into());
        self.raw(", \"predicate\": ").string(&node.predicate);
        let properties = node.properties.iter().map(|(name, value)| (name.as_str(), value));
        let mut before = ", \"sortinfo\": {";
        for (name, value) in properties.chain(node.sort.iter().map(|sort| ("cvarsort", sort))) {
            self.raw(before).string(name).raw(": ").string(value);
            before = ", ";
        }
        self.raw(if before == ", " { "}" } else { "" });
        self.optional("carg", &node.carg).anchor(&node.anchor);
        self.optional("surface", &node.surface).optional("base", &node.base).raw("}");
    }
}
