//! What the two dialects of Bolinas share: `(head :label tail tail :label (head ...))`.
//!
//! They differ in how they spell nodes and labels. Neither can write an edge backwards, so a node
//! that no path from the top reaches hangs from a marker edge, which reading drops.

use std::borrow::Cow;

use semtrans_graph::{Edge, Graph, MAX_DEPTH, Node};

use crate::percent;
use crate::scanner::{Parsed, Scanner};

const PART: &str = "%part";
/// Marks a head that only holds together a graph without a top.
const TOPLESS: &str = "%topless";

#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    pub offset: usize,
}

/// An item as written. Each mention of a node is a token of its own.
#[derive(Default)]
pub(crate) struct Syntax<'a> {
    pub tokens: Vec<Token<'a>>,
    /// Each label, with the indices of its head and tails among the tokens.
    pub edges: Vec<(&'a str, Vec<usize>)>,
    /// The first token is the top, unless it is the head of a graph without one.
    pub topless: bool,
}

impl<'a> Syntax<'a> {
    pub fn parse(text: &'a str) -> Parsed<Self> {
        let (mut scanner, mut syntax) = (Scanner::new(text), Self::default());
        syntax.read_tail(&mut scanner)?;
        scanner.finish()?;
        syntax.edges.retain(|(label, _)| *label != PART);
        if matches!(&syntax.edges[..], [(TOPLESS, head), ..] if head == &[0]) {
            syntax.edges.remove(0);
            syntax.topless = true;
            if syntax.edges.iter().any(|(_, tokens)| tokens[0] == 0) {
                return Err(scanner.error_at(0, format!("only :{PART} may follow :{TOPLESS}")));
            }
        }
        Ok(syntax)
    }

    fn read_tail(&mut self, scanner: &mut Scanner<'a>) -> Parsed<usize> {
        let bracketed = scanner.open()?;
        if matches!(scanner.peek(), None | Some(':' | '(' | ')')) {
            return Err(scanner.expected("a node"));
        }
        let (head, offset) = (self.tokens.len(), scanner.position());
        self.tokens.push(Token { text: scanner.word(|c| c == '(' || c == ')'), offset });
        while bracketed && !scanner.close() {
            if scanner.peek().is_none() {
                return Err(scanner.expected("')'"));
            }
            let label = if scanner.eat(':') { scanner.take_until(ends_label) } else { "" };
            let edge = self.edges.len();
            self.edges.push((label, vec![head]));
            while !matches!(scanner.peek(), None | Some(':' | ')')) {
                let tail = self.read_tail(scanner)?;
                self.edges[edge].1.push(tail);
            }
        }
        Ok(head)
    }
}

fn ends_label(character: char) -> bool {
    character.is_whitespace() || character == ')'
}

pub(crate) fn encode_label(label: &str, also_reserved: impl Fn(char) -> bool) -> Cow<'_, str> {
    percent::encode(label, |_, c| ends_label(c) || c == '(' || also_reserved(c))
}

/// Writes a graph whose labels are already spelled. `name` spells each mention of a node, and
/// learns whether it is the first; `holder` heads a graph without a top.
pub(crate) fn write(graph: &Graph, holder: &str, name: impl Fn(Node, bool) -> String) -> String {
    let mut writer = Writer {
        outgoing: vec![Vec::new(); graph.node_count()],
        mentioned: vec![false; graph.node_count()],
        name,
        text: String::from("("),
    };
    let mut is_target = vec![false; graph.node_count()];
    for edge in graph.edges() {
        writer.outgoing[edge.source() as usize].push(edge);
        edge.targets().iter().for_each(|&node| is_target[node as usize] = true);
    }
    match graph.top() {
        Some(top) => writer.write_node(top, 1),
        None => writer.text += &format!("{holder} :{TOPLESS}"),
    }
    let sources = graph.nodes().filter(|&node| !is_target[node as usize]);
    for node in sources.chain(graph.nodes()) {
        if !writer.mentioned[node as usize] || !writer.outgoing[node as usize].is_empty() {
            writer.text += &format!(" :{PART}");
            writer.write_tail(node, 1);
        }
    }
    writer.text + ")"
}

struct Writer<'a, F> {
    /// The edges still to be written.
    outgoing: Vec<Vec<&'a Edge>>,
    mentioned: Vec<bool>,
    name: F,
    text: String,
}

impl<F: Fn(Node, bool) -> String> Writer<'_, F> {
    fn mention(&mut self, node: Node) {
        let is_first = !std::mem::replace(&mut self.mentioned[node as usize], true);
        self.text += &(self.name)(node, is_first);
    }

    fn write_node(&mut self, node: Node, depth: usize) {
        self.mention(node);
        for edge in std::mem::take(&mut self.outgoing[node as usize]) {
            self.text += " :";
            self.text += &edge.label;
            edge.targets().iter().for_each(|&tail| self.write_tail(tail, depth));
        }
    }

    fn write_tail(&mut self, node: Node, depth: usize) {
        self.text.push(' ');
        if self.outgoing[node as usize].is_empty() || depth == MAX_DEPTH {
            self.mention(node);
        } else {
            self.text.push('(');
            self.write_node(node, depth + 1);
            self.text.push(')');
        }
    }
}
