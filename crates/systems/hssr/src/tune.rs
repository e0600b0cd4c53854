//! Sets the weights by minimum error rate training, on sentences that the model has not seen.

use rayon::prelude::*;
use semtrans_decode::{Request, Search};
use semtrans_learn::Tuning;
use semtrans_learn::mert::{Candidate, Options};
use semtrans_learn::progress::Stage;
use semtrans_metrics::Tokenizer;
use semtrans_metrics::bleu::Reference;
use tracing::info;

use crate::chart::Chart;
use crate::input::Tree;
use crate::trace::Reading;
use crate::{Example, Generator, features, search, tokens};

/// How many strings each round adds to a sentence's pool.
const STRINGS: usize = 40;

pub fn tune(generator: &mut Generator, examples: &[Example]) {
    // One weight sets the scale, on which the margins of the search depend.
    let mert = Options { fixed: vec![features::FORWARD], resamples: 8, ..Options::default() };
    let tuning = Tuning { rounds: generator.recipe.tuning.rounds, step: 1.0, mert };
    let stage = Stage::begin("tuning", tuning.rounds * examples.len());
    (generator.weights, _) = tuning.run_reporting(
        generator.weights,
        |weights| {
            generator.weights = *weights;
            let outputs = examples.par_iter().map(|example| candidates(generator, example));
            outputs.inspect(|_| stage.advance(1)).collect()
        },
        |round, before, after| {
            info!("tuning round {round}: held-out BLEU {before:.2} -> {after:.2}")
        },
    );
}

fn candidates(generator: &Generator, example: &Example) -> Vec<Candidate> {
    let tokenize = |text: &str| {
        let is_spaced = !example.text.contains(tokens::is_unspaced);
        if is_spaced { Tokenizer::Mteval13a } else { Tokenizer::Chinese }.tokenize(text)
    };
    // Output starts with a capital, whether or not the treebank's sentence does.
    let reference = Reference::new(tokenize(&tokens::detokenize(example.text.split(' '))));
    let tree = Tree::new(&example.graph, example.scheme);
    let mut chart = Chart::new(generator, &tree);
    let request = Request { search: Some(Search::Cube), ..Request::new(STRINGS) };
    let (found, _) = search::best(generator, &mut chart, &request);
    let candidate = |applied| {
        let (tokens, features) = generator.finish(&chart, &Reading::of(&chart, applied));
        let text = tokens::detokenize(tokens);
        Candidate { features: features.to_vec(), stats: reference.stats(&tokenize(&text)) }
    };
    found.iter().map(candidate).collect()
}
