//! The operations of the noun phrase grammar, their images, and the table of counted rules.

use std::collections::BTreeMap;
use std::io::{self, Write};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use semtrans_graph::Label;

use super::{SIDES, declarations};
use crate::algebra::sourced_text::spell_label;
use crate::fourlang::Link;
use crate::grammar::number;
use crate::terms::{spell, spell_word};

pub const START: &str = "START";

/// What a rule does. Rules with one operation share its label, and so its images.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Word {
        tag: Label,
        form: Label,
        concept: Label,
    },
    /// Only changes the state.
    Same,
    /// Forgets a marker that nothing took up.
    Unmark,
    Bracket(Label),
    /// Hangs a phrase from a head that is still to come.
    Depend(Label, Link),
    /// Puts a dependent, the first child, on one side of its head.
    Attach {
        is_left: bool,
    },
}

impl Operation {
    fn label(&self) -> String {
        match self {
            Self::Word { tag, form, .. } => format!("{form}_{tag}"),
            Self::Same => "same".into(),
            Self::Unmark => "unmark".into(),
            Self::Bracket(category) => category.to_string(),
            Self::Depend(relation, Link::Marked) => format!("{relation}_marked"),
            Self::Depend(relation, Link::Marker) => format!("{relation}_marker"),
            Self::Depend(relation, _) => relation.to_string(),
            Self::Attach { is_left } => if *is_left { "left" } else { "right" }.into(),
        }
    }

    /// In the order of [`SIDES`].
    fn images(&self) -> [String; 4] {
        let same = || "?1".to_owned();
        match self {
            Self::Word { tag, form, concept } => {
                let node = |label| spell(&format!("(w<root> / {})", spell_label(label))).into();
                let tree = format!("{}({})", spell(tag), spell(form));
                [spell_word(form).into(), tree, node(form), node(concept)]
            }
            Self::Same => [same(), same(), same(), same()],
            Self::Unmark => [same(), same(), same(), "f_mark(?1)".into()],
            Self::Bracket(category) => [same(), format!("{}(?1)", spell(category)), same(), same()],
            Self::Depend(relation, link) => [
                same(),
                same(),
                hang(&format!("(h<root> :{relation} (d<dep>))"), "dep"),
                concepts(*link),
            ],
            Self::Attach { is_left } => {
                let order = if *is_left { "?1, ?2" } else { "?2, ?1" };
                let merge = || "merge(?1, ?2)".to_owned();
                [format!("*({order})"), format!("_@_({order})"), merge(), merge()]
            }
        }
    }
}

/// Puts the child's root at the source `dep` of `constant`.
fn hang(constant: &str, forgotten: &str) -> String {
    format!("f_{forgotten}(merge({}, r_dep(?1)))", spell(constant))
}

/// A marker keeps the source `mark` until its phrase is attached.
fn concepts(link: Link) -> String {
    match link {
        Link::Dropped => "'(h<root>)'".into(),
        Link::Edges(forth, None) => hang(&format!("(h<root> :{forth} (d<dep>))"), "dep"),
        Link::Edges(forth, Some(back)) => {
            hang(&format!("(h<root> :{forth} (d<dep> :{back} h))"), "dep")
        }
        Link::Binary { concept, reversed } => {
            let (head, dependent) = if reversed { (2, 1) } else { (1, 2) };
            hang(&format!("(b / {concept} :{head} (h<root>) :{dependent} (d<dep>))"), "dep")
        }
        Link::Marked => hang("(m<mark> :1 (h<root>))", "dep_mark"),
        Link::Marker => "merge('(m<mark> :2 (h<root>))', r_mark(?1))".into(),
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rule {
    pub lhs: Label,
    pub operation: Operation,
    pub children: Vec<Label>,
}

#[derive(Default)]
struct Tally {
    count: f64,
    is_essential: bool,
}

#[derive(Default)]
pub struct Table(IndexMap<Rule, Tally, FxBuildHasher>);

impl Table {
    /// A rule that is never `essential` has a coarser one to stand in for it.
    pub fn add(&mut self, rule: Rule, count: f64, is_essential: bool) {
        let tally = self.0.entry(rule).or_default();
        tally.count += count;
        tally.is_essential |= is_essential;
    }

    /// Drops the rules below `count` that are not essential, and all that they alone made useful.
    pub fn prune(&mut self, count: f64) {
        self.0.retain(|_, tally| tally.is_essential || tally.count >= count);
        let productive = self.closure(FxHashSet::default(), |rule, known| {
            let is_ready = rule.children.iter().all(|child| known.contains(child));
            is_ready.then(|| std::slice::from_ref(&rule.lhs))
        });
        self.0.retain(|rule, _| rule.children.iter().all(|child| productive.contains(child)));
        let start = FxHashSet::from_iter([START.into()]);
        let reached =
            self.closure(start, |rule, known| known.contains(&rule.lhs).then_some(&rule.children));
        self.0.retain(|rule, _| reached.contains(&rule.lhs));
    }

    /// Adds to `known` the states that `implied` gives for some rule, until it gives no more.
    fn closure(
        &self,
        mut known: FxHashSet<Label>,
        implied: impl for<'r> Fn(&'r Rule, &FxHashSet<Label>) -> Option<&'r [Label]>,
    ) -> FxHashSet<Label> {
        let mut waiting: Vec<&Rule> = self.0.keys().collect();
        let mut before = usize::MAX;
        while waiting.len() < before {
            before = waiting.len();
            waiting.retain(|rule| {
                implied(rule, &known).map(|new| known.extend(new.iter().cloned())).is_none()
            });
        }
        known
    }

    /// Writes the rules by state, with their relative frequencies, and returns their number.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<usize> {
        let mut by_state: BTreeMap<(bool, &str), Vec<(&Rule, f64)>> = BTreeMap::new();
        for (rule, tally) in &self.0 {
            by_state.entry((rule.lhs != START, &rule.lhs)).or_default().push((rule, tally.count));
        }
        write!(out, "{}", declarations(""))?;
        let mut labels: FxHashMap<&Operation, String> = FxHashMap::default();
        let mut taken: FxHashSet<String> = FxHashSet::default();
        for ((is_inner, state), rules) in by_state {
            let total: f64 = rules.iter().map(|(_, count)| count).sum();
            writeln!(out)?;
            for (Rule { operation, children, .. }, count) in rules {
                let is_new = !labels.contains_key(operation);
                let label = labels
                    .entry(operation)
                    .or_insert_with(|| unique(operation.label(), &mut taken));
                write!(
                    out,
                    "{}{} -> {}",
                    spell(state),
                    if is_inner { "" } else { "!" },
                    spell(label)
                )?;
                if !children.is_empty() {
                    write!(
                        out,
                        "({})",
                        children.iter().map(|c| spell(c)).collect::<Vec<_>>().join(", ")
                    )?;
                }
                writeln!(out, " [{}]", number(rounded(count / total)))?;
                if is_new {
                    let mut images = SIDES.iter().zip(operation.images());
                    images
                        .try_for_each(|((side, _), image)| writeln!(out, "  [{side}] {image}"))?;
                }
            }
        }
        Ok(self.0.len())
    }
}

fn unique(mut label: String, taken: &mut FxHashSet<String>) -> String {
    while !taken.insert(label.clone()) {
        label.push('_');
    }
    label
}

/// Six significant digits.
fn rounded(weight: f64) -> f64 {
    format!("{weight:.5e}").parse().unwrap_or(weight)
}
