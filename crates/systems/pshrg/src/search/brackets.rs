//! The first pass: all the good ways to build the graph from words, two parts at a time.

use rustc_hash::FxHashMap;
use semtrans_chart::{Chart, NodeSet, Parse, Subgraph, SubgraphLimits, parse_subgraphs};
use semtrans_forest::{Edge, Forest};

use crate::leaf::Leaf;
use crate::meaning::{Join, Meaning, Part};
use crate::model::{Model, Scene};

/// What a node more is worth, in log probability, when pieces are picked for gluing.
const COVERAGE: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub enum Bracket {
    Word(Leaf),
    Join(Join),
    /// Two parts that the chart did not join.
    Glue(Join),
    Root(Part),
}

pub struct Brackets {
    pub forest: Forest,
    parse: Parse<Subgraph>,
    /// By rule of the parse, with their log probabilities. The root is last.
    brackets: Vec<(Bracket, f32)>,
}

struct Bracketer<'a> {
    scene: Scene<'a>,
    model: &'a Model,
    parts: FxHashMap<NodeSet, Part>,
    brackets: Vec<(Bracket, f32)>,
}

impl Brackets {
    /// `effort` scales the limits of the search.
    pub fn new(scene: Scene, model: &Model, effort: usize) -> Option<Self> {
        let meaning = scene.meaning;
        let mut bracketer =
            Bracketer { scene, model, parts: FxHashMap::default(), brackets: Vec::new() };
        let limits = SubgraphLimits {
            pops: 12 * effort + 2 * meaning.nodes.len(),
            per_node: effort,
            margin: f64::from(scene.margin) + 2.0,
            slack: 0.4,
        };
        let mut chart = bracketer.parse(limits, false);
        if !spans_components(&chart, meaning) {
            let (pops, per_node) = (2 * limits.pops, 2 * effort);
            chart =
                bracketer.parse(SubgraphLimits { pops, per_node, ..SubgraphLimits::EXACT }, true);
        }
        let goal = bracketer.glue(&mut chart);
        let mut brackets = bracketer.brackets;
        brackets.push((Bracket::Root(meaning.part(meaning.all())), 0.0));
        let parse = chart.finish([[goal]])?;
        let mut found = Self { forest: parse.forest.clone(), parse, brackets };
        let (mut margin, most) =
            (f64::from(scene.margin), (2 + effort) * (meaning.nodes.len() + 2));
        loop {
            found.forest = found.forest.pruned(|edge| found.get(edge).1.into(), margin);
            if found.forest.edges().len() <= most || margin < 0.1 {
                return Some(found);
            }
            margin *= 0.7;
        }
    }

    /// The bracket behind an edge of the forest, and its log probability.
    pub fn get(&self, edge: &Edge) -> &(Bracket, f32) {
        let rule = self.parse.step(edge.tag).map_or(self.brackets.len() - 1, |step| step.rule);
        &self.brackets[rule]
    }

    /// The tails of an edge, the head's first.
    pub fn daughters(&self, edge: &Edge) -> impl Iterator<Item = usize> {
        let head =
            |tail: usize| self.parse.item(self.forest.node_tag(tail)).map(|i| i.nodes.first());
        let mut tails: smallvec::SmallVec<[usize; 2]> = edge.tails().collect();
        tails.sort_by_key(|&tail| head(tail));
        tails.into_iter()
    }
}

/// Whether each node is in an item that has no link left.
fn spans_components(chart: &Chart<Subgraph>, meaning: &Meaning) -> bool {
    let closed = chart.items().iter().rev().filter(|item| meaning.around(item.nodes).is_empty());
    closed.fold(NodeSet::default(), |all, item| all | item.nodes) == meaning.all()
}

impl Bracketer<'_> {
    fn add(&mut self, bracket: Bracket, score: f32) -> (usize, f64) {
        self.brackets.push((bracket, score));
        (self.brackets.len() - 1, score.into())
    }

    fn join(&mut self, one: NodeSet, other: NodeSet) -> Join {
        let meaning = self.scene.meaning;
        let [one, other] = [one, other]
            .map(|nodes| *self.parts.entry(nodes).or_insert_with(|| meaning.part(nodes)));
        meaning.join(one, other)
    }

    /// A `lenient` parse also tries the joins that the model finds implausible.
    fn parse(&mut self, limits: SubgraphLimits, lenient: bool) -> Chart<Subgraph> {
        let Scene { meaning, lexicon, recipe, .. } = self.scene;
        self.brackets.clear();
        let leaves: Vec<_> = (lexicon.subgraphs.leaves(meaning).into_iter())
            .map(|(leaf, score)| (leaf.nodes, self.add(Bracket::Word(leaf), score)))
            .collect();
        parse_subgraphs(&meaning.partners(), &leaves, limits, |one, other| {
            let join = self.join(one, other);
            if join.links == 0 || recipe.constraints && !meaning.is_accessible(&join.whole) {
                return None;
            }
            let score = match lenient {
                true => self.model.any_bracket(meaning, &join),
                false => self.model.bracket(meaning, &join)?,
            };
            Some(self.add(Bracket::Join(join), score))
        })
    }

    /// Returns an item for the whole graph. If the chart has none, covers the graph with good large
    /// items and joins them, the likeliest pair first and those without a link last.
    fn glue(&mut self, chart: &mut Chart<Subgraph>) -> usize {
        let meaning = self.scene.meaning;
        let last = chart.items().len() - 1;
        if chart.items()[last].nodes == meaning.all() {
            return last;
        }
        let mut pieces = cover(chart.items());
        while pieces.len() > 1 {
            let mut best: Option<((bool, f32), [usize; 2], Join)> = None;
            for (one, other) in (0..pieces.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                let is_linked = !(meaning.around(pieces[one].1) & pieces[other].1).is_empty();
                if is_linked || best.is_none() {
                    let join = self.join(pieces[one].1, pieces[other].1);
                    let merit = (is_linked, self.model.any_bracket(meaning, &join));
                    if best.is_none_or(|(known, ..)| merit > known) {
                        best = Some((merit, [one, other], join));
                    }
                }
            }
            let Some((_, [one, other], join)) = best else { break };
            let (rule, score) = self.add(Bracket::Glue(join), 0.0);
            let item = chart.add_item(Subgraph { nodes: join.whole.nodes, score });
            chart.add_step(item, rule, [pieces[one].0, pieces.remove(other).0], []);
            pieces[one] = (item, join.whole.nodes);
        }
        pieces[0].0
    }
}

/// Disjoint items that hold every node, with their nodes, in the order of their heads.
fn cover(items: &[Subgraph]) -> Vec<(usize, NodeSet)> {
    let worth = |item: &Subgraph| item.score + COVERAGE * item.nodes.len() as f64;
    let mut ranked: Vec<_> = items.iter().enumerate().collect();
    ranked.sort_by(|a, b| worth(b.1).total_cmp(&worth(a.1)));
    let (mut pieces, mut covered) = (Vec::new(), NodeSet::default());
    for (number, item) in ranked {
        if (item.nodes & covered).is_empty() {
            covered = covered | item.nodes;
            pieces.push((number, item.nodes));
        }
    }
    pieces.sort_by_key(|piece| piece.1.first());
    pieces
}
