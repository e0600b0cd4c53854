//! Builds a [`Trace`] bottom-up, undoing the normalisation of derivations.

use std::ops::Range;

use semtrans_chart::NodeSet;
use semtrans_grammar::Trace;
use semtrans_graph::{Graph, Tree, split_attribute};

use crate::meaning::Meaning;
use crate::treebank::HOLE;

pub struct Tracer<'a> {
    graph: &'a Graph,
    tokens: &'a [&'a str],
    /// For each edge of the graph, the nodes at its ends.
    ends: Vec<NodeSet>,
}

impl<'a> Tracer<'a> {
    pub fn new(graph: &'a Graph, meaning: &Meaning, tokens: &'a [&'a str]) -> Self {
        Self { graph, tokens, ends: meaning.edge_ends(graph) }
    }

    /// The edges within `nodes` that are within none of `parts`.
    fn edges(&self, nodes: NodeSet, parts: &[NodeSet]) -> Vec<usize> {
        let is_within = |edge: usize, nodes: NodeSet| (self.ends[edge] - nodes).is_empty();
        let is_own = |&e: &usize| is_within(e, nodes) && !parts.iter().any(|&p| is_within(e, p));
        (0..self.ends.len()).filter(is_own).collect()
    }

    pub fn word(&self, category: &str, nodes: NodeSet, words: Range<usize>) -> Trace {
        let (category, edges) = (category.to_owned(), self.edges(nodes, &[]));
        Trace { category, edges, words: words.collect(), ..Trace::default() }
    }

    /// `daughters` go from left to right, each with its nodes.
    pub fn join(
        &self,
        category: &str,
        daughters: [(Trace, NodeSet); 2],
        gap: Range<usize>,
    ) -> Trace {
        let parts = [daughters[0].1, daughters[1].1];
        let mut trace = step(category, gap);
        trace.edges = self.edges(parts[0] | parts[1], &parts);
        daughters.into_iter().for_each(|(daughter, _)| adopt(&mut trace, daughter));
        trace
    }

    /// Puts `shell` around `inner`. The tokens in `around`, which lie before and after it, go to the
    /// shell's words, and those that are left to the top.
    pub fn wrap(&self, shell: &Tree, inner: Trace, around: [Range<usize>; 2]) -> Trace {
        let mut free: Vec<usize> = around.into_iter().flatten().collect();
        let mut inner = Some(inner);
        let mut trace = self.fill(shell, &mut inner, &mut free);
        // Only a damaged model has a shell without a hole.
        trace.children.extend(inner);
        trace.words.extend(free);
        trace.words.sort_unstable();
        trace
    }

    fn fill(&self, shell: &Tree, inner: &mut Option<Trace>, free: &mut Vec<usize>) -> Trace {
        if shell.is_leaf() {
            return inner.take().unwrap_or_default();
        }
        let mut trace = step(&shell.label, 0..0);
        for child in &shell.children {
            if child.label == HOLE || !child.is_leaf() {
                let daughter = self.fill(child, inner, free);
                adopt(&mut trace, daughter);
                continue;
            }
            for word in child.label.split(' ') {
                let found = free.iter().position(|&at| self.tokens[at].eq_ignore_ascii_case(word));
                trace.words.extend(found.map(|found| free.remove(found)));
            }
        }
        trace
    }

    /// Puts the root above `inner`, with the punctuation at the end, and describes every step.
    pub fn finish(&self, inner: Trace, stop: Range<usize>) -> Trace {
        let mut root = step("root", stop);
        adopt(&mut root, inner);
        self.describe(&mut root);
        root
    }

    fn describe(&self, trace: &mut Trace) {
        trace.children.iter_mut().for_each(|child| self.describe(child));
        trace.words.sort_unstable();
        trace.edges.sort_unstable();
        let labels = trace.edges.iter().map(|&edge| self.graph.edges()[edge].label.as_str());
        let mut labels: Vec<&str> =
            labels.filter(|label| split_attribute(label).is_none()).collect();
        labels.sort_unstable();
        trace.meaning = labels.join(" ");
        let parts = in_order(trace).into_iter().map(|part| match part {
            Ok(child) => format!("[{}]", child.category),
            Err(word) => self.tokens[word].to_owned(),
        });
        trace.wording = parts.collect::<Vec<_>>().join(" ");
    }
}

fn step(category: &str, words: Range<usize>) -> Trace {
    Trace { category: category.to_owned(), words: words.collect(), ..Trace::default() }
}

/// A daughter without a name or without words only brings in nodes, which belong to her mother.
fn adopt(mother: &mut Trace, daughter: Trace) {
    if daughter.category.is_empty() || daughter.words.is_empty() && daughter.children.is_empty() {
        mother.glue |= daughter.glue;
        mother.edges.extend(daughter.edges);
        mother.words.extend(daughter.words);
        mother.children.extend(daughter.children);
    } else {
        mother.children.push(daughter);
    }
}

/// A step's children and the positions of its own words, from left to right.
pub fn in_order(trace: &Trace) -> Vec<Result<&Trace, usize>> {
    let mut parts: Vec<_> = trace.children.iter().map(Ok).collect();
    parts.extend(trace.words.iter().map(|&word| Err(word)));
    if !trace.words.is_empty() {
        parts.sort_by_cached_key(|part| part.map_or_else(Some, any_word));
    }
    parts
}

fn any_word(trace: &Trace) -> Option<usize> {
    trace.words.first().copied().or_else(|| trace.children.iter().find_map(any_word))
}
