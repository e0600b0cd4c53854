//! Induces the rules and counts them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use semtrans_learn::progress::Stage;

use super::super::Scene;
use super::{Binary, Frequencies, ROOT, Unary, graph_side, preterminal, signals};
use crate::atom::{Atom, atom, mix};
use crate::inventory::{Combination, Gold, GoldBody, GoldTree, NOTHING};
use crate::meaning::Join;
use crate::tally::Tally;
use crate::treebank::HOLE;
use crate::{Annotation, Estimator, Recipe};

/// The log probability of backing off from a daughter to its category.
const COARSE: f32 = -2.5;

type Counts<K> = IndexMap<K, u32, FxBuildHasher>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Production {
    mother: Atom,
    graph_side: Atom,
    daughters: [Atom; 2],
    construction: u32,
    head_first: bool,
    /// How many daughters are bare categories.
    coarse: u8,
}

impl Production {
    fn tree_side(&self) -> Atom {
        let [head, dependent] = self.daughters;
        let order = if self.head_first { [head, dependent] } else { [dependent, head] };
        mix([self.mother, mix(order)])
    }

    fn key(&self) -> Atom {
        mix([self.tree_side(), self.graph_side])
    }
}

#[derive(Default)]
struct Counter {
    binary: Counts<Production>,
    /// The mother, the signal, the daughter and the wrapper.
    unary: Counts<(Atom, Atom, Atom, u32)>,
    mothers: Counts<Atom>,
    /// The positions in `binary` of the rules with some links.
    patterns: Tally,
    gaps: Tally,
    model: Frequencies,
}

impl Frequencies {
    pub fn learn(scenes: &[(Scene, &GoldTree)], recipe: &Recipe) -> Self {
        let mut counter = Counter::default();
        let stage = Stage::begin("counting rules", scenes.len());
        for &(scene, tree) in scenes {
            counter.count(scene, tree);
            stage.advance(1);
        }
        let binary = counter.binary_rules(recipe);
        let Counter { mut model, patterns, .. } = counter.with_unary_rules();
        for (context, rule) in patterns.commonest_by_context() {
            model.patterns.insert(context, binary[rule as usize].1);
        }
        for (key, rule) in binary {
            model.binary.entry(key).or_default().push(rule);
        }
        model
    }
}

/// The nonterminals of a phrase: below its shell, and above.
fn nonterminals(scene: Scene, phrase: &Gold, mother: Atom) -> (Atom, Atom) {
    let category = scene.meaning.category(&phrase.part);
    let annotate = |name: &str, mother: Atom| match scene.recipe.annotation {
        Annotation::None => atom(name),
        Annotation::M1c => mix([atom(name), category]),
        Annotation::M2c => mix([atom(name), category, mother]),
    };
    let shell = &scene.inventory.shells[phrase.shell as usize];
    let lowest =
        shell.subtrees().find(|tree| tree.children.iter().any(|child| child.label == HOLE));
    let below = match &phrase.body {
        GoldBody::Word(leaf, form) => preterminal(scene, leaf, form.inflection),
        GoldBody::Join(how, _) => {
            let mother = lowest.map_or(mother, |tree| atom(&tree.label));
            annotate(scene.inventory.construction(how.construction), mother)
        }
    };
    // A bare word stands under its part of speech.
    let above = match &phrase.body {
        _ if !shell.is_leaf() => annotate(&shell.label, mother),
        GoldBody::Word(leaf, form) if !form.is_silent() => {
            let head = &scene.meaning.nodes[leaf.nodes.first()];
            mix([head.kind, form.inflection.into(), head.context.is_interrogative.into()])
        }
        _ => below,
    };
    (below, above)
}

/// The nonterminal that a phrase backs off to. A silent node is part of its rule, so it has none.
fn category(scene: Scene, phrase: &Gold) -> Option<Atom> {
    let is_silent = matches!(phrase.body, GoldBody::Word(_, form) if form.is_silent());
    (scene.recipe.back_off && !is_silent).then(|| scene.meaning.category(&phrase.part))
}

impl Counter {
    fn count(&mut self, scene: Scene, tree: &GoldTree) {
        let meaning = scene.meaning;
        self.model.stops.add_all(signals::stop(meaning), tree.stop);
        let root = tree.root();
        let (symbol, _) = nonterminals(scene, root, ROOT);
        self.count_unary(scene, ROOT, symbol, root.wrapper, signals::root(meaning, &root.part));
        let mut pending = vec![(root, symbol)];
        while let Some((phrase, mother)) = pending.pop() {
            match phrase.body {
                GoldBody::Word(leaf, form) => {
                    self.model
                        .inflections
                        .add_all(signals::inflection(meaning, &leaf), form.inflection);
                    let signals = signals::spelling(meaning, &leaf, form.inflection);
                    self.model.spellings.add_all(signals, form.script);
                }
                GoldBody::Join(how, pair) => {
                    let (join, name) =
                        (tree.join(pair), scene.inventory.construction(how.construction));
                    let daughters = [0, 1].map(|side| {
                        let daughter = &tree.phrases[pair[side]];
                        let (below, above) = nonterminals(scene, daughter, atom(name));
                        let signals = signals::daughter(meaning, &join, side);
                        let symbols = [Some(above), category(scene, daughter)];
                        for symbol in symbols.into_iter().flatten() {
                            self.count_unary(scene, symbol, below, daughter.wrapper, signals);
                        }
                        pending.push((daughter, below));
                        symbols
                    });
                    self.count_binary(scene, &join, mother, daughters, how);
                }
            }
        }
    }

    fn count_unary(
        &mut self,
        scene: Scene,
        mother: Atom,
        daughter: Atom,
        wrapper: u32,
        signals: [Atom; 4],
    ) {
        let levels = match scene.inventory.wrapper(wrapper).has_words() {
            true if !scene.recipe.empty_words => 0,
            true => signals.len() - 1,
            false => signals.len(),
        };
        *self.mothers.entry(mother).or_default() += 1;
        for &signal in &signals[..levels] {
            *self.unary.entry((mother, signal, daughter, wrapper)).or_default() += 1;
        }
    }

    fn count_binary(
        &mut self,
        scene: Scene,
        join: &Join,
        mother: Atom,
        symbols: [[Option<Atom>; 2]; 2],
        how: Combination,
    ) {
        if join.links == 0 {
            return;
        }
        let Combination { construction, head_first, gap, .. } = how;
        let graph_side = graph_side(scene, join);
        for (head, dependent) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let Some(daughters) = symbols[0][head].zip(symbols[1][dependent]) else { continue };
            let (daughters, coarse) = (daughters.into(), (head + dependent) as u8);
            let production =
                Production { mother, graph_side, daughters, construction, head_first, coarse };
            let entry = self.binary.entry(production);
            if coarse == 0 {
                self.patterns.add_all([join.typed_shape, join.links], entry.index() as u32);
            }
            *entry.or_default() += 1;
            self.gaps.add(production.key(), gap);
        }
    }

    /// How often each nonterminal is rewritten by a binary rule.
    fn heads(&self) -> Counts<Atom> {
        let mut heads = Counts::default();
        for (production, count) in self.binary.iter().filter(|(rule, _)| rule.coarse == 0) {
            *heads.entry(production.mother).or_default() += count;
        }
        heads
    }

    /// Each rule with its key, in the order of `self.binary`.
    ///
    /// A score includes the frequency of the rule's nonterminal, which the unary rule above takes
    /// out again. Otherwise rare nonterminals, whose few rules are all likely, would fill the beam.
    fn binary_rules(&self, recipe: &Recipe) -> Vec<(Atom, Binary)> {
        let mut totals: FxHashMap<Atom, u32> = FxHashMap::default();
        for (production, count) in &self.binary {
            *totals.entry(production.tree_side()).or_default() += count;
        }
        let all: u32 = self.heads().values().sum();
        let rule = |(production, &count): (&Production, &u32)| {
            let Production { mother, graph_side, daughters, construction, head_first, coarse } =
                *production;
            let is_baseline = recipe.estimator == Estimator::Pcfg;
            let count = if is_baseline { totals[&production.tree_side()] } else { count };
            let gap = self.gaps.commonest([production.key()]).unwrap_or(NOTHING);
            let combination = Combination { construction, head_first, wrappers: [NOTHING; 2], gap };
            let score = (count as f32 / all as f32).ln() + f32::from(coarse) * COARSE;
            (
                mix([graph_side, daughters[0]]),
                Binary { mother, dependent: daughters[1], combination, score },
            )
        };
        self.binary.iter().map(rule).collect()
    }

    /// Of the rules that differ only in their wrappers, keeps the commonest.
    fn with_unary_rules(mut self) -> Self {
        let mut totals: FxHashMap<Atom, u32> = FxHashMap::default();
        for (&(_, signal, ..), count) in &self.unary {
            *totals.entry(signal).or_default() += count;
        }
        let (all, heads) = (self.mothers.values().sum::<u32>(), self.heads());
        let all_heads: u32 = heads.values().sum();
        for (&(mother, signal, daughter, wrapper), &count) in &self.unary {
            // The rule emits the signal too. Dividing by the signal's own frequency, which all
            // derivations share, puts fine and coarse signals on one scale.
            let share =
                if mother == ROOT { 1.0 } else { self.mothers[&mother] as f32 / all as f32 };
            let advanced =
                heads.get(&daughter).map_or(1.0, |&count| count as f32 / all_heads as f32);
            let score = (count as f32 / totals[&signal] as f32 / share / advanced).ln();
            let rules = self.model.unary.entry(mix([daughter, signal])).or_default();
            match rules.iter_mut().find(|rule| rule.mother == mother) {
                Some(rule) if rule.score < score => *rule = Unary { mother, wrapper, score },
                Some(_) => {}
                None => rules.push(Unary { mother, wrapper, score }),
            }
        }
        self
    }
}
