//! The agenda loop of the graph parser.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use semtrans_graph::{Node, Nodes, Symbol};
use smallvec::SmallVec;

use super::plan::{Attachment, Binding, Expected, Kind, Plan};
use super::{Coverage, GraphInput, GraphItem, GraphLimits, GraphParser, Guide};
use crate::Chart;
use crate::trie::{ROOT, State};

type Indices = SmallVec<[u32; 4]>;

/// A production matched up to some edge.
#[derive(Clone, Default)]
struct Partial {
    state: State,
    binding: Binding,
    coverage: Coverage,
    /// The input edges and items matched so far.
    matched: SmallVec<[u32; 8]>,
}

/// What is known at one node of the input. One further site stands for "anywhere".
#[derive(Clone, Default)]
struct Site {
    edges: Indices,
    incident: Coverage,
    items: Vec<u32>,
    /// Partial matches that look here for an item, with the place of this node in their binding.
    waiting: Vec<(u32, Option<usize>)>,
}

struct Run<'a> {
    parser: &'a GraphParser,
    input: &'a GraphInput,
    guide: &'a mut dyn Guide,
    sites: Vec<Site>,
    partials: Vec<Partial>,
    chart: Chart<GraphItem>,
    numbers: FxHashMap<(Symbol, Coverage, Nodes), usize>,
    /// Items not yet combined with others, by the size of their coverage.
    agenda: Vec<Vec<usize>>,
    symmetric_steps: FxHashSet<(usize, u32, Indices)>,
    work_left: usize,
}

pub(super) fn parse(
    parser: &GraphParser,
    input: &GraphInput,
    limits: GraphLimits,
    guide: &mut dyn Guide,
) -> Chart<GraphItem> {
    let everywhere = (0..input.edges().len() as u32).collect();
    let sites = input.incidence().into_iter().chain([everywhere]).map(|edges| Site {
        incident: edges.iter().map(|&edge| edge as usize).collect(),
        edges,
        ..Site::default()
    });
    let mut run = Run {
        parser,
        input,
        guide,
        sites: sites.collect(),
        partials: Vec::new(),
        chart: Chart::new(),
        numbers: FxHashMap::default(),
        agenda: vec![Vec::new(); input.edges().len() + 1],
        symmetric_steps: FxHashSet::default(),
        work_left: limits.work,
    };
    run.advance(&mut Partial { state: ROOT, ..Partial::default() });
    for size in 0..run.agenda.len() {
        // Unary rules add to the size at work.
        while !run.agenda[size].is_empty() && !run.chart.exhausted {
            let items = std::mem::take(&mut run.agenda[size]);
            for item in run.within_beam(items, limits) {
                run.announce(item);
            }
        }
    }
    run.chart
}

impl Run<'_> {
    fn within_beam(&self, mut items: Vec<usize>, limits: GraphLimits) -> Vec<usize> {
        if items.len() > limits.per_coverage.min(limits.per_size) {
            let all = self.chart.items();
            items.sort_by(|&a, &b| all[b].score.total_cmp(&all[a].score));
            let mut taken: FxHashMap<&Coverage, usize> = FxHashMap::default();
            items.retain(|&item| {
                let count = taken.entry(&all[item].coverage).or_default();
                *count += 1;
                *count <= limits.per_coverage
            });
            items.truncate(limits.per_size);
        }
        items
    }

    fn anywhere(&self) -> usize {
        self.input.node_count()
    }

    /// Offers a finished item to the partial matches around it, now and in future.
    fn announce(&mut self, item: usize) {
        let externals = self.chart.items()[item].externals.iter().map(|&node| node as usize);
        let known: SmallVec<[(usize, usize); 4]> =
            externals.chain([self.anywhere()]).map(|s| (s, self.sites[s].waiting.len())).collect();
        known.iter().for_each(|&(site, _)| self.sites[site].items.push(item as u32));
        for (site, waiting) in known {
            for index in 0..waiting {
                let (partial, anchor) = self.sites[site].waiting[index];
                let partial = &self.partials[partial as usize];
                if partial.coverage.is_disjoint(&self.chart.items()[item].coverage) {
                    self.take_item(&mut partial.clone(), anchor, item as u32);
                }
            }
            self.spend(waiting / 8);
        }
    }

    fn spend(&mut self, work: usize) -> bool {
        self.chart.exhausted |= self.work_left < work;
        self.work_left = self.work_left.saturating_sub(work);
        !self.chart.exhausted
    }

    fn advance(&mut self, partial: &mut Partial) {
        let parser = self.parser;
        for &production in parser.trie.complete(partial.state) {
            if let Some(plan) = Plan::read(&parser.plans[production as usize]) {
                self.bind_loose(partial, production, &plan, plan.loose_externals);
            }
        }
        let mut stored = None;
        for expected in parser.expected[partial.state as usize].iter().copied().map(Expected) {
            let anchor = expected.anchor();
            let node = |place| partial.binding.get(place).map(|&node: &Node| node as usize);
            // Only a forged parser names a place that is not bound.
            let Some(site) = anchor.map_or(Some(self.anywhere()), node) else { continue };
            if expected.kind() == Kind::Terminal {
                for index in 0..self.sites[site].edges.len() {
                    self.take_edge(partial, anchor, self.sites[site].edges[index]);
                }
                continue;
            }
            let number = *stored.get_or_insert_with(|| {
                self.partials.push(partial.clone());
                self.partials.len() as u32 - 1
            });
            self.sites[site].waiting.push((number, anchor));
            for index in 0..self.sites[site].items.len() {
                let item = self.sites[site].items[index];
                if partial.coverage.is_disjoint(&self.chart.items()[item as usize].coverage) {
                    self.take_item(partial, anchor, item);
                }
            }
            self.spend(self.sites[site].items.len() / 8);
        }
    }

    fn is_used_up(&self, site: usize, partial: &Partial) -> bool {
        self.sites[site].incident.is_subset(&partial.coverage)
    }

    fn take_edge(&mut self, partial: &mut Partial, anchor: Option<usize>, index: u32) {
        if partial.coverage.contains(index as usize) || !self.spend(1) {
            return;
        }
        let edge = &self.input.edges()[index as usize];
        let bound = partial.binding.len();
        let attachment = Attachment::bind(&edge.nodes, &mut partial.binding);
        // An edge on several bound nodes is met at each, and taken at the first.
        for &label in edge.label.iter().filter(|_| attachment.anchor == anchor) {
            let step = attachment.move_from(partial.state, Kind::Terminal, label);
            if let Some(state) = self.parser.trie.next(step) {
                let mut coverage = partial.coverage.clone();
                coverage.insert(index as usize);
                self.advance_to(partial, state, coverage, index);
            }
        }
        partial.binding.truncate(bound);
    }

    fn take_item(&mut self, partial: &mut Partial, anchor: Option<usize>, index: u32) {
        if !self.spend(1) {
            return;
        }
        let item = &self.chart.items()[index as usize];
        let bound = partial.binding.len();
        let attachment = Attachment::bind(&item.externals, &mut partial.binding);
        if attachment.anchor == anchor
            && let Some(state) = self.parser.trie.next(attachment.move_from(
                partial.state,
                Kind::Hole,
                item.category,
            ))
        {
            let coverage = partial.coverage.union(&item.coverage);
            self.advance_to(partial, state, coverage, index);
        }
        partial.binding.truncate(bound);
    }

    fn advance_to(
        &mut self,
        partial: &mut Partial,
        state: State,
        coverage: Coverage,
        matched: u32,
    ) {
        let state = std::mem::replace(&mut partial.state, state);
        let coverage = std::mem::replace(&mut partial.coverage, coverage);
        partial.matched.push(matched);
        self.advance(partial);
        partial.matched.pop();
        (partial.state, partial.coverage) = (state, coverage);
    }

    /// An external node that touches no edge of its production may be any free node.
    fn bind_loose(&mut self, partial: &mut Partial, production: u32, plan: &Plan, loose: usize) {
        if !self.spend(1) {
            return;
        }
        if loose == 0 {
            return self.complete(partial, production, plan);
        }
        for node in self.input.nodes() {
            if !partial.binding.contains(&node) {
                partial.binding.push(node);
                self.bind_loose(partial, production, plan, loose - 1);
                partial.binding.pop();
            }
        }
    }

    fn complete(&mut self, partial: &Partial, production: u32, plan: &Plan) {
        let mut externals = Nodes::new();
        for &place in plan.externals {
            let Some(&node) = partial.binding.get(place as usize) else { return };
            externals.push(node);
        }
        let is_closed = |node: &u32| {
            self.is_used_up(*node as usize, partial) && !self.input.externals().contains(node)
        };
        if !partial.binding.iter().all(|node| externals.contains(node) || is_closed(node)) {
            return;
        }
        let matched = |turn: &u32| partial.matched[*turn as usize];
        let children: Indices = plan.holes.iter().map(matched).collect();
        let terminals: SmallVec<[u32; 8]> = plan.terminals.iter().map(matched).collect();
        let mut item = GraphItem {
            category: plan.lhs,
            coverage: partial.coverage.clone(),
            externals,
            score: 0.0,
        };
        let below: SmallVec<[&GraphItem; 4]> =
            children.iter().map(|&child| &self.chart.items()[child as usize]).collect();
        let Some(score) = self.guide.score(production as usize, &item, &below, &terminals) else {
            return;
        };
        item.score = score + below.into_iter().map(|child| child.score).sum::<f64>();

        let number = self.file(item);
        if !plan.repeats_label
            || self.symmetric_steps.insert((number, production, children.clone()))
        {
            let children = children.into_iter().map(|child| child as usize);
            self.chart.add_step(number, production as usize, children, terminals);
        }
    }

    fn file(&mut self, item: GraphItem) -> usize {
        match self.numbers.entry((item.category, item.coverage.clone(), item.externals.clone())) {
            Entry::Occupied(known) => {
                let score = &mut self.chart.item_mut(*known.get()).score;
                *score = score.max(item.score);
                *known.get()
            }
            Entry::Vacant(new) => {
                self.agenda[item.coverage.len()].push(self.chart.items().len());
                *new.insert(self.chart.add_item(item))
            }
        }
    }
}
