use semtrans_text::Lines;

use super::{CODECS, MRS};
use crate::delphin::{
    Anchor, Dialect, Dmrs, Items, Link, Node, Post, dmrs_json, dmrs_penman, simpledmrs, simplemrs,
    udf,
};

const AWKWARD: [&str; 12] = [
    "_a_n_1",
    "a b",
    "q\"\\",
    "_f(x)/nn_u_unknown",
    "<1:2>",
    "a];",
    "&<'>",
    "河\u{3000}流",
    "#~:",
    "“a”",
    "}[",
    "a(\"b",
];

fn random_dmrs(random: &mut fastrand::Rng) -> Dmrs {
    let size = random.usize(1..7);
    let mut word = || AWKWARD[random.usize(..AWKWARD.len())].into();
    let nodes = (1..=size as i32).map(|at| Node {
        id: at as u32,
        predicate: word(),
        sort: (at % 2 == 0).then(|| "x".into()),
        properties: vec![("NUM".into(), word())],
        carg: (at % 3 == 0).then(|| AWKWARD.concat().into()),
        anchor: if at % 4 == 0 { Anchor::None } else { Anchor::Span(at, 9) },
        ..Node::default()
    });
    let nodes = nodes.collect();
    let links = (0..random.usize(..8)).map(|_| Link {
        from: random.usize(..size),
        to: random.usize(..size),
        role: ["ARG1", "L-INDEX", "MOD"][random.usize(..3)].into(),
        post: [Post::Eq, Post::Neq, Post::H, Post::Heq][random.usize(..4)],
    });
    Dmrs {
        links: links.collect(),
        nodes,
        top: random.choice(0..size),
        index: Some(0),
        ..Dmrs::default()
    }
}

fn items(text: &str, dialect: Dialect) -> Vec<(usize, String)> {
    let items = Items::new(Lines::from_text("f", text), dialect).map(Result::unwrap);
    items.map(|item| (item.number, item.text)).collect()
}

#[test]
fn an_mrs_becomes_its_dmrs_and_is_written_back() {
    let mrs = simplemrs::parse(MRS).unwrap();
    let expected = r#"dmrs { [top=10002 index=10002] 10000 [proper_q<0:3>];
        10001 [named<0:3>("Kim") x NUM=sg]; 10002 [_want_v_1<4:9> e TENSE=pres];
        10003 [_leave(["x/vb_u_unknown<13:18> e]; 10000:RSTR/H -> 10001;
        10002:ARG1/NEQ -> 10001; 10002:ARG2/H -> 10003; 10003:ARG1/NEQ -> 10001; }"#;
    assert_eq!(mrs.to_dmrs(), simpledmrs::parse(expected).unwrap());
    assert_eq!(simplemrs::parse(&simplemrs::write(&mrs).unwrap()).unwrap(), mrs);
    assert_eq!(simplemrs::parse(&MRS.replace(' ', "\u{a0}")).unwrap(), mrs);
}

#[test]
fn awkward_cyclic_and_disconnected_graphs_survive_every_format() {
    let random = &mut fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let dmrs = random_dmrs(random);
        assert_eq!(Dmrs::from_graph(&dmrs.to_graph()).unwrap().to_graph(), dmrs.to_graph());
        for codec in CODECS {
            let text = (codec.write)(&dmrs);
            codec.assert_same(&(codec.parse)(&text).unwrap(), &dmrs);
            let stream = format!("{text} {text}\n{text}");
            assert_eq!(items(&stream, codec.dialect), [1, 1, 2].map(|line| (line, text.clone())));
        }
    }
}

#[test]
fn a_damaged_item_does_not_take_the_next_with_it() {
    let dmrs = simplemrs::parse(MRS).unwrap().to_dmrs();
    for codec in CODECS {
        let text = (codec.write)(&dmrs);
        let found = items(&format!("{}\n{text}\n", &text[..text.len() / 2]), codec.dialect);
        assert!((codec.parse)(&found[0].1).is_err());
        assert_eq!(found[1..], [(2, text)]);
    }
}

#[test]
fn lists_comments_and_blank_lines_lie_between_items() {
    let lines =
        |text: &str, dialect| items(text, dialect).iter().map(|item| item.0).collect::<Vec<_>>();
    assert_eq!(lines("[\n {\n  \"nodes\": []\n },\n\n {}\n]\n", Dialect::DmrsJson), [2, 6]);
    assert_eq!(lines("{}\n\n{}\n", Dialect::DmrsJson), [1, 2, 3]);
    assert_eq!(lines("# id\n(a / b)\n\n(c / d\n :x y)\n", Dialect::DmrsPenman), [2, 4]);
    assert_eq!(lines(&format!("SENT: a\n{MRS}\n\n{MRS}"), Dialect::SimpleMrs), [2, 9]);
    let xml = "<?xml version=\"1.0\"?>\n<dmrs-list><dmrs/>\n<dmrs>\n</dmrs></dmrs-list>";
    assert_eq!(lines(xml, Dialect::Dmrx), [2, 3]);
}

#[test]
fn faults_are_named_and_placed() {
    let error = simplemrs::parse("[ RELS: <\n [ a LBL: h1 ARG0: dog ] > ]").unwrap_err();
    assert_eq!(error.to_string(), "line 2, column 20: `dog` is not a variable");
    let dangling = r#"{"nodes": [], "links": [{"from": 1, "to": 2, "post": "H"}]}"#;
    assert_eq!(dmrs_json::parse(dangling).unwrap_err().cause, "no node has the id 1");
    assert!(dmrs_penman::parse("(a / b :A-H (a / c))").unwrap_err().cause.contains("twice"));
    let deep: String = (0..100_000).map(|n| format!("(a{n} / b :A-H ")).collect();
    assert!(dmrs_penman::parse(&deep).unwrap_err().cause.contains("deep"));
}

#[test]
fn older_files_mark_the_top_by_a_link() {
    let dmrs = simpledmrs::parse("dmrs { 1 [a_rel]; 2 [b]; 0:/H -> 2; 1:/EQ -- 2; }").unwrap();
    assert_eq!(simpledmrs::write(&dmrs).unwrap(), "dmrs { [top=2] 1 [a]; 2 [b]; 1:MOD/EQ -> 2; }");
}

#[test]
fn mangled_text_never_panics() {
    let random = &mut fastrand::Rng::with_seed(2);
    let dmrs = simplemrs::parse(MRS).unwrap().to_dmrs();
    let texts: Vec<String> = CODECS.iter().map(|c| (c.write)(&dmrs)).chain([MRS.into()]).collect();
    let mut refused = 0;
    for round in 0..5000 {
        let mut text: Vec<char> = texts[round % texts.len()].chars().collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text[at] = random.choice("[]<>(){}\"\\:;_/ 1é".chars().collect::<Vec<_>>()).unwrap();
        }
        let text = String::from_iter(text);
        let from_mrs = simplemrs::parse(&text).map(|mrs| mrs.to_dmrs());
        let read = CODECS.iter().map(|codec| (codec.parse)(&text)).chain([from_mrs]);
        let written = read.flatten().filter(|dmrs| dmrs.check_names().is_ok());
        let written = written.flat_map(|dmrs| CODECS.map(|codec| (codec.write)(&dmrs)));
        refused += usize::from(written.count() == 0 && udf::parse(&text).is_err());
        CODECS.iter().for_each(|codec| assert!(!items(&text, codec.dialect).is_empty()));
    }
    assert!((2500..5000).contains(&refused), "{refused}");
}
