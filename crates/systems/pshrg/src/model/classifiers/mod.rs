//! A rule as a chain of choices, each made by a classifier that sees the whole graph.
//!
//! The treebank decides what may be chosen: the constructions seen with a rule's graph side, the
//! wrappers seen with a construction, and so on. The classifiers decide how likely each is.

mod features;
mod fit;
mod learn;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use self::fit::{Fit, ROOT, Slot};
use super::{Offer, Ranked, Scene, Sign, Term, Values, Wording, Wordsmith};
use crate::atom::{Atom, mix};
use crate::inventory::{Combination, GLUE, Inventory, NOTHING};
use crate::leaf::Leaf;
use crate::lexicon::{Form, Lexicon};
use crate::maxent::{Classifier, Distribution, Features, Judge};
use crate::meaning::{Join, Meaning, Part};
use crate::tally::Tally;

/// The form of a phrase without words.
const SILENCE: Atom = 0;
/// The most options taken from one classifier.
const OPTIONS: usize = 4;

/// A classifier with the outcomes that it may choose from in each group.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Chooser {
    menus: Tally,
    classifier: Classifier,
}

impl Chooser {
    /// `features` is called only if there is a choice. An unknown group gets `fallback`.
    fn choose(
        &self,
        group: Atom,
        fallback: u32,
        margin: f32,
        features: impl FnOnce() -> Features,
    ) -> Distribution {
        let menu = self.menus.get(group).iter().map(|seen| seen.0);
        choose(&self.classifier, menu, fallback, margin, features)
    }

    fn is_valid(&self, limit: usize) -> bool {
        self.menus.is_valid(limit) && self.classifier.is_valid(limit)
    }
}

fn choose(
    classifier: &Classifier,
    mut menu: impl ExactSizeIterator<Item = u32>,
    fallback: u32,
    margin: f32,
    features: impl FnOnce() -> Features,
) -> Distribution {
    if menu.len() < 2 {
        return smallvec::smallvec![(menu.next().unwrap_or(fallback), 0.0)];
    }
    let mut ranked = classifier.rank(&features(), menu, margin);
    ranked.truncate(OPTIONS);
    ranked
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Classifiers {
    brackets: Judge,
    agreement: Judge,
    /// An outcome is twice the construction's number, plus 1 if the head comes first.
    constructions: Chooser,
    wrappers: Chooser,
    gaps: Chooser,
    inflections: Classifier,
    spellings: Classifier,
    fit: Fit,
}

fn word_sign(meaning: &Meaning, leaf: &Leaf, form: Form) -> Sign {
    // "Not" and "doesn't" have one inflection, but go with different words.
    let is_silent = form.is_silent();
    let is_closed = !meaning.nodes[leaf.main].is_open_class;
    let form = mix([form.inflection.into(), if is_closed { form.script.into() } else { 0 }]);
    Sign { label: 0, form: if is_silent { SILENCE } else { form }, ..Sign::default() }
}

fn join_sign(scene: Scene, join: &Join, combination: &Combination, signs: [Sign; 2]) -> Sign {
    let Scene { meaning, inventory, .. } = scene;
    let Combination { construction, head_first, wrappers, gap } = *combination;
    let head = &meaning.nodes[join.head.head];
    let says_particle = |side: usize| inventory.wrapper(wrappers[side]).says_particle_of(head);
    let form = |side: usize| match inventory.wrapper(wrappers[side]).has_words() {
        true if !says_particle(side) || side == 1 => mix([wrappers[side].into()]),
        _ => signs[side].form,
    };
    // A scopal modifier is the head in the graph, but not in syntax.
    let side = usize::from(inventory.is_left_headed(construction) != head_first);
    let side = if form(side) == SILENCE { 1 - side } else { side };
    Sign {
        label: if construction == NOTHING { signs[side].label } else { mix([construction.into()]) },
        form: form(side),
        has_particle: signs[0].has_particle || says_particle(0) || says_particle(1),
        has_comma: inventory.gap(gap) == "," || signs[usize::from(head_first)].has_comma,
    }
}

/// The groups of the head's wrapper, of the dependent's, and of the gap.
fn groups(inventory: &Inventory, construction: u32, head_first: bool) -> [Atom; 3] {
    let family = inventory.family(construction);
    [0, 1, 2].map(|site| mix([family, site, head_first.into()]))
}

/// The features of the gap in `combination`, whose own gap is ignored.
fn gap_features(
    meaning: &Meaning,
    join: &Join,
    mut signs: [Sign; 2],
    combination: &Combination,
    group: Atom,
) -> Features {
    let mut parts = [&join.head, &join.dependent];
    if !combination.head_first {
        parts.reverse();
        signs.reverse();
    }
    let right = combination.wrappers[usize::from(combination.head_first)];
    features::gap(meaning, parts, signs, combination.construction, right, group)
}

impl Classifiers {
    pub fn bracket(&self, meaning: &Meaning, join: &Join) -> f32 {
        self.brackets.log_probability(&features::bracket(meaning, join))
    }

    /// Offers the wordings of one construction, which may lose up to `margin` more.
    fn combine(
        &self,
        scene: Scene,
        join: &Join,
        signs: [Sign; 2],
        outcome: u32,
        mut offer: impl FnMut(Combination, Values),
    ) {
        let Scene { meaning, inventory, margin, .. } = scene;
        let (construction, head_first) = (outcome / 2, outcome % 2 == 1);
        let groups = groups(inventory, construction, head_first);
        let [heads, dependents] = [0, 1].map(|side| {
            let features =
                || features::wrapper(meaning, join, signs, side, construction, groups[side]);
            self.wrappers.choose(groups[side], NOTHING, margin, features)
        });
        let fit = |side: usize, wrapper: u32| {
            let slot = Slot::daughter(meaning, join, side, construction, groups[side]);
            self.fit.values(inventory, &slot, wrapper, signs[side])
        };
        let mut gaps: SmallVec<[(u32, Distribution); 2]> = SmallVec::new();
        for (head, dependent) in heads.iter().flat_map(|h| dependents.iter().map(move |d| (h, d))) {
            let room = margin - (heads[0].1 - head.1) - (dependents[0].1 - dependent.1);
            if room < 0.0 {
                continue;
            }
            let wrappers = [head.0, dependent.0];
            let combination = Combination { construction, head_first, wrappers, gap: NOTHING };
            let right = wrappers[usize::from(head_first)];
            let known = gaps.iter().position(|known| known.0 == right).unwrap_or_else(|| {
                let features = || gap_features(meaning, join, signs, &combination, groups[2]);
                gaps.push((right, self.gaps.choose(groups[2], NOTHING, margin, features)));
                gaps.len() - 1
            });
            let ranked = &gaps[known].1;
            let values =
                (fit(0, head.0) + fit(1, dependent.0)).with(Term::EmptyWords, head.1 + dependent.1);
            for &(gap, score) in ranked.iter().filter(|gap| gap.1 >= ranked[0].1 - room) {
                offer(Combination { gap, ..combination }, values.with(Term::Punctuation, score));
            }
        }
    }

    pub fn sizes(&self) -> (usize, usize) {
        let choosers = [&self.constructions, &self.wrappers, &self.gaps].map(|c| &c.classifier);
        let others = [&self.inflections, &self.spellings];
        let weights: usize = choosers.into_iter().chain(others).map(Classifier::weight_count).sum();
        let weights = weights + self.brackets.weight_count() + self.agreement.weight_count();
        (self.constructions.menus.len() + self.wrappers.menus.len(), weights)
    }

    pub fn is_valid(&self, lexicon: &Lexicon, inventory: &Inventory) -> bool {
        self.brackets.is_valid()
            && self.agreement.is_valid()
            && self.constructions.is_valid(2 * inventory.constructions.len())
            && self.wrappers.is_valid(inventory.wrappers.len())
            && self.gaps.is_valid(inventory.gaps.len())
            && self.inflections.is_valid(lexicon.inflection_count())
            && self.spellings.is_valid(lexicon.script_count())
    }
}

impl Wordsmith for Classifiers {
    fn word(&self, scene: Scene, leaf: &Leaf, offers: &mut Vec<Offer>) {
        let Scene { meaning, lexicon, margin, .. } = scene;
        let menu = lexicon.inflections(meaning, leaf).iter().map(|seen| seen.0);
        let features = || features::inflection(meaning, leaf);
        for (inflection, score) in choose(&self.inflections, menu, NOTHING, margin, features) {
            let menu = lexicon.scripts(meaning, leaf, inflection).into_iter();
            let features = || features::spelling(meaning, leaf, inflection);
            for (script, spelling) in choose(&self.spellings, menu, NOTHING, margin, features) {
                let form = Form { inflection, script };
                let is_guess = lexicon.is_guess(meaning, leaf, inflection);
                let values = Values::default()
                    .with(Term::Inflection, score)
                    .with(Term::Guesses, is_guess.into());
                offers.push(Offer {
                    sign: word_sign(meaning, leaf, form),
                    wording: Wording::Word(form),
                    daughters: [0; 2],
                    values: values.with(Term::Spelling, spelling),
                });
            }
        }
    }

    fn join(
        &self,
        scene: Scene,
        join: &Join,
        [heads, dependents]: [&[Ranked]; 2],
        offers: &mut Vec<Offer>,
    ) {
        let meaning = scene.meaning;
        let is_glue = self.constructions.menus.get(join.links).is_empty();
        let group = if is_glue { join.main_link } else { join.links };
        for daughters in (0..heads.len()).flat_map(|h| (0..dependents.len()).map(move |d| [h, d])) {
            let (head, dependent) = (heads[daughters[0]], dependents[daughters[1]]);
            let loss = heads[0].score - head.score + dependents[0].score - dependent.score;
            let margin = scene.margin - loss as f32;
            if margin < 0.0 {
                continue;
            }
            let signs = [head.sign, dependent.sign];
            let agreement =
                self.agreement.log_probability(&features::agreement(meaning, join, signs));
            let features = || features::construction(meaning, join, signs);
            let ranked = self.constructions.choose(group, 2 * GLUE + 1, margin, features);
            for &(outcome, score) in &ranked {
                let scene = Scene { margin: (margin - (ranked[0].1 - score)).max(0.0), ..scene };
                self.combine(scene, join, signs, outcome, |combination, values| {
                    let values = values.with(Term::Rules, score).with(Term::Agreement, agreement);
                    offers.push(Offer {
                        sign: join_sign(scene, join, &combination, signs),
                        wording: Wording::Join(combination),
                        daughters,
                        values: values.with(Term::Glue, is_glue.into()),
                    });
                });
            }
        }
    }

    fn root(&self, scene: Scene, whole: &Part, signs: &[Ranked], offers: &mut Vec<Offer>) {
        let Scene { meaning, margin, .. } = scene;
        for (daughter, &Ranked { sign, .. }) in signs.iter().enumerate() {
            let stops =
                self.gaps.choose(ROOT, NOTHING, margin, || features::stop(meaning, whole, sign));
            let features = || features::own_wrapper(meaning, whole, sign, ROOT);
            for (wrapper, score) in self.wrappers.choose(ROOT, NOTHING, margin, features) {
                let values = self
                    .fit
                    .values(scene.inventory, &Slot::root(meaning, whole), wrapper, sign)
                    .with(Term::EmptyWords, score);
                offers.extend(stops.iter().map(|&(stop, score)| Offer {
                    sign: Sign::default(),
                    wording: Wording::Root { wrapper, stop },
                    daughters: [daughter, 0],
                    values: values.with(Term::Punctuation, score),
                }));
            }
        }
    }
}
