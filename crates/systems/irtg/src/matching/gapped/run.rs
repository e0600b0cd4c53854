//! The agenda loop.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::beam::Beam;
use super::{Extent, GappedParser, Origin, Span, Step};
use crate::NoParse;
use crate::algebra::Token;
use crate::matching::query::{Matches, Query};

/// What two items must agree on to be combined.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Seam {
    Start(u32),
    End(u32),
    Outer(Span),
    Gap(Span),
}

impl GappedParser {
    pub fn parse(
        &self,
        query: &Query,
        tokens: &[Token],
        beam: Option<usize>,
    ) -> Result<Option<Matches>, NoParse> {
        let (items, by_seam) = Default::default();
        let beam = beam.map(Beam::new);
        let mut run = Run { parser: self, query, items, by_seam, beam, work_left: query.work };
        let length = tokens.len() as u32;
        for (start, offered) in (0..).zip(query.symbols) {
            offered.iter().try_for_each(|&s| run.seed(Step::Token(s), (start, start + 1), None))?;
        }
        (0..=length).try_for_each(|at| run.seed(Step::Empty, (at, at), None))?;
        if self.steps.contains_key(&Step::Gap) {
            let gaps = possible_gaps(tokens, query.patterns.algebra.is_tree());
            gaps.into_iter().try_for_each(|span| run.seed(Step::Gap, span, Some(span)))?;
        }
        let whole = Extent { outer: (0, length), gap: None };
        let mut in_order = 0..;
        while let Some(item) = match &mut run.beam {
            Some(beam) => beam.next(whole),
            None => in_order.next().filter(|&item| item < run.items.len()),
        } {
            run.combine(item)?;
        }
        let goals = (0..run.items.len()).filter(|&item| {
            matches!(run.item(item), (Step::Category(c), extent) if extent == whole && query.is_start(c))
        });
        let (goals, is_pruned) =
            (goals.collect(), run.beam.as_ref().is_some_and(|beam| beam.has_dropped));
        match run.unfold(goals, is_pruned)? {
            None if is_pruned => Err(NoParse::Pruned),
            matches => Ok(matches),
        }
    }
}

/// A tree's hole stands for one subtree, and a string's gap for any words.
fn possible_gaps(tokens: &[Token], is_tree: bool) -> Vec<Span> {
    let length = tokens.len() as u32;
    if !is_tree {
        return (0..=length)
            .flat_map(|start| (start..=length).map(move |end| (start, end)))
            .collect();
    }
    let mut open = Vec::new();
    let subtrees = (0..).zip(tokens).filter_map(|(at, token)| match token {
        Token::Open(_) => {
            open.push(at);
            None
        }
        Token::Close => Some((open.pop()?, at + 1)),
        _ => Some((at, at + 1)),
    });
    subtrees.collect()
}

pub(super) struct Run<'a> {
    parser: &'a GappedParser,
    pub query: &'a Query<'a>,
    /// Without a beam, they are combined with others in this order.
    pub items: IndexMap<(usize, Extent), SmallVec<[Origin; 1]>, FxBuildHasher>,
    by_seam: FxHashMap<(usize, Seam), SmallVec<[u32; 2]>>,
    beam: Option<Beam>,
    work_left: usize,
}

impl Run<'_> {
    pub fn spend(&mut self, work: usize) -> Result<(), NoParse> {
        self.work_left = self.work_left.checked_sub(work).ok_or(NoParse::Exhausted)?;
        Ok(())
    }

    fn key(&self, item: usize) -> (usize, Extent) {
        *self.items.get_index(item).expect("items are never removed").0
    }

    fn step(&self, step: usize) -> Step {
        *self.parser.steps.get_index(step).expect("steps are never removed").0
    }

    pub fn item(&self, item: usize) -> (Step, Extent) {
        let (step, extent) = self.key(item);
        (self.step(step), extent)
    }

    fn seed(&mut self, step: Step, outer: Span, gap: Option<Span>) -> Result<(), NoParse> {
        let step = self.parser.steps.get_index_of(&step);
        step.map_or(Ok(()), |step| self.derive(step, Extent { outer, gap }, Origin::Input))
    }

    fn derive(&mut self, step: usize, extent: Extent, origin: Origin) -> Result<(), NoParse> {
        let kind = self.step(step);
        let entry = self.items.entry((step, extent));
        if let Some(beam) = &mut self.beam {
            beam.offer(self.query, entry.index(), kind, extent, origin);
        }
        let origins = entry.or_default();
        origins.push(origin);
        // A new item takes several times the memory of another way to derive an old one.
        let work = if origins.len() == 1 { 4 } else { 1 };
        self.spend(work)
    }

    fn combine(&mut self, item: usize) -> Result<(), NoParse> {
        let (step, extent @ Extent { outer, gap }) = self.key(item);
        let seams = [Seam::Start(outer.0), Seam::End(outer.1), Seam::Outer(outer)];
        for seam in seams.into_iter().chain(gap.map(Seam::Gap)) {
            self.by_seam.entry((step, seam)).or_default().push(item as u32);
        }
        let uses = &self.parser.steps[step];
        for &(pattern, category) in &uses.patterns {
            self.derive(category, extent, Origin::Pattern(pattern, item))?;
        }
        self.spend(uses.parents.len() / 16)?;
        for &parent in &uses.parents {
            let (first, second, after, before) = match self.step(parent) {
                Step::Join(a, b) => (a, b, Some(Seam::Start(outer.1)), Seam::End(outer.0)),
                Step::Fill(a, b) => (a, b, gap.map(Seam::Outer), Seam::Gap(outer)),
                Step::Sorted(_, gapped) if gapped == gap.is_some() => {
                    self.derive(parent, extent, Origin::Same(item))?;
                    continue;
                }
                _ => continue,
            };
            let partners = |wanted, seam: Option<Seam>| {
                let found = seam.and_then(|seam| self.by_seam.get(&(wanted, seam)));
                found.into_iter().flatten().map(|&partner| partner as usize)
            };
            let as_first = partners(second, after.filter(|_| first == step)).map(|p| (item, p));
            let as_second =
                partners(first, (second == step).then_some(before)).filter(|&p| p != item);
            let pairs: SmallVec<[_; 8]> = as_first.chain(as_second.map(|p| (p, item))).collect();
            pairs.into_iter().try_for_each(|(first, second)| self.pair(parent, first, second))?;
        }
        Ok(())
    }

    fn pair(&mut self, step: usize, first: usize, second: usize) -> Result<(), NoParse> {
        let (a, b) = (self.key(first).1, self.key(second).1);
        let extent = match self.step(step) {
            Step::Fill(..) => Extent { outer: a.outer, gap: b.gap },
            _ if a.gap.is_some() && b.gap.is_some() => return self.spend(1),
            _ => Extent { outer: (a.outer.0, b.outer.1), gap: a.gap.or(b.gap) },
        };
        self.derive(step, extent, Origin::Pair(first, second))
    }
}
