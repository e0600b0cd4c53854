//! Hands a chart to the decoders, and splits a large graph for those that need it.

use semtrans_decode::{Bonuses, Effort, LanguageModel, Lattice, Ngrams, Request, Search, Wordings};
use semtrans_forest::{Beam, Derivation, ForestBuilder};
use semtrans_grammar::Piece;
use semtrans_graph::Symbol;
use semtrans_ngram::WordId;

use crate::Generator;
use crate::chart::{Applied, Chart, Origin, Step, Wording};
use crate::features;
use crate::tokens;
use crate::trace::Reading;

/// How many strings a part of a split graph hands on.
const PART_STRINGS: usize = 4;
/// The width of a search times the nodes of its graph is at most this.
const WIDENED_NODES: usize = 200;
/// A search drops what scores so far below the best of its cell, or of its length.
const MARGIN: f64 = 8.0;

/// The derivations of distinct strings, best first, and the space of the search if it is wanted.
pub fn best(
    generator: &Generator,
    chart: &mut Chart,
    request: &Request,
) -> (Vec<Applied>, Option<Lattice>) {
    let model = language_model(generator, chart);
    let search = request.search.unwrap_or(generator.recipe.search.method);
    let width = request.width.within(chart.tree.nodes.len(), WIDENED_NODES);
    let request = Request { search: Some(search), width, ..*request };
    // Cube pruning keeps strings for each cell. The others keep them for the whole sentence, where
    // the choices in one part of a large graph would crowd out those in another.
    if search != Search::Cube {
        let k = request.width.count(PART_STRINGS);
        split(generator, chart, &model, &Request { k, lattice: false, ..request });
    }
    decode(generator, chart, chart.whole(0), &model, &request)
}

fn language_model<'g>(generator: &'g Generator, chart: &Chart) -> impl LanguageModel + use<'g> {
    let ids: Vec<WordId> = chart.words.iter().map(|(_, token)| generator.lm_word(token)).collect();
    let word_id = move |word: Symbol| ids[word.index()];
    Ngrams { model: &generator.lm, weight: generator.weights[features::LM], word_id }
}

/// From the leaves up, leaves each large subtree only its best strings.
fn split(generator: &Generator, chart: &mut Chart, model: &impl LanguageModel, request: &Request) {
    let mut open = vec![1; chart.tree.nodes.len()];
    for (index, node) in chart.tree.nodes.iter().enumerate().skip(2).rev() {
        open[index] += node.children.iter().map(|&child| open[child]).sum::<usize>();
        if open[index] >= generator.recipe.search.split_nodes {
            let bin = chart.whole(index);
            let (found, _) = decode(generator, chart, bin, &Phrases(model), request);
            chart.bins[bin] = found.into_iter().map(|applied| settle(chart, applied)).collect();
            open[index] = 1;
        }
    }
}

/// A step without tails that stands for a whole derivation.
fn settle(chart: &mut Chart, applied: Applied) -> Step {
    let Reading { words, features, .. } = Reading::of(chart, &applied);
    let (pieces, (fragment, children)) =
        (words.into_iter().map(Piece::Word).collect(), Default::default());
    let origin = Origin::Settled(chart.settled.len());
    chart.settled.push(applied);
    chart.wordings.push(Wording { origin, fragment, pieces, children, features });
    Step { wording: chart.wordings.len() - 1, tails: Default::default(), order: 0.0 }
}

fn decode(
    generator: &Generator,
    chart: &Chart,
    goal: usize,
    model: &impl LanguageModel,
    request: &Request,
) -> (Vec<Applied>, Option<Lattice>) {
    let (wordings, steps) = wordings(generator, chart, goal);
    let settings = generator.recipe.search;
    let effort = Effort {
        beam: Beam { pops: settings.pops, width: settings.pops, margin: MARGIN },
        lattice: Beam { pops: settings.lattice_arcs, width: settings.pops, margin: MARGIN },
        ..Effort::default()
    };
    fn applied(derivation: &Derivation, step_of: &impl Fn(u32) -> Step) -> Applied {
        let children = derivation.children.iter().map(|child| applied(child, step_of)).collect();
        Applied { step: step_of(derivation.edge), children }
    }
    let step_of = |tag: u32| steps[wordings.origin(tag).0 as usize].clone();
    let Request { k, search, width, lattice, .. } = *request;
    let search = search.unwrap_or(settings.method);
    let found = wordings.decode(model, search, effort.widened(width), k, lattice);
    let derivations = found.strings.iter().map(|decoded| applied(&decoded.derivation, &step_of));
    (derivations.collect(), found.lattice(|word| tokens::bare(&chart.words[word]).to_owned()))
}

/// The forest below the bin `goal`, and the step behind each tag of its parse.
fn wordings<'c>(generator: &Generator, chart: &'c Chart, goal: usize) -> (Wordings, Vec<&'c Step>) {
    let (mut builder, mut steps) = (ForestBuilder::default(), Vec::new());
    let mut nodes = vec![None; chart.bins.len()];
    let root = builder.add_node(goal as u32);
    let mut pending = vec![(goal, root)];
    while let Some((bin, head)) = pending.pop() {
        for step in &chart.bins[bin] {
            for &tail in &step.tails {
                if nodes[tail].is_none() {
                    let node = builder.add_node(tail as u32);
                    nodes[tail] = Some(node);
                    pending.push((tail, node));
                }
            }
            builder.add_edge(
                head,
                step.tails.iter().filter_map(|&tail| nodes[tail]),
                steps.len() as u32,
            );
            steps.push(step);
        }
    }
    let parse = builder.finish(root).expect("glue fills every cell");
    let wordings = Wordings::new(&parse, |edge, offer| {
        let step = steps[edge.tag as usize];
        let pieces: &[Piece] = &chart.wordings[step.wording].pieces;
        offer.add(0, generator.weights.dot(&chart.features(step)), pieces.iter().copied());
    });
    (wordings.expect("each step covers more than its tails"), steps)
}

/// Scores a string as a part of a sentence, whatever stands around it.
struct Phrases<'m, M>(&'m M);

impl<M: LanguageModel> LanguageModel for Phrases<'_, M> {
    type State = M::State;

    fn order(&self) -> usize {
        self.0.order()
    }

    fn begin(&self) -> M::State {
        self.0.empty()
    }

    fn empty(&self) -> M::State {
        self.0.empty()
    }

    fn step(&self, state: M::State, word: Symbol) -> (f64, M::State, Bonuses) {
        self.0.step(state, word)
    }

    fn end(&self, _: M::State) -> f64 {
        0.0
    }
}
