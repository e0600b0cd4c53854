//! The second pass: each bracket gets its wordings, and each subgraph is split by its signs.

use semtrans_decode::Wordings;
use semtrans_forest::{Edge, ForestBuilder, NodeId};
use semtrans_grammar::{Piece, Pieces};
use semtrans_graph::SymbolTable;
use smallvec::SmallVec;

use super::brackets::{Bracket, Brackets};
use crate::model::{Model, Offer, Ranked, Scene, Term, Values, Weights, Wording};

/// An edge of the worded forest.
#[derive(Clone, Debug)]
pub struct Step {
    pub bracket: Bracket,
    pub wording: Wording,
    pub values: Values,
    /// The head daughter is child 0.
    pieces: Pieces,
}

/// The ways to say one graph.
pub struct Derivations {
    pub wordings: Wordings,
    /// The tokens that they use.
    pub tokens: SymbolTable,
    steps: Vec<Step>,
}

/// An offer for one edge of the bracket forest.
struct Bid<'a> {
    offer: Offer,
    bracket: &'a Bracket,
    tails: SmallVec<[NodeId; 2]>,
    /// With the tails' scores.
    score: f64,
}

/// The signs of a subgraph, best first, and their nodes in the worded forest.
#[derive(Default)]
struct Cell {
    signs: SmallVec<[Ranked; 4]>,
    nodes: SmallVec<[NodeId; 4]>,
}

struct Expander<'a> {
    scene: Scene<'a>,
    model: &'a Model,
    weights: &'a Weights,
    brackets: &'a Brackets,
    cells: Vec<Cell>,
    builder: ForestBuilder,
    steps: Vec<Step>,
    tokens: SymbolTable,
}

impl Derivations {
    /// `effort` scales the limits of the search. There is always a derivation if the model is sound.
    pub fn new(scene: Scene, model: &Model, weights: &Weights, effort: usize) -> Option<Self> {
        let brackets = Brackets::new(scene, model, effort)?;
        let (cells, builder, steps, tokens) = Default::default();
        let mut expander =
            Expander { scene, model, weights, brackets: &brackets, cells, builder, steps, tokens };
        let (mut offers, mut bids) = (Vec::new(), Vec::new());
        for node in brackets.forest.nodes() {
            for edge in brackets.forest.incoming(node) {
                expander.bid(edge, &mut offers, &mut bids);
            }
            expander.accept(&mut bids, effort);
        }
        let Expander { cells, builder, steps, tokens, .. } = expander;
        let forest = builder.finish(*cells.last()?.nodes.first()?)?;
        let wordings = Wordings::new(&forest, |edge, offer| {
            let step = &steps[edge.tag as usize];
            offer.add(0, step.values.score(weights), step.pieces.iter().copied());
        })?;
        Some(Self { wordings, tokens, steps })
    }

    /// The step behind a tag of the wordings.
    pub fn step(&self, tag: u32) -> &Step {
        &self.steps[self.wordings.origin(tag).0 as usize]
    }
}

impl<'a> Expander<'a> {
    fn bid(&self, edge: &Edge, offers: &mut Vec<Offer>, bids: &mut Vec<Bid<'a>>) {
        let (bracket, score) = self.brackets.get(edge);
        let cells: SmallVec<[&Cell; 2]> =
            self.brackets.daughters(edge).map(|d| &self.cells[d]).collect();
        let (scene, wordsmith) = (self.scene, self.model.wordsmith());
        match bracket {
            Bracket::Word(leaf) => wordsmith.word(scene, leaf, offers),
            Bracket::Join(join) | Bracket::Glue(join) => {
                wordsmith.join(scene, join, [&cells[0].signs, &cells[1].signs], offers);
            }
            Bracket::Root(whole) => wordsmith.root(scene, whole, &cells[0].signs, offers),
        }
        bids.extend(offers.drain(..).map(|mut offer| {
            offer.values[Term::Brackets] = *score;
            if let Bracket::Glue(_) = bracket {
                offer.values[Term::Glue] = 1.0;
            }
            let chosen = || cells.iter().zip(offer.daughters);
            let below: f64 = chosen().map(|(cell, rank)| cell.signs[rank].score).sum();
            let tails = chosen().map(|(cell, rank)| cell.nodes[rank]).collect();
            Bid { offer, bracket, tails, score: below + offer.values.score(self.weights) }
        }));
    }

    /// Makes the next cell of the best bids.
    fn accept(&mut self, bids: &mut Vec<Bid>, effort: usize) {
        bids.sort_by(|a, b| b.score.total_cmp(&a.score));
        let floor = bids.first().map_or(0.0, |best| best.score) - f64::from(self.scene.margin);
        let mut cell = Cell::default();
        for bid in bids.drain(..).take(5 * effort).take_while(|bid| bid.score >= floor) {
            let sign = bid.offer.sign;
            let node = match cell.signs.iter().position(|known| known.sign == sign) {
                Some(known) => cell.nodes[known],
                None if cell.signs.len() == effort => continue,
                None => {
                    cell.signs.push(Ranked { sign, score: bid.score });
                    cell.nodes.push(self.builder.add_node(0));
                    cell.nodes[cell.nodes.len() - 1]
                }
            };
            self.builder.add_edge(node, bid.tails, self.steps.len() as u32);
            let step = self.spell(bid.bracket, &bid.offer);
            self.steps.push(step);
        }
        self.cells.push(cell);
    }

    fn spell(&mut self, &bracket: &Bracket, offer: &Offer) -> Step {
        let Scene { meaning, lexicon, inventory, .. } = self.scene;
        let mut step =
            Step { bracket, wording: offer.wording, values: offer.values, pieces: Pieces::new() };
        match (offer.wording, &bracket) {
            (Wording::Word(form), Bracket::Word(leaf)) => {
                self.say(&mut step, &lexicon.spell(meaning, leaf, form.script));
            }
            (Wording::Word(_), _) => {}
            (Wording::Join(how), _) => {
                let (first, second) = (u8::from(!how.head_first), u8::from(how.head_first));
                self.wrap(&mut step, first, how.wrappers[usize::from(first)]);
                self.say(&mut step, inventory.gap(how.gap));
                self.wrap(&mut step, second, how.wrappers[usize::from(second)]);
            }
            (Wording::Root { wrapper, stop }, _) => {
                self.wrap(&mut step, 0, wrapper);
                self.say(&mut step, inventory.gap(stop));
            }
        }
        step
    }

    fn wrap(&mut self, step: &mut Step, child: u8, wrapper: u32) {
        let wrapper = self.scene.inventory.wrapper(wrapper);
        self.say(step, &wrapper.before);
        step.pieces.push(Piece::Child(child));
        self.say(step, &wrapper.after);
    }

    fn say(&mut self, step: &mut Step, text: &str) {
        for token in text.split_ascii_whitespace() {
            let term =
                if token.contains(char::is_alphanumeric) { Term::Words } else { Term::Marks };
            step.values[term] += 1.0;
            step.pieces.push(Piece::Word(self.tokens.intern(token)));
        }
    }
}
