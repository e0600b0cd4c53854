//! What a model is asked, and what it offers.

use super::terms::Values;
use crate::Recipe;
use crate::atom::Atom;
use crate::inventory::{Combination, Inventory};
use crate::leaf::Leaf;
use crate::lexicon::{Form, Lexicon};
use crate::meaning::{Join, Meaning, Part};

/// A nonterminal: all that the rules above a phrase know of how it was worded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sign {
    pub label: Atom,
    /// The head's inflection, or the last auxiliary put around it.
    pub form: Atom,
    /// Whether a particle that the head selects has been said.
    pub has_particle: bool,
    /// Whether a comma stands along the right edge, which a second one may have to close.
    pub has_comma: bool,
}

/// A sign of a subgraph, with the score of its best derivation.
#[derive(Clone, Copy, Debug)]
pub struct Ranked {
    pub sign: Sign,
    pub score: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Wording {
    Word(Form),
    Join(Combination),
    Root { wrapper: u32, stop: u32 },
}

/// One way to word a bracket.
#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub sign: Sign,
    pub wording: Wording,
    /// The positions of the daughters' signs in their lists, the head's first.
    pub daughters: [usize; 2],
    pub values: Values,
}

/// What a model consults.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub meaning: &'a Meaning,
    pub lexicon: &'a Lexicon,
    pub inventory: &'a Inventory,
    pub recipe: &'a Recipe,
    /// How far below the best an offer's log probability may be.
    pub margin: f32,
}

/// Each method offers at least one wording. The lists of signs are sorted, best first.
pub trait Wordsmith {
    fn word(&self, scene: Scene, leaf: &Leaf, offers: &mut Vec<Offer>);
    fn join(&self, scene: Scene, join: &Join, daughters: [&[Ranked]; 2], offers: &mut Vec<Offer>);
    fn root(&self, scene: Scene, whole: &Part, signs: &[Ranked], offers: &mut Vec<Offer>);
}
