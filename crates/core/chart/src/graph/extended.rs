//! Parsing with *extended* binary productions (Lo et al. 2022, section 4.2 and appendix A).
//!
//! Such a production does not say which of its nodes are external, and it takes all the edges
//! between its two children. An item is therefore just a set of nodes, and one item stands for the
//! many that [`GraphParser`](super::GraphParser) would tell apart by their edges and externals.

use rustc_hash::FxHashMap;

use super::NodeSet;
use crate::Chart;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Subgraph {
    pub nodes: NodeSet,
    /// The score of its best derivation.
    pub score: f64,
}

/// A rule's number and its score, which is at most 0.
pub type Scored = (usize, f64);

/// The work allowed for the items of each size.
#[derive(Clone, Copy, Debug)]
pub struct SubgraphLimits {
    /// Pairs tried, the best first.
    pub pops: usize,
    /// How many items that hold any one node take part in larger ones.
    pub per_node: usize,
    /// An item of `n` nodes must score at least `-(margin + n * slack)`.
    pub margin: f64,
    pub slack: f64,
}

impl SubgraphLimits {
    pub const EXACT: Self =
        Self { pops: usize::MAX, per_node: usize::MAX, margin: f64::INFINITY, slack: 0.0 };

    fn floor(&self, size: usize) -> f64 {
        -(self.margin + size as f64 * self.slack)
    }
}

/// Builds items from `leaves` upwards, the small ones first. `join` gives the production, if any,
/// for two disjoint items of which one holds a partner of a node in the other. `partners` must be
/// symmetric.
pub fn parse_subgraphs(
    partners: &[NodeSet],
    leaves: &[(NodeSet, Scored)],
    limits: SubgraphLimits,
    mut join: impl FnMut(NodeSet, NodeSet) -> Option<Scored>,
) -> Chart<Subgraph> {
    let mut run = Run {
        chart: Chart::new(),
        by_nodes: FxHashMap::default(),
        holders: Vec::new(),
        active: Vec::new(),
        pairs: vec![Vec::new(); partners.len() + 1],
        partners,
        limits,
    };
    for size in 1..=partners.len() {
        let first = run.chart.items().len();
        run.by_nodes.clear();
        for &(nodes, (rule, score)) in leaves.iter().filter(|leaf| leaf.0.len() == size) {
            run.derive(Subgraph { nodes, score }, rule, &[]);
        }
        let leaf_count = run.chart.items().len() - first;
        let mut pairs = std::mem::take(&mut run.pairs[size]);
        pairs.sort_by(|a, b| b.score.total_cmp(&a.score));
        run.chart.exhausted |= pairs.len() > limits.pops;
        for pair in pairs.iter().take(limits.pops) {
            let [one, other] = pair.items.map(|item| run.chart.items()[item].nodes);
            let Some((rule, score)) = join(one, other) else { continue };
            let item = Subgraph { nodes: one | other, score: pair.score + score };
            if item.score >= limits.floor(size) {
                run.derive(item, rule, &pair.items);
            }
        }
        run.activate_best(first, leaf_count);
    }
    run.chart
}

#[derive(Clone)]
struct Pair {
    items: [usize; 2],
    score: f64,
}

struct Run<'a> {
    chart: Chart<Subgraph>,
    /// The items of the size at work.
    by_nodes: FxHashMap<NodeSet, usize>,
    /// The items that take part in larger ones.
    active: Vec<usize>,
    /// For each block of 64 active items and each node, a bit for each item that holds the node.
    holders: Vec<u64>,
    /// The pairs still to be tried, by the size of their union.
    pairs: Vec<Vec<Pair>>,
    partners: &'a [NodeSet],
    limits: SubgraphLimits,
}

impl Run<'_> {
    fn derive(&mut self, item: Subgraph, rule: usize, children: &[usize]) {
        let number = *self.by_nodes.entry(item.nodes).or_insert_with(|| self.chart.add_item(item));
        let known = self.chart.item_mut(number);
        known.score = known.score.max(item.score);
        self.chart.add_step(number, rule, children.iter().copied(), []);
    }

    /// Of the items from `first` on, takes the leaves and those among the best for some node.
    fn activate_best(&mut self, first: usize, leaf_count: usize) {
        let mut items: Vec<_> = (first..).zip(self.chart.items()[first..].to_vec()).collect();
        items.sort_by(|a, b| b.1.score.total_cmp(&a.1.score));
        let mut uses = [0; NodeSet::CAPACITY];
        for (number, item) in items {
            let has_room = item.nodes.iter().any(|node| uses[node] < self.limits.per_node);
            if has_room || number < first + leaf_count {
                item.nodes.iter().for_each(|node| uses[node] += 1);
                self.activate(number, item);
            }
        }
    }

    /// Pairs the item with the active ones that hold a partner of its nodes and none of them.
    fn activate(&mut self, number: usize, item: Subgraph) {
        let node_count = self.partners.len();
        let around = item.nodes.iter().fold(item.nodes, |all, node| all | self.partners[node]);
        for (block, holders) in self.holders.chunks(node_count).enumerate() {
            let holding = |nodes: NodeSet| nodes.iter().fold(0, |bits, node| bits | holders[node]);
            let mut bits = holding(around - item.nodes) & !holding(item.nodes);
            while bits != 0 {
                let other = self.active[block * 64 + bits.trailing_zeros() as usize];
                bits &= bits - 1;
                let Subgraph { nodes, score } = self.chart.items()[other];
                let (size, score) = (nodes.len() + item.nodes.len(), score + item.score);
                if score >= self.limits.floor(size) {
                    self.pairs[size].push(Pair { items: [other, number], score });
                }
            }
        }
        let (block, bit) = (self.active.len() / 64, self.active.len() % 64);
        self.holders.resize((block + 1) * node_count, 0);
        item.nodes.iter().for_each(|node| self.holders[block * node_count + node] |= 1 << bit);
        self.active.push(number);
    }
}

#[cfg(test)]
mod tests {
    use semtrans_forest::KBest;

    use super::*;

    /// The number of ways to halve `set` again and again into parts that touch.
    fn bracketings(partners: &[NodeSet], set: NodeSet) -> usize {
        let halves = (0..1usize << partners.len())
            .map(|bits| (0..partners.len()).filter(|node| bits >> node & 1 == 1).collect())
            .filter(|&half: &NodeSet| (half - set).is_empty() && half.contains(set.first()))
            .filter(|&half| half.iter().any(|node| !(partners[node] & (set - half)).is_empty()));
        let split = |half| bracketings(partners, half) * bracketings(partners, set - half);
        if set.len() == 1 { 1 } else { halves.map(split).sum() }
    }

    fn parse(partners: &[NodeSet], limits: SubgraphLimits) -> Chart<Subgraph> {
        let leaves: Vec<_> =
            (0..partners.len()).map(|node| (NodeSet::of(node), (0, 0.0))).collect();
        parse_subgraphs(partners, &leaves, limits, |_, _| Some((0, -1.0)))
    }

    #[test]
    fn finds_each_bracketing_once() {
        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..150 {
            let count = if round < 3 { 7 } else { random.usize(1..6) };
            let mut partners = vec![NodeSet::default(); count];
            for _ in 0..random.usize(count - 1..2 * count) {
                let (one, other) = (random.usize(..count), random.usize(..count));
                partners[one].insert(other);
                partners[other].insert(one);
            }
            let chart = parse(&partners, SubgraphLimits::EXACT);
            let goal = chart.items().iter().position(|item| item.nodes.len() == count);
            let parse = chart.finish(goal.map(|goal| [goal]));
            let found = parse.map_or(0, |parse| KBest::new(&parse.forest, |_| 0.0).count());
            assert_eq!(found, bracketings(&partners, (0..count).collect()));
        }
    }

    #[test]
    fn limits_bound_the_work_on_a_star() {
        let mut partners = vec![NodeSet::of(0); 100];
        partners[0] = (1..100).collect();
        let chart = parse(&partners, SubgraphLimits { pops: 20, ..SubgraphLimits::EXACT });
        assert!(chart.exhausted && chart.items().len() <= 100 + 99 * 20);
        assert!(chart.items().iter().any(|item| item.nodes.len() == 100));
    }
}
