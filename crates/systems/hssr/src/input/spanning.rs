//! Chooses the links that rules follow. The others are cut, and live on in their source's labels.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::{Link, Network};
use crate::sets::MAX_MEMBERS;

/// The tree grows by the cheapest link to a new vertex.
#[derive(Clone, Copy)]
pub struct Cost {
    pub level: u8,
    /// Whether, at this level, the link found last goes first.
    pub depth_first: bool,
}

#[derive(Clone, Default)]
pub struct Place {
    pub parent: Option<usize>,
    /// The link to the parent. A root has none.
    pub link: Option<usize>,
    pub children: Vec<usize>,
}

/// A spanning tree of each component of a network.
pub struct Skeleton {
    /// By vertex.
    pub places: Vec<Place>,
    /// The vertices that are not folded, each after its parent.
    pub order: Vec<usize>,
    pub roots: Vec<usize>,
}

impl Skeleton {
    /// `cost` is told whether the link would be followed from its source to its target.
    pub fn new(network: &Network, cost: impl Fn(&Link, bool) -> Cost) -> Self {
        let size = network.vertices.len();
        let mut touching = vec![Vec::new(); size];
        for (index, link) in network.links.iter().enumerate() {
            touching[link.from].push((index, link.to, cost(link, true)));
            touching[link.to].push((index, link.from, cost(link, false)));
        }
        let mut starts: Vec<usize> =
            (0..size).filter(|&v| !network.vertices[v].is_folded).collect();
        // Without a top, the vertex from which links are cheapest to follow serves as one.
        starts.sort_by_cached_key(|&vertex| {
            let lean = touching[vertex].iter().map(|&(index, _, out)| {
                let link = &network.links[index];
                i32::from(out.level) - i32::from(cost(link, link.from != vertex).level)
            });
            (!network.vertices[vertex].is_top, lean.sum::<i32>())
        });

        let places = vec![Place::default(); size];
        let mut skeleton = Self { places, order: Vec::new(), roots: Vec::new() };
        let mut is_placed = vec![false; size];
        for start in starts {
            let mut frontier = BinaryHeap::from([Reverse((0, 0, start, None))]);
            let mut clock = 0;
            while let Some(Reverse((_, _, vertex, via))) = frontier.pop() {
                if std::mem::replace(&mut is_placed[vertex], true) {
                    continue;
                }
                skeleton.place(vertex, via);
                for &(link, next, cost) in &touching[vertex] {
                    clock += 1;
                    let turn = if cost.depth_first { -clock } else { clock };
                    frontier.push(Reverse((cost.level, turn, next, Some((vertex, link)))));
                }
            }
        }
        skeleton
    }

    /// Past the number of children that a set holds, further ones go under the last.
    fn place(&mut self, vertex: usize, via: Option<(usize, usize)>) {
        self.order.push(vertex);
        let mut parent = via.map(|(parent, _)| parent);
        loop {
            let siblings = parent.map_or(&mut self.roots, |p| &mut self.places[p].children);
            if siblings.len() < MAX_MEMBERS {
                siblings.push(vertex);
                break;
            }
            parent = siblings.last().copied();
        }
        self.places[vertex].parent = parent;
        self.places[vertex].link = via.map(|(_, link)| link);
    }

    /// For each vertex, the sum of `value` over its subtree.
    pub fn totals(&self, value: impl Fn(usize) -> usize) -> Vec<usize> {
        let mut totals = vec![0; self.places.len()];
        for &vertex in self.order.iter().rev() {
            totals[vertex] += value(vertex);
            if let Some(parent) = self.places[vertex].parent {
                totals[parent] += totals[vertex];
            }
        }
        totals
    }

    /// The label of the link to the parent, after `^` if the link points at the parent.
    pub fn role(&self, network: &Network, vertex: usize) -> String {
        match self.places[vertex].link.map(|link| &network.links[link]) {
            Some(link) if link.from == vertex => format!("^{}", link.label),
            Some(link) => link.label.to_string(),
            None if self.roots[0] == vertex => "top".into(),
            None => "apart".into(),
        }
    }
}
