//! How well a daughter suits the rule above it.
//!
//! The classifiers choose a rule given its daughters, so they have to accept a daughter that no rule
//! wants, such as a participle where a finite verb is due. This looks the other way, as a
//! generative grammar does: from the rule to the daughter's form and construction.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::super::{Sign, Term, Values};
use crate::atom::{Atom, atom, mix};
use crate::inventory::Inventory;
use crate::meaning::{Join, Meaning, Node, Part};

/// The group of the wrappers and of the punctuation around a whole sentence.
pub const ROOT: Atom = atom("root");

/// The probability of a sign in an unknown place.
const PRIOR: f32 = 0.02;
/// How many observations a coarser context's estimate counts for.
const SMOOTHING: f32 = 4.0;

/// A daughter's place in a rule, as contexts from coarse to fine.
pub struct Slot<'a> {
    form: [Atom; 2],
    label: [Atom; 2],
    /// The daughter's head, if this is the last place where its particle can be said.
    completed: Option<&'a Node>,
}

impl<'a> Slot<'a> {
    pub fn daughter(
        meaning: &'a Meaning,
        join: &Join,
        side: usize,
        construction: u32,
        group: Atom,
    ) -> Self {
        let place = mix([construction.into(), join.links]);
        let slot = Self::new(meaning, [&join.head, &join.dependent][side], group, place);
        Self { completed: slot.completed.filter(|_| side == 1), ..slot }
    }

    pub fn root(meaning: &'a Meaning, whole: &Part) -> Self {
        Self::new(meaning, whole, ROOT, ROOT)
    }

    fn new(meaning: &'a Meaning, part: &Part, group: Atom, place: Atom) -> Self {
        let head = &meaning.nodes[part.head];
        let verb = &meaning.nodes[head.context.verb];
        let conjunction = meaning.node_or_blank(verb.context.conjunction);
        let form = mix([group, verb.kind, verb.tense]);
        let label = mix([group, head.kind, (part.nodes.len() > 1).into(), 0]);
        Self {
            form: [form, mix([form, place, conjunction.tense, verb.context.valence])],
            label: [label, mix([label, place, part.inner, head.context.mood as Atom])],
            completed: head.is_open_class.then_some(head),
        }
    }

    /// The contexts of each outcome, with the term that scores it.
    fn events(
        &self,
        inventory: &Inventory,
        wrapper: u32,
        sign: Sign,
    ) -> impl Iterator<Item = (Term, [Atom; 2], Atom)> {
        let wrapped = |contexts: [Atom; 2]| contexts.map(|context| mix([context, wrapper.into()]));
        let particle = self.completed.map(|head| {
            let contexts =
                [head.class, head.predicate].map(|name| mix([name, head.context.valence]));
            let is_said = sign.has_particle || inventory.wrapper(wrapper).says_particle_of(head);
            (Term::Particles, contexts, is_said.into())
        });
        let form = (Term::DaughterForms, wrapped(self.form), sign.form);
        [form, (Term::DaughterRules, wrapped(self.label), sign.label)].into_iter().chain(particle)
    }
}

/// The counts of contexts, and of contexts with outcomes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Fit(#[serde(serialize_with = "crate::sorted::map")] FxHashMap<u32, u32>);

impl Fit {
    pub fn add(&mut self, inventory: &Inventory, slot: &Slot, wrapper: u32, sign: Sign) {
        for (_, contexts, outcome) in slot.events(inventory, wrapper, sign) {
            for key in contexts.into_iter().flat_map(|context| keys(context, outcome)) {
                *self.0.entry(key).or_default() += 1;
            }
        }
    }

    pub fn values(&self, inventory: &Inventory, slot: &Slot, wrapper: u32, sign: Sign) -> Values {
        let mut values = Values::default();
        for (term, contexts, outcome) in slot.events(inventory, wrapper, sign) {
            let interpolate = |coarser: f32, context| {
                let count = |key| self.0.get(&key).map_or(0.0, |&count| count as f32);
                let [seen, held] = keys(context, outcome).map(count);
                (held + SMOOTHING * coarser) / (seen + SMOOTHING)
            };
            let prior = if let Term::Particles = term { 0.5 } else { PRIOR };
            values[term] = contexts.into_iter().fold(prior, interpolate).ln();
        }
        values
    }
}

fn keys(context: Atom, outcome: Atom) -> [u32; 2] {
    [context as u32, mix([context, outcome]) as u32]
}
