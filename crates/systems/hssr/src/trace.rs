//! Reads a derivation: its tokens, its features, and its steps as they are shown to people.

use semtrans_grammar::{Piece, Trace};
use semtrans_graph::Symbol;

use crate::chart::{Applied, Chart, Origin, Wording};
use crate::features::Values;
use crate::notation::{meaning, part_name};

use crate::tokens::bare;

#[derive(Default)]
pub struct Reading {
    pub words: Vec<Symbol>,
    /// All but the language model.
    pub features: Values,
    /// The nodes that no learned rule gave.
    pub unknown: Vec<usize>,
}

impl Reading {
    pub fn of(chart: &Chart, applied: &Applied) -> Self {
        let mut reading = Self::default();
        reading.read(chart, applied);
        reading
    }

    fn read(&mut self, chart: &Chart, applied: &Applied) {
        let applied = chart.opened(applied);
        let wording = &chart.wordings[applied.step.wording];
        self.features
            .iter_mut()
            .zip(chart.features(&applied.step))
            .for_each(|(sum, value)| *sum += value);
        if let (Origin::Glue, [part]) = (wording.origin, &wording.fragment[..]) {
            self.unknown.push(part.node);
        }
        for piece in &wording.pieces {
            match *piece {
                Piece::Word(word) => self.words.push(word),
                Piece::Child(child) => self.read(chart, &applied.children[child as usize]),
            }
        }
    }
}

/// `said` counts the tokens so far. The word in a slot counts as the rule's own.
pub fn trace(chart: &Chart, applied: &Applied, said: &mut usize) -> Trace {
    let applied = chart.opened(applied);
    let wording = &chart.wordings[applied.step.wording];
    let mut step = heading(chart, wording);
    let mut shown = Vec::new();
    for piece in &wording.pieces {
        let own = match *piece {
            Piece::Word(_) => std::slice::from_ref(piece),
            Piece::Child(child) => {
                let (below, position) =
                    (&applied.children[child as usize], wording.children[child as usize] as usize);
                if wording.fragment[position].is_hole {
                    shown.push(part_name(position, true));
                    step.children.push(trace(chart, below, said));
                    continue;
                }
                &chart.wordings[below.step.wording].pieces
            }
        };
        for piece in own {
            let Piece::Word(word) = *piece else { continue };
            shown.push(bare(&chart.words[word]).to_owned());
            step.words.push(*said);
            *said += 1;
        }
    }
    step.wording = shown.join(" ");
    step
}

/// All of a step but its words and children.
fn heading(chart: &Chart, wording: &Wording) -> Trace {
    let view = if let Origin::Rule(view) = wording.origin { view } else { 0 };
    let (mut parts, mut edges) = (Vec::new(), Vec::new());
    for part in &wording.fragment {
        let ([(link, _), (label, _)], node) =
            (chart.labels.of(part, view), &chart.tree.nodes[part.node]);
        parts.push((link, label, part.depth, part.is_hole));
        edges.extend(node.link_edge.filter(|_| part.depth > 0));
        edges.extend(node.edges.iter().filter(|_| !part.is_hole));
    }
    edges.sort_unstable();
    let glue = wording.origin == Origin::Glue;
    Trace { category: "X".into(), meaning: meaning(&parts), edges, glue, ..Trace::default() }
}
