//! Scoring keeps nothing from one pair of graphs to the next.

use crate::support::Sandbox;

#[test]
fn a_batch_matches_what_its_pairs_match_alone_although_they_share_variables() {
    let pairs = [
        ("(a / swim :ARG0 (b / otter))\n", "(a / swim :ARG0 (b / otter))\n"),
        ("(a / dive :ARG1 (b / heron))\n", "(a / swim :ARG0 (b / otter))\n"),
        ("(b / swim :ARG0 (a / otter))\n", "(a / swim :ARG0 (b / eel))\n"),
    ];
    let sandbox = Sandbox::new();
    let matched = |test: &str, gold: &str| {
        sandbox.write("gold", gold);
        let score = ["score", "smatch", "--ref", "gold", "--format", "json", "--threads", "1"];
        sandbox.run(&score, test).json()[0]["matched"].as_u64().unwrap()
    };
    let (tests, golds): (String, String) = pairs.into_iter().unzip();
    let alone: u64 = pairs.into_iter().map(|(test, gold)| matched(test, gold)).sum();
    assert_eq!(matched(&tests, &golds), alone);
}
