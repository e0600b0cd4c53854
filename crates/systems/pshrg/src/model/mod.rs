//! The models that word a bracketed graph, and what they have in common.

mod classifiers;
mod frequencies;
mod terms;
mod wordsmith;

use semtrans_learn::progress::Stage;
use serde::{Deserialize, Serialize};

use self::classifiers::Classifiers;
use self::frequencies::Frequencies;
pub use self::terms::{TERMS, Term, Values, Weights};
pub use self::wordsmith::{Offer, Ranked, Scene, Sign, Wording, Wordsmith};
use crate::atom::{Atom, mix};
use crate::inventory::{GoldTree, Inventory};
use crate::lexicon::Lexicon;
use crate::meaning::{Join, Meaning, Part};
use crate::odds::Odds;
use crate::{Estimator, Recipe};

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Estimates {
    Classifiers(Box<Classifiers>),
    Frequencies(Box<Frequencies>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Model {
    /// How often two constituents that meet in some way are sisters.
    sisters: Odds,
    estimates: Estimates,
}

/// The classifiers look only at the joins that are at least this likely by their shape alone.
const PLAUSIBLE: f32 = 0.004;

impl Model {
    pub fn learn(
        trees: &[GoldTree],
        lexicon: &Lexicon,
        inventory: &Inventory,
        recipe: &Recipe,
    ) -> Self {
        let mut sisters = Odds::default();
        let stage = Stage::begin("counting brackets", trees.len());
        for tree in trees {
            for (pair, are_sisters) in tree.pairs() {
                sisters.add(contexts(&tree.join(pair)), are_sisters);
            }
            stage.advance(1);
        }
        sisters.prune();
        let scenes: Vec<_> = (trees.iter())
            .map(|tree| {
                (Scene { meaning: tree.meaning, lexicon, inventory, recipe, margin: 0.0 }, tree)
            })
            .collect();
        let estimates = if recipe.estimator == Estimator::Classifiers {
            let is_plausible = |join: &Join| prior(&sisters, join) >= PLAUSIBLE;
            Estimates::Classifiers(Box::new(Classifiers::learn(&scenes, recipe, &is_plausible)))
        } else {
            Estimates::Frequencies(Box::new(Frequencies::learn(&scenes, recipe)))
        };
        Self { sisters, estimates }
    }

    /// The log probability that the two parts are sisters, or `None` if it is too low to go on.
    pub fn bracket(&self, meaning: &Meaning, join: &Join) -> Option<f32> {
        let prior = prior(&self.sisters, join);
        (prior >= PLAUSIBLE).then(|| self.refine(meaning, join, prior))
    }

    /// The same, however low.
    pub fn any_bracket(&self, meaning: &Meaning, join: &Join) -> f32 {
        let prior = prior(&self.sisters, join);
        self.refine(meaning, join, prior) + (prior / PLAUSIBLE).ln().min(0.0)
    }

    fn refine(&self, meaning: &Meaning, join: &Join, prior: f32) -> f32 {
        match &self.estimates {
            Estimates::Classifiers(classifiers) => classifiers.bracket(meaning, join),
            Estimates::Frequencies(_) => prior.ln(),
        }
    }

    pub fn wordsmith(&self) -> &dyn Wordsmith {
        match &self.estimates {
            Estimates::Classifiers(classifiers) => classifiers.as_ref(),
            Estimates::Frequencies(frequencies) => frequencies.as_ref(),
        }
    }

    /// The weights before tuning.
    pub fn weights(&self, recipe: &Recipe) -> Weights {
        let weights: &[(Term, f32)] = match self.estimates {
            Estimates::Classifiers(_) => &[
                (Term::Brackets, 1.2),
                (Term::Agreement, 0.7),
                (Term::Rules, 0.6),
                (Term::EmptyWords, 0.7),
                (Term::Punctuation, 1.0),
                (Term::Inflection, 1.8),
                (Term::Spelling, 0.8),
                (Term::DaughterForms, 0.25),
                (Term::DaughterRules, 0.1),
                (Term::Particles, 1.0),
                (Term::Guesses, -0.5),
                (Term::Glue, -3.0),
            ],
            // Brackets only steer the search, and any full parse beats one with glue.
            Estimates::Frequencies(_) => &[
                (Term::Rules, 1.0),
                (Term::EmptyWords, 1.0),
                (Term::Inflection, 1.0),
                (Term::Glue, -100.0),
            ],
        };
        // A reward for each token makes up for what the language model takes.
        let language_model = [(Term::LanguageModel, 0.22), (Term::Words, 1.2), (Term::Marks, 0.6)];
        let all = weights.iter().chain(language_model.iter().filter(|_| recipe.lm_order > 0));
        let values =
            all.fold(Values::default(), |values, &(term, weight)| values.with(term, weight));
        Weights::new(&TERMS, values.widened())
    }

    /// The numbers of phrasal rules and of weights.
    pub fn sizes(&self) -> (usize, usize) {
        match &self.estimates {
            Estimates::Classifiers(classifiers) => classifiers.sizes(),
            Estimates::Frequencies(frequencies) => frequencies.sizes(),
        }
    }

    pub fn is_valid(&self, lexicon: &Lexicon, inventory: &Inventory) -> bool {
        match &self.estimates {
            Estimates::Classifiers(classifiers) => classifiers.is_valid(lexicon, inventory),
            Estimates::Frequencies(frequencies) => frequencies.is_valid(lexicon, inventory),
        }
    }
}

fn contexts(join: &Join) -> [Atom; 3] {
    let Part { open, gaps, .. } = join.whole;
    [mix([gaps]), mix([join.shape, gaps]), mix([join.typed_shape, gaps, open])]
}

fn prior(sisters: &Odds, join: &Join) -> f32 {
    sisters.estimate(contexts(join), PLAUSIBLE / 2.0)
}
