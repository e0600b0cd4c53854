use semtrans_irtg::{Grammar, Instances, Limits, Options, Schedule};
use semtrans_text::Lines;

use crate::support::*;

pub fn train(grammar: &mut Grammar, corpus: &str, annotated: bool, iterations: usize) -> Vec<f64> {
    let instances = Instances::new(Lines::from_text("corpus", corpus), grammar, &[]).unwrap();
    let observations = grammar.observe(instances, annotated, Limits::default()).unwrap();
    grammar.train(&observations, Schedule { iterations, threshold: f64::NEG_INFINITY }).unwrap()
}

#[test]
fn em_never_lowers_the_likelihood_even_with_cycles_and_empty_rules() {
    let sides = ["A$1 A$2", "A$ B$", "B$ x", "x", "y", "A$", "B$", ""];
    for seed in 0..25 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let rules = ["A", "B"].into_iter().flat_map(|lhs| sides.map(|side| (lhs, side)));
        let text: String =
            rules.map(|(lhs, side)| format!("{lhs} -> {side}; {}\n", rng.u8(1..9))).collect();
        let mut word = || ["x ", "y ", "x ", "x\n"][rng.usize(..4)];
        let corpus: String = (0..16).map(|_| word()).collect();
        let history = train(&mut load("g.hrg", &text), &corpus, false, 8);
        assert!(history.windows(2).all(|pair| pair[1] >= pair[0] - 1e-9), "{history:?}");
        assert!(history[7] > history[0] + 0.1 && history[7] < 0.0);
    }
}

#[test]
fn one_step_of_em_shares_counts_by_posterior() {
    let mut grammar =
        load("g.hrg", "S -> (. :A$); 0.75 # kept\nS -> (. :k);0.25\nA -> (. :k);\nA -> (. :m);\n");
    let history = train(&mut grammar, "(. :k)\n", false, 1);
    assert!((history[0] - 0.625f64.ln()).abs() < 1e-12);
    let text = written(&grammar);
    assert!(text.contains(" # kept\n"));
    let trained = load("g.hrg", &text);
    let derivations = parse(&trained, &[("1", "(. :k)")]).unwrap();
    let weights: Vec<_> =
        derivations.best().map(|c| format!("{:.9}", c.unwrap().weight())).collect();
    assert_eq!(weights, ["0.600000000", "0.400000000"]);
}

const RULES: &str =
    "S! -> two(N, N) [a] *(?1, ?2)\nN -> x [9] // x\n[a] x\nN -> y [a] y\nN -> z [a] z\n";
const HEADER: &str =
    "\n%% IRTG Annotated corpus file, v1.0\n%% interpretation other: -\n%% interpretation a: -\n";

#[test]
fn counting_gives_relative_frequencies_and_keeps_the_layout() {
    let mut grammar = irtg(&["String"], RULES);
    train(
        &mut grammar,
        &format!("{HEADER}\n-\nx y\ntwo(x, y)\n%% note\n-\ny y\ntwo(y,y)\n"),
        true,
        1,
    );
    let expected = "S! -> two(N, N) [1] [a] *(?1, ?2)\nN -> x [0.25] // x\n[a] x\nN -> y [0.75] [a] y\nN -> z [0] [a] z\n";
    assert_eq!(written(&grammar), declared(&["String"], expected));
}

#[test]
fn a_faulty_corpus_is_refused_with_its_line() {
    let grammar = irtg(&["String"], RULES);
    let cases = [
        (format!("{HEADER}-\nx y\n"), "corpus:5: the last instance has 2 of its 3 lines"),
        (format!("{HEADER}-\nx y\ntwo(x)\n"), "corpus:7: no rule 'two'"),
        (format!("{HEADER}-\nx\nx\n"), "corpus:7: the derivation does not begin"),
        (HEADER.replace("v1.0", "v2.0"), "corpus:2: only version 1.0"),
        (HEADER.replace(" a:", " b:"), "corpus:2: the corpus shares no"),
        ("x y\n".into(), "corpus: counting needs"),
    ];
    for (corpus, message) in cases {
        let instances = Instances::new(Lines::from_text("corpus", corpus), &grammar, &[]);
        let error =
            instances.and_then(|i| grammar.observe(i, true, Limits::default())).err().unwrap();
        assert!(error.to_string().starts_with(message), "{error}");
    }
}

#[test]
fn normalising_keeps_ratios_also_where_weights_underflow() {
    let mut plain = load("g.hrg", "S -> a; 3\nS -> b;\n");
    plain.normalise();
    assert_eq!(written(&plain), "S -> a; 0.75\nS -> b; 0.25\n");
    let options = Options { log_weights: true, ..Options::default() };
    let lines = Lines::from_text("g.hrg", "S -> a; -5000\nS -> b; -5000\n");
    let mut tiny = Grammar::load(lines, &options).unwrap().0;
    tiny.normalise();
    assert_eq!(written(&tiny).matches("; -0.693147").count(), 2);
}

#[test]
fn samples_follow_the_weights_of_whole_derivations() {
    let grammar = load("g.hrg", "S -> A$; 1\nS -> x; 1\nA -> x; 3\nA -> y; 5\n");
    let derivations = parse(&grammar, &[("1", "x")]).unwrap();
    let direct =
        derivations.samples(1).take(4000).filter(|c| c.as_ref().unwrap().derivation() == "2");
    assert!((900..1100).contains(&direct.count()));
    let unbounded = load("g.hrg", "S -> S$1 S$2;\nS -> x;\n");
    assert!(parse(&unbounded, &[]).unwrap().samples(1).take(20).all(|sample| sample.is_ok()));
}
