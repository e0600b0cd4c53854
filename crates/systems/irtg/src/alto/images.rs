//! What the symbols of a term mean in each of Alto's algebras.

use semtrans_graph::{Label, Tree};

use super::PACKAGE;
use crate::algebra::linear::Term;
use crate::algebra::sourced_text::read_graph;
use crate::algebra::{Algebra, Image, Token, sourced};
use crate::fault::Fault;
use crate::terms::Name;

const ALGEBRAS: [(&str, Algebra); 9] = [
    ("StringAlgebra", Algebra::String),
    ("WideStringAlgebra", Algebra::WideString),
    ("TagStringAlgebra", Algebra::TagString),
    ("TreeAlgebra", Algebra::Tree { arities: false, binarising: false }),
    ("TreeWithAritiesAlgebra", Algebra::Tree { arities: true, binarising: false }),
    ("BinarizingTreeAlgebra", Algebra::Tree { arities: false, binarising: true }),
    ("BinarizingTreeWithAritiesAlgebra", Algebra::Tree { arities: true, binarising: true }),
    ("TagTreeAlgebra", Algebra::TagTree),
    ("graph.GraphAlgebra", Algebra::SGraph),
];

pub fn algebra(class: &Name) -> Result<Algebra, Fault> {
    let short = class.text.strip_prefix(PACKAGE).unwrap_or(&class.text);
    let found = ALGEBRAS.iter().find(|(name, _)| *name == short).map(|&(_, algebra)| algebra);
    found.ok_or_else(|| {
        let known = ALGEBRAS.map(|(name, _)| name).join(", ");
        Fault::new(class.offset, format!("{} is not supported; these are: {known}", class.text))
    })
}

pub fn image(algebra: Algebra, term: &Tree<Name>, arity: usize) -> Result<Image, Fault> {
    for name in term.subtrees().map(|subtree| &subtree.label) {
        if name.variable().is_some() && child(name).is_none_or(|c| usize::from(c) >= arity) {
            let cause = format!("there is no {}: the rule has {arity} children", name.text);
            return Err(Fault::new(name.offset, cause));
        }
    }
    Ok(match algebra {
        Algebra::SGraph => Image::Sourced(graph(term)?),
        Algebra::TagString => Image::Linear(tag_string(term, None)?),
        _ => Image::Linear(linear(algebra, term)?),
    })
}

fn child(name: &Name) -> Option<u8> {
    name.variable()?.parse::<u8>().ok()?.checked_sub(1)
}

fn arguments(term: &Tree<Name>, count: usize) -> Result<&[Tree<Name>], Fault> {
    if term.children.len() == count {
        return Ok(&term.children);
    }
    let (name, given) = (&term.label.text, term.children.len());
    Err(Fault::new(term.label.offset, format!("'{name}' takes {count} arguments, not {given}")))
}

fn no_operation(term: &Tree<Name>) -> Fault {
    Fault::new(term.label.offset, format!("'{}' is no operation of this algebra", term.label.text))
}

fn linear(algebra: Algebra, term: &Tree<Name>) -> Result<Term, Fault> {
    if let Some(index) = child(&term.label) {
        return Ok(Term::Child { index, gapped: None });
    }
    let parts = |count| -> Result<Vec<Term>, Fault> {
        arguments(term, count)?.iter().map(|argument| linear(algebra, argument)).collect()
    };
    let name = term.label.text.as_str();
    let width = name.strip_prefix("conc").and_then(|digits| digits.parse().ok());
    Ok(match (algebra, name) {
        (Algebra::String, "*") | (Algebra::Tree { binarising: true, .. }, "_@_") => {
            Term::Join(parts(2)?)
        }
        (Algebra::WideString, _) if width.is_some() => Term::Join(parts(width.unwrap_or(0))?),
        (Algebra::TagTree, "*") => parts(0).map(|_| Term::Token(Token::Gap))?,
        (Algebra::TagTree, "@") => fill(parts(2)?),
        (Algebra::String | Algebra::WideString, _) if !term.is_leaf() => {
            return Err(no_operation(term));
        }
        (Algebra::String | Algebra::WideString, "__*__") => Term::word("*"),
        (Algebra::Tree { arities: true, .. }, _) => {
            node(without_arity(name), parts(term.children.len())?)
        }
        _ => node(name, parts(term.children.len())?),
    })
}

fn without_arity(name: &str) -> &str {
    let split = name.rsplit_once('_').filter(|(_, digits)| digits.parse::<u32>().is_ok());
    split.map_or(name, |(label, _)| label)
}

fn node(label: &str, mut children: Vec<Term>) -> Term {
    if children.is_empty() {
        return Term::word(label);
    }
    children.insert(0, Term::Token(Token::Open(label.into())));
    children.push(Term::Token(Token::Close));
    Term::Join(children)
}

fn fill(mut parts: Vec<Term>) -> Term {
    Term::Fill(Box::new([parts.remove(0), parts.remove(0)]))
}

/// `wanted` says whether the term must be a pair of strings or must not be.
fn tag_string(term: &Tree<Name>, wanted: Option<bool>) -> Result<Term, Fault> {
    if let Some(index) = child(&term.label) {
        return Ok(Term::Child { index, gapped: wanted });
    }
    let parts = |pairs: [bool; 2]| -> Result<Vec<Term>, Fault> {
        arguments(term, 2)?.iter().zip(pairs).map(|(a, pair)| tag_string(a, Some(pair))).collect()
    };
    let (built, is_pair) = match term.label.text.as_str() {
        "*CONC11*" => (Term::Join(parts([false, false])?), false),
        "*CONC12*" => (Term::Join(parts([false, true])?), true),
        "*CONC21*" => (Term::Join(parts([true, false])?), true),
        "*WRAP21*" => (fill(parts([true, false])?), false),
        "*WRAP22*" => (fill(parts([true, true])?), true),
        _ if !term.is_leaf() => return Err(no_operation(term)),
        "*E*" => (Term::Join(Vec::new()), false),
        "*EE*" => (Term::Token(Token::Gap), true),
        word => (Term::word(word), false),
    };
    if wanted == Some(!is_pair) {
        let needed = if is_pair { "a single string" } else { "a pair of strings" };
        return Err(Fault::new(term.label.offset, format!("{needed} is needed here")));
    }
    Ok(built)
}

fn graph(term: &Tree<Name>) -> Result<sourced::Term, Fault> {
    use sourced::Term::{Child, Constant, Forget, Merge, Rename, Swap};
    let Name { text, offset, quote } = &term.label;
    if let Some(index) = child(&term.label) {
        return Ok(Child(index));
    } else if term.is_leaf() {
        let start = offset + quote.map_or(0, char::len_utf8);
        let placed = |fault: Fault| Fault::new(start + fault.offset, fault.cause);
        return read_graph(text).map(Constant).map_err(placed);
    }
    let argument = |count, at: usize| graph(&arguments(term, count)?[at]);
    let inner = || argument(1, 0).map(Box::new);
    let words: Vec<&str> = text.split('_').collect();
    Ok(match words[..] {
        _ if words.contains(&"") => return Err(no_operation(term)),
        ["merge"] => Merge(Box::new([argument(2, 0)?, argument(2, 1)?])),
        ["merge", old, new] => {
            let renamed = Rename(old.into(), new.into(), Box::new(argument(2, 1)?));
            Merge(Box::new([argument(2, 0)?, renamed]))
        }
        ["r", new] => Rename("root".into(), new.into(), inner()?),
        ["r", old, new] => Rename(old.into(), new.into(), inner()?),
        ["s", other] => Swap("root".into(), other.into(), inner()?),
        ["s", one, other] => Swap(one.into(), other.into(), inner()?),
        ["f", _, ..] => Forget(words[1..].iter().copied().map(Label::from).collect(), inner()?),
        _ => return Err(no_operation(term)),
    })
}
