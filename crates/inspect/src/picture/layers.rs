//! Puts shapes in layers, so that arrows point down where they can, and orders each layer so that
//! few arrows cross (Sugiyama, Tagawa and Toda 1981).

use super::TooLarge;
use super::diagram::Diagram;

const MAX_SLOTS: usize = 200_000;
const SWEEPS: usize = 12;

/// Each shape has the slot of its own number, in an even layer. An arrow has a slot in each layer
/// that it passes, so at least one, which leaves room for its label.
pub struct Layers {
    /// The slots of each layer, from left to right.
    pub rows: Vec<Vec<usize>>,
    /// For each arrow, its slots from top to bottom, with those of both shapes.
    pub chains: Vec<Vec<usize>>,
    /// For each slot, its neighbours in the layer above, and in the layer below.
    pub neighbours: Vec<[Vec<usize>; 2]>,
    pub layer_of: Vec<usize>,
}

impl Layers {
    pub fn new(diagram: &Diagram) -> Result<Self, TooLarge> {
        let count = diagram.shapes.len();
        let (order, downward) = downward(diagram);
        let mut layer_of: Vec<usize> = ranks(&order, &downward).iter().map(|r| 2 * r).collect();
        let passed = downward.iter().map(|&(upper, lower)| layer_of[lower] - layer_of[upper] - 1);
        let slots = count + passed.sum::<usize>();
        if slots > MAX_SLOTS {
            return Err(TooLarge);
        }
        let mut neighbours = vec![[Vec::new(), Vec::new()]; slots];
        let mut chains = Vec::new();
        for (upper, lower) in downward {
            let first = layer_of.len();
            layer_of.extend(layer_of[upper] + 1..layer_of[lower]);
            let chain: Vec<_> =
                [upper].into_iter().chain(first..layer_of.len()).chain([lower]).collect();
            for pair in chain.windows(2) {
                neighbours[pair[0]][1].push(pair[1]);
                neighbours[pair[1]][0].push(pair[0]);
            }
            chains.push(chain);
        }
        let mut layers = Self { rows: Vec::new(), chains, neighbours, layer_of };
        layers.fill_rows(diagram.top.into_iter().chain(0..count));
        layers.untangle();
        Ok(layers)
    }

    /// Depth first, which draws a tree without crossings.
    fn fill_rows(&mut self, starts: impl DoubleEndedIterator<Item = usize>) {
        self.rows = vec![Vec::new(); self.layer_of.iter().max().map_or(0, |last| last + 1)];
        let mut is_placed = vec![false; self.layer_of.len()];
        let mut pending: Vec<usize> = starts.rev().collect();
        while let Some(slot) = pending.pop() {
            if !std::mem::replace(&mut is_placed[slot], true) {
                self.rows[self.layer_of[slot]].push(slot);
                pending.extend(self.neighbours[slot].iter().flatten().rev());
            }
        }
    }

    /// Sorts each layer by the mean place of its neighbours, down and up in turn.
    fn untangle(&mut self) {
        let mut places = vec![0; self.layer_of.len()];
        self.rows.iter().for_each(|row| number(row, &mut places));
        let mut best = (self.crossings(&places), self.rows.clone());
        for sweep in 0..SWEEPS {
            let (side, count) = (sweep % 2, self.rows.len());
            for step in 0..count {
                let row = &mut self.rows[if side == 0 { step } else { count - 1 - step }];
                // Slots without a neighbour on this side keep their places.
                let is_tied = |slot: usize| !self.neighbours[slot][side].is_empty();
                let mean = |slot: usize| {
                    let others = &self.neighbours[slot][side];
                    others.iter().map(|&other| places[other]).sum::<usize>() * 64 / others.len()
                };
                let mut tied: Vec<usize> = row.iter().copied().filter(|&s| is_tied(s)).collect();
                tied.sort_by_cached_key(|&slot| mean(slot));
                row.iter_mut().filter(|slot| is_tied(**slot)).zip(tied).for_each(|(at, s)| *at = s);
                number(row, &mut places);
            }
            let crossings = self.crossings(&places);
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
    }

    fn crossings(&self, places: &[usize]) -> usize {
        let mut crossings = 0;
        for row in &self.rows {
            let mut ends: Vec<usize> = Vec::new();
            for &slot in row {
                let below = || self.neighbours[slot][1].iter().map(|&other| places[other]);
                let crossed = |end| ends.len() - ends.partition_point(|&other| other <= end);
                crossings += below().map(crossed).sum::<usize>();
                below().for_each(|end| ends.insert(ends.partition_point(|&e| e <= end), end));
            }
        }
        crossings
    }
}

fn number(row: &[usize], places: &mut [usize]) {
    row.iter().enumerate().for_each(|(place, &slot)| places[slot] = place);
}

/// The shapes in an order that most arrows follow, and the ends of each arrow in that order.
fn downward(diagram: &Diagram) -> (Vec<usize>, Vec<(usize, usize)>) {
    let count = diagram.shapes.len();
    let mut targets = vec![Vec::new(); count];
    diagram.arrows.iter().rev().for_each(|arrow| targets[arrow.from].push(arrow.to));
    let (mut order, mut is_seen) = (Vec::new(), vec![false; count]);
    for start in diagram.top.into_iter().chain(0..count) {
        let is_new = !std::mem::replace(&mut is_seen[start], true);
        let mut path = Vec::from_iter(is_new.then_some(start));
        while let Some(&shape) = path.last() {
            match targets[shape].pop() {
                Some(next) if !std::mem::replace(&mut is_seen[next], true) => path.push(next),
                Some(_) => {}
                None => order.extend(path.pop()),
            }
        }
    }
    order.reverse();
    let mut places = vec![0; count];
    number(&order, &mut places);
    let ends = diagram.arrows.iter().map(|arrow| (arrow.from, arrow.to));
    (order, ends.map(|(a, b)| if places[a] < places[b] { (a, b) } else { (b, a) }).collect())
}

/// Each shape is as high as it can be, and then sinks if that shortens its arrows.
fn ranks(order: &[usize], downward: &[(usize, usize)]) -> Vec<usize> {
    let (mut below, mut incoming) = (vec![Vec::new(); order.len()], vec![0; order.len()]);
    for &(upper, lower) in downward {
        below[upper].push(lower);
        incoming[lower] += 1;
    }
    let mut ranks = vec![0; order.len()];
    for &shape in order {
        below[shape].iter().for_each(|&lower| ranks[lower] = ranks[lower].max(ranks[shape] + 1));
    }
    for &shape in order.iter().rev().filter(|&&shape| below[shape].len() >= incoming[shape]) {
        ranks[shape] = below[shape].iter().map(|&lower| ranks[lower] - 1).min().unwrap_or(0);
    }
    ranks
}
