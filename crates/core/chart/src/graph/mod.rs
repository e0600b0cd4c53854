//! Bottom-up parsing of a graph with a hyperedge replacement grammar (Lo et al. 2022, appendix A).
//!
//! An item is a nonterminal, the edges that it covers and its external nodes. A rule is matched
//! edge by edge, each touching those before it, so only neighbours are ever paired. Distinct nodes
//! of a rule match distinct nodes of the input.

mod coverage;
mod extended;
mod node_set;
mod plan;
mod run;

use semtrans_grammar::{Grammar, Production};
use semtrans_graph::{Graph, Nodes, Symbol};
use semtrans_sections::{Damage, Lists, SectionWriter, Sections};
use smallvec::SmallVec;

pub use self::coverage::Coverage;
pub use self::extended::{Subgraph, SubgraphLimits, parse_subgraphs};
pub use self::node_set::NodeSet;
use self::plan::{Plan, Planner};
use crate::Chart;
use crate::trie::Trie;

/// A graph whose edges each offer any number of labels to match, such as a word and its class.
/// Its external nodes are never internal to a rule.
pub type GraphInput = Graph<SmallVec<[Symbol; 4]>>;

#[derive(Clone, Debug, PartialEq)]
pub struct GraphItem {
    pub category: Symbol,
    pub coverage: Coverage,
    pub externals: Nodes,
    /// The best score that the [`Guide`] gave a derivation of the item.
    pub score: f64,
}

/// Scores steps for the beam, and may forbid them.
pub trait Guide {
    /// The score of deriving `item`, whose own score is not yet set, by `production`.
    fn score(
        &mut self,
        production: usize,
        item: &GraphItem,
        children: &[&GraphItem],
        terminals: &[u32],
    ) -> Option<f64>;
}

/// Allows every step.
pub struct Unguided;

impl Guide for Unguided {
    fn score(&mut self, _: usize, _: &GraphItem, _: &[&GraphItem], _: &[u32]) -> Option<f64> {
        Some(0.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct GraphLimits {
    /// Attempts to extend a partial match. Each takes at most some hundred bytes.
    pub work: usize,
    /// Of the items with one coverage, how many take part in larger ones.
    pub per_coverage: usize,
    /// The same, of the items that cover one number of edges.
    pub per_size: usize,
}

impl GraphLimits {
    /// No pruning, within `work`.
    pub fn exact(work: usize) -> Self {
        Self { work, per_coverage: usize::MAX, per_size: usize::MAX }
    }
}

pub struct GraphParser {
    trie: Trie<4>,
    /// By state, each [`plan::Expected`].
    expected: Lists,
    /// By production, its [`Plan`].
    plans: Lists,
}

impl GraphParser {
    /// A parser whose steps name positions in `productions`.
    pub fn new<'a>(productions: impl IntoIterator<Item = &'a Production>) -> Self {
        let mut planner = Planner::default();
        productions.into_iter().for_each(|production| planner.add(production));
        let (trie, expected, plans) = planner.finish();
        Self { trie, expected, plans }
    }

    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        self.trie.save(name, writer);
        self.expected.save(&format!("{name}.expected"), writer);
        self.plans.save(&format!("{name}.plans"), writer);
    }

    /// What was saved of a parser for the grammar's productions, if anything.
    pub fn load(
        name: &str,
        sections: &Sections,
        grammar: &Grammar,
    ) -> Result<Option<Self>, Damage> {
        if !sections.has(name) {
            return Ok(None);
        }
        let trie = Trie::load(name, sections)?;
        let expected = Lists::load(&format!("{name}.expected"), sections)?;
        let plans = Lists::load(&format!("{name}.plans"), sections)?;
        let fits = |(number, production)| {
            Plan::read(&plans[number])
                .is_some_and(|plan| plan.fits(production, trie.path_back(number)))
        };
        let is_sound = expected.len() == trie.state_count()
            && [plans.len(), trie.rule_count()] == [grammar.productions.len(); 2]
            && grammar.productions.iter().enumerate().all(fits);
        Damage::unless(is_sound, name)?;
        Ok(Some(Self { trie, expected, plans }))
    }

    pub fn parse(
        &self,
        input: &GraphInput,
        limits: GraphLimits,
        guide: &mut dyn Guide,
    ) -> Chart<GraphItem> {
        run::parse(self, input, limits, guide)
    }
}

impl Chart<GraphItem> {
    /// The items of `category` that cover all of `input`. Their external nodes begin with the
    /// input's own.
    pub fn spanning(&self, input: &GraphInput, category: Symbol) -> Vec<usize> {
        let spans = |item: &GraphItem| {
            item.category == category
                && item.coverage.len() == input.edges().len()
                && item.externals.starts_with(input.externals())
        };
        (0..self.items().len()).filter(|&index| spans(&self.items()[index])).collect()
    }
}
