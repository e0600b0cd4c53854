//! DMRS-PENMAN: `(e1 / _bark_v_1 :tense past :ARG1-NEQ (x2 / _dog_n_1))`.
//!
//! It has a reader of its own, because files in use leave the `/` and the brackets of an unknown
//! word's predicate unquoted, which no PENMAN reader accepts.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use semtrans_graph::{MAX_DEPTH, quote};
use semtrans_text::SyntaxError;

use super::dmrs::FIRST_ID;
use super::scanner::{Delimiters, Parsed, Scanner, normal_predicate, unknown_word_length, upper};
use super::{Anchor, Dmrs, Link, Node, Post, Unwritable};

const DELIMITERS: Delimiters = Delimiters::new(b"()/:\"");
/// A strict reader of PENMAN also gives a meaning to `~` and `#`.
const RESERVED: Delimiters = Delimiters::new(b"()/:\"~#");
/// Hangs a further component of a disconnected graph on the root. It is not a link.
const UNLINKED: &str = "UNLINKED-NIL";

/// The root becomes the top. Nodes are numbered in order of appearance.
pub fn parse(text: &str) -> Result<Dmrs, SyntaxError> {
    let mut reader = Reader {
        scanner: Scanner::new(text, &DELIMITERS),
        dmrs: Dmrs { top: Some(0), ..Dmrs::default() },
        variables: FxHashMap::default(),
        roles: Vec::new(),
    };
    while reader.scanner.sees("#") {
        let rest = reader.scanner.rest();
        reader.scanner.take(rest.find('\n').unwrap_or(rest.len()));
    }
    reader.node(1)?;
    reader.scanner.expect_end()?;
    reader.finish()
}

struct Reader<'t> {
    scanner: Scanner<'t>,
    dmrs: Dmrs,
    variables: FxHashMap<&'t str, usize>,
    roles: Vec<Role<'t>>,
}

/// A link as written. Its target may be declared later.
struct Role<'t> {
    offset: usize,
    source: usize,
    name: &'t str,
    target: &'t str,
}

impl<'t> Reader<'t> {
    /// Returns the node's variable.
    fn node(&mut self, depth: usize) -> Parsed<&'t str> {
        let (start, index) = (self.scanner.offset(), self.dmrs.nodes.len());
        if depth > MAX_DEPTH {
            return Err(self.scanner.error_at(start, format!("nested more than {MAX_DEPTH} deep")));
        }
        self.scanner.expect("(")?;
        let variable = self.scanner.symbol("a variable")?;
        if self.variables.insert(variable, index).is_some() {
            return Err(self.scanner.error_at(start, format!("`{variable}` is declared twice")));
        }
        self.scanner.expect("/")?;
        let written = match unknown_word_length(self.scanner.rest()) {
            Some(length) => self.scanner.take(length).into(),
            None => self.scanner.string_or_symbol("a predicate")?,
        };
        let predicate = normal_predicate(&written)
            .ok_or_else(|| self.scanner.error_at(start, "the predicate is empty"))?;
        self.dmrs.nodes.push(Node { id: FIRST_ID + index as u32, predicate, ..Node::default() });
        while !self.scanner.accept(")") {
            self.role(index, depth)?;
        }
        Ok(variable)
    }

    fn role(&mut self, source: usize, depth: usize) -> Parsed<()> {
        let offset = self.scanner.offset();
        if !self.scanner.accept(":") {
            return Err(self.scanner.expected("a role or `)`"));
        }
        let name = self.scanner.symbol("a role")?;
        let is_link = name.contains('-') && name.starts_with(|c: char| c.is_uppercase());
        if is_link || self.scanner.sees("(") {
            let is_nested = self.scanner.sees("(");
            let target =
                if is_nested { self.node(depth + 1) } else { self.scanner.symbol("a node") }?;
            self.roles.push(Role { offset, source, name, target });
            return Ok(());
        }
        let value = self.scanner.string_or_symbol("a value")?;
        let node = &mut self.dmrs.nodes[source];
        match name {
            "carg" => node.carg = Some(value.into()),
            "lnk" if value.is_empty() => {}
            "lnk" => match Anchor::read(&value) {
                Some((anchor, length)) if length == value.len() => node.anchor = anchor,
                _ => return Err(self.scanner.error_at(offset, "expected a span like \"<0:6>\"")),
            },
            _ => node.set(name, &value).map_err(|cause| self.scanner.error_at(offset, cause))?,
        }
        Ok(())
    }

    fn finish(mut self) -> Parsed<Dmrs> {
        self.roles.sort_by_key(|role| role.offset);
        for role in self.roles.iter().filter(|role| role.name != UNLINKED) {
            let link =
                self.link(role).map_err(|cause| self.scanner.error_at(role.offset, cause))?;
            self.dmrs.links.push(link);
        }
        Ok(self.dmrs)
    }

    fn link(&self, &Role { source, name, target, .. }: &Role) -> Result<Link, String> {
        let target = *self.variables.get(target).ok_or_else(|| format!("no node is `{target}`"))?;
        let (name, from, to) = match name.strip_suffix("-of") {
            Some(name) => (name, target, source),
            None => (name, source, target),
        };
        let (role, post) =
            name.rsplit_once('-').ok_or_else(|| format!("`:{name}` is not like `:ARG1-NEQ`"))?;
        Ok(Link { from, to, role: upper(role), post: Post::named(post)? })
    }
}

/// Writes one line, rooted at the top or else at the first node. The index is not written.
pub fn write(dmrs: &Dmrs) -> Result<String, Unwritable> {
    if dmrs.nodes.is_empty() {
        return Err(Unwritable::Empty);
    }
    dmrs.check_names()?;
    let root = dmrs.top.unwrap_or(0);
    let mut writer = Writer { dmrs, branches: lay_out(dmrs, root), text: String::new() };
    writer.node(root, 1)?;
    Ok(writer.text)
}

#[derive(Clone)]
struct Branch {
    role: String,
    target: usize,
    /// Whether the target is written here, and not just named.
    is_nested: bool,
}

/// Each node's branches. Breadth first, so that nesting stays shallow.
fn lay_out(dmrs: &Dmrs, root: usize) -> Vec<Vec<Branch>> {
    let mut touching = vec![Vec::new(); dmrs.nodes.len()];
    for (index, link) in dmrs.links.iter().enumerate() {
        touching[link.from].push(index);
        touching[link.to].push(index);
    }
    let mut branches = vec![Vec::new(); dmrs.nodes.len()];
    let mut is_placed = vec![false; dmrs.nodes.len()];
    let mut is_written = vec![false; dmrs.links.len()];
    for start in std::iter::once(root).chain(0..dmrs.nodes.len()) {
        if std::mem::replace(&mut is_placed[start], true) {
            continue;
        }
        if start != root {
            branches[root].push(Branch { role: UNLINKED.into(), target: start, is_nested: true });
        }
        let mut pending = VecDeque::from([start]);
        while let Some(node) = pending.pop_front() {
            for &index in &touching[node] {
                let link = &dmrs.links[index];
                let (target, of) =
                    if link.from == node { (link.to, "") } else { (link.from, "-of") };
                let is_nested = !std::mem::replace(&mut is_placed[target], true);
                if (is_nested || link.from == node)
                    && !std::mem::replace(&mut is_written[index], true)
                {
                    let role = format!("{}-{}{of}", link.role, link.post.as_str());
                    branches[node].push(Branch { role, target, is_nested });
                    pending.extend(is_nested.then_some(target));
                }
            }
        }
    }
    branches
}

struct Writer<'d> {
    dmrs: &'d Dmrs,
    branches: Vec<Vec<Branch>>,
    text: String,
}

impl Writer<'_> {
    fn variable(&self, index: usize) -> String {
        let sort = self.dmrs.nodes[index].sort.as_ref().and_then(|sort| sort.chars().next());
        format!("{}{}", sort.filter(char::is_ascii_alphabetic).unwrap_or('q'), index + 1)
    }

    fn node(&mut self, index: usize, depth: usize) -> Result<(), Unwritable> {
        if depth > MAX_DEPTH {
            return Err(Unwritable::TooDeep);
        }
        let (node, variable) = (&self.dmrs.nodes[index], self.variable(index));
        self.text.extend(["(", &variable, " / ", &RESERVED.protect(&node.predicate)]);
        if node.anchor != Anchor::None {
            self.text += &format!(" :lnk \"{}\"", node.anchor);
        }
        if let Some(carg) = &node.carg {
            self.text.extend([" :carg ", &quote(carg)]);
        }
        let sort = node.sort.iter().map(|sort| ("cvarsort".to_owned(), sort));
        let properties = node.properties.iter().map(|(name, value)| (name.to_lowercase(), value));
        for (name, value) in sort.chain(properties) {
            self.text.extend([" :", &name, " ", &RESERVED.protect(value)]);
        }
        for branch in std::mem::take(&mut self.branches[index]) {
            self.text.extend([" :", &branch.role, " "]);
            if branch.is_nested {
                self.node(branch.target, depth + 1)?;
            } else {
                self.text += &self.variable(branch.target);
            }
        }
        self.text.push(')');
        Ok(())
    }
}
