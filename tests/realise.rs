//! `semtrans train`, `count` and `generate` with HSSR.

use crate::support::{Sandbox, data, repository};

/// "The NOUN VERBs." for each pair.
fn treebank(pairs: &[(&str, &str)]) -> String {
    let sentence = |(noun, verb): &(&str, &str)| {
        format!(
            "1\tThe\tthe\tDET\tDT\t_\t2\tdet\t_\t_\n\
             2\t{noun}\t{noun}\tNOUN\tNN\t_\t3\tnsubj\t_\t_\n\
             3\t{verb}s\t{verb}\tVERB\tVBZ\t_\t0\troot\t_\tSpaceAfter=No\n\
             4\t.\t.\tPUNCT\t.\t_\t3\tpunct\t_\t_\n\n"
        )
    };
    pairs.iter().map(sentence).collect()
}

const PAIRS: [(&str, &str); 4] =
    [("owl", "hoot"), ("dog", "bark"), ("cat", "purr"), ("hen", "cluck")];

fn train(sandbox: &Sandbox, sources: &[&str]) {
    let recipe = repository("configs/hssr.toml");
    let args = ["train", "--model", "model", "--lang", "en", "--config", &recipe];
    sandbox.run(&[&args, sources].concat(), "").ok();
}

fn generate(sandbox: &Sandbox, options: &[&str], input: &str) -> String {
    sandbox.run(&[&["generate", "--model", "model", "--lang", "en"], options].concat(), input).ok()
}

#[test]
fn a_treebank_teaches_order_and_inflection_to_every_search() {
    let sandbox = Sandbox::new();
    sandbox.write("train.conllu", treebank(&PAIRS));
    train(&sandbox, &["--graphs", "train.conllu"]);
    // The words stand backwards, and their forms are missing.
    let input = "1\t_\t.\tPUNCT\t.\t_\t2\tpunct\t_\t_\n2\t_\troar\tVERB\tVBZ\t_\t0\troot\t_\t_\n\
                 3\t_\tlion\tNOUN\tNN\t_\t2\tnsubj\t_\t_\n4\t_\tthe\tDET\tDT\t_\t3\tdet\t_\t_\n";
    for search in ["lattice", "cube", "rerank"] {
        let options = ["--from", "conllu", "--search", search, "--strict"];
        assert_eq!(generate(&sandbox, &options, input), "The lion roars.\n");
    }
}

#[test]
fn merged_shards_equal_a_single_count_and_train_a_model() {
    let sandbox = Sandbox::new();
    for (name, pairs) in [("all", &PAIRS[..]), ("a", &PAIRS[..1]), ("b", &PAIRS[1..])] {
        sandbox.write("part.conllu", treebank(pairs));
        sandbox.run(&["count", "--graphs", "part.conllu", "-o", name], "").ok();
    }
    sandbox.run(&["count", "--merge", "b", "a", "-o", "merged"], "").ok();
    let bytes = |name| std::fs::read(sandbox.path(name)).unwrap();
    assert!(bytes("merged") == bytes("all"));
    train(&sandbox, &["--shards", "a", "b"]);
    assert_eq!(
        generate(&sandbox, &["--from", "conllu"], &treebank(&[("dog", "hoot")])),
        "The dog hoots.\n"
    );
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn a_profile_teaches_enough_to_say_an_mrs() {
    let sandbox = Sandbox::new();
    train(&sandbox, &["--profiles", &data("redwoods/profiles/train/mrs")]);
    let mrs = "[ TOP: h0 INDEX: e2 [ e SF: prop TENSE: past ] RELS: < \
        [ _the_q LBL: h4 ARG0: x3 [ x PERS: 3 NUM: sg ] RSTR: h5 ] [ _otter_n_1 LBL: h7 ARG0: x3 ] \
        [ _yawn_v_1 LBL: h1 ARG0: e2 ARG1: x3 ] > HCONS: < h0 qeq h1 h5 qeq h7 > ]";
    assert_eq!(generate(&sandbox, &["--from", "simplemrs"], mrs), "The otter yawned.\n");
}
