use semtrans_irtg::noun_phrases::{Treebank, read_treebank, write_corpus, write_grammar};
use semtrans_irtg::{Grammar, Instances, Limits};
use semtrans_text::{InputError, Lines};

use crate::fourlang::rows;
use crate::support::*;

const SENTENCES: [(&str, &str); 4] = [
    (
        "(ROOT (NP-SBJ (DT the) (JJ old) (NN sea) (NN otter)))",
        "the/4/det old/4/amod sea/4/compound otter/0/root",
    ),
    (
        "(NP (NP (DT a) (NN stone))\n (PP (IN from) (NP (NP (NNP Ann) (POS 's)) (NN beach))))",
        "a/2/det stone/0/root from/6/case Ann/6/nmod:poss 's/4/case beach/2/nmod",
    ),
    (
        "(NP (NP (NNS crabs)) (, ,) (NP (NNS eels)) (CC and) (NP (-NONE- *) (SYM *)))",
        "crabs/0/root ,/3/punct eels/1/conj and/5/cc */1/conj",
    ),
    (
        "(NP (NP (NNP Bo)) (, ,) (NP (DT the) (NN \"o'er\")))",
        "Bo/0/root ,/4/punct the/4/det \"o'er\"/1/appos",
    ),
];

fn treebank(trees: &str, sentences: &[&str]) -> Result<Treebank, InputError> {
    let sentences: Vec<String> = sentences.iter().map(|words| rows(words)).collect();
    read_treebank(Lines::from_text("trees", trees), Lines::from_text("ud", sentences.join("\n")))
}

fn induced() -> (Grammar, String) {
    let treebank = treebank(&SENTENCES.map(|s| s.0).join("\n"), &SENTENCES.map(|s| s.1)).unwrap();
    let (mut grammar, mut corpus) = (Vec::new(), Vec::new());
    write_grammar(&treebank, &mut grammar).unwrap();
    assert_eq!(write_corpus(&treebank, &mut corpus).unwrap(), 12);
    (load("np.irtg", &String::from_utf8(grammar).unwrap()), String::from_utf8(corpus).unwrap())
}

#[test]
fn each_training_phrase_parses_on_each_side_and_on_all_four_together() {
    let (grammar, corpus) = induced();
    for instance in Instances::new(Lines::from_text("corpus", corpus), &grammar, &[]).unwrap() {
        let fields = instance.unwrap().fields;
        assert_eq!(fields.len(), 4);
        for chosen in fields.chunks(1).chain([&fields[..]]) {
            let parsed = grammar.parse(chosen, Limits::default());
            let derivations = parsed.unwrap_or_else(|failure| panic!("{chosen:?}: {failure}"));
            let best = derivations.best().next().unwrap().unwrap();
            assert!((0..4).all(|side| best.value(side).is_some()));
        }
    }
}

#[test]
fn unseen_words_come_out_in_order_on_every_side() {
    let (grammar, _) = induced();
    let ud = "(h / heron :compound (r / river) :det (t / the) :amod (g / grey))";
    assert_eq!(translate(&grammar, "ud", ud, "string")[0], "the grey river heron");
    let tree = "NP(DT(the),JJ(grey),NN(river),NN(heron))";
    assert_eq!(translate(&grammar, "ud", ud, "tree")[0], tree);
    let concepts = &translate(&grammar, "tree", tree, "fourlang")[0];
    assert_eq!(s_graph(concepts), s_graph("(h<root> / heron :0 (r / river) :0 (g / grey))"));
}

#[test]
fn files_that_do_not_pair_up_are_refused() {
    let message = |trees, sentences: &[&str]| treebank(trees, sentences).err().unwrap().to_string();
    assert_eq!(
        message("(NP (NN a))\n(NP (NN b))", &["a/0/root"]),
        "trees: it has 2 trees, but ud has 1 sentences"
    );
    assert!(
        message("(NP (NN a) (NN b))", &["a/0/root"]).starts_with("trees:1: the tree has 2 words")
    );
    assert_eq!(message("(NP (NN a) (NN b))", &["a/2/dep b/1/dep"]), "ud:1: the heads form a cycle");
    assert!(message("(NP (NN a) (NN b))", &["a/2/de(p b/0/root"]).contains("'de(p' holds"));
}
