//! From a query to a FunQL term. The caller checks that the term says the same.

use semtrans_graph::MAX_DEPTH;
use smol_str::format_smolstr;

use super::from_funql::UNNUMBERED;
use crate::funql::Term;
use crate::prolog::{Constant, Goal, Operator, Query, Variable};
use crate::scanner::too_deep;

pub fn term(query: &Query) -> Result<Term, String> {
    let size: usize = query.mentions().values().sum();
    if size > MAX_DEPTH {
        return Err(too_deep());
    }
    Ok(Term::call("answer", [set(query.answer, &mut query.goals.iter().collect())?]))
}

/// The term for the values of `variable`. Takes the goals that it uses out of `unused`.
fn set(variable: Variable, unused: &mut Vec<&Goal>) -> Result<Term, String> {
    let own: Vec<&Goal> = unused.extract_if(.., |goal| concerns(goal, variable)).collect();
    let (mut filters, mut sources, mut exclusions) = (Vec::new(), Vec::new(), Vec::new());
    for goal in own {
        match goal {
            Goal::Property(name, _) => filters.push(name),
            Goal::Const(_, constant) => sources.insert(0, entity(constant)),
            &Goal::Relation(ref name, first, second) => {
                let (place, other) = if first == variable { (2, second) } else { (1, first) };
                sources.push(related(name, place, set(other, unused)?));
            }
            Goal::Scope(Operator::Not, goals) => {
                exclusions.push(set(variable, &mut goals.iter().collect())?);
            }
            Goal::Scope(operator, goals) => sources.push(operation(operator, goals, variable)?),
        }
    }
    let mut sources = sources.into_iter().peekable();
    let mut first = sources.next().unwrap_or(Term::call("all", []));
    // "States that border Utah and border Idaho" filters the intersection as a whole.
    while let Some(like) = sources.next_if(|source| functor(source) == functor(&first)) {
        first = Term::call("intersection", [first, like]);
    }
    let filtered = filters.into_iter().rfold(first, |set, name| Term::call(name, [set]));
    let whole = sources.fold(filtered, |set, other| Term::call("intersection", [set, other]));
    Ok(exclusions.into_iter().fold(whole, |set, other| Term::call("exclude", [set, other])))
}

fn functor(term: &Term) -> Option<&str> {
    term.as_call().map(|(functor, _)| functor)
}

fn concerns(goal: &Goal, variable: Variable) -> bool {
    let mut found = false;
    goal.each_variable(&mut |mentioned| found |= mentioned == variable);
    found
}

fn entity(constant: &Constant) -> Term {
    let name = |name: &String| Term::Name(name.clone());
    match constant {
        Constant::Name(functor, text) => Term::call(functor, [name(text)]),
        Constant::Literal(text) => Term::call(text, []),
        Constant::City(city, state) => {
            let city = city.as_ref().map_or(Term::call("_", []), name);
            Term::call("cityid", [city].into_iter().chain(state.as_ref().map(name)))
        }
    }
}

fn related(relation: &str, place: u8, set: Term) -> Term {
    match UNNUMBERED.contains(&(relation, place)) {
        true => Term::call(relation, [set]),
        false => Term::call(&format_smolstr!("{relation}_{place}"), [set]),
    }
}

fn operation(operator: &Operator, goals: &[Goal], variable: Variable) -> Result<Term, String> {
    let mut unused: Vec<&Goal> = goals.iter().collect();
    let argument = match *operator {
        Operator::Superlative { ranked, .. } if ranked != variable => {
            let measure =
                unused.extract_if(.., |goal| goal.related_to(ranked) == Some(variable)).next();
            let Some(Goal::Relation(measure, ..)) = measure else {
                return Err(format!("{} ranks no measure of its own set", operator.name()));
            };
            let measured = related(measure, 1, set(variable, &mut unused)?);
            return Ok(Term::call(&format_smolstr!("{}_one", operator.name()), [measured]));
        }
        Operator::Aggregate { over, .. } => set(over, &mut unused)?,
        Operator::Most { ranked, counted, .. } => {
            // FunQL counts along the first relation.
            let is_other = |goal: &&Goal| goal.related_to(ranked).is_some_and(|v| v != counted);
            unused.sort_by_key(is_other);
            set(variable, &mut unused)?
        }
        _ => set(variable, &mut unused)?,
    };
    Ok(Term::call(operator.name(), [argument]))
}
