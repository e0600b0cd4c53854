//! SimpleDMRS: `dmrs { [top=10000] 10000 [_rain_v_1<3:9> e TENSE=past]; }`.

use std::convert::Infallible;

use semtrans_graph::{Label, quote};
use semtrans_text::SyntaxError;

use super::scanner::{Delimiters, Parsed, Scanner, lower, protect_predicate, upper};
use super::{Dmrs, Link, Node, Post};

const DELIMITERS: Delimiters = Delimiters::new(b"{}[]()<>:/;=\"");

pub fn parse(text: &str) -> Result<Dmrs, SyntaxError> {
    let scanner = &mut Scanner::new(text, &DELIMITERS);
    let mut dmrs = Dmrs::default();
    scanner.expect("dmrs")?;
    if !scanner.sees("{") {
        dmrs.identifier = Some(scanner.string_or_symbol("`{`")?.into());
    }
    scanner.expect("{")?;
    if scanner.accept("[") {
        heading(scanner, &mut dmrs)?;
    }
    while !scanner.accept("}") {
        let id = scanner.number("a node's id or `}`")?;
        if scanner.accept("[") {
            dmrs.nodes.push(node(scanner, id)?);
        } else {
            dmrs.links.push(link(scanner, id)?);
        }
        scanner.expect(";")?;
    }
    scanner.expect_end()?;
    dmrs.resolve_ids().map_err(|cause| scanner.error_at(0, cause))
}

fn heading(scanner: &mut Scanner, dmrs: &mut Dmrs) -> Parsed<()> {
    dmrs.anchor = scanner.anchor();
    let is_bracketed = scanner.accept("(");
    dmrs.surface = scanner.string()?.map(Label::from);
    if is_bracketed {
        scanner.expect(")")?;
    }
    while !scanner.accept("]") {
        let start = scanner.offset();
        let slot = match lower(scanner.symbol("`top`, `index` or `]`")?).as_str() {
            "top" => &mut dmrs.top,
            "index" => &mut dmrs.index,
            other => return Err(scanner.error_at(start, format!("a DMRS has no `{other}`"))),
        };
        scanner.expect("=")?;
        *slot = Some(scanner.number("a node's id")?);
    }
    Ok(())
}

fn node(scanner: &mut Scanner, id: u32) -> Parsed<Node> {
    let mut node = Node { id, predicate: scanner.predicate()?, ..Node::default() };
    node.anchor = scanner.anchor();
    if scanner.accept("(") {
        node.carg = Some(scanner.string_or_symbol("a constant")?.into());
        scanner.expect(")")?;
    }
    while !scanner.accept("]") {
        let start = scanner.offset();
        let name = scanner.string_or_symbol("a property or `]`")?;
        if scanner.accept("=") {
            let value = scanner.string_or_symbol("a value")?;
            node.set(&name, &value).map_err(|cause| scanner.error_at(start, cause))?;
        } else if node.sort.is_none() && node.properties.is_empty() {
            node.sort = Some(lower(&name));
        } else {
            return Err(scanner.expected("`=`"));
        }
    }
    Ok(node)
}

fn link(scanner: &mut Scanner, from: u32) -> Parsed<Link> {
    scanner.expect(":")?;
    let role = if scanner.sees("/") { "".into() } else { scanner.string_or_symbol("a role")? };
    scanner.expect("/")?;
    let start = scanner.offset();
    let length = scanner.rest().bytes().take_while(u8::is_ascii_alphabetic).count();
    let post = Post::named(scanner.take(length)).map_err(|cause| scanner.error_at(start, cause))?;
    if !scanner.accept("--") {
        scanner.expect("->")?;
    }
    Ok(Link { from: from as usize, to: scanner.number("a node's id")?, role: upper(&role), post })
}

/// Writes one line.
pub fn write(dmrs: &Dmrs) -> Result<String, Infallible> {
    let mut text = String::from("dmrs ");
    if let Some(identifier) = &dmrs.identifier {
        text.extend([&DELIMITERS.protect(identifier), " "]);
    }
    text.push('{');
    let mut heading = vec![dmrs.anchor.to_string()];
    heading.extend(dmrs.surface.as_deref().map(quote));
    heading.extend(dmrs.top.map(|top| format!("top={}", dmrs.nodes[top].id)));
    heading.extend(dmrs.index.map(|index| format!("index={}", dmrs.nodes[index].id)));
    heading.retain(|part| !part.is_empty());
    if !heading.is_empty() {
        text.extend([" [", &heading.join(" "), "]"]);
    }
    dmrs.nodes.iter().for_each(|node| write_node(node, &mut text));
    for link in &dmrs.links {
        let (from, to) = (dmrs.nodes[link.from].id, dmrs.nodes[link.to].id);
        text +=
            &format!(" {from}:{}/{} -> {to};", DELIMITERS.protect(&link.role), link.post.as_str());
    }
    Ok(text + " }")
}

fn write_node(node: &Node, text: &mut String) {
    *text += &format!(" {} [{}{}", node.id, protect_predicate(&node.predicate), node.anchor);
    if let Some(carg) = &node.carg {
        text.extend(["(", &quote(carg), ")"]);
    }
    // The sort `u` says nothing, and by convention is left out.
    if let Some(sort) = node.sort.as_ref().filter(|sort| *sort != "u") {
        text.extend([" ", &DELIMITERS.protect(sort)]);
    }
    for (name, value) in &node.properties {
        text.extend([" ", &DELIMITERS.protect(name), "=", &DELIMITERS.protect(value)]);
    }
    text.push_str("];");
}
