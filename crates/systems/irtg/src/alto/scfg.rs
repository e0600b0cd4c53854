//! Turns Alto's `.scfg` files into `.irtg` text, which unlike them can hold weights.

use rustc_hash::FxHashSet;

use super::PACKAGE;
use crate::fault::{Fault, MAX_CHILDREN, Report};
use crate::terms::{Scanner, spell, spell_word};

/// The words of a line, each with its offset.
type Line = Vec<(usize, String)>;

enum Part<'a> {
    Word(&'a str),
    Child(usize),
}

pub fn scfg_to_irtg(text: &str) -> Result<String, Vec<Fault>> {
    let lines = lines(text).map_err(|fault| vec![fault])?;
    let Some(([(_, start)], rules)) = lines.split_first().map(|(first, rest)| (&first[..], rest))
    else {
        let offset = lines.first().map_or(0, |line| line[0].0);
        let cause =
            "expected a Bolinas rule, an interpretation, or the start symbol of a .scfg file";
        return Err(vec![Fault::new(offset, cause)]);
    };
    let nonterminals: FxHashSet<&str> = rules.iter().map(|line| line[0].1.as_str()).collect();
    let mut irtg = String::new();
    for (suffix, algebra) in [("", "StringAlgebra"), ("_tree", "TreeWithAritiesAlgebra")] {
        for side in ["left", "right"] {
            irtg += &format!("interpretation {side}{suffix}: {PACKAGE}{algebra}\n");
        }
    }
    let mut report = Report::default();
    for (number, pair) in (1..).zip(rules.chunks(2)) {
        irtg.extend(report.note(rule(pair, number, start, &nonterminals)));
    }
    if report.errors.is_empty() { Ok(irtg) } else { Err(report.errors) }
}

fn lines(text: &str) -> Result<Vec<Line>, Fault> {
    let (mut scanner, mut lines, mut end) = (Scanner::new(text), Vec::<Line>::new(), 0);
    while let Some(first) = scanner.peek()? {
        let offset = scanner.offset;
        let word = scanner.take_while(|character| !character.is_whitespace());
        let inner = word.strip_prefix(['"', '\'']).and_then(|rest| rest.strip_suffix(first));
        let word = (offset, inner.unwrap_or(word).to_owned());
        match lines.last_mut() {
            Some(line) if !text[end..offset].contains('\n') => line.push(word),
            _ => lines.push(vec![word]),
        }
        end = scanner.offset;
    }
    Ok(lines)
}

fn right_side(line: &Line) -> Result<&[(usize, String)], Fault> {
    match &line[..] {
        [_, (_, arrow), rest @ ..] if arrow == "->" && !rest.is_empty() => Ok(rest),
        _ => Err(Fault::new(line[0].0, "expected a rule such as 'A -> x B y'")),
    }
}

fn rule(
    pair: &[Line],
    number: usize,
    start: &str,
    nonterminals: &FxHashSet<&str>,
) -> Result<String, Fault> {
    let (offset, lhs) = &pair[0][0];
    let words = right_side(&pair[0])?;
    let second = pair.get(1).filter(|line| line[0].1 == *lhs);
    let second = second
        .ok_or_else(|| Fault::new(*offset, format!("a second rule for '{lhs}' must follow")))?;
    let mut children = Vec::new();
    let mut left = Vec::new();
    for (_, word) in words {
        let name = indexed(word).map_or(word.as_str(), |(name, _)| name);
        if nonterminals.contains(name) {
            left.push(Part::Child(children.len()));
            children.push(name);
        } else {
            left.push(Part::Word(word));
        }
    }
    let right = linked(second, &children, nonterminals)?;
    if left.len().max(right.len()) > MAX_CHILDREN {
        return Err(Fault::new(*offset, format!("a rule may have {MAX_CHILDREN} symbols at most")));
    }

    let mut text = format!("\n{}{} -> r{number}", spell(lhs), if lhs == start { "!" } else { "" });
    if !children.is_empty() {
        text += &format!("({})", children.iter().map(|c| spell(c)).collect::<Vec<_>>().join(", "));
    }
    for (side, parts) in [("left", left), ("right", right)] {
        let terms = |word: fn(&str) -> String| {
            parts.iter().map(move |part| match part {
                Part::Word(text) => word(text),
                Part::Child(child) => format!("?{}", child + 1),
            })
        };
        let string = terms(|word| spell_word(word).into()).reduce(|a, b| format!("*({a}, {b})"));
        let leaves: Vec<String> = terms(|word| spell(&format!("{word}_0")).into()).collect();
        let node = format!("{lhs}_{}", parts.len());
        text += &format!("\n  [{side}] {}", string.unwrap_or_default());
        text += &format!("\n  [{side}_tree] {}({})", spell(&node), leaves.join(", "));
    }
    Ok(text + "\n")
}

/// Splits `B[2]`.
fn indexed(word: &str) -> Option<(&str, usize)> {
    let (name, digits) = word.strip_suffix(']')?.rsplit_once('[')?;
    Some((name, digits.parse().ok()?))
}

/// The second rule of a pair. A nonterminal without a number is the first of its name still free.
fn linked<'a>(
    line: &'a Line,
    children: &[&str],
    nonterminals: &FxHashSet<&str>,
) -> Result<Vec<Part<'a>>, Fault> {
    let mut is_free = vec![true; children.len()];
    let mut parts = Vec::new();
    for (offset, word) in right_side(line)? {
        let (name, number) = indexed(word).map_or((word.as_str(), None), |(n, i)| (n, Some(i)));
        if !nonterminals.contains(name) {
            parts.push(Part::Word(word));
            continue;
        }
        let mut namesakes = (1..).zip((0..children.len()).filter(|&child| children[child] == name));
        let found =
            namesakes.find(|&(nth, child)| is_free[child] && number.is_none_or(|n| n == nth));
        let unmatched =
            || Fault::new(*offset, format!("the first rule has no '{word}' left for this one"));
        let (_, child) = found.ok_or_else(unmatched)?;
        is_free[child] = false;
        parts.push(Part::Child(child));
    }
    match is_free.iter().position(|&free| free) {
        Some(child) => {
            Err(Fault::new(line[0].0, format!("this rule lacks a '{}'", children[child])))
        }
        None => Ok(parts),
    }
}
