//! The older dialect of Bolinas, in which Jones et al. (2012) give GeoQuery:
//! `(root0 :root (a :all (x0 :river x1 :loc (b :stateid:new_york new_york) :answer x2)))`.
//!
//! Every bare token is a node's id, and labels stay as written, `-of` included. A name, the edge
//! `:TYPE:name` to a leaf, is read as the constant `:TYPE "name"` on its source.

use rustc_hash::FxHashMap;
use semtrans_graph::{Edge, Graph, Label, Node, attribute, quote, split_attribute, unquote};
use semtrans_text::SyntaxError;
use smol_str::format_smolstr;

use crate::brackets::{self, Syntax, encode_label};
use crate::scanner::Scanner;
use crate::{WriteError, percent};

pub(crate) const CITY: &str = "cityid_city";
/// The files hang this name from the leaf of the city's name; as a constant it joins the city's.
pub(crate) const CITY_STATE: &str = "cityid_state";

/// The edges of the graph come in written order.
pub fn parse(text: &str) -> Result<Graph, SyntaxError> {
    let syntax = Syntax::parse(text)?;
    if let Some(token) = syntax.tokens.iter().find(|token| token.text == "/") {
        return Err(SyntaxError::at(text, token.offset, "this '/' belongs to PENMAN, not to gqn"));
    }
    let id = |token: usize| syntax.tokens[token].text;
    let names = find_names(&syntax);
    let mut is_name_leaf = vec![false; syntax.tokens.len()];
    // The token that stands for each token's node.
    let mut owner: Vec<usize> = (0..syntax.tokens.len()).collect();
    for ((_, tokens), _) in syntax.edges.iter().zip(&names).filter(|(_, name)| name.is_some()) {
        is_name_leaf[tokens[1]] = true;
        owner[tokens[1]] = owner[tokens[0]];
    }

    let mut graph = Graph::default();
    let mut nodes: FxHashMap<&str, Node> = FxHashMap::default();
    for token in (usize::from(syntax.topless)..owner.len()).filter(|&token| !is_name_leaf[token]) {
        nodes.entry(id(token)).or_insert_with(|| graph.add_node());
    }
    let node = |token: &usize| nodes[id(owner[*token])];
    for ((label, tokens), name) in syntax.edges.iter().zip(names) {
        match name {
            Some(constant) => graph.add_edge(constant, [node(&tokens[0])]),
            None => graph.add_edge(percent::decode(label), tokens.iter().map(node)),
        };
    }
    graph.set_externals((!syntax.topless).then_some(0));
    Ok(graph)
}

/// For each edge, its constant if it is a name.
fn find_names(syntax: &Syntax) -> Vec<Option<Label>> {
    let mut mentions: FxHashMap<&str, usize> = FxHashMap::default();
    syntax.tokens.iter().for_each(|token| *mentions.entry(token.text).or_default() += 1);
    let mut leads_on = vec![false; syntax.tokens.len()];
    for (label, tokens) in &syntax.edges {
        leads_on[tokens[0]] |= label.split_once(':').is_none_or(|(kind, _)| kind != CITY_STATE);
    }
    let name = |(label, tokens): &(&str, Vec<usize>)| {
        let ((kind, name), &[_, leaf]) = (label.split_once(':')?, &tokens[..]) else { return None };
        // The leaves of a river and a state that share a name share an id too, by accident.
        let is_entity = kind.ends_with("id") || kind == CITY || kind == CITY_STATE;
        let is_leaf = !leads_on[leaf] && (is_entity || mentions[syntax.tokens[leaf].text] == 1);
        let name = name.replace('_', " ");
        is_leaf.then(|| attribute(&percent::decode(kind), &quote(&percent::decode(&name))))
    };
    syntax.edges.iter().map(name).collect()
}

/// Reads a line of `head:label:tail-position` links against the line of its graph. Gives pairs of
/// an edge's index in [`parse`]'s graph and a word's position from 0.
pub fn parse_alignment(graph: &str, alignment: &str) -> Result<Vec<(usize, usize)>, SyntaxError> {
    let syntax = Syntax::parse(graph)?;
    let id = |token: usize| syntax.tokens[token].text;
    let edges: FxHashMap<String, usize> = (syntax.edges.iter().enumerate())
        .map(|(index, (label, tokens))| {
            let tails: Vec<&str> = tokens[1..].iter().map(|&token| id(token)).collect();
            (format!("{}:{label}:{}", id(tokens[0]), tails.join(":")), index)
        })
        .collect();
    let (mut scanner, mut links) = (Scanner::new(alignment), Vec::new());
    while scanner.peek().is_some() {
        let (offset, link) = (scanner.position(), scanner.word(|_| false));
        let fault = |cause: String| SyntaxError::at(alignment, offset, cause);
        let (edge, position) = (link.rsplit_once('-'))
            .and_then(|(edge, position)| Some((edge, position.parse().ok()?)))
            .ok_or_else(|| fault(format!("'{link}' is not head:label:tail-position")))?;
        let index = edges.get(edge).ok_or_else(|| fault(format!("the graph has no edge {edge}")));
        links.push((*index?, position));
    }
    Ok(links)
}

pub fn write(graph: &Graph) -> Result<String, WriteError> {
    if graph.externals().len() > 1 {
        return Err(WriteError::new("gqn", "it has several external nodes"));
    }
    let mut spelled = Graph::with_nodes(graph.node_count());
    spelled.set_externals(graph.top());
    let mut city_leaves: FxHashMap<Node, Node> = FxHashMap::default();
    let is_state = |edge: &&Edge| as_name(edge).is_some_and(|(kind, _)| kind == CITY_STATE);
    let edges = graph.edges().iter();
    for edge in edges.clone().filter(|edge| !is_state(edge)).chain(edges.filter(is_state)) {
        let Some((kind, name)) = as_name(edge) else {
            // An edge to a leaf must not pass for a name.
            let label = encode_label(&edge.label, |character| character == ':');
            spelled.add_edge(label, edge.nodes.iter().copied());
            continue;
        };
        let (mut source, leaf) = (edge.source(), spelled.add_node());
        match kind {
            CITY => drop(city_leaves.insert(source, leaf)),
            CITY_STATE => source = city_leaves.get(&source).copied().unwrap_or(source),
            _ => {}
        }
        let name = encode_label(&name, |character| character == '_').replace("%20", "_");
        let label = format_smolstr!("{}:{name}", encode_label(kind, |character| character == ':'));
        spelled.add_edge(label, [source, leaf]);
    }
    Ok(brackets::write(&spelled, "root0", |node, _| match graph.top() {
        Some(top) if top == node => "root0".into(),
        _ => format!("x{node}"),
    }))
}

fn as_name(edge: &Edge) -> Option<(&str, String)> {
    let (kind, value) = split_attribute(&edge.label).filter(|_| edge.targets().is_empty())?;
    let name = unquote(value);
    (quote(&name) == value).then_some((kind, name))
}
