mod model;
mod settings;

use semtrans_formats::bank::sdp;
use semtrans_sdp::{Clusters, Example, Model, Settings};
use semtrans_text::Lines;

fn examples() -> Vec<Example> {
    let bank = include_str!("../../../../../tests/fixtures/sdp/bank.sdp");
    let graphs = sdp::read(Lines::from_text("bank.sdp", bank));
    graphs.map(|graph| Example::new(graph.unwrap().item, None).unwrap()).collect()
}

fn train(settings: Settings) -> Model {
    Model::train(&examples(), settings.recipe(Clusters::default()).unwrap()).unwrap()
}
