//! What each bracketed notation means, and what it refuses.

use semtrans_formats::{Format, Item, bolinas, gqn, penman, ptb};
use semtrans_graph::{Graph, Tree};

fn edges(graph: &Graph) -> Vec<(&str, Vec<u32>)> {
    graph.edges().iter().map(|edge| (edge.label.as_str(), edge.nodes.to_vec())).collect()
}

#[track_caller]
fn assert_penman(text: &str, expected: &[(&str, &[u32])]) {
    let graph = penman::parse(text).unwrap();
    let expected: Vec<_> = expected.iter().map(|&(label, nodes)| (label, nodes.to_vec())).collect();
    assert_eq!(edges(&graph), expected);
    assert!(penman::parse(&penman::line(&graph)).unwrap().is_isomorphic(&graph));
}

#[test]
fn a_tilde_or_bracket_in_a_string_is_part_of_it() {
    assert_penman(
        r#"(u / url :value "a/~e.1 (\"b\\"~e.2)"#,
        &[("url", &[0]), (r#":value "a/~e.1 (\"b\\""#, &[0])],
    );
}

#[test]
fn alignments_neither_hide_an_inverse_nor_get_lost() {
    let text = "(o / otter~e.1 :ARG0-of~e.0,2 (s / swim))";
    assert_penman(text, &[("otter", &[0]), ("ARG0", &[1, 0]), ("swim", &[1])]);
    assert_eq!(penman::Entry::parse(text).unwrap().to_text(false), text);
}

#[test]
fn position_tells_concepts_from_variables_and_constants() {
    assert_penman(
        "(i / imperative :ARG0 (i2 / i) :ARG1 i :mode imperative)",
        &[
            ("imperative", &[0]),
            ("ARG0", &[0, 1]),
            ("i", &[1]),
            ("ARG1", &[0, 0]),
            (":mode imperative", &[0]),
        ],
    );
}

#[test]
fn repeated_edges_and_nodes_without_concepts_are_kept() {
    assert_penman("(a :r b :r (b))", &[("r", &[0, 1]), ("r", &[0, 1])]);
}

#[test]
fn some_roles_end_in_of_without_being_inverses() {
    assert_penman(
        "(a :consist-of (b) :consist-of-of (c) :quant-of 5)",
        &[("consist-of", &[0, 1]), ("consist-of", &[2, 0]), (":quant-of 5", &[0])],
    );
}

#[test]
fn writing_keeps_the_order_of_branches_and_can_indent() {
    let text = "(s / swim :ARG1 (r / river :polarity -) :ARG0-of (w / want :ARG1 r) :mod 1)";
    let graph = penman::parse(text).unwrap();
    assert_eq!(penman::line(&graph), text);
    let indented = penman::Entry::from_graph(graph).to_text(true);
    assert!(indented.starts_with("(s / swim\n      :ARG1 (r / river\n            :polarity -)\n"));
}

#[test]
fn metadata_is_read_by_field() {
    let entry = penman::Entry::parse("# ::id 7 ::date x\n# ::snt a\u{85}b: (c\n(a / b)").unwrap();
    assert_eq!((entry.metadata("id"), entry.metadata("snt")), (Some("7"), Some("a\u{85}b: (c")));
}

#[test]
fn bolinas_nodes_have_ids_labels_and_stars() {
    let graph = bolinas::parse("(.swim :between k.*7 (otter*3 :x k.pike) k. :fast)").unwrap();
    assert_eq!(graph.externals(), [0, 2, 1]);
    let expected = [
        ("between", vec![0, 1, 2, 1]),
        ("x", vec![2, 1]),
        ("fast", vec![0]),
        ("swim", vec![0]),
        ("pike", vec![1]),
        ("otter", vec![2]),
    ];
    assert_eq!(edges(&graph), expected);
}

#[test]
fn gqn_names_become_constants_that_alignments_can_name() {
    let line =
        "(r :near-of (a :riverid:red_rock n) :stateid:red_rock n :arg0:otter o :arg1:otter o)";
    let expected = [
        ("near-of", vec![0, 1]),
        (r#":riverid "red rock""#, vec![1]),
        (r#":stateid "red rock""#, vec![0]),
        ("arg0:otter", vec![0, 2]),
        ("arg1:otter", vec![0, 2]),
    ];
    assert_eq!(edges(&gqn::parse(line).unwrap()), expected);
    let links = gqn::parse_alignment(line, "r:stateid:red_rock:n-3 r:near-of:a-0");
    assert_eq!(links.unwrap(), [(2, 3), (0, 0)]);
    assert_eq!(gqn::parse_alignment(line, "r:near-of:a-0 r:near:a-1").unwrap_err().column, 15);
}

#[test]
fn a_treebank_bracket_is_dropped_and_a_bracket_word_escaped() {
    let tree = ptb::parse("( (S (NN otters)\n  (. .)) )").unwrap();
    assert_eq!(ptb::write(&tree).unwrap(), "(S (NN otters) (. .))");
    assert_eq!(ptb::parse("((((S (NN otters) (. .)))))"), Ok(tree));
    assert_eq!(ptb::write(&Tree::new("X", vec![Tree::leaf("(")])).unwrap(), "(X -LRB-)");
}

#[test]
fn faults_are_refused_where_they_stand() {
    let cases = [
        (Format::Penman, "(a / b\n :r (a / c))", (2, 6), "declared twice"),
        (Format::Penman, "(a / b))", (1, 8), "closes nothing"),
        (Format::Penman, "(a / b :r)", (1, 10), "a node or a constant"),
        (Format::Penman, "(a / b :r \"c)", (1, 11), "never closed"),
        (Format::Penman, "(a / b c)", (1, 8), "a role"),
        (Format::Funql, "f(河,)", (1, 5), "a functor"),
        (Format::Funql, "f(a b)", (1, 5), "','"),
        (Format::Funql, "f(g(a)", (1, 7), "ends here"),
        (Format::Prolog, "answer(A,(lake(A);city(A)))", (1, 18), "','"),
        (Format::Prolog, "answer(A,between(A,B,C))", (1, 21), "')'"),
        (Format::Prolog, "answer(A,const(A,stateid(B)))", (1, 26), "a name"),
        (Format::Gqn, "(a / b)", (1, 4), "PENMAN"),
        (Format::Bolinas, "(a / b)", (1, 4), "PENMAN"),
        (Format::Bolinas, "(. :r a,b)", (1, 7), "comma"),
        (Format::Bolinas, "(. :r a.* b.*1)", (1, 11), "mixed"),
        (Format::Bolinas, "(k.a :r k.b)", (1, 9), "both"),
        (Format::Ptb, "(S (NP) x)", (1, 7), "a word"),
    ];
    for (format, text, position, cause) in cases {
        let error = Item::parse(text, format).unwrap_err();
        assert!(
            (error.line, error.column) == position && error.cause.contains(cause),
            "{text}: {error}"
        );
    }
}

#[test]
fn endless_nesting_is_refused() {
    let cases = [
        (Format::Funql, "", "f("),
        (Format::Prolog, "answer(A,", "("),
        (Format::Prolog, "answer(A,", "\\+"),
        (Format::Prolog, "answer(A,", "largest(A,"),
        (Format::Penman, "", "(a :b "),
        (Format::Gqn, "", "(a :b "),
        (Format::Bolinas, "", "(. :b "),
        (Format::Ptb, "", "(a "),
    ];
    let check = move || {
        for (format, start, level) in cases {
            let error =
                Item::parse(&(start.to_owned() + &level.repeat(100_000)), format).unwrap_err();
            assert!(error.cause.contains("nested"), "{format}: {error}");
        }
    };
    // Unoptimised, the deepest nesting allowed needs a main thread's stack, not a test thread's.
    std::thread::Builder::new().stack_size(8 << 20).spawn(check).unwrap().join().unwrap();
}
