//! From a graph to its query, whatever the order of the edges.

use semtrans_graph::{Edge, Graph, Label, MAX_DEPTH, Node, split_attribute, unquote};

use super::encode::{LITERAL, ZERO, runs_backwards};
use super::query::is_plain_atom;
use super::syntax::is_predicate;
use super::{ALL, ALL_OF, AND, ANSWER, ANY, ROOT};
use super::{Constant, Goal, MEASURES, Operator, OperatorKind, Query, Variable};
use crate::gqn::{CITY, CITY_STATE};
use crate::scanner::too_deep;

type Decoded<T> = Result<T, String>;

impl Query {
    pub fn from_graph(graph: &Graph) -> Decoded<Self> {
        let mut decoder = Decoder::new(graph)?;
        let entry =
            decoder.answer_node().ok_or("it does not start with :root, :all and :answer")?;
        decoder.visit(entry, 0, 0)?;
        if decoder.visited.iter().zip(&decoder.outgoing).any(|(seen, out)| !seen && !out.is_empty())
        {
            return Err("part of it does not hang from the top".into());
        }
        if decoder.scopes.len() != decoder.markers.iter().flatten().count() {
            return Err("an operator has no scope, or two".into());
        }
        Ok(Self { answer: decoder.variable(entry), goals: decoder.take_goals(0) })
    }
}

/// The gqn files spell this edge in two ways.
fn is_exit(edge: &Edge) -> bool {
    edge.label == ALL_OF || edge.label == "all_of"
}

/// A goal, or the number of a scope whose goals are still being found.
enum Entry {
    Goal(Goal),
    Scope(Operator, usize),
}

struct Decoder<'a> {
    graph: &'a Graph,
    outgoing: Vec<Vec<&'a Edge>>,
    incoming: Vec<Vec<&'a Edge>>,
    /// For each node, its edge that names an operator or the answer.
    markers: Vec<Option<&'a Label>>,
    /// A union-find forest over the nodes that stand for one variable.
    same_as: Vec<Node>,
    visited: Vec<bool>,
    /// For each scope, the one around it and its goals.
    scopes: Vec<(Option<usize>, Vec<Entry>)>,
}

impl<'a> Decoder<'a> {
    fn new(graph: &'a Graph) -> Decoded<Self> {
        let count = graph.node_count();
        let mut decoder = Self {
            graph,
            outgoing: vec![Vec::new(); count],
            incoming: vec![Vec::new(); count],
            markers: vec![None; count],
            same_as: graph.nodes().collect(),
            visited: vec![false; count],
            scopes: vec![(None, Vec::new())],
        };
        for edge in graph.edges() {
            let source = edge.source() as usize;
            decoder.outgoing[source].push(edge);
            edge.targets().iter().for_each(|&node| decoder.incoming[node as usize].push(edge));
            let is_marker = edge.label == ANSWER || OperatorKind::of(&edge.label).is_some();
            if is_marker && let Some(other) = decoder.markers[source].replace(&edge.label) {
                return Err(format!("a node has both :{other} and :{}", edge.label));
            }
        }
        for edge in graph.edges() {
            let &[source, target] = &edge.nodes[..] else { continue };
            let is_aggregate = decoder.kind(target) == Some(OperatorKind::Aggregate);
            if is_exit(edge) || (edge.label == ALL && !is_aggregate && !decoder.is_bound(target)) {
                let (source, target) = (decoder.variable(source), decoder.variable(target));
                decoder.same_as[target] = source as Node;
            }
        }
        Ok(decoder)
    }

    fn answer_node(&mut self) -> Option<Node> {
        let &[mut node] = self.graph.externals() else { return None };
        for label in [ROOT, ALL] {
            let &[edge] = &self.outgoing[node as usize][..] else { return None };
            self.visited[node as usize] = true;
            node = *edge.targets().first().filter(|_| edge.label == label)?;
        }
        (self.markers[node as usize]? == ANSWER).then_some(node)
    }

    fn variable(&mut self, node: Node) -> Variable {
        let mut node = node as usize;
        while self.same_as[node] as usize != node {
            self.same_as[node] = self.same_as[self.same_as[node] as usize];
            node = self.same_as[node] as usize;
        }
        node
    }

    fn kind(&self, node: Node) -> Option<OperatorKind> {
        OperatorKind::of(self.markers[node as usize]?)
    }

    /// Whether the node bears the operator of a scope that is entered by another variable.
    fn is_bound(&self, node: Node) -> bool {
        match self.kind(node) {
            Some(OperatorKind::Superlative) => {
                self.outgoing[node as usize].iter().any(|edge| is_exit(edge))
                    || self.incoming[node as usize].iter().all(|edge| edge.label != ALL)
            }
            kind => kind == Some(OperatorKind::Most),
        }
    }

    /// The entry of the scope whose operator a bound node bears.
    fn owner(&self, bound: Node) -> Option<Node> {
        let incoming = self.incoming[bound as usize].iter();
        let incoming = incoming.filter(|edge| edge.source() != bound && !is_exit(edge));
        incoming.min_by_key(|edge| edge.label != ALL).map(|edge| edge.source())
    }

    fn is_leaf(&self, node: Node) -> bool {
        self.outgoing[node as usize].is_empty() && self.incoming[node as usize].len() == 1
    }

    /// Adds the goal of the operator that `marked` bears, and gives its scope.
    fn open(&mut self, outer: usize, from: Node, marked: Node) -> Decoded<usize> {
        let name = self.markers[marked as usize].cloned().unwrap_or_default();
        let (from, marked) = (self.variable(from), self.variable(marked));
        let operator = match OperatorKind::of(&name).ok_or("it has a second :answer")? {
            OperatorKind::Not => Operator::Not,
            OperatorKind::Superlative => Operator::Superlative { name, ranked: marked },
            OperatorKind::Aggregate => Operator::Aggregate { name, over: marked, result: from },
            OperatorKind::Most if from == marked => return Err(format!("{name} has one variable")),
            OperatorKind::Most => Operator::Most { name, ranked: from, counted: marked },
        };
        let scope = self.scopes.len();
        self.scopes.push((Some(outer), Vec::new()));
        self.scopes[outer].1.push(Entry::Scope(operator, scope));
        Ok(scope)
    }

    /// Finds the goals at `node`, which lies in the scope `outer`.
    fn visit(&mut self, node: Node, outer: usize, depth: usize) -> Decoded<()> {
        if std::mem::replace(&mut self.visited[node as usize], true) {
            return Ok(());
        }
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        let mut edges = self.outgoing[node as usize].clone();
        edges.sort_by_cached_key(|edge| (self.rank(edge), &edge.label));
        let mut bound: Vec<Node> = (edges.iter().flat_map(|edge| edge.targets()).copied())
            .filter(|&target| self.is_bound(target) && self.owner(target) == Some(node))
            .collect();
        bound.sort_unstable();
        bound.dedup();
        let scope = match bound[..] {
            [] => outer,
            [marked] => self.open(outer, node, marked)?,
            _ => return Err("two superlatives rank one node in no order".into()),
        };
        for edge in edges {
            match *edge.targets() {
                [] => self.add_constant(edge, scope)?,
                [target] if is_exit(edge) => {
                    let around = self.scopes[outer].0.ok_or(":all-of leads out of no scope")?;
                    self.visit(target, around, depth + 1)?;
                }
                [target] => self.follow(edge, target, scope, depth + 1)?,
                _ => return Err(format!("'{}' joins more than two nodes", edge.label)),
            }
        }
        Ok(())
    }

    fn follow(&mut self, edge: &Edge, target: Node, scope: usize, depth: usize) -> Decoded<()> {
        let (source, label) = (edge.source(), edge.label.as_str());
        let is_marked = self.markers[target as usize].is_some();
        match label {
            ALL if self.is_bound(target) => return Ok(()),
            ALL if is_marked => {
                let inner = self.open(scope, source, target)?;
                return self.visit(target, inner, depth);
            }
            ALL | AND => return self.visit(target, scope, depth),
            _ if label == ANY || self.markers[source as usize] == Some(&edge.label) => {
                return Ok(());
            }
            _ => {}
        }
        let (name, inverted) =
            label.strip_suffix("-of").map_or((label, false), |name| (name, true));
        if !is_predicate(name) {
            return Err(format!("'{label}' is no predicate"));
        }
        let (here, there) = (self.variable(source), self.variable(target));
        let goal = match inverted {
            false if self.is_leaf(target) => Goal::Property(name.into(), here),
            _ if inverted == runs_backwards(name) => Goal::Relation(name.into(), here, there),
            _ => Goal::Relation(name.into(), there, here),
        };
        // GeoQuery names a river before it says what the river runs through.
        if label == "traverse-of" {
            self.visit(target, scope, depth)?;
        }
        self.scopes[scope].1.push(Entry::Goal(goal));
        self.visit(target, scope, depth)
    }

    fn add_constant(&mut self, edge: &Edge, scope: usize) -> Decoded<()> {
        let (role, value) = split_attribute(&edge.label)
            .filter(|(role, value)| is_plain_atom(role) && !value.contains(['\n', '\r']))
            .ok_or_else(|| format!("a query has no place for the concept '{}'", edge.label))?;
        let (variable, name) = (self.variable(edge.source()), unquote(value));
        let goals = &mut self.scopes[scope].1;
        let constant = match (role, goals.last_mut()) {
            (CITY_STATE, Some(Entry::Goal(Goal::Const(city, Constant::City(_, state @ None)))))
                if *city == variable =>
            {
                *state = Some(name);
                let is_city = |edge: &&&Edge| edge.label.starts_with(":cityid_");
                if self.outgoing[edge.source() as usize].iter().filter(is_city).count() > 2 {
                    return Err("it is unclear which city lies in which state".into());
                }
                return Ok(());
            }
            (CITY_STATE, _) => Constant::City(None, Some(name)),
            (CITY | "cityid", _) => Constant::City(Some(name), None),
            (LITERAL, _) => Constant::Literal(name),
            _ if (role, name.as_str()) == ZERO => Constant::Literal("0".into()),
            _ => Constant::Name(role.into(), name),
        };
        goals.push(Entry::Goal(Goal::Const(variable, constant)));
        Ok(())
    }

    /// Where GeoQuery tends to put a goal among those of one variable. Negation comes late, since
    /// Prolog needs its variables bound by then.
    fn rank(&self, edge: &Edge) -> u8 {
        let label = edge.label.as_str();
        let Some(&target) = edge.targets().first() else {
            return if label.starts_with(":riverid ") { 1 } else { 5 };
        };
        match label {
            _ if is_exit(edge) => 11,
            ALL if self.kind(target) == Some(OperatorKind::Not) => 10,
            ALL | AND => 9,
            "major" => 2,
            "capital" if self.is_leaf(target) => 3,
            _ if self.is_leaf(target) => 4,
            _ if label.strip_suffix("-of").is_some_and(|name| MEASURES.contains(&name)) => 8,
            "loc" => 6,
            _ => 7,
        }
    }

    fn take_goals(&mut self, scope: usize) -> Vec<Goal> {
        let entries = std::mem::take(&mut self.scopes[scope].1).into_iter();
        let goal = |entry| match entry {
            Entry::Goal(goal) => goal,
            Entry::Scope(operator, inner) => Goal::Scope(operator, self.take_goals(inner)),
        };
        entries.map(goal).collect()
    }
}
