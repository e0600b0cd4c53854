//! From binary steps back to applications of whole rules.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use semtrans_forest::ForestBuilder;
use smallvec::SmallVec;

use super::run::Run;
use super::{Origin, Step};
use crate::NoParse;
use crate::matching::query::{Match, Matches};

/// The children of one application of a rule, and where its wildcard matched.
#[derive(Clone, Default)]
struct Application {
    children: SmallVec<[usize; 4]>,
    wildcard: Option<u32>,
}

impl Run<'_> {
    pub fn unfold(
        mut self,
        goals: Vec<usize>,
        is_pruned: bool,
    ) -> Result<Option<Matches>, NoParse> {
        let mut builder = ForestBuilder::default();
        let root = builder.add_node(0);
        let mut found = Vec::new();
        // An item's node comes one after its place in this set.
        let mut reached: IndexSet<usize, FxBuildHasher> = goals.into_iter().collect();
        for node in 1..=reached.len() {
            builder.add_edge(root, [node], u32::MAX);
        }
        let mut next = 0;
        while let Some(&item) = reached.get_index(next) {
            next = builder.add_node(0);
            for origin in self.items[item].clone() {
                let Origin::Pattern(pattern, whole) = origin else { continue };
                for Application { children, wildcard } in self.applications(whole)? {
                    let tails = children.into_iter().map(|child| reached.insert_full(child).0 + 1);
                    builder.add_edge(next, tails, found.len() as u32);
                    found.push(Match { pattern, wildcard });
                }
            }
        }
        Ok(builder.finish(root).map(|forest| {
            let matches = forest.edges().iter().map(|edge| found.get(edge.tag as usize).copied());
            Matches { matches: matches.collect(), forest, is_pruned }
        }))
    }

    fn applications(&mut self, item: usize) -> Result<Vec<Application>, NoParse> {
        let mut single = Application::default();
        match self.item(item) {
            (Step::Category(_), _) => single.children.push(item),
            (Step::Token(symbol), extent)
                if self.query.patterns.tokens[symbol.index()].is_wildcard() =>
            {
                single.wildcard = Some(extent.outer.0);
            }
            (Step::Token(_) | Step::Empty | Step::Gap, _) => {}
            _ => return self.combined_applications(item),
        }
        Ok(vec![single])
    }

    fn combined_applications(&mut self, item: usize) -> Result<Vec<Application>, NoParse> {
        let mut all = Vec::new();
        for origin in self.items[item].clone() {
            let (firsts, seconds) = match origin {
                Origin::Pair(a, b) => (self.applications(a)?, self.applications(b)?),
                Origin::Same(part) => (self.applications(part)?, vec![Application::default()]),
                Origin::Input | Origin::Pattern(..) => continue,
            };
            self.spend(firsts.len() * seconds.len())?;
            for first in &firsts {
                all.extend(seconds.iter().map(|second| Application {
                    children: first.children.iter().chain(&second.children).copied().collect(),
                    wildcard: first.wildcard.or(second.wildcard),
                }));
            }
        }
        Ok(all)
    }
}
