//! Variable-free terms, such as GeoQuery's FunQL: `answer(river(traverse_2(stateid('ohio'))))`.
//!
//! Each functor or bare atom is a node with that concept, and its arguments hang from the roles
//! `ARG1`, `ARG2` and so on. A quoted argument is a constant: `name` in first place, then `name2`.

use semtrans_graph::{Edge, Graph, MAX_DEPTH, Node, attribute, quote, split_attribute, unquote};
use semtrans_text::SyntaxError;
use smol_str::format_smolstr;

use crate::WriteError;
use crate::percent::breaks_line;
use crate::scanner::{Parsed, Scanner, closing_quotes, single_quoted, too_deep};

/// The functors whose arguments are names even without quotes.
pub(crate) const NAME_FUNCTORS: [&str; 5] =
    ["stateid", "cityid", "riverid", "placeid", "countryid"];

pub fn parse(text: &str) -> Result<Graph, SyntaxError> {
    let (mut scanner, mut graph) = (Scanner::new(text), Graph::with_nodes(1));
    graph.set_externals([0]);
    read_term(&mut scanner, &mut graph, 0)?;
    scanner.eat('.');
    scanner.finish()?;
    Ok(graph)
}

fn is_delimiter(character: char) -> bool {
    matches!(character, '(' | ')' | ',')
}

fn is_atom(text: &str) -> bool {
    text.starts_with(|first| closing_quotes(first).is_none())
        && !text.contains(|c: char| c.is_whitespace() || breaks_line(c) || is_delimiter(c))
}

fn read_term(scanner: &mut Scanner, graph: &mut Graph, node: Node) -> Parsed<()> {
    if scanner.peek().is_none_or(|first| is_delimiter(first) || closing_quotes(first).is_some()) {
        return Err(scanner.expected("a functor or an atom"));
    }
    let functor = scanner.word(is_delimiter);
    graph.add_edge(functor, [node]);
    if !scanner.open()? {
        return Ok(());
    }
    for place in 1.. {
        if let Some(name) = read_name(scanner, functor)? {
            let role = if place == 1 { "name".into() } else { format_smolstr!("name{place}") };
            graph.add_edge(attribute(&role, &quote(&name)), [node]);
        } else if !(functor == "cityid" && place == 2 && skip_final_blank(scanner)) {
            let argument = graph.add_node();
            graph.add_edge(format_smolstr!("ARG{place}"), [node, argument]);
            read_term(scanner, graph, argument)?;
        }
        if scanner.close() {
            break;
        }
        if !scanner.eat(',') {
            return Err(scanner.expected("',' or ')'"));
        }
    }
    Ok(())
}

fn read_name(scanner: &mut Scanner, functor: &str) -> Parsed<Option<String>> {
    let quoted = scanner.quoted()?;
    if quoted.is_some() || !NAME_FUNCTORS.contains(&functor) {
        return Ok(quoted);
    }
    let mut ahead = scanner.clone();
    let words: Vec<&str> = ahead.take_until(is_delimiter).split_whitespace().collect();
    if matches!(words[..], [] | ["_"]) || ahead.peek() == Some('(') {
        return Ok(None);
    }
    *scanner = ahead;
    Ok(Some(words.join(" ")))
}

fn skip_final_blank(scanner: &mut Scanner) -> bool {
    let mut ahead = scanner.clone();
    ahead.eat('_') && ahead.peek() == Some(')') && scanner.eat('_')
}

pub fn write(graph: &Graph) -> Result<String, WriteError> {
    write_text(graph).map_err(|cause| WriteError::new("FunQL", cause))
}

fn write_text(graph: &Graph) -> Result<String, String> {
    let &[top] = graph.externals() else { return Err("it does not have exactly one top".into()) };
    let mut unwritten = vec![Some(Vec::new()); graph.node_count()];
    for edge in graph.edges() {
        unwritten[edge.source() as usize].get_or_insert_default().push(edge);
    }
    let mut text = String::new();
    write_term(&mut unwritten, top, 0, &mut text)?;
    if unwritten.iter().any(Option::is_some) {
        return Err("part of it does not hang from the top".into());
    }
    Ok(text)
}

enum Argument {
    Name(String),
    Term(Node),
}

fn write_term(
    unwritten: &mut [Option<Vec<&Edge>>],
    node: Node,
    depth: usize,
    text: &mut String,
) -> Result<(), String> {
    let edges = unwritten[node as usize].take().ok_or("a node is an argument in two places")?;
    let (functor, arguments) = functor_and_arguments(&edges)?;
    text.push_str(functor);
    if arguments.is_empty() {
        return Ok(());
    }
    if depth == MAX_DEPTH {
        return Err(too_deep());
    }
    for (index, argument) in arguments.iter().enumerate() {
        text.push_str(if index == 0 { "(" } else { ", " });
        match argument {
            Argument::Name(name) => text.push_str(&single_quoted(name)),
            Argument::Term(child) => write_term(unwritten, *child, depth + 1, text)?,
        }
    }
    text.push_str(if functor == "cityid" && arguments.len() == 1 { ", _)" } else { ")" });
    Ok(())
}

fn functor_and_arguments<'a>(edges: &[&'a Edge]) -> Result<(&'a str, Vec<Argument>), String> {
    let (mut functors, mut arguments) = (Vec::new(), Vec::new());
    for edge in edges {
        if edge.targets().is_empty() && is_atom(&edge.label) {
            functors.push(edge.label.as_str());
        } else {
            let unknown = || format!("a term has no place for '{}'", edge.label);
            arguments.push(placed_argument(edge).ok_or_else(unknown)?);
        }
    }
    let [functor] = functors[..] else {
        return Err(format!("a node has {} concepts instead of one", functors.len()));
    };
    arguments.sort_by_key(|&(place, _)| place);
    if !arguments.iter().map(|&(place, _)| place).eq(1..=arguments.len()) {
        return Err(format!("an argument of '{functor}' is missing or given twice"));
    }
    Ok((functor, arguments.into_iter().map(|(_, argument)| argument).collect()))
}

fn placed_argument(edge: &Edge) -> Option<(usize, Argument)> {
    if let &[child] = edge.targets() {
        return Some((edge.label.strip_prefix("ARG")?.parse().ok()?, Argument::Term(child)));
    }
    let (role, value) = split_attribute(&edge.label)
        .filter(|(_, value)| edge.targets().is_empty() && !value.contains(['\n', '\r']))?;
    let place = if role == "name" { 1 } else { role.strip_prefix("name")?.parse().ok()? };
    Some((place, Argument::Name(unquote(value))))
}
