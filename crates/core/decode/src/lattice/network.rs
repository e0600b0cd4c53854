//! A forest as an automaton whose states are made on demand.
//!
//! It works from left corners: an edge that starts with a child is chosen only when that child has
//! been said. A state then holds no guess about rules whose words are still to come, which keeps
//! deep left branching from filling the beam. Edges that end alike share their states.

use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;
use semtrans_forest::NodeId;
use semtrans_grammar::Piece;
use semtrans_graph::Symbol;
use smallvec::SmallVec;

use crate::automaton::NONE;
use crate::estimate::{Estimate, Estimates, of_pieces};
use crate::{LanguageModel, Wordings};

/// What comes next in an edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    Word(Symbol),
    /// The string of a node.
    Call(u32),
    /// Nothing: the edge's head has been said.
    End(u32),
}

/// A state of the network: a position in an edge, and the call that the edge serves.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    position: u32,
    call: u32,
}

struct Position {
    next: Next,
    after: u32,
    head: u32,
    /// Of the rest of the edge.
    rest: Estimate,
}

struct Call {
    goal: u32,
    /// Where to go on when the goal has been said; `None` at the end of the sentence.
    back: Option<Item>,
    /// Of the rest of the sentence from there.
    rest: Estimate,
}

/// An edge that may be begun on the way to some goal.
#[derive(Clone, Copy)]
pub struct Choice {
    pub edge: u32,
    /// The edge with its first word, and all that follows up to the end of the goal.
    pub promise: f64,
    /// From the end of the edge to the end of the goal.
    above: Estimate,
}

/// A node at the left edge of some goal.
struct Corner {
    /// From its end to the end of the goal.
    above: Estimate,
    /// The edges that start with it.
    choices: Range<u32>,
}

pub struct Network<'a, M> {
    wordings: &'a Wordings,
    model: &'a M,
    estimates: &'a Estimates,
    positions: Vec<Position>,
    position_numbers: FxHashMap<(Next, u32), u32>,
    /// By edge, the position after its first piece.
    second_positions: Vec<u32>,
    calls: Vec<Call>,
    call_numbers: FxHashMap<(u32, Option<Item>), u32>,
    /// In runs, each with its best first.
    choices: Vec<Choice>,
    /// By goal, the edges that its first word can come from.
    starts: Vec<Option<Range<u32>>>,
    /// By goal and node.
    corners: FxHashMap<(u32, u32), Corner>,
    /// By node, while a goal is explored: the best total through it, and what lies above it.
    reached: Vec<Option<(f64, Estimate)>>,
    /// How far below its best derivation a goal is explored.
    pub margin: f64,
    /// The edges that were looked at so far.
    pub work: usize,
}

impl<'a, M: LanguageModel> Network<'a, M> {
    pub fn new(wordings: &'a Wordings, model: &'a M, estimates: &'a Estimates) -> Self {
        let forest = wordings.forest();
        Self {
            wordings,
            model,
            estimates,
            positions: Vec::with_capacity(256),
            position_numbers: FxHashMap::with_capacity_and_hasher(256, Default::default()),
            second_positions: vec![NONE; forest.edges().len()],
            calls: Vec::new(),
            call_numbers: FxHashMap::default(),
            choices: Vec::with_capacity(512),
            starts: vec![None; forest.nodes().len()],
            corners: FxHashMap::default(),
            reached: vec![None; forest.nodes().len()],
            margin: f64::INFINITY,
            work: 0,
        }
    }

    /// The words and calls in the derivation that seems best.
    pub fn expected_length(&self) -> usize {
        let edges = self.estimates.best_derivation(self.wordings.forest());
        edges.map(|edge| self.wordings.pieces(edge.tag).len()).sum()
    }

    /// The call of the whole sentence.
    pub fn start(&mut self) -> u32 {
        self.call_number(self.wordings.forest().root() as u32, None)
    }

    #[inline]
    pub fn next(&self, item: Item) -> Next {
        self.positions[item.position as usize].next
    }

    #[inline]
    pub fn advanced(&self, item: Item) -> Item {
        Item { position: self.positions[item.position as usize].after, ..item }
    }

    /// The call that the item makes. Where it would only return afterwards, it stays off the stack.
    pub fn call(&mut self, item: Item, goal: u32) -> u32 {
        let back = self.advanced(item);
        self.call_number(goal, self.returned(back).unwrap_or(Some(back)))
    }

    fn call_number(&mut self, goal: u32, back: Option<Item>) -> u32 {
        if let Some(&number) = self.call_numbers.get(&(goal, back)) {
            return number;
        }
        let rest = back.map_or(Estimate::default(), |back| self.rest(back));
        self.calls.push(Call { goal, back, rest });
        self.call_numbers.insert((goal, back), self.calls.len() as u32 - 1);
        self.calls.len() as u32 - 1
    }

    /// Where the item goes on, if it has said the goal of its call.
    #[inline]
    pub fn returned(&self, item: Item) -> Option<Option<Item>> {
        let call = &self.calls[item.call as usize];
        (self.next(item) == Next::End(call.goal)).then_some(call.back)
    }

    /// The estimate of the rest of the sentence.
    #[inline]
    pub fn rest(&self, item: Item) -> Estimate {
        let (position, call) =
            (&self.positions[item.position as usize], &self.calls[item.call as usize]);
        let mut rest = position.rest.and(call.rest, self.model);
        if position.head != call.goal {
            rest = rest.and(self.corners[&(call.goal, position.head)].above, self.model);
        }
        rest
    }

    /// The estimate of what follows a call.
    #[inline]
    pub fn after_call(&self, call: u32) -> Estimate {
        self.calls[call as usize].rest
    }

    /// The choices that give the first word of a call.
    pub fn starts(&mut self, call: u32) -> Range<u32> {
        let goal = self.calls[call as usize].goal as usize;
        self.starts[goal].clone().unwrap_or_else(|| self.explore(goal))
    }

    /// The call that an item at the end of an edge serves, and the choices that continue it.
    pub fn continuations(&self, item: Item) -> (u32, Range<u32>) {
        let key =
            (self.calls[item.call as usize].goal, self.positions[item.position as usize].head);
        (item.call, self.corners[&key].choices.clone())
    }

    #[inline]
    pub fn choice(&self, number: u32) -> Choice {
        self.choices[number as usize]
    }

    /// The rule's score and its first word, if it starts with one.
    #[inline]
    pub fn opening(&self, choice: Choice) -> (f64, Option<Symbol>) {
        let tag = self.wordings.forest().edges()[choice.edge as usize].tag;
        let word = match self.wordings.pieces(tag).first() {
            Some(&Piece::Word(word)) => Some(word),
            _ => None,
        };
        (self.wordings.score(tag), word)
    }

    /// The item after the first piece of the choice, and the estimate of the rest of the sentence.
    #[inline]
    pub fn take(&mut self, choice: Choice, call: u32) -> (Item, Estimate) {
        if self.second_positions[choice.edge as usize] == NONE {
            self.second_positions[choice.edge as usize] = self.add_positions(choice.edge);
        }
        let position = self.second_positions[choice.edge as usize];
        let rest = self.positions[position as usize].rest.and(self.after_call(call), self.model);
        (Item { position, call }, rest.and(choice.above, self.model))
    }

    fn add_positions(&mut self, edge: u32) -> u32 {
        let edge = &self.wordings.forest().edges()[edge as usize];
        let (pieces, head) = (self.wordings.pieces(edge.tag), edge.head() as u32);
        let words: SmallVec<[Estimate; 12]> = of_pieces(pieces, self.model).collect();
        let mut after = self.position(Next::End(head), NONE, head, Estimate::default());
        for (piece, &word) in pieces.iter().zip(&words).skip(1).rev() {
            let (next, own) = match *piece {
                Piece::Word(symbol) => (Next::Word(symbol), word),
                Piece::Child(child) => {
                    let tail = edge.tail(child.into());
                    (Next::Call(tail as u32), self.estimates.inside[tail])
                }
            };
            let rest = own.and(self.positions[after as usize].rest, self.model);
            after = self.position(next, after, head, rest);
        }
        after
    }

    fn position(&mut self, next: Next, after: u32, head: u32, rest: Estimate) -> u32 {
        *self.position_numbers.entry((next, after)).or_insert_with(|| {
            self.positions.push(Position { next, after, head, rest });
            self.positions.len() as u32 - 1
        })
    }

    /// Walks down the left edge of `goal`, and lists the choices on the way back up.
    fn explore(&mut self, goal: NodeId) -> Range<u32> {
        let (forest, model, estimates) = (self.wordings.forest(), self.model, self.estimates);
        let whole = |part: Estimate| estimates.sentence(goal, part, model);
        let floor = whole(estimates.inside[goal]) - self.margin;
        // Each with the node that its edge starts with.
        let mut found: Vec<(u32, Choice)> = Vec::new();
        let mut pending = BinaryHeap::from([goal]);
        self.reached[goal] = Some((0.0, Estimate::default()));
        while let Some(node) = pending.pop() {
            let Some((_, above)) = self.reached[node].take() else { continue };
            self.corners.insert((goal as u32, node as u32), Corner { above, choices: 0..0 });
            self.work += forest.incoming(node).len();
            for (index, edge) in forest.incoming_range(node).zip(forest.incoming(node)) {
                let all = estimates.inside_edges[index].and(above, model);
                let total = whole(all);
                // The best edge always stays, so that no way down ends before a word.
                if total < floor && index != estimates.best_edges[node] {
                    continue;
                }
                let mut choice = Choice { edge: index as u32, promise: all.score, above };
                let Some(&Piece::Child(child)) = self.wordings.pieces(edge.tag).first() else {
                    found.push((NONE, choice));
                    continue;
                };
                let tail = edge.tail(child.into());
                let rest = estimates.through(edge, Some(child.into()), model).and(above, model);
                choice.promise = rest.score;
                found.push((tail as u32, choice));
                if self.reached[tail].is_none() {
                    pending.push(tail);
                }
                if self.reached[tail].is_none_or(|(best, _)| total > best) {
                    self.reached[tail] = Some((total, rest));
                }
            }
        }
        found.sort_unstable_by(|(a, one), (b, other)| {
            a.cmp(b).then(other.promise.total_cmp(&one.promise)).then(one.edge.cmp(&other.edge))
        });
        for run in found.chunk_by(|a, b| a.0 == b.0) {
            let choices = self.choices.len() as u32..(self.choices.len() + run.len()) as u32;
            self.choices.extend(run.iter().map(|&(_, choice)| choice));
            match self.corners.get_mut(&(goal as u32, run[0].0)) {
                Some(corner) => corner.choices = choices,
                None => self.starts[goal] = Some(choices),
            }
        }
        self.starts[goal].clone().unwrap_or_default()
    }
}
