//! Sets the weights by minimum error rate training, on sentences that the model has not seen.

use rayon::prelude::*;
use semtrans_decode::Search;
use semtrans_learn::mert::{self, Candidate, Options};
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
    let mut pools = vec![Vec::new(); examples.len()];
    // One weight sets the scale, on which the margins of the search depend.
    let options = Options { fixed: vec![features::FORWARD], resamples: 8, ..Options::default() };
    for round in 1..=generator.recipe.tuning.rounds {
        pools
            .par_iter_mut()
            .zip(examples)
            .for_each(|(pool, example)| extend(pool, generator, example));
        let before = mert::bleu(&pools, &generator.weights);
        let tuned = mert::tune(&pools, &generator.weights, &options);
        generator.weights.copy_from_slice(&tuned);
        info!(
            "tuning round {round}: held-out BLEU {before:.2} -> {:.2}",
            mert::bleu(&pools, &tuned)
        );
    }
}

fn extend(pool: &mut Vec<Candidate>, generator: &Generator, example: &Example) {
    let tokenize = |text: &str| {
        let is_spaced = !example.text.contains(tokens::is_unspaced);
        if is_spaced { Tokenizer::Mteval13a } else { Tokenizer::Chinese }.tokenize(text)
    };
    // Output starts with a capital, whether or not the treebank's sentence does.
    let reference = Reference::new(tokenize(&tokens::detokenize(example.text.split(' '))));
    let tree = Tree::new(&example.graph, example.scheme);
    let mut chart = Chart::new(generator, &tree);
    for applied in search::best(generator, &mut chart, Search::Cube, STRINGS).unwrap_or_default() {
        let (tokens, features) = generator.finish(&chart, &Reading::of(&chart, &applied));
        let text = tokens::detokenize(tokens);
        let candidate =
            Candidate { features: features.to_vec(), stats: reference.stats(&tokenize(&text)) };
        if !pool.contains(&candidate) {
            pool.push(candidate);
        }
    }
}
