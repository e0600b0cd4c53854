//! Lists the steps of the derivations that come near the best, from the top down.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use semtrans_graph::Symbol;
use smallvec::SmallVec;

use super::Span;
use super::survey::{NONE, Survey, Taken};
use crate::{Chart, Parse};

/// The same sum taken in another order may round differently.
const ROUNDING: f64 = 1e-9;

impl Survey<'_> {
    /// The forest of the items of category `goal`, over any span, with each step that is in some
    /// derivation within `margin` of the best. Past `max_steps`, an item gets only its best step.
    pub fn near_best(&self, goal: Symbol, margin: f64, max_steps: usize) -> Option<Parse<Span>> {
        let goals = (0..).zip(&self.items).filter(|(_, item)| item.span.category == goal);
        let best = goals.clone().map(|(_, item)| item.score).reduce(f64::max)?;
        let mut listing = Listing {
            survey: self,
            chart: Chart::new(),
            reached: vec![None; self.items.len()],
            agenda: BinaryHeap::new(),
            margin: margin + ROUNDING,
            steps_left: max_steps,
            rule: 0,
            head: 0,
            children: SmallVec::new(),
            arcs: SmallVec::new(),
        };
        let near = goals.filter(|(_, item)| best - item.score <= margin + ROUNDING);
        let goals: Vec<_> = near.map(|(n, item)| [listing.reach(n, best - item.score)]).collect();
        while let Some(Reverse((loss, item))) = listing.agenda.pop() {
            listing.expand(item, f64::from_bits(loss));
        }
        listing.chart.finish(goals)
    }
}

struct Listing<'a> {
    survey: &'a Survey<'a>,
    chart: Chart<Span>,
    /// For each item, its number in the chart and the least loss of a derivation through it.
    reached: Vec<Option<(usize, f64)>>,
    /// Items by the bits of their loss, which sort as the losses do since none is negative.
    agenda: BinaryHeap<Reverse<(u64, u32)>>,
    margin: f64,
    steps_left: usize,
    /// The step at work, with its children and arcs from right to left.
    rule: usize,
    head: usize,
    children: SmallVec<[u32; 8]>,
    arcs: SmallVec<[u32; 8]>,
}

impl Listing<'_> {
    fn reach(&mut self, item: u32, loss: f64) -> usize {
        let span = self.survey.items[item as usize].span;
        let (number, least) = self.reached[item as usize]
            .get_or_insert_with(|| (self.chart.add_item(span), f64::INFINITY));
        if loss < *least {
            *least = loss;
            self.agenda.push(Reverse((loss.to_bits(), item)));
        }
        *number
    }

    fn expand(&mut self, item: u32, loss: f64) {
        let Some((head, _)) = self.reached[item as usize].filter(|known| known.1 == loss) else {
            return;
        };
        let (survey, item) = (self.survey, &self.survey.items[item as usize]);
        let is_short_of_steps = self.steps_left == 0;
        let limit = if is_short_of_steps { loss + ROUNDING } else { self.margin };
        let mut next = item.last_ending;
        while let Some(ending) = survey.endings.get(next as usize) {
            let through = survey.cells[ending.cell as usize].score + ending.score;
            let loss = loss + (item.score - through).max(0.0);
            (self.head, self.rule, next) = (head, ending.rule as usize, ending.earlier);
            if loss <= limit && self.walk(ending.cell, loss, limit) && is_short_of_steps {
                return;
            }
        }
    }

    /// Lists the ways to reach `cell`, and says whether there was one.
    fn walk(&mut self, cell: u32, loss: f64, limit: f64) -> bool {
        if cell == NONE {
            self.add_step(loss);
            return true;
        }
        let (survey, cell) = (self.survey, &self.survey.cells[cell as usize]);
        let (mut next, mut found) = (cell.last_link, false);
        while let Some(link) = survey.links.get(next as usize) {
            next = link.earlier;
            let before = survey.cells.get(link.from as usize).map_or(0.0, |from| from.score);
            let loss_with = |gain: f64| loss + (cell.score - (before + gain)).max(0.0);
            let items = match &link.taken {
                Taken::Arc(arc) if loss_with(0.0) <= limit => {
                    self.arcs.push(*arc);
                    found |= self.walk(link.from, loss_with(0.0), limit);
                    self.arcs.pop();
                    continue;
                }
                Taken::Arc(_) => continue,
                Taken::Item(item) => std::slice::from_ref(item),
                Taken::Group(group) => {
                    &survey.members[survey.groups[*group as usize].members.clone()]
                }
            };
            for &item in items {
                let loss = loss_with(survey.items[item as usize].score);
                if loss > limit || (found && self.steps_left == 0) {
                    break;
                }
                self.children.push(item);
                found |= self.walk(link.from, loss, limit);
                self.children.pop();
            }
        }
        found
    }

    fn add_step(&mut self, loss: f64) {
        let mut children = SmallVec::<[usize; 8]>::new();
        for &place in &self.survey.parser.completions.places[self.rule] {
            let item = self.children[self.children.len() - 1 - place as usize];
            children.push(self.reach(item, loss));
        }
        self.chart.add_step(self.head, self.rule, children, self.arcs.iter().rev().copied());
        self.steps_left = self.steps_left.saturating_sub(1);
    }
}
