//! Trimming base cycles of three and four tokens, and its inverse (section 3.3).

use semtrans_formats::bank::sdp::{Edge, Sentence};
use smol_str::format_smolstr;

use super::labels::SEPARATOR;
use super::scheme::{Mode, Trim};
use crate::cycles::cycle_basis;

/// `triangle^l(y,z)^l(x,z)^l(x,y)`
const TRIANGLE: &str = "triangle";
/// `square^l(x,w)^l(x,z)^l(y,w)^l(y,z)`
const SQUARE: &str = "square";

/// A cycle that can be trimmed, as indices of edges. Tokens are named as in the paper.
#[derive(Clone, Copy)]
pub enum Cut {
    /// `y → z` is removed.
    Triangle { xy: usize, xz: usize, yz: usize },
    /// `y`, the conjunction between `w` and `z`, loses its edges and gains `x → y`.
    Square { xw: usize, xz: usize, yw: usize, yz: usize },
}

impl Cut {
    pub fn find(trim: Trim, graph: &Sentence) -> Vec<Self> {
        let shape = match trim {
            Trim::Triangles(_) => Self::triangle,
            Trim::Squares(_) => Self::square,
            Trim::None | Trim::Learned => return Vec::new(),
        };
        cycle_basis(graph).iter().filter_map(|cycle| shape(&graph.edges, cycle)).collect()
    }

    fn triangle(edges: &[Edge], cycle: &[usize]) -> Option<Self> {
        let &[a, b, c] = cycle else { return None };
        let orders = [[a, b, c], [a, c, b], [b, a, c], [b, c, a], [c, a, b], [c, b, a]];
        orders.into_iter().find_map(|[x, y, z]| {
            let (xy, xz, yz) = (find(edges, x, y)?, find(edges, x, z)?, find(edges, y, z)?);
            let found = shared_argument(edges, x, y, &edges[xz].label);
            (found == Some(z)).then_some(Self::Triangle { xy, xz, yz })
        })
    }

    fn square(edges: &[Edge], cycle: &[usize]) -> Option<Self> {
        let &[a, b, c, d] = cycle else { return None };
        let orders = [[a, c, b, d], [c, a, b, d], [b, d, a, c], [d, b, a, c]];
        orders.into_iter().find_map(|[x, y, one, other]| {
            let (w, z) = (one.min(other), one.max(other));
            let (xw, xz) = (find(edges, x, w)?, find(edges, x, z)?);
            let (yw, yz) = (find(edges, y, w)?, find(edges, y, z)?);
            let found = conjuncts(edges, x, y, [&edges[xw].label, &edges[xz].label]);
            let is_apart = find(edges, x, y).or(find(edges, y, x)).is_none();
            (is_apart && found == Some([w, z])).then_some(Self::Square { xw, xz, yw, yz })
        })
    }
}

fn find(edges: &[Edge], source: usize, target: usize) -> Option<usize> {
    edges.iter().position(|edge| (edge.source, edge.target) == (source, target))
}

fn targets(edges: &[Edge], x: usize, label: &str) -> impl Iterator<Item = usize> {
    edges.iter().filter(move |edge| edge.source == x && edge.label == label).map(|edge| edge.target)
}

/// The `z` of a triangle: the argument of `x` under `label` that is nearest to `y`.
fn shared_argument(edges: &[Edge], x: usize, y: usize, label: &str) -> Option<usize> {
    targets(edges, x, label).filter(|&z| z != y).min_by_key(|&z| (z.abs_diff(y), z))
}

/// The `w` and `z` of a square: the arguments of `x` under `labels` next to `y` on either side.
pub fn conjuncts(edges: &[Edge], x: usize, y: usize, labels: [&str; 2]) -> Option<[usize; 2]> {
    let w = targets(edges, x, labels[0]).filter(|&w| w < y).max()?;
    Some([w, targets(edges, x, labels[1]).filter(|&z| z > y).min()?])
}

/// Makes each cut that does not destroy the record of an earlier one.
pub fn trim(graph: &Sentence, cuts: &[Cut], mode: Mode) -> Sentence {
    let label = |index: usize| &graph.edges[index].label;
    let mut edges: Vec<Option<Edge>> = graph.edges.iter().cloned().map(Some).collect();
    for &cut in cuts {
        let is_intact = |index: usize| edges[index].as_ref() == Some(&graph.edges[index]);
        match cut {
            Cut::Triangle { xy, xz, yz } if is_intact(yz) => {
                let Some(edge) = &mut edges[xy] else { continue };
                if mode == Mode::Radical {
                    edge.label =
                        format_smolstr!("{TRIANGLE}^{}^{}^{}", label(yz), label(xz), edge.label);
                }
                edges[yz] = None;
            }
            Cut::Square { xw, xz, yw, yz } if [xw, xz, yw, yz].into_iter().all(is_intact) => {
                let label = match (mode, [xw, xz, yw, yz].map(label)) {
                    (Mode::Radical, [a, b, c, d]) => format_smolstr!("{SQUARE}^{a}^{b}^{c}^{d}"),
                    (Mode::Conservative, [a, ..]) => a.clone(),
                };
                let (source, target) = (graph.edges[xw].source, graph.edges[yw].source);
                (edges[yw], edges[yz]) = (Some(Edge { source, target, label }), None);
            }
            _ => {}
        }
    }
    Sentence { edges: edges.into_iter().flatten().collect(), ..graph.clone() }
}

/// Undoes radical trimming.
pub fn untrim(marked: Vec<Edge>) -> Vec<Edge> {
    let mut edges = Vec::with_capacity(marked.len());
    let (mut triangles, mut squares) = (Vec::new(), Vec::new());
    for edge in &marked {
        let parts: Vec<&str> = edge.label.split(SEPARATOR).collect();
        let (x, y, mut rest) = (edge.source, edge.target, &parts[..]);
        while let [TRIANGLE, yz, xz, after @ ..] = rest {
            triangles.push((x, y, *yz, *xz));
            rest = after;
        }
        match *rest {
            [SQUARE, xw, xz, yw, yz] => squares.push((x, y, [xw, xz], [yw, yz])),
            [label] => edges.push(Edge { source: x, target: y, label: label.into() }),
            _ => edges.push(edge.clone()),
        }
    }
    for (x, y, known, lost) in squares {
        let restored = conjuncts(&edges, x, y, known).into_iter().flatten().zip(lost);
        edges.extend(restored.map(|(target, label)| Edge {
            source: y,
            target,
            label: label.into(),
        }));
    }
    close_triangles(&mut edges, triangles);
    edges
}

/// Adds `y → z` for each `x`, `y`, `l(y,z)` and `l(x,z)`.
pub fn close_triangles(edges: &mut Vec<Edge>, mut triangles: Vec<(usize, usize, &str, &str)>) {
    // In a chain of control, a triangle needs the edge that the one above it restores.
    loop {
        let waiting = triangles.len();
        triangles.retain(|&(x, y, yz, xz)| {
            let z = shared_argument(edges, x, y, xz);
            edges.extend(z.map(|target| Edge { source: y, target, label: yz.into() }));
            z.is_none()
        });
        if triangles.len() == waiting {
            return;
        }
    }
}
