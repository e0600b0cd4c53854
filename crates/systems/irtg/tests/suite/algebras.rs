//! What single operations and notations mean.

use semtrans_irtg::{Grammar, NoParse, Options};
use semtrans_text::Lines;

use crate::support::*;

fn value(algebra: &str, term: &str) -> Option<String> {
    let grammar = irtg(&[algebra], &format!("S! -> r [a] {term}"));
    parse(&grammar, &[]).unwrap().best().next().unwrap().unwrap().value(0)
}

#[test]
fn string_and_tree_operations() {
    let cases = [
        ("String", "*(__*__, '*'('3', \"河\"))", "* 3 河"),
        ("WideString", "conc3(a, conc2(b, c), d)", "a b c d"),
        (
            "TagString",
            "*WRAP21*(*WRAP22*(*CONC12*(a, *EE*), *CONC21*(*EE*, c)), *CONC11*(b, *E*))",
            "a b c",
        ),
        ("Tree", "f_1(',', \"it's\")", "f_1(',',\"it's\")"),
        ("TreeWithArities", "NP_2(the_0, sea_otter_0)", "NP(the,sea_otter)"),
        ("BinarizingTreeWithArities", "f_3(_@_(a_0, _@_(b_0, c_0)))", "f(a,b,c)"),
        ("TagTree", "@(S(*, VP(likes, *)), NP(Ann))", "S(NP(Ann),VP(likes,NP(Ann)))"),
    ];
    for (algebra, term, expected) in cases {
        assert_eq!(value(algebra, term).unwrap(), expected);
    }
}

#[test]
fn s_graph_operations() {
    let pair = "'(x<root> / k :p (y<a>))'";
    let cases = [
        ("s_a(G)", Some("(x<a> / k :p (y<root>))")),
        ("r_a_b(r_c(G))", Some("(x<c> / k :p (y<b>))")),
        ("f_a_absent(G)", Some("(x<root> / k :p (y))")),
        ("merge_root_a(G, '(z<root> / m)')", Some("(x<root> / k :p (y<a> / m))")),
        ("'(x<root> :p ab :q (ab / k :r-of x))'", Some("(x<root> :p (y / k) :q y :r y)")),
        ("'(x :polarity - :p y2)'", Some("(x :polarity (m / -) :p (y))")),
        ("r_absent_b(G)", None),
        ("r_a_root(G)", None),
        ("s_absent(G)", None),
        ("merge(G, '(z<root,a>)')", None),
    ];
    for (term, expected) in cases {
        let found = value("graph.Graph", &term.replace('G', pair));
        assert_eq!(found.as_deref().map(s_graph), expected.map(s_graph), "{term}");
    }
}

#[test]
fn every_s_graph_that_is_written_parses_again() {
    for constant in [
        r#"(x / "a \"b\" \\" :p "河")"#,
        "(x / k :made-of-of (y / m))",
        "(x / k :p x) (y / m :p (z / m))",
    ] {
        let grammar = irtg(&["graph.Graph"], &format!("S! -> r [a] '{constant}'"));
        let written = translate(&grammar, "a", constant, "a").remove(0);
        assert_eq!(count(&grammar, "a", &written), "1", "{written}");
    }
}

#[test]
fn adjunction_parses_on_trees_and_on_strings_that_are_not_context_free() {
    let grammar = irtg(
        &["TagString", "TagTree"],
        "S! -> top(A) [a] *WRAP21*(?1, *E*) [b] @(?1, e)
         A -> stop [a] *EE* [b] *
         A -> more(A) [a] *CONC12*(a, *CONC21*(*WRAP22*(?1, *CONC12*(b, *CONC21*(*EE*, c))), d))
                      [b] S(a, @(?1, S(b, *, c)), d)",
    );
    let tree = "S(a,S(a,S(b,S(b,e,c),c),d),d)";
    assert_eq!(translate(&grammar, "a", "a a b b c c d d", "b"), [tree]);
    assert_eq!(translate(&grammar, "b", tree, "a"), ["a a b b c c d d"]);
    assert_eq!(translate(&grammar, "b", "(S a (S b e c) d)", "a"), ["a b c d"]);
    assert_eq!(count(&grammar, "a", "a a b c c d d"), "0");
}

#[test]
fn a_side_that_copies_is_written_but_not_parsed() {
    let grammar =
        irtg(&["String", "String"], "S! -> twice(W) [a] ?1 [b] *(?1, ?1)\nW -> w [a] x [b] y");
    assert_eq!(translate(&grammar, "a", "x", "b"), ["y y"]);
    assert!(matches!(parse(&grammar, &[("b", "y y")]), Err(NoParse::Refused(_))));
}

#[test]
fn a_wildcard_carries_an_unknown_word_to_every_side() {
    let grammar = irtg(
        &["String", "graph.Graph"],
        "S! -> likes(N, N) [a] *(?1, *(likes, ?2))
           [b] f_x_y(merge(merge('(l / like :p (x<x>) :q (y<y>))', r_x(?1)), r_y(?2)))
         N -> other [a] __unk__ [b] '(n<root> / __unk__)'",
    );
    let graph = "(l / like :p (a / Ann) :q (b / tea))";
    assert_eq!(s_graph(&translate(&grammar, "a", "Ann likes tea", "b")[0]), s_graph(graph));
    assert_eq!(translate(&grammar, "b", graph, "a"), ["Ann likes tea"]);
    assert_eq!(count(&grammar, "a", "Ann likes likes"), "1");
    assert!(parse(&grammar, &[("a", "Ann likes tea"), ("b", graph)]).is_ok());
    assert!(parse(&grammar, &[("a", "tea likes Ann"), ("b", graph)]).is_err());
}

#[test]
fn an_scfg_links_nonterminals_by_number() {
    let grammar = load(
        "g.scfg",
        "S // start\nS -> N of N\nS -> N[2] 's N[1]\nN -> 1\nN -> one\nN -> 2\nN -> two\n",
    );
    assert_eq!(translate(&grammar, "left", "1 of 2", "right"), ["two 's one"]);
    assert_eq!(translate(&grammar, "right", "two 's one", "left_tree"), ["S(N('1'),of,N('2'))"]);
}

#[test]
fn bolinas_sides_pair_in_every_way() {
    let graphs = load("g.shrg", "S -> (. :p (. :A$)) | (. :q (.x :A$));\nA -> (. :k) | (.x :m);");
    assert_eq!(translate(&graphs, "1", "(. :p (. :k))", "2"), ["(n0. :q (n1.x :m))"]);
    assert_eq!(translate(&graphs, "2", "(. :q (x :m))", "1"), ["(n0. :p (n1. :k))"]);
    let strings = load("g.shrg", "E -> one | 1;\nE -> ( E$ ) | E$\nsquared;");
    assert_eq!(translate(&strings, "1", "( one )", "2"), ["1 squared"]);
}

#[test]
fn bolinas_links_single_names_by_name_and_repeated_ones_as_it_always_did() {
    let words = "\nA -> (. :a) | a;\nA -> (. :b) | b;\nB -> (. :c) | c;";
    let by_name = load("g.shrg", &format!("S -> (. :A$ :B$) | A$ B$;{words}"));
    assert_eq!(translate(&by_name, "1", "(. :c :a)", "2"), ["a c"]);
    let inner_first = load("g.shrg", &format!("S -> (. :A$ :p (. :A$)) | A$ A$;{words}"));
    assert_eq!(translate(&inner_first, "1", "(. :a :p (. :b))", "2"), ["b a"]);
}

#[test]
fn bolinas_node_labels_must_agree_unless_they_are_ignored() {
    let text = "S -> (.top :p (.low :A$));\nA -> (.low :k);\nA -> (. :k);\nS -> (.alone);";
    let strict = load("g.hrg", text);
    let counts =
        ["(top :p (low :k))", "(top :p (. :k))", "alone", "other"].map(|g| count(&strict, "1", g));
    assert_eq!(counts, ["1", "0", "1", "0"]);
    let options = Options { ignore_node_labels: true, ..Options::default() };
    let lax = Grammar::load(Lines::from_text("g.hrg", text), &options).unwrap().0;
    assert_eq!(count(&lax, "1", "(any :p (. :k))"), "2");
}

#[test]
fn curly_quotes_read_as_straight_ones() {
    let grammar =
        irtg(&["graph.Graph", "String"], "S! -> r [a] ‘(x<root> / “a b” :p „河“)’ [b] “3”");
    let derivations = parse(&grammar, &[("a", "(y / \"a b\" :p “河”)")]).unwrap();
    let best = derivations.best().next().unwrap().unwrap();
    assert_eq!(best.value_without_sources(0).unwrap(), "(u1 / \"a b\" :p (u2 / \"河\"))");
    assert_eq!(best.value(1).unwrap(), "3");
}
