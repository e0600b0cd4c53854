//! The results that Bolinas and Alto themselves computed.

use std::path::{Path, PathBuf};

use semtrans_formats::bolinas;
use semtrans_irtg::{Grammar, Mistakes, Options};
use semtrans_text::Lines;

use crate::support::{parse, s_graph, translate};

fn peers() -> PathBuf {
    Path::new(&std::env::var("SEMTRANS_DATA").unwrap()).join("peers")
}

fn files(folder: &str) -> Vec<PathBuf> {
    peers().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(peers().join(path)).unwrap()
}

fn open(path: impl AsRef<Path>) -> Result<Grammar, Mistakes> {
    let lines = Lines::open(&peers().join(path), "utf-8".parse().unwrap()).unwrap();
    Ok(Grammar::load(lines, &Options::default())?.0)
}

fn check_alto_block(grammar: &Grammar, block: &str) {
    let rows: Vec<Vec<&str>> = block.lines().map(|line| line.split('\t').collect()).collect();
    let inputs: Vec<_> = rows[0][1..].chunks(2).map(|pair| (pair[0], pair[1])).collect();
    let derivations = match parse(grammar, &inputs) {
        Ok(derivations) => derivations,
        Err(failure) => return assert!(failure.is_certain() && rows[1][1] == "0", "{block}"),
    };
    assert_eq!(derivations.total().to_string(), rows[1][1], "{block}");
    let found: Vec<_> = derivations.best().map(Result::unwrap).collect();
    assert_eq!(found.len().to_string(), rows[1][1]);
    for (rank, expected) in rows[2..].chunks(1 + grammar.side_names().len()).enumerate() {
        let weight: f64 = expected[0][1].parse().unwrap();
        let same =
            found.iter().find(|candidate| candidate.derivation() == expected[0][2]).expect(block);
        for candidate in [same, &found[rank]] {
            assert!((candidate.weight() / weight - 1.0).abs() < 1e-8, "{block}");
        }
        for row in &expected[1..] {
            let value = same.value(grammar.side(row[1]).unwrap()).unwrap();
            if row[2].starts_with('(') {
                assert_eq!(s_graph(&value), s_graph(row[2]), "{value}");
            } else {
                assert_eq!(value, row[2]);
            }
        }
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn every_result_of_alto_is_reproduced() {
    let mut queries = 0;
    for folder in ["alto", "irtg-ud"] {
        for path in files(&format!("{folder}/expected"))
            .iter()
            .filter(|p| p.extension().unwrap() == "kbest")
        {
            let grammar =
                open(Path::new(folder).join("examples").join(path.file_stem().unwrap())).unwrap();
            for block in read(path).split("\n\n").filter(|block| !block.trim().is_empty()) {
                check_alto_block(&grammar, block);
                queries += 1;
            }
        }
    }
    assert_eq!(queries, 46);
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn every_example_loads_or_names_the_algebra_that_it_lacks() {
    let refused = [
        ("fcfg", "FeatureStructure"),
        ("ftag", "FeatureStructure"),
        ("lcfrs", "Lcfrs"),
        ("mbot", "RightMbot"),
        ("reg", "Set"),
        ("reg-fromthehat", "Set"),
    ];
    let all = [files("alto/examples"), files("irtg-ud/examples")].concat();
    for path in all.iter().filter(|path| path.extension().unwrap() == "irtg") {
        match (open(path), refused.iter().find(|(name, _)| path.file_stem().unwrap() == *name)) {
            (Ok(grammar), None) => {
                (0..grammar.side_names().len()).for_each(|s| grammar.prepare(s).unwrap())
            }
            (Err(error), Some((_, class))) => {
                assert!(error.to_string().contains(&format!(".{class}Algebra is not supported")));
            }
            (other, _) => panic!("{path:?}: {:?}", other.err()),
        }
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn the_grammars_of_the_paper_run() {
    let figure = open("acs-2019/figure-2.irtg").unwrap();
    let tree = "NP(DT(a),JJ(large),NN(dog))";
    assert_eq!(translate(&figure, "string", "a large dog", "tree"), [tree]);
    assert_eq!(translate(&figure, "tree", tree, "string"), ["a large dog"]);
    let appendix = open("acs-2019/appendix-a.irtg").unwrap();
    let values = [
        ("string", "a long way"),
        ("tree", "NP(DT(a),JJ(long),NN(way))"),
        ("ud", "(u1<root> / way :det (u2 / a) :amod (u3 / long))"),
        ("fourlang", "(u1<root> / way :0 (u2 / long))"),
    ];
    for (from, input) in values {
        for (to, output) in values {
            assert_eq!(translate(&appendix, from, input, to), [output]);
        }
    }
}

/// Bolinas lists a derivation's children in no fixed order, so this gives the path to each rule.
fn paths(derivation: &str) -> Vec<String> {
    let (mut above, mut paths) = (Vec::new(), Vec::new());
    for part in derivation.split_inclusive(['(', ')']) {
        let name = part.trim_matches(['(', ')', ' ']);
        if !name.is_empty() {
            paths.push(format!("{} {name}", above.join(" ")));
        }
        if part.ends_with('(') { above.push(name) } else { _ = above.pop() }
    }
    paths.sort();
    paths
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn every_result_of_bolinas_is_reproduced() {
    let cases: [(_, _, _, &[&str], _); 6] = [
        ("ambiguity.parse", "ambiguity.hrg", "ambiguity.graphs", &["1"], None),
        ("basic_boygirl.parse", "basic_boygirl.hrg", "basic_boygirl.graph", &["1"], None),
        (
            "basic_boygirl.graph-to-string",
            "basic_boygirl.shrg",
            "basic_boygirl.graph",
            &["1"],
            Some(1),
        ),
        (
            "basic_boygirl.string-to-graph",
            "basic_boygirl.shrg",
            "basic_boygirl.string",
            &["2"],
            Some(0),
        ),
        ("basic_boygirl.bitext", "basic_boygirl.shrg", "basic_boygirl.bi", &["1", "2"], None),
        ("horizontal.graph-to-string", "horizontal.shrg", "horizontal.graph", &["1"], Some(1)),
    ];
    for (name, grammar, input, sides, output) in cases {
        let grammar = open(format!("bolinas/examples/{grammar}")).unwrap();
        let (input, expected) = (
            read(format!("bolinas/examples/{input}")),
            read(format!("bolinas/expected/{name}.kbest")),
        );
        let (lines, blocks): (Vec<_>, Vec<_>) =
            (input.lines().collect(), expected.trim().split("\n\n").collect());
        assert_eq!(lines.len(), blocks.len() * sides.len());
        for (texts, block) in lines.chunks(sides.len()).zip(blocks) {
            let inputs: Vec<_> = sides.iter().copied().zip(texts.iter().copied()).collect();
            let derivations = parse(&grammar, &inputs).unwrap();
            let found: Vec<_> = derivations.best().map(Result::unwrap).collect();
            let rows: Vec<_> = block.lines().map(|line| line.split_once("\t#").unwrap()).collect();
            let results = rows.chunks(1 + usize::from(output.is_some()));
            assert_eq!(derivations.total().to_string(), results.len().to_string(), "{name}");
            for (result, ranked) in results.zip(&found) {
                let same = found
                    .iter()
                    .find(|c| paths(&c.derivation()) == paths(result[0].0))
                    .expect(name);
                let weight: f64 = result[0].1.parse().unwrap();
                assert!([same, ranked].iter().all(|c| (c.weight() - weight).abs() < 1e-9));
                let graph = |text: &str| bolinas::parse(text).unwrap().canonical();
                match output {
                    Some(0) => assert_eq!(graph(&same.value(0).unwrap()), graph(result[1].0)),
                    Some(side) => assert_eq!(same.value(side).unwrap(), result[1].0),
                    None => {}
                }
            }
        }
    }
}

/// Every tree of a forest file below `state`, with its weight.
fn unpack(forest: &str, state: &str) -> Vec<(String, f64)> {
    let rules = forest.lines().filter_map(|line| line.strip_prefix(&format!("{state} -> ")));
    let expand = |rule: &str| {
        let (right, weight) = rule.split_once("\t#").unwrap();
        let mut trees = vec![(String::new(), weight.parse::<f64>().unwrap())];
        for part in right.split_inclusive(['(', ')']) {
            let (name, end) = part.strip_suffix(')').map_or((part, ""), |name| (name, ")"));
            let mut below = unpack(forest, name);
            if below.is_empty() {
                below.push((name.into(), 1.0));
            }
            let joined = trees
                .iter()
                .flat_map(|(a, v)| below.iter().map(move |(b, w)| (format!("{a}{b}{end}"), v * w)));
            trees = joined.collect();
        }
        trees
    };
    rules.flat_map(expand).collect()
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn the_forests_of_bolinas_are_reproduced() {
    let grammar = open("bolinas/examples/ambiguity.hrg").unwrap();
    let trees = |forest: &str| {
        let unpacked = unpack(forest, "_START").into_iter();
        let mut trees: Vec<_> =
            unpacked.map(|(tree, weight)| (paths(&tree), format!("{weight:.9}"))).collect();
        trees.sort();
        trees
    };
    for (number, graph) in (1..).zip(read("bolinas/examples/ambiguity.graphs").lines()) {
        let expected = trees(&read(format!("bolinas/expected/ambiguity.forest-{number}.rtg")));
        assert_eq!(expected.len(), 4 - number);
        assert_eq!(trees(&parse(&grammar, &[("1", graph)]).unwrap().packed()), expected);
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn the_first_step_of_em_gives_what_the_derivations_imply() {
    let mut grammar = open("bolinas/examples/ambiguity.hrg").unwrap();
    crate::training::train(&mut grammar, &read("bolinas/examples/ambiguity.graphs"), false, 1);
    assert!(crate::support::written(&grammar).contains("(.* :d )); 0.796"));
}
