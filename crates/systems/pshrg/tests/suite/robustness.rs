//! Odd graphs, large graphs and damaged models.

use semtrans_decode::Request;
use semtrans_graph::Graph;
use semtrans_pshrg::{GenerateError, Generator, MAX_NODES, Recipe};
use semtrans_sections::Sections;

use crate::{GENERATORS, graph, random_graph, toy, train};

fn star(rays: u32, link: Option<&str>) -> Graph {
    let mut graph = Graph::with_nodes(rays as usize + 1);
    graph.add_edge("_cat_n_1", [0]);
    for ray in 1..=rays {
        graph.add_edge("_old_a_1", [ray]);
        link.map(|link| graph.add_edge(link, [ray, 0]));
    }
    graph
}

#[test]
fn no_word_of_an_odd_graph_is_lost_and_unknown_predicates_are_named() {
    let mut random = fastrand::Rng::with_seed(4);
    for graph in (0..300).map(|round| random_graph(&mut random, if round < 5 { 120 } else { 10 })) {
        let count = |label: &str| graph.edges().iter().filter(|edge| edge.label == label).count();
        for generator in &*GENERATORS {
            let best = &generator.generate(&graph, &Request::new(1)).unwrap().realisations[0];
            let said = |stem| best.tokens.iter().filter(|token| token.starts_with(stem)).count();
            assert_eq!([said("cat"), said("call")], [count("_cat_n_1"), count("_call_v_1")]);
            let named = best.unknown.iter().filter(|name| *name == "never_seen");
            assert_eq!(named.count(), count("never_seen"));
            assert!(graph.is_connected() || !best.is_full());
        }
    }
}

#[test]
fn the_largest_graphs_are_said_and_larger_ones_refused() {
    let rays = MAX_NODES as u32 - 1;
    for (generator, link) in GENERATORS.iter().flat_map(|g| [(g, Some("ARG1/EQ")), (g, None)]) {
        let best =
            &generator.generate(&star(rays, link), &Request::new(1)).unwrap().realisations[0];
        assert_eq!(best.tokens.iter().filter(|token| *token == "old").count(), rays as usize);
        let error = generator.generate(&star(200, link), &Request::new(1)).unwrap_err();
        assert!(matches!(error, GenerateError::TooLarge { nodes: 201, .. }));
    }
}

#[test]
fn what_is_no_dmrs_is_refused() {
    let generate = |graph: &Graph| GENERATORS[0].generate(graph, &Request::new(1)).unwrap_err();
    assert!(matches!(generate(&Graph::default()), GenerateError::Empty));
    assert!(matches!(generate(&star(1, Some("ARG1"))), GenerateError::NotDmrs(_)));
}

#[test]
fn a_saved_generator_says_the_same_and_a_damaged_one_never_panics() {
    let mut random = fastrand::Rng::with_seed(5);
    let graphs: Vec<_> = toy::unseen().iter().take(4).map(graph).collect();
    for generator in &*GENERATORS {
        let load = |bytes: Vec<u8>| Generator::load(&Sections::new(bytes)?);
        let bytes = generator.save();
        let loaded = load(bytes.clone()).unwrap();
        assert!(loaded.save() == bytes);
        let say = |generator: &Generator| -> Vec<_> {
            graphs
                .iter()
                .map(|graph| {
                    generator.generate(graph, &Request::new(2)).ok().map(|found| found.realisations)
                })
                .collect()
        };
        assert_eq!(say(&loaded), say(generator));
        let mut refused = 0;
        for _ in 0..200 {
            let mut damaged = bytes.clone();
            damaged[random.usize(..bytes.len())] = random.u8(..);
            match load(damaged) {
                Ok(loaded) => drop((say(&loaded), loaded.rules(None))),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 0);
    }
}

#[test]
fn training_gives_the_same_bytes_on_any_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| train(&Recipe::default())).save()
    });
    assert!(one == three);
}
