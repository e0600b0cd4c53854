//! What a parser found, before and after its goals are chosen.

use semtrans_forest::{Forest, ForestBuilder};

/// The tag of a parse's root, and of the edges into it.
const GOAL: u32 = u32::MAX;

/// One application of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step<'a> {
    /// The rule's position in the list that the parser was built from.
    pub rule: usize,
    /// For each of the rule's terminals in turn, the arc or edge of the input that it matched.
    pub terminals: &'a [u32],
}

#[derive(Clone, Debug, Default)]
struct Steps {
    /// The rule, and where its terminals end.
    rules: Vec<(u32, u32)>,
    terminals: Vec<u32>,
}

impl Steps {
    /// Returns the step's tag.
    fn push(&mut self, rule: usize, terminals: impl IntoIterator<Item = u32>) -> u32 {
        self.terminals.extend(terminals);
        self.rules.push((rule as u32, self.terminals.len() as u32));
        self.rules.len() as u32 - 1
    }
}

/// Every item that the parser derived, whether or not it spans the input.
#[derive(Clone, Debug)]
pub struct Chart<I> {
    items: Vec<I>,
    steps: Steps,
    builder: ForestBuilder,
    /// Whether the parser stopped at its limit of work.
    pub exhausted: bool,
}

impl<I> Chart<I> {
    pub(crate) fn new() -> Self {
        let (steps, builder) = Default::default();
        Self { items: Vec::new(), steps, builder, exhausted: false }
    }

    pub fn items(&self) -> &[I] {
        &self.items
    }

    pub(crate) fn item_mut(&mut self, item: usize) -> &mut I {
        &mut self.items[item]
    }

    /// Adds an item and returns its number. It needs a step to take part in a parse.
    pub fn add_item(&mut self, item: I) -> usize {
        self.items.push(item);
        self.builder.add_node(self.items.len() as u32 - 1)
    }

    /// Derives `item` from `children`. Callers use this for rules made up on the spot.
    pub fn add_step(
        &mut self,
        item: usize,
        rule: usize,
        children: impl IntoIterator<Item = usize>,
        terminals: impl IntoIterator<Item = u32>,
    ) {
        self.builder.add_edge(item, children, self.steps.push(rule, terminals));
    }

    /// Gives the root one edge for each goal, a list of items: one item that spans the input, or
    /// several to be glued. Returns `None` if there is no goal.
    pub fn finish<G: IntoIterator<Item = usize>>(
        mut self,
        goals: impl IntoIterator<Item = G>,
    ) -> Option<Parse<I>> {
        let root = self.builder.add_node(GOAL);
        for goal in goals {
            self.builder.add_edge(root, goal, GOAL);
        }
        Some(Parse { forest: self.builder.finish(root)?, items: self.items, steps: self.steps })
    }
}

/// A forest, and the meaning of its tags. An edge's tails follow the rule's list of children.
#[derive(Clone, Debug)]
pub struct Parse<I> {
    pub forest: Forest,
    items: Vec<I>,
    steps: Steps,
}

impl<I: Clone> Parse<I> {
    /// The parse of some of these derivations, given as a forest in the same tags.
    pub fn narrowed(&self, forest: &Forest) -> Option<Self> {
        let mut steps = Steps::default();
        let forest = forest.retag(|edge| {
            [self
                .step(edge.tag)
                .map_or(GOAL, |step| steps.push(step.rule, step.terminals.iter().copied()))]
        })?;
        Some(Self { forest, items: self.items.clone(), steps })
    }
}

impl<I> Parse<I> {
    /// The item behind a node's tag; `None` for the root.
    pub fn item(&self, tag: u32) -> Option<&I> {
        self.items.get(tag as usize)
    }

    /// The step behind an edge's tag; `None` for an edge into the root.
    pub fn step(&self, tag: u32) -> Option<Step<'_>> {
        let tag = tag as usize;
        let &(rule, end) = self.steps.rules.get(tag)?;
        let start = tag.checked_sub(1).map_or(0, |previous| self.steps.rules[previous].1);
        let terminals = &self.steps.terminals[start as usize..end as usize];
        Some(Step { rule: rule as usize, terminals })
    }
}
