//! Each setting does what it says.

use semtrans_decode::Request;
use semtrans_graph::Graph;
use semtrans_pshrg::{Annotation, Estimator, Generator, Recipe, TrainError};

use crate::{GENERATORS, graph, item, recipe, toy, train};

/// The texts of the unseen sentences that are not said in full as they were written.
fn missed(recipe: &Recipe) -> Vec<String> {
    let generator = train(recipe);
    let is_missed = |sentence: &toy::Sentence| {
        let best = &generator.generate(&graph(sentence), &Request::new(1)).unwrap().realisations[0];
        !best.is_full() || best.text != sentence.text
    };
    toy::unseen().into_iter().filter(is_missed).map(|sentence| sentence.text).collect()
}

fn unseen_with(words: &[&str]) -> Vec<String> {
    let texts = toy::unseen().into_iter().map(|sentence| sentence.text);
    texts.filter(|text| words.iter().any(|word| text.contains(word))).collect()
}

#[test]
fn the_file_of_our_best_holds_the_defaults() {
    assert_eq!(recipe("dmrs"), Recipe::default());
}

#[test]
fn each_adaptation_is_needed_for_just_the_sentences_that_it_is_meant_for() {
    let paper = recipe("pshrg");
    let without_empty_words = missed(&Recipe { empty_words: false, ..paper.clone() });
    assert_eq!(without_empty_words, unseen_with(&[" is ", " are ", " at "]));
    assert_eq!(missed(&Recipe { subgraph_size: 1, ..paper.clone() }), unseen_with(&["omebody"]));
    let lexicalised = missed(&Recipe { delexicalise: false, ..paper });
    assert!(unseen_with(&["greet", "pull", "otter"]).iter().all(|text| lexicalised.contains(text)));
}

#[test]
fn the_other_ablations_still_cover_a_simple_language() {
    let paper = recipe("pshrg");
    for recipe in [
        Recipe { estimator: Estimator::Pcfg, ..paper.clone() },
        Recipe { annotation: Annotation::None, typed: false, constraints: false, ..paper.clone() },
        Recipe { annotation: Annotation::M2c, extended: false, ..paper },
    ] {
        assert_eq!(missed(&recipe), [""; 0], "{recipe:?}");
    }
}

#[test]
fn finer_nonterminals_split_the_rules() {
    let m2c = train(&Recipe { annotation: Annotation::M2c, ..recipe("pshrg") });
    assert!(m2c.sizes().phrasal_rules > GENERATORS[1].sizes().phrasal_rules);
}

#[test]
fn only_an_extended_rule_applies_where_its_external_node_is_not_external() {
    // In the treebank, a verb always points at the noun.
    let mut graph = Graph::with_nodes(2);
    graph.add_edge("_the_q", [0]);
    graph.add_edge("_cat_n_1", [1]);
    graph.add_edge("RSTR/H", [0, 1]);
    let is_glued = |generator: &Generator| {
        generator.generate(&graph, &Request::new(1)).unwrap().realisations[0].trace.children[0].glue
    };
    assert!(!is_glued(&GENERATORS[1]));
    assert!(is_glued(&train(&Recipe { extended: false, ..recipe("pshrg") })));
}

#[test]
fn classifiers_without_empty_words_say_none() {
    let generator = train(&Recipe { empty_words: false, ..Recipe::default() });
    for graph in toy::unseen().iter().map(graph).collect::<Vec<Graph>>() {
        let tokens = &generator.generate(&graph, &Request::new(1)).unwrap().realisations[0].tokens;
        assert!(!tokens.iter().any(|token| ["is", "are", "at"].contains(&token.as_str())));
    }
}

#[test]
fn training_needs_derivations_and_sound_settings() {
    let mut bare = item(&toy::training()[0]);
    bare.derivation = None;
    assert!(matches!(Generator::train([bare], &Recipe::default()), Err(TrainError::NoAnalyses)));
    let error = Generator::train([], &Recipe { beam: 0, ..Recipe::default() }).unwrap_err();
    assert!(error.to_string().contains("`beam`"));
}

#[test]
fn one_sentence_is_enough_to_say_it_again() {
    let sentence = &toy::training()[3];
    for name in ["dmrs", "pshrg"] {
        let generator = Generator::train([item(sentence)], &recipe(name)).unwrap();
        let found = generator.generate(&graph(sentence), &Request::new(50)).unwrap().realisations;
        assert!(found.iter().any(|found| found.text == sentence.text), "{name}");
    }
}
