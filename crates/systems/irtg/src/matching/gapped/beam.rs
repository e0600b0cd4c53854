//! An agenda that takes short items first, and only the best categories of each extent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::{Extent, Origin, Step};
use crate::matching::query::Query;

struct Entry {
    inside: f64,
    /// The extent of a category. Other steps are never dropped.
    contested: Option<Extent>,
    is_taken: bool,
}

#[derive(Default)]
pub struct Beam {
    width: usize,
    entries: Vec<Entry>,
    /// Length, score in millionths, and item.
    queue: BinaryHeap<(Reverse<u32>, i64, Reverse<usize>)>,
    taken: FxHashMap<Extent, usize>,
    pub has_dropped: bool,
}

impl Beam {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// Notes a way to derive `item`, which is new if it is the next number.
    pub fn offer(
        &mut self,
        query: &Query,
        item: usize,
        step: Step,
        extent: Extent,
        origin: Origin,
    ) {
        let below = |part: usize| self.entries[part].inside;
        let inside = match origin {
            Origin::Input => 0.0,
            Origin::Same(part) => below(part),
            Origin::Pair(first, second) => below(first) + below(second),
            Origin::Pattern(pattern, whole) => query.score(pattern) + below(whole),
        };
        let (contested, priority) = match step {
            Step::Category(category) => (Some(extent), inside + query.prior(category)),
            _ => (None, f64::INFINITY),
        };
        match self.entries.get_mut(item) {
            Some(known) if known.is_taken || known.inside >= inside => return,
            Some(known) => known.inside = inside,
            None => self.entries.push(Entry { inside, contested, is_taken: false }),
        }
        let width = |(start, end)| end - start;
        let length = width(extent.outer) - extent.gap.map_or(0, width);
        self.queue.push((Reverse(length), (priority * 1e6) as i64, Reverse(item)));
    }

    /// The next item to combine with others. None that spans the `whole` input is dropped.
    pub fn next(&mut self, whole: Extent) -> Option<usize> {
        loop {
            let (.., Reverse(item)) = self.queue.pop()?;
            let entry = &mut self.entries[item];
            if std::mem::replace(&mut entry.is_taken, true) {
                continue;
            }
            let Some(extent) = entry.contested.filter(|&extent| extent != whole) else {
                return Some(item);
            };
            let taken = self.taken.entry(extent).or_default();
            *taken += 1;
            if *taken <= self.width {
                return Some(item);
            }
            self.has_dropped = true;
        }
    }
}
