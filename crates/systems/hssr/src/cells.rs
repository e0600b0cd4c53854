//! Pruning: a node with `n` children has 2^`n` cells, of which a few are filled.

use crate::order::Precedence;
use crate::sets::{self, Set};

/// A cell is dropped if its score lies so far below the best of its size.
const MARGIN: f64 = 6.0;

/// Up to `beam` cells of each size, smallest first. Each but the first extends an earlier one by
/// one child, and the last holds all children.
pub fn choose(precedence: &Precedence, beam: usize) -> Vec<Set> {
    let all = sets::full(precedence.own());
    let attach = |child: usize, cell: Set| {
        precedence.beside(child, true, cell).max(precedence.beside(child, false, cell))
    };
    // A child outside the cell must stand on one side of all of it.
    let outlook = |cell: Set| {
        let outside = sets::members(all & !cell);
        let among = |a: usize| {
            outside
                .clone()
                .take_while(move |&b| b < a)
                .map(move |b| precedence.before(a, b).max(precedence.before(b, a)))
        };
        outside.clone().map(|child| attach(child, cell) + among(child).sum::<f64>()).sum::<f64>()
    };
    let (mut cells, mut level) = (vec![0], vec![(0, 0.0)]);
    for _ in 0..precedence.own() {
        let grow = |&(cell, score): &(Set, f64)| {
            sets::members(all & !cell)
                .map(move |child| (cell | 1 << child, score + attach(child, cell)))
        };
        let mut next: Vec<(Set, f64)> = level.iter().flat_map(grow).collect();
        next.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        next.dedup_by_key(|(cell, _)| *cell);
        let mut ranked: Vec<_> =
            next.into_iter().map(|entry| (entry.1 + outlook(entry.0), entry)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let kept = ranked.iter().take(beam).take_while(|(score, _)| *score >= ranked[0].0 - MARGIN);
        level = kept.map(|&(_, entry)| entry).collect();
        cells.extend(level.iter().map(|&(cell, _)| cell));
    }
    cells
}
