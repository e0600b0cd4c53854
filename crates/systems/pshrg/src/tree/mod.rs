//! Derivation trees: the generator's, the treebank's, and their bracketed form.
//!
//! In that form a label ends in the numbers of the nodes that the step brings in, as `_dog_n_1@2`
//! does. The numbers depend only on the graph, not on how it was written, so the trees of two copies
//! of a graph can be compared.

mod tracer;

use semtrans_chart::NodeSet;
use semtrans_decode::Realisation;
use semtrans_forest::Derivation;
use semtrans_formats::delphin::Item;
use semtrans_grammar::Trace;
use semtrans_graph::{Graph, Label, Tree};

use self::tracer::{Tracer, in_order};
use crate::GenerateError;
use crate::inventory::Site;
use crate::leaf::Leaf;
use crate::meaning::{Meaning, Part};
use crate::model::{Scene, Term, Wording};
use crate::search::{Bracket, Candidate, Derivations};
use crate::treebank::{Analysis, Body, Phrase};

/// The label at the top of a tree that learned rules do not wholly account for.
const PARTIAL: &str = "partial";
/// What a graph of nothing but silent nodes has for words.
const NO_WORDS: &str = "-NONE-";

/// The derivation of a realisation of `graph`, on one line.
pub fn bracketed(graph: &Graph, realisation: &Realisation) -> Result<String, GenerateError> {
    let tokens: Vec<&str> = realisation.tokens.iter().map(String::as_str).collect();
    let ends = Meaning::new(graph)?.edge_ends(graph);
    let mut tree = to_tree(&realisation.trace, &ends, &tokens);
    if !realisation.is_full() {
        tree.label = tree.label.replacen("root", PARTIAL, 1).into();
    }
    if tree.is_leaf() {
        tree.children.push(Tree::leaf(NO_WORDS));
    }
    Ok(semtrans_formats::ptb::write(&tree)?)
}

/// What ParsEval-Graph compares of a tree.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constituents {
    /// The label of each binary construction, with the nodes below it in rising order.
    pub binary: Vec<(Label, Vec<u32>)>,
    pub nodes: Vec<u32>,
    pub is_partial: bool,
}

impl Constituents {
    /// Of a tree that [`bracketed`] wrote.
    pub fn of(tree: &Tree) -> Self {
        let mut binary = Vec::new();
        let nodes = collect_constituents(tree, &mut binary);
        Self { binary, nodes, is_partial: tree.label.starts_with(PARTIAL) }
    }

    /// Of the treebank's derivation, normalised as the generator's are, if it can be aligned.
    pub fn of_item(item: &Item) -> Option<Self> {
        let (analysis, graph) = Analysis::new(item)?;
        let tokens: Vec<&str> = analysis.tokens.iter().map(|token| token.text.as_str()).collect();
        let tracer = Tracer::new(&graph, &analysis.meaning, &tokens);
        let root = analysis.root();
        let trace =
            tracer.finish(gold_trace(&tracer, &analysis, root), root.wrapped.end..tokens.len());
        Some(Self::of(&to_tree(&trace, &analysis.meaning.edge_ends(&graph), &tokens)))
    }
}

/// Returns the nodes in `tree`.
fn collect_constituents(tree: &Tree, found: &mut Vec<(Label, Vec<u32>)>) -> Vec<u32> {
    let (name, numbers) = tree.label.rsplit_once('@').unwrap_or((&tree.label, ""));
    let mut nodes: Vec<u32> = numbers.split(',').filter_map(|n| n.parse().ok()).collect();
    let daughters = || tree.children.iter().filter(|child| !child.is_leaf());
    daughters().for_each(|daughter| nodes.extend(collect_constituents(daughter, found)));
    nodes.sort_unstable();
    if daughters().count() == 2 {
        found.push((name.into(), nodes.clone()));
    }
    nodes
}

fn to_tree(trace: &Trace, ends: &[NodeSet], tokens: &[&str]) -> Tree {
    let own = trace.edges.iter().filter_map(|&edge| ends.get(edge)).filter(|ends| ends.len() == 1);
    let nodes = own.fold(NodeSet::default(), |all, &node| all | node);
    let mut label = trace.category.replace(|c: char| c == '@' || c.is_whitespace(), "_");
    for (position, node) in nodes.iter().enumerate() {
        label += &format!("{}{node}", if position == 0 { '@' } else { ',' });
    }
    let children = in_order(trace).into_iter().map(|part| match part {
        Ok(child) => to_tree(child, ends, tokens),
        Err(word) => Tree::leaf(tokens.get(word).unwrap_or(&"").replace(char::is_whitespace, "_")),
    });
    Tree::new(label, children.collect())
}

fn preterminal(meaning: &Meaning, nodes: NodeSet) -> &str {
    &meaning.nodes[Leaf::new(meaning, nodes).main].name
}

fn gold_trace(tracer: &Tracer, analysis: &Analysis, phrase: &Phrase) -> Trace {
    let Phrase { nodes, core, wrapped, .. } = phrase;
    let inner = match &phrase.body {
        Body::Word { .. } => {
            tracer.word(preterminal(&analysis.meaning, *nodes), *nodes, core.clone())
        }
        Body::Join { construction, daughters } => {
            let [left, right] = daughters.map(|daughter| &analysis.phrases[daughter]);
            let daughters = [left, right].map(|d| (gold_trace(tracer, analysis, d), d.nodes));
            tracer.join(construction, daughters, left.wrapped.end..right.wrapped.start)
        }
    };
    tracer.wrap(&phrase.shell, inner, [wrapped.start..core.start, core.end..wrapped.end])
}

/// The trace of a candidate for `graph`, and the predicates in it of which nothing is known.
pub fn trace(
    scene: Scene,
    graph: &Graph,
    derivations: &Derivations,
    candidate: &Candidate,
) -> (Trace, Vec<String>) {
    let tracer = Tracer::new(graph, scene.meaning, &candidate.tokens);
    let mut walk = Walk { scene, derivations, tracer, position: 0, unknown: Vec::new() };
    (walk.step(&candidate.derivation), walk.unknown)
}

/// Goes through a derivation in the order of its words.
struct Walk<'a> {
    scene: Scene<'a>,
    derivations: &'a Derivations,
    tracer: Tracer<'a>,
    position: usize,
    unknown: Vec<String>,
}

impl Walk<'_> {
    fn pass(&mut self, text: &str) -> std::ops::Range<usize> {
        let start = self.position;
        self.position += text.split_ascii_whitespace().count();
        start..self.position
    }

    fn step(&mut self, derivation: &Derivation) -> Trace {
        let Scene { meaning, lexicon, inventory, .. } = self.scene;
        let step = self.derivations.step(derivation.edge);
        let mut trace = match (&step.bracket, step.wording) {
            (Bracket::Word(leaf), Wording::Word(form)) => {
                let name = &meaning.nodes[leaf.main].name;
                if !lexicon.knows(meaning, leaf) {
                    self.unknown.push(name.to_string());
                }
                let words = self.pass(&lexicon.spell(meaning, leaf, form.script));
                self.tracer.word(name, leaf.nodes, words)
            }
            (Bracket::Join(join) | Bracket::Glue(join), Wording::Join(how)) => {
                let daughter = |walk: &mut Self, side: usize| {
                    let (part, mother) =
                        ([&join.head, &join.dependent][side], (how.construction, side == 0));
                    (
                        walk.wrapped(
                            &derivation.children[side],
                            part,
                            how.wrappers[side],
                            Some(mother),
                        ),
                        part.nodes,
                    )
                };
                let left = daughter(self, usize::from(!how.head_first));
                let gap = self.pass(inventory.gap(how.gap));
                let right = daughter(self, usize::from(how.head_first));
                self.tracer.join(inventory.construction(how.construction), [left, right], gap)
            }
            (Bracket::Root(whole), Wording::Root { wrapper, stop }) => {
                let inner = self.wrapped(&derivation.children[0], whole, wrapper, None);
                let stop = self.pass(inventory.gap(stop));
                self.tracer.finish(inner, stop)
            }
            _ => unreachable!("a model words each bracket in its own kind"),
        };
        trace.glue |= step.values[Term::Glue] > 0.0;
        trace
    }

    fn wrapped(
        &mut self,
        derivation: &Derivation,
        part: &Part,
        wrapper: u32,
        mother: Option<(u32, bool)>,
    ) -> Trace {
        let Scene { meaning, inventory, .. } = self.scene;
        let before = self.pass(&inventory.wrapper(wrapper).before);
        let inner = self.step(derivation);
        let after = self.pass(&inventory.wrapper(wrapper).after);
        let construction = match self.derivations.step(derivation.edge).wording {
            Wording::Join(how) => Some(how.construction),
            _ => None,
        };
        let shell = inventory.shell(wrapper, &Site { mother, construction, meaning, part });
        self.tracer.wrap(shell, inner, [before, after])
    }
}
