//! What a generator says, and what it shows of how.

use std::collections::BTreeSet;

use semtrans_decode::{Request, Search};
use semtrans_formats::ptb;
use semtrans_graph::Graph;
use semtrans_pshrg::{Constituents, bracketed};

use crate::{GENERATORS, graph, item, random_graph, toy};

#[test]
fn unseen_lemmas_get_their_sentence_and_derivation_in_every_search() {
    for (generator, sentence) in
        GENERATORS.iter().flat_map(|g| toy::unseen().into_iter().map(move |s| (g, s)))
    {
        let graph = graph(&sentence);
        for search in [Search::Cube, Search::Lattice, Search::Rerank] {
            let best = &generator
                .generate(&graph, &Request { search: Some(search), ..Request::new(1) })
                .unwrap()
                .realisations[0];
            assert_eq!((&best.text, best.is_full()), (&sentence.text, true));
            let tree = ptb::parse(&bracketed(&graph, best).unwrap()).unwrap();
            assert_eq!(Some(Constituents::of(&tree)), Constituents::of_item(&item(&sentence)));
        }
    }
}

#[test]
fn a_tree_shows_empty_words_and_the_nodes_of_constructions() {
    let wanted =
        |s: &toy::Sentence| ["compound", "_look_v_at", "PROG: +"].iter().all(|p| s.mrs.contains(p));
    let graph = graph(&toy::training().into_iter().find(wanted).unwrap());
    let tree = bracketed(
        &graph,
        &GENERATORS[0].generate(&graph, &Request::new(1)).unwrap().realisations[0],
    )
    .unwrap();
    let parts = [
        "(root (sb-hd_mc_c ",
        "(hd-cmp_u_c (be_c ",
        "(_look_v_at@0 looking) (hd-cmp_u_c (at_prtcl at) ",
        "(n-hdn_cpd_c@",
    ];
    assert!(parts.iter().all(|part| tree.contains(part)), "{tree}");
}

fn test_graphs(random: &mut fastrand::Rng) -> Vec<Graph> {
    toy::unseen().iter().map(graph).chain((0..300).map(|_| random_graph(random, 9))).collect()
}

#[test]
fn the_numbering_and_order_of_the_input_change_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    for graph in test_graphs(&mut random) {
        let (mut numbering, mut edges) =
            (graph.nodes().collect::<Vec<_>>(), graph.edges().to_vec());
        random.shuffle(&mut numbering);
        random.shuffle(&mut edges);
        let mut shuffled = Graph::with_nodes(graph.node_count());
        for edge in edges {
            shuffled.add_edge(edge.label, edge.nodes.iter().map(|&node| numbering[node as usize]));
        }
        shuffled.set_externals(graph.top().map(|top| numbering[top as usize]));
        for generator in &*GENERATORS {
            let [one, other] = [&graph, &shuffled].map(|graph| {
                let found =
                    generator.generate(graph, &Request::new(3)).unwrap().realisations.into_iter();
                found
                    .map(|r| (bracketed(graph, &r).unwrap(), r.text, r.features))
                    .collect::<Vec<_>>()
            });
            assert_eq!(one, other);
        }
    }
}

#[test]
fn a_trace_accounts_for_each_edge_and_each_token_once() {
    for graph in test_graphs(&mut fastrand::Rng::with_seed(2)) {
        for found in GENERATORS
            .iter()
            .flat_map(|g| g.generate(&graph, &Request::new(3)).unwrap().realisations)
        {
            let mut edges: Vec<_> =
                found.trace.steps().flat_map(|step| step.edges.clone()).collect();
            edges.sort_unstable();
            assert_eq!(edges, (0..graph.edges().len()).collect::<Vec<_>>());
            let tree = ptb::parse(&bracketed(&graph, &found).unwrap()).unwrap();
            let words = tree.leaves().filter(|word| *word != "-NONE-");
            assert_eq!(words.collect::<Vec<_>>(), found.tokens.iter().collect::<Vec<_>>());
        }
    }
}

#[test]
fn k_best_lists_are_distinct_and_sorted() {
    let (generator, mut longest) = (&GENERATORS[0], [0, 0]);
    for graph in test_graphs(&mut fastrand::Rng::with_seed(3)) {
        let sentences = generator.generate(&graph, &Request::new(8)).unwrap().realisations;
        let derivations = generator.derivations(&graph, &Request::new(8)).unwrap().realisations;
        let texts: BTreeSet<_> = sentences.iter().map(|found| &found.text).collect();
        let trees: BTreeSet<_> =
            derivations.iter().map(|r| bracketed(&graph, r).unwrap()).collect();
        assert_eq!([texts.len(), trees.len()], [sentences.len(), derivations.len()]);
        for list in [&sentences, &derivations] {
            assert!(list.is_sorted_by(|a, b| a.score() >= b.score() - 1e-3));
        }
        longest = [longest[0].max(texts.len()), longest[1].max(trees.len())];
    }
    assert_eq!(longest, [8, 8]);
}

#[test]
fn the_lattice_and_the_rules_can_be_read() {
    let sentence = &toy::training()[0];
    let request = Request { lattice: true, ..Request::new(1) };
    let lattice = GENERATORS[0].generate(&graph(sentence), &request).unwrap().lattice;
    let (_, symbols) = lattice.unwrap().to_openfst();
    assert!(symbols.contains(sentence.text.split(' ').nth(1).unwrap()), "{symbols}");
    let rules = GENERATORS[0].rules(Some("somebody"));
    assert!(
        rules.len() == 1 && rules[0].starts_with("person _some_q ||| somebody ||| "),
        "{rules:?}"
    );
    assert!(GENERATORS[0].rules(Some("at")).iter().any(|rule| rule.contains("(at_prtcl at)")));
}
