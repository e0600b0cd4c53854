//! Variable-free terms, such as GeoQuery's FunQL: `answer(river(traverse_2(stateid('ohio'))))`.
//!
//! Each functor or bare atom is a node with that concept, and its arguments hang from the roles
//! `ARG1`, `ARG2` and so on. A quoted argument is a constant: `name` in first place, then `name2`.

use std::fmt;

use semtrans_graph::{
    Edge, Graph, Label, MAX_DEPTH, Node, Tree, attribute, quote, split_attribute, unquote,
};
use semtrans_text::SyntaxError;
use smol_str::format_smolstr;

use crate::WriteError;
use crate::percent::breaks_line;
use crate::scanner::{Parsed, Scanner, closing_quotes, narrowed, single_quoted, too_deep};

/// The functors whose arguments are names even without quotes.
pub(crate) const NAME_FUNCTORS: [&str; 5] =
    ["stateid", "cityid", "riverid", "placeid", "countryid"];

pub fn parse(text: &str) -> Result<Graph, SyntaxError> {
    let mut scanner = Scanner::narrowing(text);
    let term = read_call(&mut scanner)?;
    scanner.eat('.');
    scanner.finish()?;
    Ok(term.to_graph())
}

pub fn write(graph: &Graph) -> Result<String, WriteError> {
    Ok(Term::from_graph(graph).map_err(|cause| WriteError::new("FunQL", cause))?.to_string())
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Name(String),
    /// A bare atom is a call without arguments, and `cityid` lacks its final `_`.
    Call(Label, Vec<Term>),
}

fn is_delimiter(character: char) -> bool {
    matches!(narrowed(character), '(' | ')' | ',')
}

fn is_atom(text: &str) -> bool {
    text.starts_with(|first| closing_quotes(first).is_none())
        && !text.contains(|c: char| c.is_whitespace() || breaks_line(c) || is_delimiter(c))
}

fn read_call(scanner: &mut Scanner) -> Parsed<Term> {
    if !is_atom(scanner.clone().word(is_delimiter)) {
        return Err(scanner.expected("a functor or an atom"));
    }
    let (functor, mut arguments) = (scanner.word(is_delimiter), Vec::new());
    if scanner.open()? {
        arguments.push(read_argument(scanner, functor)?);
        while !scanner.close() {
            if !scanner.eat(',') {
                return Err(scanner.expected("',' or ')'"));
            }
            arguments.push(read_argument(scanner, functor)?);
        }
    }
    if functor == "cityid" && matches!(&arguments[..], [_, last] if last.is_blank()) {
        arguments.pop();
    }
    Ok(Term::Call(functor.into(), arguments))
}

fn read_argument(scanner: &mut Scanner, functor: &str) -> Parsed<Term> {
    if let Some(name) = scanner.quoted()? {
        return Ok(Term::Name(name));
    }
    if NAME_FUNCTORS.contains(&functor) {
        let mut ahead = scanner.clone();
        let words: Vec<&str> = ahead.take_until(is_delimiter).split_whitespace().collect();
        if !matches!(words[..], [] | ["_"]) && ahead.peek() != Some('(') {
            *scanner = ahead;
            return Ok(Term::Name(words.join(" ")));
        }
    }
    read_call(scanner)
}

impl Term {
    pub fn call(functor: &str, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::Call(functor.into(), arguments.into_iter().collect())
    }

    pub(crate) fn from_tree(tree: &Tree) -> Self {
        Self::call(&tree.label, tree.children.iter().map(Self::from_tree))
    }

    pub fn as_call(&self) -> Option<(&str, &[Self])> {
        match self {
            Self::Call(functor, arguments) => Some((functor, arguments)),
            Self::Name(_) => None,
        }
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.as_call(), Some(("_", [])))
    }

    pub fn to_graph(&self) -> Graph {
        let mut graph = Graph::with_nodes(1);
        graph.set_externals([0]);
        self.add_edges(&mut graph, 0);
        graph
    }

    fn add_edges(&self, graph: &mut Graph, node: Node) {
        let Some((functor, arguments)) = self.as_call() else { return };
        graph.add_edge(functor, [node]);
        for (place, argument) in (1..).zip(arguments) {
            if let Self::Name(name) = argument {
                let role = if place == 1 { "name".into() } else { format_smolstr!("name{place}") };
                graph.add_edge(attribute(&role, &quote(name)), [node]);
            } else {
                let child = graph.add_node();
                graph.add_edge(format_smolstr!("ARG{place}"), [node, child]);
                argument.add_edges(graph, child);
            }
        }
    }

    pub fn from_graph(graph: &Graph) -> Result<Self, String> {
        let &[top] = graph.externals() else { return Err("it has no single top".into()) };
        let mut unused = vec![Some(Vec::new()); graph.node_count()];
        for edge in graph.edges() {
            unused[edge.source() as usize].get_or_insert_default().push(edge);
        }
        let term = term_at(top, &mut unused, 0)?;
        if unused.iter().any(Option::is_some) {
            return Err("part of it does not hang from the top".into());
        }
        Ok(term)
    }
}

fn term_at(node: Node, unused: &mut [Option<Vec<&Edge>>], depth: usize) -> Result<Term, String> {
    if depth > MAX_DEPTH {
        return Err(too_deep());
    }
    let (mut functors, mut arguments) = (Vec::new(), Vec::new());
    for edge in unused[node as usize].take().ok_or("a node is an argument in two places")? {
        let unknown = || format!("a term has no place for '{}'", edge.label);
        match *edge.targets() {
            [] if is_atom(&edge.label) => functors.push(&edge.label),
            [] => arguments.push(placed_name(&edge.label).ok_or_else(unknown)?),
            [child] => {
                let place = edge.label.strip_prefix("ARG").and_then(|place| place.parse().ok());
                arguments.push((place.ok_or_else(unknown)?, term_at(child, unused, depth + 1)?));
            }
            _ => return Err(unknown()),
        }
    }
    let [functor] = functors[..] else {
        return Err(format!("a node has {} concepts instead of one", functors.len()));
    };
    arguments.sort_by_key(|&(place, _)| place);
    if !arguments.iter().map(|&(place, _)| place).eq(1..=arguments.len()) {
        return Err(format!("an argument of '{functor}' is missing or given twice"));
    }
    Ok(Term::call(functor, arguments.into_iter().map(|(_, argument)| argument)))
}

fn placed_name(label: &str) -> Option<(usize, Term)> {
    let (role, value) = split_attribute(label).filter(|_| !label.contains(['\n', '\r']))?;
    let place = if role == "name" { 1 } else { role.strip_prefix("name")?.parse().ok()? };
    Some((place, Term::Name(unquote(value))))
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (functor, arguments) = match self {
            Self::Name(name) => return f.write_str(&single_quoted(name)),
            Self::Call(functor, arguments) => (functor, arguments),
        };
        f.write_str(functor)?;
        for (index, argument) in arguments.iter().enumerate() {
            write!(f, "{}{argument}", if index == 0 { "(" } else { ", " })?;
        }
        f.write_str(match arguments.len() {
            0 => "",
            1 if functor == "cityid" => ", _)",
            _ => ")",
        })
    }
}
