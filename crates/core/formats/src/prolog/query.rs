//! The structure of a query, and its text.

use std::fmt;

use rustc_hash::FxHashMap;
use semtrans_graph::Label;

use crate::scanner::single_quoted;

pub type Variable = usize;

/// The relations between a thing and a number.
pub const MEASURES: [&str; 6] = ["area", "density", "elevation", "len", "population", "size"];

#[derive(Clone, Debug)]
pub struct Query {
    pub answer: Variable,
    pub goals: Vec<Goal>,
}

#[derive(Clone, Debug)]
pub enum Goal {
    Property(Label, Variable),
    Relation(Label, Variable, Variable),
    Const(Variable, Constant),
    Scope(Operator, Vec<Goal>),
}

#[derive(Clone, Debug)]
pub enum Constant {
    /// A functor such as `stateid`, and its argument.
    Name(Label, String),
    /// A city and its state, of which one may be `_`.
    City(Option<String>, Option<String>),
    /// A number or an atom.
    Literal(String),
}

#[derive(Clone, Debug)]
pub enum Operator {
    Not,
    Superlative { name: Label, ranked: Variable },
    Aggregate { name: Label, over: Variable, result: Variable },
    Most { name: Label, ranked: Variable, counted: Variable },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperatorKind {
    Not,
    Superlative,
    Aggregate,
    Most,
}

impl OperatorKind {
    pub fn of(name: &str) -> Option<Self> {
        Some(match name {
            "not" => Self::Not,
            "largest" | "smallest" | "highest" | "lowest" | "longest" | "shortest" => {
                Self::Superlative
            }
            "count" | "sum" => Self::Aggregate,
            "most" | "fewest" => Self::Most,
            _ => return None,
        })
    }
}

impl Goal {
    /// The other argument, if this is a relation on `variable`.
    pub fn related_to(&self, variable: Variable) -> Option<Variable> {
        match *self {
            Self::Relation(_, first, other) if first == variable => Some(other),
            Self::Relation(_, other, second) if second == variable => Some(other),
            _ => None,
        }
    }

    /// Calls `visit` on each mention of a variable, in written order.
    pub fn each_variable(&self, visit: &mut impl FnMut(Variable)) {
        match self {
            Self::Property(_, variable) | Self::Const(variable, _) => visit(*variable),
            Self::Relation(_, first, second) => [*first, *second].into_iter().for_each(visit),
            Self::Scope(operator, goals) => {
                let (before, after) = operator.arguments();
                before.into_iter().for_each(&mut *visit);
                goals.iter().for_each(|goal| goal.each_variable(visit));
                after.into_iter().for_each(visit);
            }
        }
    }
}

impl Operator {
    pub fn name(&self) -> &str {
        match self {
            Self::Not => "not",
            Self::Superlative { name, .. }
            | Self::Aggregate { name, .. }
            | Self::Most { name, .. } => name,
        }
    }

    /// The variables that are written before and after the goals.
    pub fn arguments(&self) -> (Vec<Variable>, Option<Variable>) {
        match *self {
            Self::Not => (vec![], None),
            Self::Superlative { ranked, .. } => (vec![ranked], None),
            Self::Aggregate { over, result, .. } => (vec![over], Some(result)),
            Self::Most { ranked, counted, .. } => (vec![ranked, counted], None),
        }
    }
}

impl Query {
    /// How often each variable is mentioned.
    pub fn mentions(&self) -> FxHashMap<Variable, usize> {
        let mut mentions = FxHashMap::from_iter([(self.answer, 1)]);
        for goal in &self.goals {
            goal.each_variable(&mut |variable| *mentions.entry(variable).or_default() += 1);
        }
        mentions
    }
}

/// Whether a predicate or functor can have this name.
pub fn is_plain_atom(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_lowercase())
        && text.chars().all(|character| character.is_ascii_alphanumeric() || character == '_')
}

pub fn is_number(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let mut parts = unsigned.splitn(2, '.');
    parts.all(|digits| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()))
}

pub fn atom(text: &str) -> String {
    if is_plain_atom(text) { text.to_owned() } else { single_quoted(text) }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let or_blank = |name: &Option<String>| name.as_deref().map_or("_".into(), atom);
        match self {
            Self::Name(functor, name) => write!(f, "{functor}({})", atom(name)),
            Self::City(city, state) => write!(f, "cityid({},{})", or_blank(city), or_blank(state)),
            Self::Literal(text) if is_number(text) => f.write_str(text),
            Self::Literal(text) => f.write_str(&atom(text)),
        }
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printer = Printer { mentions: self.mentions(), ..Printer::default() };
        let answer = printer.variable(self.answer);
        write!(f, "answer({answer},{})", printer.conjunction(&self.goals, false))
    }
}

#[derive(Default)]
struct Printer {
    mentions: FxHashMap<Variable, usize>,
    names: FxHashMap<Variable, String>,
    letters_used: usize,
}

impl Printer {
    fn variable(&mut self, variable: Variable) -> String {
        let name = self.names.entry(variable).or_insert_with(|| {
            let (round, letter) = (self.letters_used / 26, b'A' + (self.letters_used % 26) as u8);
            self.letters_used += 1;
            let number = if round == 0 { String::new() } else { round.to_string() };
            format!("{}{number}", char::from(letter))
        });
        name.clone()
    }

    fn conjunction(&mut self, goals: &[Goal], always_bracketed: bool) -> String {
        // A literal that one relation uses stands in its place: `elevation(A,0)`.
        let mut shown: Vec<&Goal> = Vec::new();
        for goal in goals {
            match (shown.last(), goal) {
                (
                    Some(Goal::Relation(_, a, b)),
                    Goal::Const(variable, value @ Constant::Literal(_)),
                ) if self.mentions[variable] == 2 && [a, b].contains(&variable) => {
                    self.names.insert(*variable, value.to_string());
                }
                _ => shown.push(goal),
            }
        }
        let texts: Vec<String> = shown.iter().map(|goal| self.goal(goal)).collect();
        match &texts[..] {
            [] => "true".into(),
            [only] if !always_bracketed => only.clone(),
            _ => format!("({})", texts.join(",")),
        }
    }

    fn goal(&mut self, goal: &Goal) -> String {
        match goal {
            Goal::Property(name, variable) => format!("{name}({})", self.variable(*variable)),
            Goal::Relation(name, a, b) => {
                format!("{name}({},{})", self.variable(*a), self.variable(*b))
            }
            Goal::Const(variable, value) => format!("const({},{value})", self.variable(*variable)),
            Goal::Scope(operator, goals) => {
                let (before, after) = operator.arguments();
                let mut arguments: Vec<_> = before.into_iter().map(|v| self.variable(v)).collect();
                arguments.push(self.conjunction(goals, matches!(operator, Operator::Not)));
                arguments.extend(after.map(|variable| self.variable(variable)));
                format!("{}({})", operator.name(), arguments.join(","))
            }
        }
    }
}
