//! Guesses at the scores of the parts of a forest, which order and prune every search.
//!
//! They pay each bonus once, as the model does. Otherwise the derivation that repeats most would
//! seem so good that the truly best ones fell outside every margin.

use semtrans_forest::{Edge, Forest, NodeId};
use semtrans_grammar::Piece;

use crate::{Bonuses, LanguageModel, Wordings};

/// A score, and the bonuses that it includes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub score: f64,
    pub bonuses: Bonuses,
}

impl Estimate {
    pub const fn plain(score: f64) -> Self {
        Self { score, bonuses: 0 }
    }

    /// Of two parts of one sentence.
    #[inline]
    pub fn and(self, other: Self, model: &impl LanguageModel) -> Self {
        let twice = model.worth(self.bonuses & other.bonuses);
        Self { score: self.score + other.score - twice, bonuses: self.bonuses | other.bonuses }
    }
}

/// The estimate of each piece that is a word, without the context that children will give.
#[inline]
pub(crate) fn of_pieces<'a, M: LanguageModel>(
    pieces: &'a [Piece],
    model: &'a M,
) -> impl Iterator<Item = Estimate> + 'a {
    pieces.iter().scan(model.empty(), |state, piece| {
        let (score, next, bonuses) = match *piece {
            Piece::Word(word) => model.step(*state, word),
            Piece::Child(_) => (0.0, model.empty(), 0),
        };
        *state = next;
        Some(Estimate { score, bonuses })
    })
}

pub(crate) struct Estimates {
    /// By tag: the edge's rule and words.
    pub own: Vec<Estimate>,
    /// By the position of an edge: its best derivation.
    pub inside_edges: Vec<Estimate>,
    /// By node: its best derivation, and the position of that one's edge.
    pub inside: Vec<Estimate>,
    pub best_edges: Vec<usize>,
    /// By node: the best rest of the sentence.
    pub outside: Vec<Estimate>,
}

impl Estimates {
    pub fn new(wordings: &Wordings, model: &impl LanguageModel) -> Self {
        let forest = wordings.forest();
        let mut own = vec![Estimate::default(); wordings.tag_count()];
        for edge in forest.edges() {
            let rule = Estimate::plain(wordings.score(edge.tag));
            let words = of_pieces(wordings.pieces(edge.tag), model);
            own[edge.tag as usize] = words.fold(rule, |sum, word| sum.and(word, model));
        }
        let nothing = vec![Estimate::default(); forest.nodes().len()];
        let mut estimates = Self {
            own,
            inside_edges: vec![Estimate::default(); forest.edges().len()],
            inside: nothing.clone(),
            best_edges: vec![0; nothing.len()],
            outside: nothing,
        };
        estimates.fill_inside(wordings, model);
        estimates.fill_outside(wordings, model);
        estimates
    }

    /// The edge with the best derivations of its tails, but for the one at position `without`.
    #[inline]
    pub fn through(
        &self,
        edge: &Edge,
        without: Option<usize>,
        model: &impl LanguageModel,
    ) -> Estimate {
        let tails = edge.tails().enumerate().filter(|&(position, _)| Some(position) != without);
        tails.fold(self.own[edge.tag as usize], |sum, (_, tail)| sum.and(self.inside[tail], model))
    }

    /// The best sentence that has `part` as its derivation of `node`.
    #[inline]
    pub fn sentence(&self, node: NodeId, part: Estimate, model: &impl LanguageModel) -> f64 {
        self.outside[node].and(part, model).score
    }

    fn fill_inside(&mut self, wordings: &Wordings, model: &impl LanguageModel) {
        let forest = wordings.forest();
        for node in forest.nodes() {
            for (index, edge) in forest.incoming_range(node).zip(forest.incoming(node)) {
                let part = self.through(edge, None, model);
                self.inside_edges[index] = part;
                if index == forest.incoming_range(node).start
                    || part.score > self.inside[node].score
                {
                    (self.inside[node], self.best_edges[node]) = (part, index);
                }
            }
        }
    }

    fn fill_outside(&mut self, wordings: &Wordings, model: &impl LanguageModel) {
        let forest = wordings.forest();
        let mut best = vec![f64::NEG_INFINITY; forest.nodes().len()];
        for (edge, through) in forest.edges().iter().zip(&self.inside_edges).rev() {
            let total = self.sentence(edge.head(), *through, model);
            for (position, tail) in edge.tails().enumerate() {
                if total > best[tail] {
                    let beside = self.through(edge, Some(position), model);
                    (best[tail], self.outside[tail]) =
                        (total, self.outside[edge.head()].and(beside, model));
                }
            }
        }
    }

    /// For each node, how far the best sentence through it is below the best of all.
    pub fn slack(&self, forest: &Forest, model: &impl LanguageModel) -> Vec<f64> {
        let best = self.inside[forest.root()].score;
        let slack = |node| (best - self.sentence(node, self.inside[node], model)).max(0.0);
        let mut slack: Vec<f64> = forest.nodes().map(slack).collect();
        // Bonuses make the estimates inexact, but one derivation must be within every margin.
        self.best_derivation(forest).for_each(|edge| slack[edge.head()] = 0.0);
        slack
    }

    /// The edges of the derivation that seems best.
    pub fn best_derivation<'a>(&'a self, forest: &'a Forest) -> impl Iterator<Item = &'a Edge> {
        let mut pending = vec![forest.root()];
        std::iter::from_fn(move || {
            let edge = &forest.edges()[self.best_edges[pending.pop()?]];
            pending.extend(edge.tails());
            Some(edge)
        })
    }

    /// The worth of the bonuses that the best rest of the sentence has anyway. A search that sets
    /// this against a part keeps no rule for saying the words of other parts.
    #[inline]
    pub fn claimed(&self, node: NodeId, bonuses: Bonuses, model: &impl LanguageModel) -> f64 {
        model.worth(bonuses & self.outside[node].bonuses)
    }

    /// By tag, what each edge adds to the best derivations of its tails, less what is claimed.
    pub fn gains(&self, forest: &Forest, model: &impl LanguageModel) -> Vec<f64> {
        let net = |node, part: Estimate| part.score - self.claimed(node, part.bonuses, model);
        let best: Vec<f64> = forest.nodes().map(|node| net(node, self.inside[node])).collect();
        let mut gains = vec![0.0; self.own.len()];
        for (edge, &through) in forest.edges().iter().zip(&self.inside_edges) {
            let below: f64 = edge.tails().map(|tail| best[tail]).sum();
            gains[edge.tag as usize] = net(edge.head(), through) - below;
        }
        gains
    }
}
