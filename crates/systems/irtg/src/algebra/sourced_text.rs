//! Alto's variant of PENMAN: `(e<root> / swim :agent (x<subject>))`.
//!
//! A graph with several components is written as one bracket for each.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use semtrans_graph::{Edge, Label, MAX_DEPTH, Node, quote};

use super::Token;
use super::sourced::SGraph;
use crate::fault::Fault;
use crate::terms::closing_quote;

pub fn read_graph(text: &str) -> Result<SGraph, Fault> {
    let (read, ids, labels, targets) = Default::default();
    let mut reader = Reader { text, offset: 0, read, ids, labels, targets };
    let top = reader.target(0)?;
    while reader.peek() == Some('(') {
        reader.target(0)?;
    }
    if reader.peek().is_some() {
        return Err(reader.expected("the end of the graph"));
    }
    reader.resolve(top);
    for (from, role, target) in std::mem::take(&mut reader.targets) {
        let to = reader.resolve(target);
        match role.strip_suffix("-of") {
            Some(role) => reader.read.graph.add_edge(Token::Edge(role.into()), [to, from]),
            None => reader.read.graph.add_edge(Token::Edge(role.into()), [from, to]),
        };
    }
    Ok(reader.read)
}

enum Target<'a> {
    Node(Node),
    /// An id or a label, which only the end of the graph can tell.
    Bare(&'a str),
}

struct Reader<'a> {
    text: &'a str,
    offset: usize,
    read: SGraph,
    ids: FxHashMap<&'a str, Node>,
    labels: FxHashMap<Node, Label>,
    targets: Vec<(Node, &'a str, Target<'a>)>,
}

impl<'a> Reader<'a> {
    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.find(|character| !keep(character)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.text[self.offset..].chars().next()
    }

    fn eat(&mut self, token: char) -> bool {
        let found = self.peek() == Some(token);
        self.offset += usize::from(found);
        found
    }

    fn expected(&mut self, what: &str) -> Fault {
        let found = self.peek().map_or("the graph ends".into(), |found| format!("found {found:?}"));
        Fault::new(self.offset, format!("expected {what} but {found}"))
    }

    fn token(&mut self, what: &str) -> Result<&'a str, Fault> {
        self.peek();
        match self.take_while(|c| !c.is_whitespace() && !"()<>/:,\"".contains(c)) {
            "" => Err(self.expected(what)),
            token => Ok(token),
        }
    }

    /// What would end a string that starts here. A straight apostrophe is part of a token.
    fn closer(&mut self) -> Option<char> {
        self.peek().filter(|&next| next != '\'').and_then(closing_quote)
    }

    fn string(&mut self, closer: char) -> Result<Label, Fault> {
        let (start, mut content) = (self.offset, String::new());
        let mut characters = self.text[start..].char_indices().skip(1);
        while let Some((at, character)) = characters.next() {
            if character == closer {
                self.offset += at + closer.len_utf8();
                return Ok(content.into());
            }
            content.extend(if character == '\\' {
                characters.next().map(|(_, c)| c)
            } else {
                Some(character)
            });
        }
        Err(Fault::new(start, "this quote is never closed"))
    }

    fn label(&mut self, node: Node) -> Result<(), Fault> {
        let (closer, start) = (self.closer(), self.offset);
        let label = match closer {
            Some(closer) => self.string(closer)?,
            None => self.token("a label")?.into(),
        };
        match self.labels.insert(node, label.clone()) {
            None => drop(self.read.graph.add_edge(Token::Word(label), [node])),
            Some(first) if first == label => {}
            Some(first) => {
                return Err(Fault::new(start, format!("this node is labelled '{first}' already")));
            }
        }
        Ok(())
    }

    fn sources(&mut self, node: Node) -> Result<(), Fault> {
        if !self.eat('<') {
            return Ok(());
        }
        loop {
            let name = self.token("a source name")?;
            if self.read.sources.insert(name.into(), node).is_some_and(|other| other != node) {
                let cause = format!("two nodes have the source '{name}'");
                return Err(Fault::new(self.offset - name.len(), cause));
            } else if self.eat('>') {
                return Ok(());
            } else if !self.eat(',') {
                return Err(self.expected("',' or '>'"));
            }
        }
    }

    fn named(&mut self, id: &'a str) -> Node {
        *self.ids.entry(id).or_insert_with(|| self.read.graph.add_node())
    }

    fn target(&mut self, depth: usize) -> Result<Target<'a>, Fault> {
        if self.eat('(') {
            return self.bracket(depth + 1).map(Target::Node);
        }
        let next = self.peek();
        if next != Some('<') && self.closer().is_none() {
            return self.token("a node").map(Target::Bare);
        }
        let node = self.read.graph.add_node();
        if next == Some('<') { self.sources(node) } else { self.label(node) }?;
        Ok(Target::Node(node))
    }

    fn bracket(&mut self, depth: usize) -> Result<Node, Fault> {
        if depth > MAX_DEPTH {
            return Err(Fault::too_deep(self.offset));
        }
        let node = match self.peek() {
            Some('<') => self.read.graph.add_node(),
            _ => self.token("a node").map(|id| self.named(id))?,
        };
        self.sources(node)?;
        if self.eat('/') {
            self.label(node)?;
        }
        while !self.eat(')') {
            if !self.eat(':') {
                return Err(self.expected("a role or ')'"));
            }
            let role = self.take_while(|c| !c.is_whitespace() && !"()".contains(c));
            let target = self.target(depth)?;
            self.targets.push((node, role, target));
        }
        Ok(node)
    }

    fn resolve(&mut self, target: Target<'a>) -> Node {
        let looks_like_id = |token: &str| {
            let rest = token.strip_prefix(|c: char| c.is_ascii_lowercase());
            rest.is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()))
        };
        match target {
            Target::Node(node) => node,
            Target::Bare(id) if self.ids.contains_key(id) || looks_like_id(id) => self.named(id),
            Target::Bare(label) => {
                let node = self.read.graph.add_node();
                self.read.graph.add_edge(Token::Word(label.into()), [node]);
                node
            }
        }
    }
}

/// A node's label, quoted if Alto needs that.
pub fn spell_label(label: &str) -> Cow<'_, str> {
    let is_bare = |c: char| c.is_ascii_alphanumeric() || "-_.'+".contains(c);
    if !label.is_empty() && label.chars().all(is_bare) { label.into() } else { quote(label).into() }
}

/// Starts at the source `root`. Of two labels on one node the later stands, as in Alto.
pub fn write_graph(value: &SGraph, with_sources: bool) -> String {
    let graph = &value.graph;
    let mut writer = Writer {
        value,
        with_sources,
        incidence: graph.incidence(),
        is_written: vec![false; graph.edges().len()],
        numbers: FxHashMap::default(),
        parts: Vec::new(),
    };
    for node in value.sources.get("root").copied().into_iter().chain(graph.nodes()) {
        if !writer.numbers.contains_key(&node) || writer.next_edge(node).is_some() {
            writer.parts.push(String::new());
            writer.node(node, 1);
        }
    }
    writer.parts.join(" ")
}

struct Writer<'a> {
    value: &'a SGraph,
    with_sources: bool,
    incidence: Vec<smallvec::SmallVec<[u32; 4]>>,
    is_written: Vec<bool>,
    numbers: FxHashMap<Node, usize>,
    parts: Vec<String>,
}

impl<'a> Writer<'a> {
    fn push(&mut self, text: &str) {
        self.parts.last_mut().into_iter().for_each(|part| part.push_str(text));
    }

    /// Edges out of the node come first. One whose label ends in `-of` can only be written reversed.
    fn next_edge(&self, node: Node) -> Option<(usize, &'a Edge<Token>, bool)> {
        let indices = self.incidence[node as usize].iter().map(|&index| index as usize);
        let open = indices.filter(|&index| !self.is_written[index]).filter_map(|index| {
            let edge = &self.value.graph.edges()[index];
            let Token::Edge(role) = &edge.label else { return None };
            let is_reversed = edge.source() != node || role.ends_with("-of");
            (!is_reversed || edge.nodes[1] == node).then_some((index, edge, is_reversed))
        });
        open.min_by_key(|&(.., is_reversed)| is_reversed)
    }

    fn node(&mut self, node: Node, depth: usize) {
        let is_new = !self.numbers.contains_key(&node);
        let fresh = self.numbers.len() + 1;
        let number = *self.numbers.entry(node).or_insert(fresh);
        if !is_new && depth > 1 {
            return self.push(&format!("u{number}"));
        }
        self.push(&format!("(u{number}"));
        if is_new {
            self.describe(node);
        }
        while let Some((index, edge, is_reversed)) =
            self.next_edge(node).filter(|_| depth < MAX_DEPTH)
        {
            self.is_written[index] = true;
            self.push(&format!(" {}{} ", edge.label, if is_reversed { "-of" } else { "" }));
            self.node(edge.nodes[usize::from(!is_reversed)], depth + 1);
        }
        self.push(")");
    }

    fn describe(&mut self, node: Node) {
        let sources = self.value.sources.iter().filter(|&(_, &source)| source == node);
        let names: Vec<&str> = sources.map(|(name, _)| name.as_str()).collect();
        if self.with_sources && !names.is_empty() {
            self.push(&format!("<{}>", names.join(",")));
        }
        let edges = self.value.graph.edges();
        let mut touching = self.incidence[node as usize].iter().map(|&i| &edges[i as usize]);
        if let Some(Edge { label: Token::Word(label), .. }) = touching.rfind(|e| e.nodes.len() == 1)
        {
            self.push(&format!(" / {}", spell_label(label)));
        }
    }
}
