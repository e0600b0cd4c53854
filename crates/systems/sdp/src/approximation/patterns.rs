//! Conservative trimming: cycles that lemmas and labels give away.

use std::collections::{BTreeMap, BTreeSet};

use semtrans_formats::bank::sdp::{Edge, Sentence};
use semtrans_learn::progress::checkpoint;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

use super::scheme::{Mode, Trim};
use super::trimming::{Cut, close_triangles, conjuncts};

/// The cues of conservative trimming, as seen in the base cycles of the training graphs.
#[derive(Default, Serialize, Deserialize)]
pub struct Patterns {
    /// From the lemmas of `x` and `y` and `l(x,y)` to each `l(x,z) = l(y,z)`.
    triangles: BTreeMap<[SmolStr; 3], BTreeSet<SmolStr>>,
    /// From the lemma of `y` and `l(x,w) = l(x,z)` to the commonest `l(y,w) = l(y,z)`.
    squares: BTreeMap<[SmolStr; 2], SmolStr>,
}

fn triangle_cue(sentence: &Sentence, xy: &Edge) -> [SmolStr; 3] {
    let [x, y] = [xy.source, xy.target].map(|token| sentence.tokens[token].lemma.clone());
    [x, y, xy.label.clone()]
}

fn square_cue(sentence: &Sentence, y: usize, label: &SmolStr) -> [SmolStr; 2] {
    [sentence.tokens[y].lemma.clone(), label.clone()]
}

impl Cut {
    fn is_symmetrical(&self, edges: &[Edge]) -> bool {
        let alike = |a: usize, b: usize| edges[a].label == edges[b].label;
        match *self {
            Self::Triangle { xz, yz, .. } => alike(xz, yz),
            Self::Square { xw, xz, yw, yz } => alike(xw, xz) && alike(yw, yz),
        }
    }
}

impl Patterns {
    pub fn collect(trim: Trim, graphs: &[Sentence]) -> Self {
        let mut patterns = Self::default();
        if !matches!(trim, Trim::Triangles(Mode::Conservative) | Trim::Squares(Mode::Conservative))
        {
            return patterns;
        }
        let mut squares: BTreeMap<_, usize> = BTreeMap::new();
        for graph @ Sentence { edges, .. } in graphs {
            checkpoint();
            for cut in Cut::find(trim, graph).into_iter().filter(|cut| cut.is_symmetrical(edges)) {
                match cut {
                    Cut::Triangle { xy, xz, .. } => {
                        let labels = patterns.triangles.entry(triangle_cue(graph, &edges[xy]));
                        labels.or_default().insert(edges[xz].label.clone());
                    }
                    Cut::Square { xw, yw, .. } => {
                        let cue = square_cue(graph, edges[yw].source, &edges[xw].label);
                        *squares.entry((cue, edges[yw].label.clone())).or_default() += 1;
                    }
                }
            }
        }
        let mut squares: Vec<_> = squares.into_iter().collect();
        squares.sort_by_key(|&(_, count)| count);
        patterns.squares.extend(squares.into_iter().map(|(pattern, _)| pattern));
        patterns
    }

    pub fn allow(&self, cut: &Cut, graph: &Sentence) -> bool {
        let edges = &graph.edges;
        let is_known = match *cut {
            Cut::Triangle { xy, xz, .. } => (self.triangles.get(&triangle_cue(graph, &edges[xy])))
                .is_some_and(|labels| labels.contains(&edges[xz].label)),
            Cut::Square { xw, yw, .. } => {
                let cue = square_cue(graph, edges[yw].source, &edges[xw].label);
                self.squares.get(&cue) == Some(&edges[yw].label)
            }
        };
        is_known && cut.is_symmetrical(edges)
    }

    /// Closes a cycle wherever its cue is seen.
    pub fn untrim(&self, sentence: &Sentence, edges: &mut Vec<Edge>) {
        let arcs = edges.len();
        for index in 0..arcs {
            let Edge { source: x, target: y, label } = &edges[index];
            if let Some(lost) = self.squares.get(&square_cue(sentence, *y, label))
                && let Some(ends) = conjuncts(edges, *x, *y, [label, label])
            {
                let [yw, yz] = ends.map(|target| Edge { source: *y, target, label: lost.clone() });
                edges[index] = yw;
                edges.push(yz);
            }
        }
        let mut waiting = Vec::new();
        for xy in &edges[..arcs] {
            let labels = self.triangles.get(&triangle_cue(sentence, xy)).into_iter().flatten();
            waiting
                .extend(labels.map(|label| (xy.source, xy.target, label.as_str(), label.as_str())));
        }
        close_triangles(edges, waiting);
    }
}
