//! Prolog, FunQL and gqn, and the passages between them.

use semtrans_formats::{Notation, funql, gqn, penman, prolog, recast};
use semtrans_graph::{Graph, Node};

use crate::{open, shuffled};

/// A query's syntax tree with one node for each variable and no order among conjuncts, so that
/// queries which differ only in those have isomorphic skeletons. It shares no code with `prolog`.
fn skeleton(query: &str) -> Graph {
    let mut graph = Graph::with_nodes(1);
    let mut variables: Vec<(&str, Node)> = Vec::new();
    // Each open bracket's call, the argument reached, and whether commas advance it.
    let mut open = vec![(0, 0, false)];
    for token in query.split_inclusive(['(', ')', ',']) {
        let (word, mark) = token.trim_start().split_at(token.trim_start().len() - 1);
        let (call, place, _) = open[open.len() - 1];
        if !word.is_empty() {
            let known = variables.iter().find(|(name, _)| *name == word).map(|&(_, node)| node);
            let node = known.unwrap_or_else(|| graph.add_node());
            graph.add_edge(place.to_string(), [call, node]);
            match word.starts_with(char::is_uppercase) {
                true => variables.push((word, node)),
                false => drop(graph.add_edge(word.trim_matches('\''), [node])),
            }
            open.extend((mark == "(").then_some((node, 0, true)));
        } else if mark == "(" {
            open.push((call, place, false));
        }
        match (mark, open.last_mut()) {
            (",", Some((_, place, true))) => *place += 1,
            (")", _) => drop(open.pop()),
            _ => {}
        }
    }
    graph
}

#[track_caller]
fn through_graph(query: &str, random: &mut fastrand::Rng) -> String {
    let graph = prolog::parse(query).unwrap_or_else(|error| panic!("{error} in {query}"));
    let drawn = gqn::write(&graph).unwrap();
    assert!(!drawn.contains("%part"), "an edge points to the top: {drawn}");
    let back = prolog::write(&shuffled(&graph, random))
        .unwrap_or_else(|error| panic!("{error}\n{query}\n{drawn}"));
    assert!(skeleton(&back).is_isomorphic(&skeleton(query)), "\n{query}\n{drawn}\n{back}");
    prolog::write(&graph).unwrap()
}

fn random_goals(random: &mut fastrand::Rng, depth: usize) -> String {
    let count = random.usize(1..4);
    let goal = |_| {
        let mut variables = ["A", "B", "C", "D", "E"];
        random.shuffle(&mut variables[..if depth == 0 { 3 } else { 5 }]);
        let [a, b, ..] = variables;
        match random.usize(..if depth < 3 { 12 } else { 7 }) {
            0 | 1 => format!("state({a})"),
            2 | 3 => format!("loc({a},{b})"),
            4 => format!("area({a},{b})"),
            5 => format!("next_to({a},{a})"),
            6 => format!("const({a},stateid(ohio))"),
            7 => format!("not({})", random_goals(random, depth + 1)),
            8 | 9 => format!("largest({a},{})", random_goals(random, depth + 1)),
            10 => format!("count({a},{},{b})", random_goals(random, depth + 1)),
            _ => format!("most({a},{b},{})", random_goals(random, depth + 1)),
        }
    };
    format!("({})", (0..count).map(goal).collect::<Vec<_>>().join(","))
}

#[test]
fn random_queries_with_any_sharing_of_variables_lose_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..20_000 {
        let query = format!("answer(A,{})", random_goals(&mut random, round % 3));
        through_graph(&query, &mut random);
    }
}

fn graph_of_gqn(inner: &str) -> Graph {
    gqn::parse(&format!("(root0 :root (a :all (x :answer x0 {inner})))")).unwrap()
}

#[test]
fn queries_take_the_shape_of_the_gqn_files() {
    let cases = [
        ("(lake(A),loc(A,B),const(B,stateid('new york')))", ":lake l :loc (b :stateid:new_york n)"),
        (
            "(area(B,A),const(B,cityid(erie,pa)))",
            ":area (b :cityid_city:erie (e :cityid_state:pa p))",
        ),
        ("longest(A,lake(A))", ":all (y :lake l :longest m)"),
        ("count(B,lake(B),A)", ":all (b :lake l :count c)"),
        ("(lake(A),not((loc(B,A),city(B))))", ":lake l :all (y :not n :loc-of (b :city c))"),
        ("smallest(B,(lake(A),area(A,B)))", ":lake l :area-of (y :smallest s :all-of b)"),
        ("most(A,B,(lake(A),loc(A,B),state(B)))", ":lake l :loc (b :state s :most m) :all b"),
        ("(lake(A),elevation(A,0))", ":lake l :elevation-of (e :elevationid:sea_level s)"),
        ("(lake(A),loc(A,B))", ":lake l :loc (b :any y)"),
    ];
    for (goals, edges) in cases {
        let query = format!("answer(A,{goals})");
        assert!(prolog::parse(&query).unwrap().is_isomorphic(&graph_of_gqn(edges)), "{query}");
        assert_eq!(prolog::write(&graph_of_gqn(edges)).unwrap(), query);
    }
}

#[test]
fn prolog_may_be_spelled_in_other_ways() {
    let plain = prolog::parse("answer(A,(lake(A),not((loc(A,B),const(B,stateid(ohio))))))");
    for text in [
        "answer( X , (\\+ (const(Y2,stateid(‘ohio’)), loc(X,Y2)),\u{a0}lake(X))).",
        "parse([lakes,not,in,'ohio',?], answer(A,(lake(A),\\+loc(A,stateid(ohio))))).",
    ] {
        assert!(prolog::parse(text).unwrap().is_isomorphic(plain.as_ref().unwrap()), "{text}");
    }
}

#[test]
fn a_sign_of_negation_is_never_part_of_a_name() {
    for argument in [r"a\+b", r"\+b", r"stateid(a\+b)"] {
        assert!(prolog::parse(&format!("answer(A,loc(A,{argument}))")).is_err(), "{argument}");
    }
}

#[test]
fn terms_of_any_domain_come_back_as_written() {
    let mut random = fastrand::Rng::with_seed(1);
    for term in [
        "answer(size(cityid('erie', _)))",
        "answer(size(cityid('erie', 'pa')))",
        "avoid(obstacle, _, -1.5, 'o\\'brien \\\\ \"x\", (y)', 河)",
        "f(a, b, c, d, e, f, g, h, i, j, 'k', l)",
        "stop",
    ] {
        let graph = penman::parse(&penman::line(&funql::parse(term).unwrap())).unwrap();
        assert_eq!(funql::write(&shuffled(&graph, &mut random)).unwrap(), term);
    }
    let named = penman::parse(r#"(c / cityid :name "new york" :name2 "ny")"#).unwrap();
    for term in
        ["cityid(new york,ny)", "cityid（new york，ny）", "cityid(‘new york’,\u{3000}\"ny\")"]
    {
        assert!(funql::parse(term).unwrap().is_isomorphic(&named), "{term}");
    }
}

#[test]
fn a_graph_that_is_no_term_or_query_is_refused() {
    for graph in [
        "(a / f :ARG2 (b / g))",
        "(a / f :ARG1 (b / g) :ARG2 b)",
        "(a / f :ARG1 a)",
        "(a / f :mod (b / g))",
        "(a / f :ARG1-of (b / g))",
        "(a :ARG1 (b / g))",
    ] {
        let graph = penman::parse(graph).unwrap();
        assert!(funql::write(&graph).is_err() && prolog::write(&graph).is_err());
    }
    for edges in [":largest l", ":loc (b :count c)", ":all-of (b :city c)", ":between b c"] {
        assert!(prolog::write(&graph_of_gqn(edges)).is_err(), "{edges}");
    }
}

#[test]
fn funql_and_prolog_turn_into_each_other() {
    let cases = [
        ("lake(loc_1(riverid('red')))", "(lake(A),loc(B,A),const(B,riverid(red)))"),
        ("sum(len(river(all)))", "sum(B,(len(C,B),river(C)),A)"),
        ("smallest_one(area_1(lake(all)))", "smallest(B,(lake(A),area(A,B)))"),
        ("fewest(lake(loc_2(state(all))))", "fewest(A,B,(lake(A),loc(A,B),state(B)))"),
        ("exclude(lake(all), elevation_2(0))", "(lake(A),not((elevation(A,0))))"),
        (
            "intersection(lake(loc_2(all)), longer(river(all)))",
            "(lake(A),loc(A,B),longer(A,C),river(C))",
        ),
    ];
    for (term, goals) in cases {
        let (term, query) = (format!("answer({term})"), format!("answer(A,{goals})"));
        let graphs = [funql::parse(&term).unwrap(), prolog::parse(&query).unwrap()];
        assert_eq!(graphs.each_ref().map(Notation::of), [Notation::Funql, Notation::Gqn]);
        assert_eq!(prolog::write(&recast(&graphs[0], Notation::Gqn).unwrap()).unwrap(), query);
        assert_eq!(funql::write(&recast(&graphs[1], Notation::Funql).unwrap()).unwrap(), term);
    }
}

#[test]
fn a_query_that_needs_its_variables_is_not_bent_into_funql() {
    for goals in ["(loc(A,B),next_to(A,B))", "(highest(A,loc(A,B)),state(B))", "(city(A),lake(B))"]
    {
        let graph = prolog::parse(&format!("answer(A,{goals})")).unwrap();
        assert!(recast(&graph, Notation::Funql).is_err(), "{goals}");
    }
}

fn geoquery(folder: &str, extension: &str) -> Vec<String> {
    let file = |split| open(&format!("geoquery/{folder}/{split}.{extension}")).into_texts();
    ["train", "test"].into_iter().flat_map(|split| file(split).unwrap()).collect()
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn all_of_geoquery_survives_a_round_trip_in_each_notation() {
    let mut random = fastrand::Rng::with_seed(1);
    let by_penman = |graph: Graph| penman::parse(&penman::line(&graph)).unwrap();
    for term in geoquery("standard", "funql") {
        let graph = shuffled(&by_penman(funql::parse(&term).unwrap()), &mut random);
        assert_eq!(funql::write(&graph).unwrap(), term);
    }
    let queries = geoquery("standard", "prolog");
    assert_eq!(queries.len(), 880);
    for query in queries {
        through_graph(&query, &mut random);
    }
    for (line, links) in
        geoquery("jones-2012", "gqn").iter().zip(geoquery("jones-2012", "en.align"))
    {
        let graph = gqn::parse(line).unwrap();
        let back = gqn::write(&shuffled(&by_penman(graph.clone()), &mut random)).unwrap();
        assert!(gqn::parse(&back).unwrap().is_isomorphic(&graph), "{line}");
        let read = gqn::parse_alignment(line, &links).unwrap();
        for ((edge, _), link) in read.into_iter().zip(links.split_whitespace()) {
            let role = link.split(':').nth(1).unwrap();
            assert!(graph.edges()[edge].label.trim_start_matches(':').starts_with(role), "{link}");
        }
    }
}
