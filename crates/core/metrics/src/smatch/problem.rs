//! The choices that a search has, as flat arrays.
//!
//! A *link* maps a test node to a gold node. A *pairing* sets a test triple against a gold triple
//! of its kind, and has an *end* for each of their nodes. It scores if each end's link is chosen.

use std::ops::Range;

use super::triples::Triples;

pub struct Link {
    pub test: u32,
    pub gold: u32,
    /// The weight of the pairings with one end, such as of concepts, that it brings for certain.
    pub weight: u32,
    /// Its part of `Problem::rivals`.
    pub rivals: Range<u32>,
}

pub struct Pairing {
    pub weight: u32,
    pub ends: Range<u32>,
}

#[derive(Clone, Copy, Default)]
pub struct End {
    pub pairing: u32,
    pub link: u32,
}

pub struct Problem {
    /// Sorted by test node, then by gold node.
    pub links: Vec<Link>,
    /// For each test node, its links.
    pub rows: Vec<Range<usize>>,
    pub gold_nodes: usize,
    pub pairings: Vec<Pairing>,
    pub ends: Vec<End>,
    /// The ends at each link, as (group, end). The ends of a group have a triple in common, so at
    /// most one of them can score.
    pub rivals: Vec<(u32, u32)>,
}

/// An end, or a pairing with one end, before its link has a number.
#[derive(Clone, Copy, Default)]
struct Support {
    test: u32,
    gold: u32,
    group: u32,
    /// The end, or the weight if the group is `CERTAIN`.
    item: u32,
}

const CERTAIN: u32 = u32::MAX;

impl Problem {
    pub fn new(test: &Triples, gold: &Triples) -> Self {
        let room = test.pairings(gold);
        let mut problem = Self {
            links: Vec::with_capacity(2 * room),
            rows: vec![0..0; test.node_count],
            gold_nodes: gold.node_count,
            pairings: Vec::with_capacity(room),
            ends: Vec::with_capacity(2 * room),
            rivals: Vec::with_capacity(2 * room),
        };
        let supports = problem.pair_triples(test, gold);
        let supports = bucket_sort(&supports, gold.node_count, |support| support.gold);
        let mut supports = bucket_sort(&supports, test.node_count, |support| support.test);
        for supports in supports.chunk_by_mut(|a, b| (a.test, a.gold) == (b.test, b.gold)) {
            supports.sort_by_key(|support| support.group);
            problem.add_link(supports);
        }
        problem
    }

    fn pair_triples(&mut self, test: &Triples, gold: &Triples) -> Vec<Support> {
        let mut supports = Vec::with_capacity(self.ends.capacity());
        let (test_fans, gold_fans) = (Fans::new(test, 0), Fans::new(gold, 1));
        for (ours, (edge, copies)) in test.distinct.iter().enumerate() {
            for theirs in gold.with_label(edge.label) {
                let (other, weight) = (&gold.distinct[theirs].0, gold.distinct[theirs].1);
                let weight = weight.min(*copies);
                if let ([test], [gold]) = (&edge.nodes[..], &other.nodes[..]) {
                    supports.push(Support {
                        test: *test,
                        gold: *gold,
                        group: CERTAIN,
                        item: weight,
                    });
                    continue;
                }
                let (pairing, first) = (self.pairings.len() as u32, self.ends.len() as u32);
                for (at, (&test, &gold)) in edge.nodes.iter().zip(&other.nodes).enumerate() {
                    // The side with fewer like triples at its node gives fewer groups.
                    let (_, group) = test_fans.get(ours, at).min(gold_fans.get(theirs, at));
                    supports.push(Support { test, gold, group, item: first + at as u32 });
                    self.ends.push(End { pairing, link: 0 });
                }
                self.pairings.push(Pairing { weight, ends: first..self.ends.len() as u32 });
            }
        }
        supports
    }

    fn add_link(&mut self, supports: &[Support]) {
        let (link, first, mut weight) = (self.links.len(), self.rivals.len() as u32, 0);
        for support in supports {
            if support.group == CERTAIN {
                weight += support.item;
            } else {
                self.rivals.push((support.group, support.item));
                self.ends[support.item as usize].link = link as u32;
            }
        }
        let Support { test, gold, .. } = supports[0];
        self.links.push(Link { test, gold, weight, rivals: first..self.rivals.len() as u32 });
        let row = &mut self.rows[test as usize];
        *row = link - row.len()..link + 1;
    }

    pub fn link_between(&self, test: u32, gold: u32) -> Option<u32> {
        let row = &self.rows[test as usize];
        let place = self.links[row.clone()].binary_search_by_key(&gold, |link| link.gold).ok()?;
        Some((row.start + place) as u32)
    }

    /// All ends of the pairing that `end` belongs to.
    pub fn ends_with(&self, end: u32) -> Range<usize> {
        let ends = &self.pairings[self.ends[end as usize].pairing as usize].ends;
        ends.start as usize..ends.end as usize
    }

    pub fn rivals_at(&self, link: &Link) -> &[(u32, u32)] {
        &self.rivals[link.rivals.start as usize..link.rivals.end as usize]
    }
}

/// For each node of each triple, how many triples of that kind have the node in that position.
struct Fans {
    starts: Vec<usize>,
    sizes: Vec<u32>,
    side: u32,
}

impl Fans {
    fn new(triples: &Triples, side: u32) -> Self {
        let mut starts = Vec::with_capacity(triples.distinct.len());
        let mut sizes = Vec::with_capacity(2 * triples.distinct.len());
        let mut at_node = vec![0; triples.node_count];
        for alike in triples.distinct.chunk_by(|a, b| a.0.label == b.0.label) {
            let (first, arity) = (sizes.len(), alike[0].0.nodes.len());
            starts.extend((0..alike.len()).map(|triple| first + triple * arity));
            sizes.resize(first + alike.len() * arity, 1);
            for position in (0..arity).filter(|_| alike.len() > 1) {
                let nodes = || alike.iter().map(|(edge, _)| edge.nodes[position] as usize);
                nodes().for_each(|node| at_node[node] += 1);
                for (triple, node) in nodes().enumerate() {
                    sizes[first + triple * arity + position] = at_node[node];
                }
                nodes().for_each(|node| at_node[node] = 0);
            }
        }
        Self { starts, sizes, side }
    }

    /// The size of the fan, and a number that no other triple or position on either side has.
    fn get(&self, triple: usize, position: usize) -> (u32, u32) {
        let at = self.starts[triple] + position;
        (self.sizes[at], 2 * at as u32 + self.side)
    }
}

/// A stable sort by keys below `limit`.
fn bucket_sort(items: &[Support], limit: usize, key: impl Fn(&Support) -> u32) -> Vec<Support> {
    let mut next = vec![0; limit + 1];
    items.iter().for_each(|item| next[key(item) as usize + 1] += 1);
    (1..limit).for_each(|bucket| next[bucket] += next[bucket - 1]);
    let mut sorted = vec![Support::default(); items.len()];
    for item in items {
        let place = &mut next[key(item) as usize];
        sorted[*place] = *item;
        *place += 1;
    }
    sorted
}
