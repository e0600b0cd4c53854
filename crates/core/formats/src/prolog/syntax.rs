//! Reads the part of Prolog that queries use.

use rustc_hash::FxHashMap;
use semtrans_graph::Label;

use super::query::{is_number, is_plain_atom};
use super::{ALL, AND, ANSWER, ANY, Clause, ROOT};
use super::{Constant, Goal, Operator, OperatorKind, Query, Variable};
use crate::scanner::{Parsed, Scanner, closing_quotes, narrowed, single_quoted};

pub fn parse(text: &str) -> Parsed<Clause> {
    let mut parser =
        Parser { scanner: Scanner::narrowing(text), names: FxHashMap::default(), count: 0 };
    let words = parser.eat_word("parse").then(|| parser.question()).transpose()?;
    let start = parser.scanner.position();
    let query = parser.query()?;
    let text = tidy(&text[start..parser.scanner.position()])?;
    if words.is_some() {
        parser.expect(')')?;
    }
    parser.scanner.eat('.');
    parser.scanner.finish()?;
    Ok(Clause { words, text, query })
}

/// Drops white space and straightens quotes.
fn tidy(query: &str) -> Parsed<String> {
    let (mut scanner, mut text) = (Scanner::new(query), String::new());
    while scanner.peek().is_some() {
        match scanner.quoted()? {
            Some(name) => text += &single_quoted(&name),
            None => {
                let word = scanner.word(|character| closing_quotes(character).is_some());
                text.extend(word.replace("\\+", "\\+ ").chars().map(narrowed));
            }
        }
    }
    Ok(text)
}

fn is_delimiter(character: char) -> bool {
    "(),;[]\\".contains(character) || closing_quotes(character).is_some()
}

fn is_variable(word: &str) -> bool {
    word.starts_with(|first: char| first == '_' || first.is_uppercase())
        && word.chars().all(|character| character.is_alphanumeric() || character == '_')
}

/// Whether a predicate or functor can have this name: graphs give some names other meanings.
pub fn is_predicate(name: &str) -> bool {
    is_plain_atom(name)
        && OperatorKind::of(name).is_none()
        && ![ROOT, ANSWER, ALL, AND, ANY, "all_of", "const"].contains(&name)
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    names: FxHashMap<&'a str, Variable>,
    count: usize,
}

impl<'a> Parser<'a> {
    fn next_word(&self) -> &'a str {
        self.scanner.clone().word(is_delimiter)
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.next_word() == word && !self.scanner.word(is_delimiter).is_empty()
    }

    fn expect(&mut self, token: char) -> Parsed<()> {
        let found = self.scanner.eat(token);
        if found { Ok(()) } else { Err(self.scanner.expected(&format!("'{token}'"))) }
    }

    fn question(&mut self) -> Parsed<Vec<String>> {
        self.expect('(')?;
        self.expect('[')?;
        let mut words = Vec::new();
        while !self.scanner.eat(']') {
            if !words.is_empty() {
                self.expect(',')?;
            }
            words.push(self.atom("a word")?);
        }
        self.expect(',')?;
        Ok(words)
    }

    fn query(&mut self) -> Parsed<Query> {
        if !self.eat_word(ANSWER) {
            return Err(self.scanner.expected("answer(Variable,Goals)"));
        }
        self.expect('(')?;
        let query = Query { answer: self.variable_and_comma()?, goals: self.goals()? };
        self.expect(')')?;
        Ok(query)
    }

    fn fresh_variable(&mut self) -> Variable {
        self.count += 1;
        self.count - 1
    }

    fn variable(&mut self) -> Parsed<Variable> {
        if !is_variable(self.next_word()) {
            return Err(self.scanner.expected("a variable"));
        }
        let (name, fresh) = (self.scanner.word(is_delimiter), self.fresh_variable());
        Ok(if name == "_" { fresh } else { *self.names.entry(name).or_insert(fresh) })
    }

    fn variable_and_comma(&mut self) -> Parsed<Variable> {
        let variable = self.variable()?;
        self.expect(',')?;
        Ok(variable)
    }

    fn goals(&mut self) -> Parsed<Vec<Goal>> {
        let mut goals = Vec::new();
        self.goal(&mut goals)?;
        Ok(goals)
    }

    /// Appends one goal, or all those of a conjunction.
    fn goal(&mut self, goals: &mut Vec<Goal>) -> Parsed<()> {
        if self.scanner.open()? {
            self.goal(goals)?;
            while !self.scanner.close() {
                if !self.scanner.eat(',') {
                    return Err(self.scanner.expected("',' or ')'"));
                }
                self.goal(goals)?;
            }
        } else if self.scanner.rest().starts_with("\\+") {
            self.scanner.take(2);
            self.scanner.descend()?;
            goals.push(Goal::Scope(Operator::Not, self.goals()?));
            self.scanner.ascend();
        } else if !self.eat_word("true") {
            self.call(goals)?;
        }
        Ok(())
    }

    fn call(&mut self, goals: &mut Vec<Goal>) -> Parsed<()> {
        let (offset, name) = (self.scanner.position(), self.next_word());
        let kind = OperatorKind::of(name);
        if kind.is_none() && name != "const" && !is_predicate(name) {
            return Err(match is_plain_atom(name) {
                true => self.scanner.error_at(offset, format!("no goal may be called '{name}'")),
                false => self.scanner.expected("a goal"),
            });
        }
        self.eat_word(name);
        if kind == Some(OperatorKind::Not) && self.scanner.peek() == Some('(') {
            goals.push(Goal::Scope(Operator::Not, self.goals()?));
            return Ok(());
        }
        if !self.scanner.open()? {
            return Err(self.scanner.expected("'('"));
        }
        match kind {
            Some(kind) => goals.push(self.scope(kind, name.into())?),
            None if name == "const" => {
                goals.push(Goal::Const(self.variable_and_comma()?, self.constant()?));
            }
            None => self.predicate(name.into(), goals)?,
        }
        self.scanner.ascend();
        self.expect(')')
    }

    fn scope(&mut self, kind: OperatorKind, name: Label) -> Parsed<Goal> {
        let (offset, first) = (self.scanner.position(), self.variable_and_comma()?);
        let counted =
            (kind == OperatorKind::Most).then(|| self.variable_and_comma()).transpose()?;
        let goals = self.goals()?;
        let operator = match counted {
            Some(counted) if counted == first => {
                return Err(self.scanner.error_at(offset, format!("{name} needs two variables")));
            }
            Some(counted) => Operator::Most { name, ranked: first, counted },
            None if kind == OperatorKind::Aggregate => {
                self.expect(',')?;
                Operator::Aggregate { name, over: first, result: self.variable()? }
            }
            None => Operator::Superlative { name, ranked: first },
        };
        Ok(Goal::Scope(operator, goals))
    }

    /// A constant among the arguments becomes a variable with a `const` goal.
    fn predicate(&mut self, name: Label, goals: &mut Vec<Goal>) -> Parsed<()> {
        let mut constants = Vec::new();
        let mut argument = |parser: &mut Self| {
            if is_variable(parser.next_word()) {
                return parser.variable();
            }
            let variable = parser.fresh_variable();
            constants.push(Goal::Const(variable, parser.constant()?));
            Ok(variable)
        };
        let first = argument(self)?;
        goals.push(match self.scanner.eat(',') {
            true => Goal::Relation(name, first, argument(self)?),
            false => Goal::Property(name, first),
        });
        goals.append(&mut constants);
        Ok(())
    }

    fn constant(&mut self) -> Parsed<Constant> {
        let (offset, word) = (self.scanner.position(), self.name("a constant")?);
        if !self.scanner.eat('(') {
            return Ok(Constant::Literal(word));
        }
        let constant = if word == "cityid" {
            let city = self.name_or_blank()?;
            let state = if self.scanner.eat(',') { self.name_or_blank()? } else { None };
            if city.is_none() && state.is_none() {
                return Err(self.scanner.error_at(offset, "cityid needs a city or a state"));
            }
            Constant::City(city, state)
        } else if is_plain_atom(&word) {
            Constant::Name(word.into(), self.name("a name")?)
        } else {
            return Err(self.scanner.error_at(offset, format!("'{word}' is no functor")));
        };
        self.expect(')')?;
        Ok(constant)
    }

    fn name_or_blank(&mut self) -> Parsed<Option<String>> {
        if self.eat_word("_") { Ok(None) } else { self.name("a name or '_'").map(Some) }
    }

    fn name(&mut self, what: &str) -> Parsed<String> {
        let word = self.next_word();
        let is_name = word.starts_with(char::is_alphabetic) && !is_variable(word);
        if word.is_empty() || is_name || is_number(word) {
            return self.atom(what);
        }
        Err(self.scanner.expected(what))
    }

    fn atom(&mut self, what: &str) -> Parsed<String> {
        if let Some(quoted) = self.scanner.quoted()? {
            return Ok(quoted);
        }
        match self.scanner.word(is_delimiter) {
            "" => Err(self.scanner.expected(what)),
            word => Ok(word.to_owned()),
        }
    }
}
