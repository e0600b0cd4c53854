use fastrand::Rng;
use semtrans_decode::{Realisation, Request, Search};
use semtrans_graph::Graph;
use semtrans_hssr::{GenerateError, Generator, MAX_NODES};

use crate::dmrs;
use crate::toy::{self, GENERATOR, NOUNS};

const SEARCHES: [Search; 3] = [Search::Lattice, Search::Cube, Search::Rerank];

/// With any links: cyclic, disconnected, and with no top or several.
fn random_graph(random: &mut Rng, concepts: &[&str], attributes: &[&str], roles: &[&str]) -> Graph {
    let size = random.u32(1..9);
    let mut graph = Graph::with_nodes(size as usize);
    for node in 0..size {
        graph.add_edge(*random.choice(concepts).unwrap(), [node]);
        for attribute in attributes.iter().filter(|_| random.bool()) {
            graph.add_edge(*attribute, [node]);
        }
    }
    for _ in 0..random.u32(..size + 3) {
        graph.add_edge(*random.choice(roles).unwrap(), [random.u32(..size), random.u32(..size)]);
    }
    graph.set_externals((0..size).filter(|_| random.u8(..4) == 0));
    graph
}

fn random_cases() -> impl Iterator<Item = (&'static Generator, Graph)> {
    let mut random = Rng::with_seed(2);
    let predicates = [
        "_owl_n_1",
        "_see_v_1",
        "_can_v_modal",
        "neg",
        "pron",
        "udef_q",
        "_the_q",
        "_old_a_1",
        "novel",
    ];
    let properties = [":cvarsort e", ":TENSE pres", ":PT zero"];
    let links = ["ARG1/NEQ", "ARG2/NEQ", "ARG1/EQ", "ARG1/H", "RSTR/H", "MOD/EQ"];
    let relations = ["nsubj", "obj", "amod", "conj", "ref", "acl:relcl"];
    (0..600).map(move |round| match round % 2 {
        0 => (&*dmrs::GENERATOR, random_graph(&mut random, &predicates, &properties, &links)),
        _ => (
            &*GENERATOR,
            random_graph(&mut random, &["baru", "dor", "rem", "new"], &[":pos \"NN\""], &relations),
        ),
    })
}

fn shuffled(graph: &Graph, random: &mut Rng) -> Graph {
    let (mut numbers, mut edges) = (graph.nodes().collect::<Vec<_>>(), graph.edges().to_vec());
    let mut tops = graph.externals().to_vec();
    random.shuffle(&mut numbers);
    random.shuffle(&mut edges);
    random.shuffle(&mut tops);
    let mut shuffled = Graph::with_nodes(numbers.len());
    for edge in edges {
        shuffled.add_edge(edge.label, edge.nodes.iter().map(|&node| numbers[node as usize]));
    }
    shuffled.set_externals(tops.iter().map(|&top| numbers[top as usize]));
    shuffled
}

fn best(graph: &Graph, search: Search) -> Realisation {
    GENERATOR
        .generate(graph, &Request { search: Some(search), ..Request::new(1) })
        .unwrap()
        .realisations
        .remove(0)
}

#[test]
fn unseen_lemmas_are_ordered_and_inflected_by_every_search() {
    let random = &mut Rng::with_seed(3);
    for _ in 0..40 {
        let sentence = toy::sentence(random, &["hupo", "jari", NOUNS[0]]);
        let found = SEARCHES.map(|search| best(&sentence.to_graph().0, search));
        for realisation in &found {
            assert_eq!(realisation.text.to_lowercase(), sentence.text());
            assert!(realisation.is_full() && (realisation.score() - found[0].score()).abs() < 1e-3);
        }
    }
}

#[test]
fn the_numbering_and_order_of_the_input_change_nothing() {
    let random = &mut Rng::with_seed(4);
    for (case, (generator, graph)) in random_cases().enumerate() {
        let search = [Search::Lattice, Search::Cube][case % 2];
        let [first, second] = [graph.clone(), shuffled(&graph, random)].map(|graph| {
            let found = generator
                .generate(&graph, &Request { search: Some(search), ..Request::new(3) })
                .unwrap()
                .realisations
                .into_iter();
            found.map(|realisation| (realisation.text, realisation.features)).collect::<Vec<_>>()
        });
        assert_eq!(first, second, "{graph:?}");
    }
}

#[test]
fn a_trace_accounts_for_each_edge_and_each_token_once_and_scores_fall() {
    for (generator, graph) in random_cases() {
        let found = generator
            .generate(&graph, &Request { search: Some(Search::Cube), ..Request::new(4) })
            .unwrap()
            .realisations;
        assert!(
            !found.is_empty() && found.is_sorted_by(|a, b| a.score() >= b.score() - 1e-3),
            "{graph:?}"
        );
        for Realisation { trace, tokens, .. } in found {
            let mut edges: Vec<usize> = trace.steps().flat_map(|step| step.edges.clone()).collect();
            let mut words: Vec<usize> = trace.steps().flat_map(|step| step.words.clone()).collect();
            edges.sort_unstable();
            words.sort_unstable();
            assert_eq!(edges, Vec::from_iter(0..graph.edges().len()), "{graph:?}");
            assert_eq!(words, Vec::from_iter(0..tokens.len()));
        }
    }
}

#[test]
fn what_no_rule_covers_is_glued_and_reported() {
    let mut graph = toy::sentence(&mut Rng::with_seed(5), &NOUNS).to_graph().0;
    let stranger = graph.add_node();
    graph.add_edge("xylo", [stranger]);
    graph.add_edge("unheard-of", [0, stranger]);
    let realisation = best(&graph, Search::Lattice);
    assert!(realisation.tokens.contains(&"xylo".into()) && !realisation.is_full());
    assert_eq!(realisation.unknown, ["xylo"]);
}

#[test]
fn stars_and_chains_are_said_in_full_up_to_the_limit() {
    let shape = |size: u32, parent: fn(u32) -> u32| {
        let mut graph = Graph::with_nodes(size as usize);
        for node in 0..size {
            graph.add_edge("baru", [node]);
            graph.add_edge(":pos \"NN\"", [node]);
        }
        (1..size).for_each(|node| _ = graph.add_edge("amod", [parent(node), node]));
        graph.set_externals([0]);
        graph
    };
    for graph in [shape(201, |_| 0), shape(MAX_NODES as u32, |node| node - 1)] {
        for search in [Search::Lattice, Search::Cube] {
            assert_eq!(best(&graph, search).tokens.len(), graph.node_count());
        }
    }
    let too_large = GENERATOR.generate(&shape(MAX_NODES as u32 + 1, |_| 0), &Request::new(1));
    assert!(matches!(too_large, Err(GenerateError::TooLarge)));
    assert!(matches!(
        GENERATOR.generate(&Graph::default(), &Request::new(1)),
        Err(GenerateError::Empty)
    ));
}

#[test]
fn the_lattice_holds_the_words_of_the_best_sentence() {
    let graph = toy::sentence(&mut Rng::with_seed(6), &NOUNS).to_graph().0;
    let request = Request { lattice: true, ..Request::new(1) };
    let (automaton, symbols) =
        GENERATOR.generate(&graph, &request).unwrap().lattice.unwrap().to_openfst();
    for token in best(&graph, Search::Lattice).tokens {
        assert!(
            automaton.contains(&format!("{token}\t")) && symbols.contains(&format!("{token}\t"))
        );
    }
}
