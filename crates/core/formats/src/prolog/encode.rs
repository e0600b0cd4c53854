//! From a query to its graph: a walk from the answer variable, breadth first.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use semtrans_graph::{Graph, Node, attribute, quote};
use smol_str::format_smolstr;

use super::draft::Draft;
use super::{ALL, ALL_OF, AND, ANSWER, ANY, ROOT};
use super::{Constant, Goal, MEASURES, Operator, OperatorKind, Query, Variable};
use crate::gqn::{CITY, CITY_STATE};

/// The role of a number or atom as a constant.
pub const LITERAL: &str = "literal";
/// The role and name that the gqn files give the number 0.
pub const ZERO: (&str, &str) = ("elevationid", "sea level");

/// Whether the relation's edge runs from its second argument to its first, as in the gqn files.
pub fn runs_backwards(relation: &str) -> bool {
    MEASURES.contains(&relation) || ["capital", "high_point", "low_point"].contains(&relation)
}

impl Query {
    pub fn to_graph(&self) -> Graph {
        let mut encoder = Encoder { mentions: self.mentions(), ..Encoder::default() };
        let (top, holder) = (encoder.draft.add_node(), encoder.draft.add_node());
        encoder.draft.add_edge(top, ROOT, holder);
        let entry = encoder.enter(None, &self.goals, self.answer);
        encoder.draft.add_edge(holder, ALL, entry);
        encoder.draft.add_leaf(entry, ANSWER);
        encoder.walk();
        (0..encoder.scopes.len()).for_each(|scope| encoder.mark(scope));
        for object in encoder.objects {
            if encoder.draft.is_leaf(object) {
                encoder.draft.add_leaf(object, ANY);
            }
        }
        encoder.draft.into_graph(top)
    }
}

struct Scope<'a> {
    /// The enclosing scope, the node there that leads in, and the operator.
    outside: Option<(usize, Node, &'a Operator)>,
    entry: Variable,
    /// The goals that no edge stands for yet.
    goals: Vec<Option<&'a Goal>>,
    /// The goals that may hang from each variable.
    anchored: FxHashMap<Variable, Vec<usize>>,
    /// How often each variable is mentioned inside.
    mentions: FxHashMap<Variable, usize>,
}

#[derive(Default)]
struct Encoder<'a> {
    mentions: FxHashMap<Variable, usize>,
    scopes: Vec<Scope<'a>>,
    nodes: FxHashMap<(Variable, usize), Node>,
    unvisited: VecDeque<(Variable, usize)>,
    draft: Draft,
    /// The variable at the far end of each relation that was not inverted.
    objects: Vec<Node>,
}

/// The variables from which the edge for a goal may start.
fn anchors(goal: &Goal) -> Vec<Variable> {
    match goal {
        Goal::Scope(Operator::Aggregate { result, .. }, _) => vec![*result],
        Goal::Scope(Operator::Most { ranked, .. }, _) => vec![*ranked],
        _ => {
            let mut variables = Vec::new();
            goal.each_variable(&mut |variable| variables.push(variable));
            variables
        }
    }
}

impl<'a> Encoder<'a> {
    fn node(&mut self, variable: Variable, scope: usize) -> Node {
        if !self.nodes.contains_key(&(variable, scope)) {
            let node = self.draft.add_node();
            self.nodes.insert((variable, scope), node);
            self.unvisited.push_back((variable, scope));
        }
        self.nodes[&(variable, scope)]
    }

    /// Opens a scope, and gives the node of the variable by which it is entered.
    fn enter(
        &mut self,
        outside: Option<(usize, Node, &'a Operator)>,
        goals: &'a [Goal],
        entry: Variable,
    ) -> Node {
        let mut anchored: FxHashMap<Variable, Vec<usize>> = FxHashMap::default();
        let mut mentions = FxHashMap::default();
        let mut count = |variable| *mentions.entry(variable).or_default() += 1;
        outside.iter().flat_map(|(_, _, operator)| operator.arguments().0).for_each(&mut count);
        for (index, goal) in goals.iter().enumerate() {
            goal.each_variable(&mut count);
            anchors(goal).into_iter().for_each(|v| anchored.entry(v).or_default().push(index));
        }
        let goals = goals.iter().map(Some).collect();
        self.scopes.push(Scope { outside, entry, goals, anchored, mentions });
        self.node(entry, self.scopes.len() - 1)
    }

    /// Visits all that can be reached, and ties each goal that cannot to its scope's entry.
    fn walk(&mut self) {
        let mut scope = 0;
        while let Some(open) = self.scopes.get(scope) {
            let (entry, goal_count) = (open.entry, open.goals.len());
            let own = open.outside.map_or(Vec::new(), |(_, _, operator)| operator.arguments().0);
            for index in 0..goal_count {
                self.visit_all();
                let Some(goal) = self.scopes[scope].goals[index] else { continue };
                match anchors(goal).first() {
                    Some(&variable) => self.tie(entry, variable, scope),
                    None => self.add_goal(index, entry, scope),
                }
            }
            own.into_iter().for_each(|variable| self.tie(entry, variable, scope));
            scope += 1;
        }
    }

    fn tie(&mut self, entry: Variable, variable: Variable, scope: usize) {
        self.visit_all();
        if !self.nodes.contains_key(&(variable, scope)) {
            let (source, target) = (self.node(entry, scope), self.node(variable, scope));
            self.draft.add_edge(source, AND, target);
            self.visit_all();
        }
    }

    fn visit_all(&mut self) {
        while let Some((variable, scope)) = self.unvisited.pop_front() {
            for index in self.scopes[scope].anchored.remove(&variable).unwrap_or_default() {
                self.add_goal(index, variable, scope);
            }
            if let Some(parent) = self.shared_with(variable, scope) {
                let (inner, outer) = (self.node(variable, scope), self.node(variable, parent));
                self.draft.add_edge(inner, ALL_OF, outer);
            }
        }
    }

    /// The enclosing scope, if the variable needs an `:all-of` edge to it.
    fn shared_with(&self, variable: Variable, scope: usize) -> Option<usize> {
        let Scope { outside, entry, mentions, .. } = &self.scopes[scope];
        let (parent, _, operator) = (*outside)?;
        let is_shared = mentions.get(&variable) != self.mentions.get(&variable);
        let needs_edge = match *operator {
            Operator::Aggregate { .. } => is_shared,
            _ if variable == *entry => false,
            Operator::Superlative { ranked, .. } => is_shared || variable == ranked,
            _ => is_shared,
        };
        needs_edge.then_some(parent)
    }

    fn add_goal(&mut self, index: usize, variable: Variable, scope: usize) {
        let Some(goal) = self.scopes[scope].goals[index].take() else { return };
        let source = self.node(variable, scope);
        match goal {
            Goal::Property(name, _) => self.draft.add_leaf(source, name),
            Goal::Const(_, constant) => self.add_constant(source, constant),
            &Goal::Relation(ref name, first, second) => {
                let (from, to) =
                    if runs_backwards(name) { (second, first) } else { (first, second) };
                let target = self.node(if from == variable { to } else { from }, scope);
                if from == variable {
                    self.objects.push(target);
                    self.draft.add_edge(source, name, target);
                } else {
                    self.draft.add_edge(source, &format_smolstr!("{name}-of"), target);
                }
            }
            Goal::Scope(operator, goals) => {
                let entry = match *operator {
                    Operator::Aggregate { over, .. } => over,
                    _ => variable,
                };
                let target = self.enter(Some((scope, source, operator)), goals, entry);
                self.draft.add_edge(source, ALL, target);
            }
        }
    }

    fn add_constant(&mut self, node: Node, constant: &Constant) {
        let names = match constant {
            Constant::Name(functor, name) => vec![(functor.as_str(), name.as_str())],
            Constant::Literal(text) if text == "0" => vec![ZERO],
            Constant::Literal(text) => vec![(LITERAL, text.as_str())],
            Constant::City(city, state) => [(CITY, city), (CITY_STATE, state)]
                .into_iter()
                .filter_map(|(role, name)| Some((role, name.as_deref()?)))
                .collect(),
        };
        for (role, name) in names {
            self.draft.add_constant(node, attribute(role, &quote(name)));
        }
    }

    /// Puts a scope's operator on its variable. Enclosing scopes must be marked first.
    fn mark(&mut self, scope: usize) {
        let Scope { outside: Some((_, outer, operator)), entry, .. } = self.scopes[scope] else {
            return;
        };
        let variable = operator.arguments().0.last().copied().unwrap_or(entry);
        let (owner, marked) = (self.node(entry, scope), self.node(variable, scope));
        self.draft.add_leaf(marked, operator.name());
        if owner == marked {
            return;
        }
        if matches!(operator, Operator::Most { .. }) || !self.draft.is_only_source(owner, marked) {
            self.draft.add_edge(owner, ALL, marked);
        }
        // A bound scope needs no node of its own if its variable has no other goals.
        let is_goal =
            |label: &&str| ![ANSWER, ALL_OF].contains(label) && OperatorKind::of(label).is_none();
        if self.draft.labels(outer).filter(is_goal).count() == 1 {
            self.draft.merge_upwards(owner);
        }
    }
}
