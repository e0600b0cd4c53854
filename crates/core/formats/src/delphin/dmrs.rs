//! Dependency Minimal Recursion Semantics, and its form as a [`Graph`].

use rustc_hash::FxHashMap;
use semtrans_graph::{Graph, Label, MAX_DEPTH, attribute, quote, split_attribute, unquote};
use smol_str::format_smolstr;

use super::Anchor;
use super::scanner::{lower, normal_predicate, upper};

/// The id that the first node gets by convention.
pub(super) const FIRST_ID: u32 = 10_000;

/// The most roles of a predication, and properties of a node. They are looked up one by one.
pub(super) const MAX_FEATURES: usize = 100;

/// Names and values such as `TENSE` and `past`, in the order written.
pub type Properties = Vec<(Label, Label)>;

/// `top`, `index` and the ends of links are indices into `nodes`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dmrs {
    pub top: Option<usize>,
    pub index: Option<usize>,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    pub anchor: Anchor,
    pub surface: Option<Label>,
    pub identifier: Option<Label>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Node {
    /// What files call the node.
    pub id: u32,
    pub predicate: Label,
    /// The sort of its variable (`x`, `e`, ...). A quantifier has none.
    pub sort: Option<Label>,
    pub properties: Properties,
    /// The constant argument: a name or a number.
    pub carg: Option<Label>,
    pub anchor: Anchor,
    pub surface: Option<Label>,
    pub base: Option<Label>,
}

impl Node {
    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().find(|(known, _)| known == name).map(|(_, value)| value.as_str())
    }

    /// Sets a property, or the sort if `name` is `cvarsort`.
    pub(super) fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        match upper(name) {
            name if name == "CVARSORT" && self.sort.is_none() => self.sort = Some(lower(value)),
            name if name == "CVARSORT" || self.property(&name).is_some() => {
                return Err(format!("one node has `{name}` twice"));
            }
            _ if self.properties.len() == MAX_FEATURES => {
                return Err(format!("one node has more than {MAX_FEATURES} properties"));
            }
            name => self.properties.push((name, lower(value))),
        }
        Ok(())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    /// `MOD` on a link that only says that two nodes share a scope.
    pub role: Label,
    pub post: Post,
}

/// How the scopes of a link's two ends relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Post {
    Eq,
    Neq,
    H,
    Heq,
}

impl Post {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Eq => "EQ",
            Self::Neq => "NEQ",
            Self::H => "H",
            Self::Heq => "HEQ",
        }
    }

    pub(super) fn named(name: &str) -> Result<Self, String> {
        let mut all = [Self::Eq, Self::Neq, Self::H, Self::Heq].into_iter();
        all.find(|post| post.as_str().eq_ignore_ascii_case(name))
            .ok_or_else(|| format!("`{name}` is not EQ, NEQ, H or HEQ"))
    }
}

/// Why a graph cannot be read as a DMRS.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the graph is not a DMRS: {0}")]
pub struct NotDmrs(String);

/// Why a format cannot hold a DMRS.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unwritable {
    #[error("it has no form for a graph without nodes")]
    Empty,
    #[error("the graph would be nested more than {MAX_DEPTH} deep")]
    TooDeep,
    #[error("`{0}` cannot be the name of a role or a property")]
    Name(Label),
}

impl Dmrs {
    /// Node `i` becomes graph node `i`, and the top is the external node. Ids, anchors and surface
    /// strings are left out. With `n` nodes, the edges are, in order:
    ///
    /// 1. edge `i`: the predicate of node `i`;
    /// 2. edge `n + j`: link `j`, labelled like `ARG1/NEQ`;
    /// 3. node by node, its [`attribute`]s: `:carg "Kim"`, `:cvarsort x`, properties like
    ///    `:NUM sg`, and `:index +` on the index.
    pub fn to_graph(&self) -> Graph {
        let mut graph = Graph::with_nodes(self.nodes.len());
        for (at, node) in (0..).zip(&self.nodes) {
            graph.add_edge(node.predicate.clone(), [at]);
        }
        for link in &self.links {
            let label = format_smolstr!("{}/{}", link.role, link.post.as_str());
            graph.add_edge(label, [link.from as u32, link.to as u32]);
        }
        for (at, node) in (0..).zip(&self.nodes) {
            let carg = node.carg.iter().map(|carg| attribute("carg", &quote(carg)));
            let sort = node.sort.iter().map(|sort| attribute("cvarsort", sort));
            let properties = node.properties.iter().map(|(name, value)| attribute(name, value));
            let index = (self.index == Some(at as usize)).then(|| attribute("index", "+"));
            for label in carg.chain(sort).chain(properties).chain(index) {
                graph.add_edge(label, [at]);
            }
        }
        graph.set_externals(self.top.map(|top| top as u32));
        graph
    }

    /// Undoes [`Dmrs::to_graph`], whatever the order of the edges.
    pub fn from_graph(graph: &Graph) -> Result<Self, NotDmrs> {
        let nodes = graph.nodes().map(|at| Node { id: FIRST_ID + at, ..Node::default() }).collect();
        let mut dmrs = Self { top: graph.top().map(|top| top as usize), nodes, ..Self::default() };
        for edge in graph.edges() {
            match edge.nodes[..] {
                [node] => dmrs.add_label(node as usize, &edge.label),
                [from, to] => dmrs.add_link(from as usize, to as usize, &edge.label),
                _ => Err(format!("`{}` joins more than two nodes", edge.label)),
            }
            .map_err(NotDmrs)?;
        }
        if dmrs.nodes.iter().any(|node| normal_predicate(&node.predicate).is_none()) {
            return Err(NotDmrs("a node has no predicate".into()));
        }
        Ok(dmrs)
    }

    fn add_label(&mut self, at: usize, label: &Label) -> Result<(), String> {
        let node = &mut self.nodes[at];
        match split_attribute(label) {
            Some(("carg", value)) => node.carg = Some(unquote(value).into()),
            Some(("index", _)) => self.index = Some(at),
            Some((name, value)) => node.set(name, value)?,
            None if node.predicate.is_empty() => node.predicate = label.clone(),
            None => return Err(format!("one node is both `{}` and `{label}`", node.predicate)),
        }
        Ok(())
    }

    fn add_link(&mut self, from: usize, to: usize, label: &str) -> Result<(), String> {
        let (role, post) =
            label.rsplit_once('/').ok_or_else(|| format!("`{label}` is not like `ARG1/NEQ`"))?;
        self.links.push(Link { from, to, role: upper(role), post: Post::named(post)? });
        Ok(())
    }

    /// PENMAN and XML cannot quote the name of a role or a property, so it must be plain.
    pub(super) fn check_names(&self) -> Result<(), Unwritable> {
        let is_plain = |name: &str| {
            name.starts_with(char::is_uppercase)
                && name.chars().all(|c| c.is_alphanumeric() || "-._".contains(c))
                && !matches!(name, "CARG" | "LNK")
        };
        let properties = self.nodes.iter().flat_map(|node| &node.properties).map(|(name, _)| name);
        let mut names = properties.chain(self.links.iter().map(|link| &link.role));
        names
            .find(|name| !is_plain(name))
            .map_or(Ok(()), |name| Err(Unwritable::Name(name.clone())))
    }

    /// For readers, which first put ids where indices belong: turns them into indices.
    ///
    /// Older files mark the top by a link from node 0, and leave out the role `MOD`.
    pub(super) fn resolve_ids(mut self) -> Result<Self, String> {
        let mut indices = FxHashMap::default();
        for (index, node) in self.nodes.iter().enumerate() {
            if indices.insert(node.id as usize, index).is_some() {
                return Err(format!("two nodes have the id {}", node.id));
            }
        }
        if !indices.contains_key(&0) {
            let marks = self.links.extract_if(.., |link| link.from == 0).last();
            self.top = self.top.or(marks.map(|link| link.to));
        }
        for link in self.links.iter_mut().filter(|link| matches!(&*link.role, "" | "NIL")) {
            link.role = "MOD".into();
        }
        let ends = self.links.iter_mut().flat_map(|link| [&mut link.from, &mut link.to]);
        for id in ends.chain(&mut self.top).chain(&mut self.index) {
            *id = *indices.get(id).ok_or_else(|| format!("no node has the id {id}"))?;
        }
        Ok(self)
    }
}
