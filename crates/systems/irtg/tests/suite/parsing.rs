//! Parsing against the grammar's own list of derivations, and against known counts.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use semtrans_formats::bolinas;
use semtrans_irtg::{Field, Grammar, Limits, NoParse, Unlisted};

use crate::support::*;

/// Checks that parsing each value of a finite grammar gives just the derivations with that value.
/// Returns how many values there were.
fn check_by_listing<K: std::hash::Hash + Eq>(
    grammar: &Grammar,
    side: &str,
    key: impl Fn(&str) -> Option<K>,
) -> usize {
    let Ok(all) = parse(grammar, &[]) else { return 0 };
    let mut by_value: HashMap<K, (String, BTreeSet<String>)> = HashMap::new();
    for candidate in all.best().map(Result::unwrap) {
        let Some(value) = candidate.value(grammar.side(side).unwrap()) else { continue };
        let Some(key) = key(&value) else { continue };
        by_value.entry(key).or_insert((value, BTreeSet::new())).1.insert(candidate.derivation());
    }
    for (value, expected) in by_value.values() {
        let parsed = parse(grammar, &[(side, value)])
            .unwrap_or_else(|e| panic!("{value}: {e}\n{}", written(grammar)));
        let found: BTreeSet<String> = parsed.best().map(|c| c.unwrap().derivation()).collect();
        assert_eq!(&found, expected, "{value}\n{}", written(grammar));
        assert_eq!(parsed.total().to_string(), expected.len().to_string());
    }
    by_value.len()
}

/// Three layers of states, each with three rules that are drawn from images of their arity.
fn layered(rng: &mut Rng, algebra: &str, images: [&[&str]; 3]) -> Grammar {
    let mut rules = String::new();
    for (layer, rule) in (0..3).flat_map(|layer| (0..3).map(move |rule| (layer, rule))) {
        let arity = if layer == 0 { 0 } else { rng.usize(1..=2) };
        let children: Vec<_> = (0..arity).map(|_| format!("X{}", rng.usize(..layer))).collect();
        let children = if arity == 0 { String::new() } else { format!("({})", children.join(",")) };
        let (mark, image) = (if layer > 0 { "!" } else { "" }, rng.choice(images[arity]).unwrap());
        rules += &format!("X{layer}{mark} -> r{layer}{rule}{children} [a] {image}\n");
    }
    irtg(&[algebra], &rules)
}

fn check_random<K: std::hash::Hash + Eq>(
    algebra: &str,
    images: [&[&str]; 3],
    key: impl Fn(&str) -> Option<K>,
) {
    let checked = (0..40).map(|seed| {
        check_by_listing(&layered(&mut Rng::with_seed(seed), algebra, images), "a", &key)
    });
    assert!(checked.sum::<usize>() > 60);
}

#[test]
fn strings_parse_to_exactly_their_derivations() {
    let images: [&[&str]; 3] =
        [&["x", "y", "*(x,y)"], &["?1", "*(?1,x)", "y"], &["*(?1,?2)", "*(?2,?1)", "?2"]];
    check_random("String", images, |value| Some(value.to_owned()));
}

#[test]
fn tag_strings_parse_to_exactly_their_derivations() {
    let images: [&[&str]; 3] = [
        &["x", "*E*", "*EE*", "*CONC12*(x,*CONC21*(*EE*,y))"],
        &["?1", "*WRAP21*(?1,x)", "*CONC12*(?1,*EE*)"],
        &["*CONC11*(?1,?2)", "*WRAP21*(?1,?2)", "*WRAP22*(?2,?1)", "*CONC21*(?1,?2)"],
    ];
    check_random("TagString", images, |value| (!value.contains('…')).then(|| value.to_owned()));
}

#[test]
fn trees_parse_to_exactly_their_derivations() {
    let images: [&[&str]; 3] = [
        &["x", "f(x)", "_@_(x,x)"],
        &["?1", "f(?1)", "f(_@_(?1,x))"],
        &["_@_(?1,?2)", "f(_@_(?2,?1))", "f(?1)"],
    ];
    let is_one_tree = |value: &str| {
        let mut depths = value.chars().scan(0, |depth, c| {
            *depth += i32::from(c == '(') - i32::from(c == ')');
            Some((*depth, c))
        });
        !depths.any(|found| found == (0, ','))
    };
    check_random("BinarizingTree", images, |value| is_one_tree(value).then(|| value.to_owned()));
}

#[test]
fn s_graphs_parse_to_exactly_their_derivations() {
    let images: [&[&str]; 3] = [
        &[
            "'(a<root> :p (b<x>))'",
            "'(a<root> :p (b / k))'",
            "'(a<x> :p (b<root>))'",
            "'(a<root,x>)'",
        ],
        &["f_x(?1)", "s_x(?1)", "merge(?1, '(a<root> :p (b / k))')", "r_x_y(?1)"],
        &["merge(?1,?2)", "f_x(merge(?1,r_x(f_x(?2))))", "merge(?2,f_x(?1))"],
    ];
    let key = |value: &str| {
        let parts = value.split('<').map(|part| part.rsplit('>').next().unwrap());
        (!value.contains(") (") && value.contains(':')).then(|| s_graph(&parts.collect::<String>()))
    };
    check_random("graph.Graph", images, key);
}

#[test]
fn hypergraphs_parse_to_exactly_their_derivations_despite_symmetry() {
    let grammar = load(
        "g.hrg",
        "S -> (. :A$ x. :A$ x.);\nS -> (. :A$ x. :between x. (. :B$));\nS -> (. :B$ :B$ :B$);
         A -> (. :p .*);\nA -> (. :p (.* :B$));\nA -> (. :B$ :p .*);\nB -> (. :p .);\nB -> (. :k);",
    );
    let key = |value: &str| {
        let mut graph = bolinas::parse(value).unwrap();
        graph.set_externals([]);
        Some(graph.canonical())
    };
    assert!(check_by_listing(&grammar, "1", key) > 20);
}

#[test]
fn a_chain_has_a_catalan_number_of_derivations() {
    let bolinas = load("g.hrg", include_str!("../../../../../examples/grammars/chain.hrg"));
    let alto = load("g.irtg", include_str!("../../../../../examples/grammars/chain.irtg"));
    let known = [
        (1, "1"),
        (8, "429"),
        (16, "9694845"),
        (32, "14544636039226909"),
        (80, "289450081175264899454283846029490767264392230"),
    ];
    for (edges, catalan) in known {
        let chain = format!("{}.{}", "(. :next ".repeat(edges), ")".repeat(edges));
        assert_eq!(count(&bolinas, "1", &chain), catalan);
        let opened: String = (0..edges).map(|node| format!("(n{node} :next ")).collect();
        assert_eq!(count(&alto, "graph", &format!("{opened}(end){}", ")".repeat(edges))), catalan);
    }
}

#[test]
fn cyclic_and_empty_rules_lose_no_derivation() {
    let empty = load("g.shrg", "S -> A$1 x A$2 A$3 y | A$1 A$2 A$3;\nA -> | e;\nA -> a | a;");
    assert_eq!(translate(&empty, "1", "x y", "2"), ["e e e"]);
    assert_eq!(count(&empty, "1", "x a y"), "2");
    let cyclic = load("g.shrg", "S -> (. :S$) | again S$; 0.5\nS -> (. :k) | once;");
    assert_eq!(count(&cyclic, "1", "(. :k)"), "infinite");
    assert_eq!(
        translate(&cyclic, "1", "(. :k)", "2")[..3],
        ["once", "again once", "again again once"]
    );
    let rising = load("g.hrg", "S -> (. :S$); 2\nS -> (. :k);");
    let derivations = parse(&rising, &[("1", "(. :k)")]).unwrap();
    assert!(matches!(derivations.best().next(), Some(Err(Unlisted::NoBest))));
}

#[test]
fn a_derivation_that_doubles_at_each_step_is_refused() {
    let rules: String = (0..60).map(|n| format!("X{n} -> X{0}$1 X{0}$2;\n", n + 1)).collect();
    let grammar = load("g.hrg", &(rules + "X60 -> ;"));
    let derivations = parse(&grammar, &[("1", "")]).unwrap();
    assert!(matches!(derivations.best().next(), Some(Err(Unlisted::TooLong))));
}

#[test]
fn a_failure_names_the_words_and_edges_that_no_rule_covers() {
    let grammar = load(
        "g.shrg",
        "S -> (. :swim :agent (. :N$)) | the N$ swims;\nN -> (. :otter) | sea otter;",
    );
    let message = |inputs: &[_]| parse(&grammar, inputs).err().unwrap().to_string();
    assert_eq!(message(&[("2", "the seal swims fast")]), "no rule covers 'seal', 'fast'");
    assert_eq!(message(&[("2", "the otter swims")]), "no rule covers 'otter'");
    assert_eq!(message(&[("1", "(. :swim :theme (. :otter))")]), "no rule covers ':theme'");
    assert!(message(&[("2", "sea otter the swims")]).contains("no derivation joins them"));
}

#[test]
fn huge_and_explosive_inputs_are_refused_or_pruned() {
    let grammar = load("g.hrg", "S -> (. :S$ :S$);\nS -> (. :p .);");
    let star = parse(&grammar, &[("1", &format!("(. {})", ":p . ".repeat(200)))]);
    assert!(star.map_or_else(
        |e| matches!(e, NoParse::Exhausted | NoParse::Pruned),
        |found| found.is_pruned()
    ));
    let wide = parse(&grammar, &[("1", &format!("(. {})", ":p . ".repeat(3000)))]);
    assert!(matches!(wide, Err(NoParse::TooLarge)));
    for (algebra, image, opening) in [("Tree", "x", "f("), ("graph.Graph", "'(x)'", "(a :p ")] {
        let grammar = irtg(&[algebra], &format!("S! -> r [a] {image}"));
        let error = parse(&grammar, &[("a", &opening.repeat(100_000))]).err().unwrap();
        assert!(error.to_string().contains("nested"), "{error}");
    }
}

#[test]
fn a_beam_keeps_the_best_and_says_when_it_dropped_something() {
    let rules = "S -> A$ A$1 A$2; 0.9\nS -> B$ B$1 B$2; 0.1\nA -> x;\nB -> x;";
    let graph_rules = rules.replace("A$ A$1 A$2", "(. :A$ :y)").replace("B$ B$1 B$2", "(. :B$ :y)");
    for (rules, text) in
        [(rules.into(), "x x x"), (graph_rules.replace("x;", "(. :x);"), "(. :x :y)")]
    {
        let grammar = load("g.hrg", &rules);
        for (beam, total) in [(1, "unknown"), (2, "2")] {
            let limits = Limits { beam: Some(beam), ..Limits::default() };
            let found =
                grammar.parse(&[Field { side: 0, text: text.into(), line: 1 }], limits).unwrap();
            assert_eq!(found.total().to_string(), total);
            assert_eq!(found.best().next().unwrap().unwrap().weight(), 0.9);
        }
    }
}
