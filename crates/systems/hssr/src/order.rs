//! How likely one of a node's children, or its own word, is to come before another.
//!
//! A rule orders only the few nodes that it holds. This logistic model orders the siblings that
//! different rules attach, and tells which cells are worth filling.

use semtrans_learn::AdaGrad;
use semtrans_learn::progress::{Stage, checkpoint};
use serde::{Deserialize, Serialize};

use crate::input::{Cues, Tree, mixed};
use crate::sets::{self, Set};

const TEMPLATES: usize = 22;
pub const EPOCHS: usize = 3;
const RATE: f32 = 0.08;
const DAMPING: f32 = 0.1;
const MAX_WEIGHTS: usize = 1 << 20;

/// The parent's cues, then those of the one that comes first, then those of the other.
pub type Pair = [Cues; 3];

/// Without weights, it is indifferent.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct OrderModel {
    weights: Vec<f32>,
}

/// The children of `node` and then, if it has a lemma, the node itself.
pub fn units(tree: &Tree, node: usize) -> impl Iterator<Item = Cues> + Clone {
    let node = &tree.nodes[node];
    let own = Cues { role: 0, marker: 0, size: u64::MAX, ..node.about.cues };
    let children = node.children.iter().map(|&child| tree.nodes[child].about.cues);
    children.chain((!node.about.lemma.is_empty()).then_some(own))
}

fn contexts(parent: &Cues, a: &Cues, b: &Cues) -> [u64; TEMPLATES] {
    let (roles, mut template) = (mixed(a.role, b.role), 0);
    let mut key = |cues: &[u64]| {
        template += 1;
        cues.iter().fold(mixed(roles, template), |key, &cue| mixed(key, cue))
    };
    [
        key(&[]),
        key(&[parent.class]),
        key(&[parent.state]),
        key(&[parent.role, parent.class]),
        key(&[parent.word]),
        key(&[a.class, b.class]),
        key(&[a.class, b.class, parent.class]),
        key(&[a.word]),
        key(&[a.word, b.class]),
        key(&[a.word, b.word]),
        key(&[a.word, parent.state]),
        key(&[a.word, parent.word]),
        key(&[a.word, a.size]),
        key(&[a.word, a.marker]),
        key(&[a.state]),
        key(&[a.state, parent.state]),
        key(&[a.marker, a.class]),
        key(&[a.marker, b.marker]),
        key(&[a.marker, parent.word]),
        key(&[a.size, b.size]),
        key(&[a.size, a.class, parent.class]),
        key(&[a.class, parent.marker]),
    ]
}

/// Draws 32 bits at a time, so that the order is the same on every platform.
pub fn shuffle<T>(items: &mut [T], random: &mut fastrand::Rng) {
    (1..items.len()).for_each(|at| items.swap(at, random.u32(..=at as u32) as usize));
}

impl OrderModel {
    /// Each pair is given in its true order.
    pub fn train(mut pairs: Vec<Pair>, epochs: &Stage) -> Self {
        let size = (pairs.len() * 8).next_power_of_two().clamp(1 << 12, MAX_WEIGHTS);
        let mut model = Self { weights: vec![0.0; size] };
        let mut adagrad = AdaGrad::new(size, RATE, DAMPING);
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..EPOCHS {
            shuffle(&mut pairs, &mut random);
            for pair in &pairs {
                checkpoint();
                let places = model.places(pair);
                let error = 1.0 / (1.0 + model.margin(&places).exp());
                for (places, sign) in places.iter().zip([1.0, -1.0]) {
                    for &place in places {
                        model.weights[place] += adagrad.step(place, sign * error);
                    }
                }
            }
            epochs.advance(1);
        }
        model
    }

    /// The weights that speak for the pair's order, and those that speak against it.
    fn places(&self, [parent, a, b]: &Pair) -> [[usize; TEMPLATES]; 2] {
        let place = |key: u64| (key >> 32) as usize & (self.weights.len() - 1);
        [contexts(parent, a, b).map(place), contexts(parent, b, a).map(place)]
    }

    fn margin(&self, places: &[[usize; TEMPLATES]; 2]) -> f32 {
        let [pro, contra] =
            places.map(|places| places.iter().map(|&place| self.weights[place]).sum::<f32>());
        pro - contra
    }

    pub fn is_sound(&self) -> bool {
        self.weights.iter().all(|weight| weight.abs() < 1e3)
    }

    pub fn precedence(&self, tree: &Tree, node: usize) -> Precedence {
        let size = tree.nodes[node].children.len() + 1;
        let mut scores = vec![0.0; size * size];
        let units = units(tree, node).enumerate().filter(|_| !self.weights.is_empty());
        for (first, a) in units.clone() {
            for (second, b) in units.clone().skip(first + 1) {
                let margin =
                    f64::from(self.margin(&self.places(&[tree.nodes[node].about.cues, a, b])));
                let likelier = -(-margin.abs()).exp().ln_1p();
                scores[first * size + second] = likelier + margin.min(0.0);
                scores[second * size + first] = likelier - margin.max(0.0);
            }
        }
        Precedence { size, scores }
    }
}

/// The logarithm of the probability of each order of two of a node's units.
pub struct Precedence {
    size: usize,
    scores: Vec<f64>,
}

impl Precedence {
    /// The unit that is the node's own word. Those below are its children.
    pub fn own(&self) -> usize {
        self.size - 1
    }

    pub fn before(&self, first: usize, second: usize) -> f64 {
        self.scores[first * self.size + second]
    }

    /// The score of putting `child` on one side of a whole cell.
    pub fn beside(&self, child: usize, is_left: bool, cell: Set) -> f64 {
        let others = sets::members(cell).chain([self.own()]);
        others
            .map(
                |other| if is_left { self.before(child, other) } else { self.before(other, child) },
            )
            .sum()
    }
}
