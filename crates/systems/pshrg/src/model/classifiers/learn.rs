//! Trains each classifier on the choices that the treebank made.

use semtrans_learn::progress::{Stage, checkpoint};

use super::super::{Scene, Sign};
use super::fit::{Fit, Slot};
use super::{Chooser, Classifiers, ROOT, features, gap_features, groups, join_sign, word_sign};
use crate::Recipe;
use crate::atom::Atom;
use crate::inventory::{Combination, GoldBody, GoldTree, NOTHING};
use crate::leaf::Leaf;
use crate::lexicon::Form;
use crate::maxent::{Classifier, Epochs, Examples, Features, Judge};
use crate::meaning::Join;
use crate::tally::Tally;

/// In a treebank of so many sentences, a wrapper or a gap that is seen only once is noise.
const LARGE: usize = 5000;
/// How many are trained, side by side.
const CLASSIFIERS: usize = 7;

/// Takes a choice's group and outcome, and a way to get its features.
type Observer<'a> = &'a mut dyn FnMut(Atom, u32, &dyn Fn() -> Features);

/// A tree with the sign of each phrase.
struct Lesson<'a> {
    scene: Scene<'a>,
    tree: &'a GoldTree<'a>,
    signs: Vec<Sign>,
}

impl<'a> Lesson<'a> {
    fn new(&(scene, tree): &(Scene<'a>, &'a GoldTree<'a>)) -> Self {
        let mut signs: Vec<Sign> = Vec::with_capacity(tree.phrases.len());
        for phrase in &tree.phrases {
            signs.push(match &phrase.body {
                GoldBody::Word(leaf, form) => word_sign(scene.meaning, leaf, *form),
                GoldBody::Join(how, pair) => {
                    join_sign(scene, &tree.join(*pair), how, pair.map(|d| signs[d]))
                }
            });
        }
        Self { scene, tree, signs }
    }

    fn words(&self) -> impl Iterator<Item = (&Leaf, Form)> {
        self.tree.phrases.iter().filter_map(|phrase| match &phrase.body {
            GoldBody::Word(leaf, form) => Some((leaf, *form)),
            GoldBody::Join(..) => None,
        })
    }

    fn joins(&self) -> impl Iterator<Item = (Join, Combination, [Sign; 2])> {
        self.tree.phrases.iter().filter_map(|phrase| {
            let GoldBody::Join(combination, pair) = phrase.body else { return None };
            Some((self.tree.join(pair), combination, pair.map(|daughter| self.signs[daughter])))
        })
    }

    fn root_sign(&self) -> Sign {
        self.signs[self.signs.len() - 1]
    }

    fn constructions(&self, observe: Observer) {
        // Parts with no link between them are only ever glued.
        for (join, how, signs) in self.joins().filter(|(join, ..)| join.links != 0) {
            let outcome = 2 * how.construction + u32::from(how.head_first);
            observe(join.links, outcome, &|| {
                features::construction(self.scene.meaning, &join, signs)
            });
        }
    }

    fn wrappers(&self, observe: Observer) {
        let Scene { meaning, inventory, recipe, .. } = self.scene;
        let allowed = |wrapper| {
            if recipe.empty_words || !inventory.wrapper(wrapper).has_words() {
                wrapper
            } else {
                NOTHING
            }
        };
        for (join, how, signs) in self.joins() {
            let groups = groups(inventory, how.construction, how.head_first);
            for (side, wrapper) in how.wrappers.into_iter().enumerate() {
                observe(groups[side], allowed(wrapper), &|| {
                    features::wrapper(meaning, &join, signs, side, how.construction, groups[side])
                });
            }
        }
        let root = self.tree.root();
        let features = || features::own_wrapper(meaning, &root.part, self.root_sign(), ROOT);
        observe(ROOT, allowed(root.wrapper), &features);
    }

    fn fits(&self, fit: &mut Fit) {
        checkpoint();
        let Scene { meaning, inventory, .. } = self.scene;
        for (join, how, signs) in self.joins() {
            let groups = groups(inventory, how.construction, how.head_first);
            for (side, sign) in signs.into_iter().enumerate() {
                let slot = Slot::daughter(meaning, &join, side, how.construction, groups[side]);
                fit.add(inventory, &slot, how.wrappers[side], sign);
            }
        }
        let root = self.tree.root();
        fit.add(inventory, &Slot::root(meaning, &root.part), root.wrapper, self.root_sign());
    }

    fn gaps(&self, observe: Observer) {
        let meaning = self.scene.meaning;
        for (join, how, signs) in self.joins() {
            let [.., group] = groups(self.scene.inventory, how.construction, how.head_first);
            observe(group, how.gap, &|| gap_features(meaning, &join, signs, &how, group));
        }
        let features = || features::stop(meaning, &self.tree.root().part, self.root_sign());
        observe(ROOT, self.tree.stop, &features);
    }
}

impl Classifiers {
    pub fn learn(
        scenes: &[(Scene, &GoldTree)],
        recipe: &Recipe,
        is_plausible: &(dyn Fn(&Join) -> bool + Sync),
    ) -> Self {
        let lessons: Vec<_> = scenes.iter().map(Lesson::new).collect();
        let stage = Stage::begin("training classifiers", CLASSIFIERS * recipe.epochs);
        let (lessons, epochs) = (&lessons[..], Epochs { count: recipe.epochs, stage: &stage });
        let least = if lessons.len() < LARGE { 1 } else { 2 };
        let mut learned = Self::default();
        let Self {
            brackets,
            agreement,
            constructions,
            wrappers,
            gaps,
            inflections,
            spellings,
            fit,
        } = &mut learned;
        rayon::scope_fifo(|scope| {
            scope.spawn_fifo(|_| [*brackets, *agreement] = sisters(lessons, epochs, is_plausible));
            scope.spawn_fifo(|_| *wrappers = chooser(lessons, epochs, least, Lesson::wrappers));
            scope.spawn_fifo(|_| {
                *constructions = chooser(lessons, epochs, 1, Lesson::constructions)
            });
            scope.spawn_fifo(|_| *gaps = chooser(lessons, epochs, least, Lesson::gaps));
            scope.spawn_fifo(|_| [*inflections, *spellings] = forms(lessons, epochs));
            scope.spawn_fifo(|_| lessons.iter().for_each(|lesson| lesson.fits(fit)));
        });
        learned
    }
}

/// An outcome is on its group's menu if it was seen there at least `least` times.
fn chooser<'a>(
    lessons: &[Lesson<'a>],
    epochs: Epochs,
    least: u32,
    choices: fn(&Lesson<'a>, Observer),
) -> Chooser {
    let mut menus = Tally::default();
    for lesson in lessons {
        checkpoint();
        choices(lesson, &mut |group, outcome, _| menus.add(group, outcome));
    }
    menus.retain(|(_, count)| count >= least);
    let mut examples = Examples::default();
    for lesson in lessons {
        checkpoint();
        choices(lesson, &mut |group, outcome, features| {
            examples.add(&features(), menus.get(group).iter().map(|seen| seen.0), outcome);
        });
    }
    Chooser { menus, classifier: examples.train(epochs) }
}

fn sisters(lessons: &[Lesson], epochs: Epochs, is_plausible: &dyn Fn(&Join) -> bool) -> [Judge; 2] {
    let (mut brackets, mut agreement) = (Examples::default(), Examples::default());
    for Lesson { scene, tree, signs } in lessons {
        checkpoint();
        for (pair, are_sisters) in tree.pairs() {
            let join = tree.join(pair);
            if is_plausible(&join) {
                brackets.add_binary(&features::bracket(scene.meaning, &join), are_sisters);
                let signs = pair.map(|phrase| signs[phrase]);
                agreement
                    .add_binary(&features::agreement(scene.meaning, &join, signs), are_sisters);
            }
        }
    }
    [brackets.train_judge(epochs), agreement.train_judge(epochs)]
}

fn forms(lessons: &[Lesson], epochs: Epochs) -> [Classifier; 2] {
    let (mut inflections, mut spellings) = (Examples::default(), Examples::default());
    for lesson in lessons {
        checkpoint();
        let Scene { meaning, lexicon, .. } = lesson.scene;
        for (leaf, Form { inflection, script }) in lesson.words() {
            let menu = lexicon.inflections(meaning, leaf).iter().map(|seen| seen.0);
            inflections.add(&features::inflection(meaning, leaf), menu, inflection);
            let menu = lexicon.scripts(meaning, leaf, inflection).into_iter();
            spellings.add(&features::spelling(meaning, leaf, inflection), menu, script);
        }
    }
    [inflections.train(epochs), spellings.train(epochs)]
}
