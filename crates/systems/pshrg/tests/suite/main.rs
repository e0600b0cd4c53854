mod generation;
mod recipes;
mod robustness;
mod toy;

use std::sync::LazyLock;

use semtrans_formats::delphin::{Item, simplemrs, udf};
use semtrans_graph::Graph;
use semtrans_pshrg::{Generator, Recipe};

fn item(sentence: &toy::Sentence) -> Item {
    Item {
        id: 0,
        input: sentence.text.clone(),
        is_grammatical: true,
        derivation: Some(udf::parse(&sentence.derivation).unwrap()),
        mrs: simplemrs::parse(&sentence.mrs).unwrap(),
    }
}

fn graph(sentence: &toy::Sentence) -> Graph {
    item(sentence).mrs.to_dmrs().to_graph()
}

/// The `[pshrg]` table of one of the repository's recipes.
fn recipe(name: &str) -> Recipe {
    let path = format!("{}/../../../configs/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    let table: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
    table["pshrg"].clone().try_into().unwrap()
}

fn train(recipe: &Recipe) -> Generator {
    Generator::train(toy::training().iter().map(item), recipe).unwrap()
}

/// Our best, and the paper's.
static GENERATORS: LazyLock<[Generator; 2]> =
    LazyLock::new(|| ["dmrs", "pshrg"].map(|name| train(&recipe(name))));

/// A graph of random predicates and links, which is seldom a sound DMRS.
fn random_graph(random: &mut fastrand::Rng, most_nodes: u32) -> Graph {
    const PREDICATES: [&str; 11] = [
        "_cat_n_1",
        "_cat_n_1",
        "_dog_n_1",
        "_call_v_1",
        "_look_v_at",
        "_old_a_1",
        "_the_q",
        "udef_q",
        "compound",
        "person",
        "never_seen",
    ];
    const LINKS: [&str; 6] = ["ARG1/NEQ", "ARG2/NEQ", "ARG1/EQ", "ARG1/H", "RSTR/H", "MOD/EQ"];
    let count = random.u32(1..=most_nodes);
    let mut graph = Graph::with_nodes(count as usize);
    for node in 0..count {
        graph.add_edge(PREDICATES[random.usize(..PREDICATES.len())], [node]);
        if let Some(&property) = [":NUM pl", ":TENSE past", ":SF ques"].get(random.usize(..6)) {
            graph.add_edge(property, [node]);
        }
    }
    for _ in 0..random.u32(..2 * count) {
        graph.add_edge(
            LINKS[random.usize(..LINKS.len())],
            [random.u32(..count), random.u32(..count)],
        );
    }
    graph.set_externals(random.bool().then(|| random.u32(..count)));
    graph
}
