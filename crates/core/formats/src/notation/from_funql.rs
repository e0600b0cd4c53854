//! From a FunQL term to a query. A term denotes a set, and becomes the goals on its variable.

use semtrans_graph::Label;

use crate::funql::{NAME_FUNCTORS, Term};
use crate::prolog::{self, Constant, Goal, Operator, OperatorKind, Query, Variable};

/// The relations that FunQL writes without `_1` or `_2`, and the argument that their term fills.
pub const UNNUMBERED: [(&str, u8); 3] = [("len", 1), ("size", 1), ("longer", 2)];

pub fn query(term: &Term) -> Result<Query, String> {
    let Some(("answer", [answer])) = term.as_call() else {
        return Err("it is not of the form answer(...)".into());
    };
    Ok(Query { answer: 0, goals: Translator { last_variable: 0 }.goals(answer, 0)? })
}

/// The relation that a functor names, and the argument that its term fills.
fn relation(functor: &str) -> Option<(&str, u8)> {
    let numbered = |suffix, place| Some((functor.strip_suffix(suffix)?, place));
    (numbered("_1", 1).or(numbered("_2", 2)))
        .or(UNNUMBERED.into_iter().find(|(name, _)| *name == functor))
}

fn predicate(name: &str) -> Result<Label, String> {
    if prolog::is_predicate(name) {
        Ok(name.into())
    } else {
        Err(format!("'{name}' is no predicate"))
    }
}

struct Translator {
    last_variable: Variable,
}

impl Translator {
    fn fresh(&mut self) -> Variable {
        self.last_variable += 1;
        self.last_variable
    }

    fn goals(&mut self, term: &Term, variable: Variable) -> Result<Vec<Goal>, String> {
        let (functor, arguments) = term.as_call().ok_or("a name stands without its functor")?;
        let constant = |constant| Ok(vec![Goal::Const(variable, constant)]);
        match (functor, arguments) {
            ("all", []) => Ok(Vec::new()),
            (_, []) => constant(Constant::Literal(functor.to_owned())),
            ("cityid", [Term::Name(city)]) => constant(Constant::City(Some(city.clone()), None)),
            ("cityid", [city, Term::Name(state)]) => {
                let city = match city {
                    Term::Name(city) => Some(city.clone()),
                    _ if city.is_blank() => None,
                    _ => return Err("cityid takes names".into()),
                };
                constant(Constant::City(city, Some(state.clone())))
            }
            (_, [Term::Name(name)]) => constant(Constant::Name(predicate(functor)?, name.clone())),
            _ if NAME_FUNCTORS.contains(&functor) => Err(format!("{functor} takes a name")),
            ("each", [set]) => self.goals(set, variable),
            ("intersection" | "exclude", [first, second]) => {
                let (mut goals, more) =
                    (self.goals(first, variable)?, self.goals(second, variable)?);
                match functor {
                    "exclude" => goals.push(Goal::Scope(Operator::Not, more)),
                    _ => goals.extend(more),
                }
                Ok(goals)
            }
            (_, [set]) => self.apply(functor, set, variable),
            _ => Err(format!("'{functor}' with {} arguments has no counterpart", arguments.len())),
        }
    }

    fn apply(
        &mut self,
        functor: &str,
        set: &Term,
        variable: Variable,
    ) -> Result<Vec<Goal>, String> {
        let (name, other) = (Label::from(functor), self.fresh());
        let (operator, goals) = match OperatorKind::of(functor) {
            Some(OperatorKind::Superlative) => {
                (Operator::Superlative { name, ranked: variable }, self.goals(set, variable)?)
            }
            Some(OperatorKind::Aggregate) => (
                Operator::Aggregate { name, over: other, result: variable },
                self.goals(set, other)?,
            ),
            Some(OperatorKind::Most) => {
                let goals = self.goals(set, variable)?;
                let counted = goals.iter().find_map(|goal| goal.related_to(variable));
                let counted = counted.ok_or(format!("{functor} has no relation to count"))?;
                (Operator::Most { name, ranked: variable, counted }, goals)
            }
            _ if functor == "largest_one" || functor == "smallest_one" => {
                let name = functor.trim_end_matches("_one").into();
                (
                    Operator::Superlative { name, ranked: other },
                    self.measured(set, variable, other)?,
                )
            }
            _ => return self.filter_or_relation(functor, set, variable, other),
        };
        Ok(vec![Goal::Scope(operator, goals)])
    }

    /// The goals of `area_1(set)` where the members of the set are wanted, not their areas.
    fn measured(
        &mut self,
        term: &Term,
        thing: Variable,
        value: Variable,
    ) -> Result<Vec<Goal>, String> {
        let unfit = "largest_one and smallest_one take a measure, such as area_1(...)";
        let Some((functor, [set])) = term.as_call() else { return Err(unfit.into()) };
        let Some((measure, 1)) = relation(functor) else { return Err(unfit.into()) };
        let mut goals = self.goals(set, thing)?;
        goals.push(Goal::Relation(predicate(measure)?, thing, value));
        Ok(goals)
    }

    fn filter_or_relation(
        &mut self,
        functor: &str,
        set: &Term,
        variable: Variable,
        other: Variable,
    ) -> Result<Vec<Goal>, String> {
        let (goal, member) = match relation(functor) {
            Some((name, 1)) => (Goal::Relation(predicate(name)?, other, variable), other),
            Some((name, _)) => (Goal::Relation(predicate(name)?, variable, other), other),
            None => (Goal::Property(predicate(functor)?, variable), variable),
        };
        let mut goals = self.goals(set, member)?;
        goals.insert(0, goal);
        Ok(goals)
    }
}
