//! All formats through the one reader and writer.

use std::io::Cursor;

use semtrans_formats::{Format, Item, Reader, Writer, penman};
use semtrans_graph::Graph;
use semtrans_text::Lines;

const QUERY: &str = "answer(lake(loc_2(cityid('münchen \"o\\'x\\\\', _))))";
const MRS: &str = "[ TOP: h0 INDEX: e2 [ e TENSE: pres ] RELS: < [ named<0:3> LBL: h4 ARG0: x3 \
    CARG: \"K\\\"ü\" ] [ _swim_v_1<4:9> LBL: h1 ARG0: e2 ARG1: x3 ] > HCONS: < h0 qeq h1 > ]";
const CONLLU: &str = "# sent_id = 1\n\
    1\tOtters\totter\tNOUN\tNNS\t_\t2\tnsubj:pass\t_\t_\n2\tswim\tswim\tVERB\tVBP\t_\t0\troot\t_\t_";

/// For each format, the text of an item that it can hold.
fn sample(format: Format) -> String {
    let item = match format {
        Format::Funql | Format::Prolog | Format::Gqn | Format::Bolinas | Format::Penman => {
            Item::parse(QUERY, Format::Funql)
        }
        Format::Conllu | Format::Sdp | Format::Mrp => Item::parse(CONLLU, Format::Conllu),
        _ => Item::parse(MRS, Format::SimpleMrs),
    };
    // Reading settles the numbers of the nodes.
    let text = item.unwrap().write(format, 1).unwrap();
    Item::parse(&text, format).unwrap().write(format, 1).unwrap()
}

fn file(format: Format, texts: &[&str]) -> String {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes, format);
    texts.iter().for_each(|text| writer.push(text).unwrap());
    writer.finish().unwrap();
    String::from_utf8(bytes).unwrap()
}

fn reader(bytes: impl Into<Vec<u8>>, format: Option<Format>) -> Reader {
    let lines = Lines::from_reader("in", Cursor::new(bytes.into()), Default::default());
    Reader::new(lines.unwrap(), format).unwrap()
}

#[test]
fn every_format_is_recognised_and_comes_back_as_written() {
    for format in Format::GRAPHS {
        assert_eq!(format.name().parse(), Ok(format));
        let text = sample(format);
        let whole = file(format, &[&text, &text]);
        let marked = format!("\u{feff}{whole}");
        let savings: [Vec<u8>; 6] = [
            whole.clone().into(),
            whole.replace('\n', " \r\n").into(),
            whole.replace('\n', "\r").into(),
            whole.trim_end().replace('ü', "u\u{308}").into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.into(),
        ];
        for bytes in savings {
            let reader = reader(bytes, None);
            assert_eq!(reader.format(), format, "{whole}");
            let written = reader.map(|raw| raw.unwrap().parse().unwrap().write(format, 1).unwrap());
            assert_eq!(written.collect::<Vec<_>>(), [text.as_str(); 2]);
        }
    }
}

#[test]
fn every_format_goes_through_penman_and_bolinas_unchanged() {
    for format in Format::GRAPHS {
        let item = Item::parse(&sample(format), format).unwrap();
        for general in [Format::Penman, Format::Bolinas] {
            let text = item.write(general, 1).unwrap();
            let read = reader(text.clone(), None);
            assert_eq!(read.format(), general, "{text}");
            assert!(read.into_graphs().unwrap()[0].is_isomorphic(&item.graph()), "{text}");
        }
    }
}

#[test]
fn damaged_items_never_panic_and_what_is_written_can_be_read() {
    let mut random = fastrand::Rng::with_seed(1);
    for format in Format::GRAPHS {
        let original: Vec<char> = sample(format).chars().collect();
        for _ in 0..1000 {
            let mut damaged = original.clone();
            let (at, from) = (random.usize(..original.len()), random.usize(..original.len()));
            let patch = original[from..].iter().take(random.usize(..4)).copied();
            damaged.splice(at..original.len().min(at + random.usize(..4)), patch);
            let Ok(item) = Item::parse(&String::from_iter(damaged), format) else { continue };
            for target in [Format::Funql, Format::Prolog, Format::Gqn, Format::Penman] {
                let Ok(text) = item.write(target, 1) else { continue };
                assert!(Item::parse(&text, target).is_ok(), "{text}");
            }
        }
    }
}

/// For each item its first concept, `-` if it is empty, or `!` and the line of its fault.
fn outline(bytes: &[u8], format: Option<Format>) -> String {
    let first = |graph: Graph| graph.edges().first().map_or("-".into(), |e| e.label.to_string());
    let items = reader(bytes, format).map(|raw| match raw.and_then(|raw| raw.graph()) {
        Ok(graph) => first(graph),
        Err(error) => format!("!{}", error.line.unwrap()),
    });
    items.collect::<Vec<_>>().join(" ")
}

#[test]
fn empty_and_bad_items_keep_their_place() {
    let cases: [(&[u8], &str); 14] = [
        (b"\nf(a)\n\ng(\n\xff\n# remark\nh(a)\n", "- f - !4 !5 h"),
        (b"no term here\nf(a)\n", "!1 f"),
        (b"(x / a)\n\n(x / b)\n", "a - b"),
        (b"\n(x / a)\n(x / b)\n\n\n(x / c)\n", "- a b - - c"),
        (b"(x / a)\n\n(x / b)\n\n(x / c)\n", "a b c"),
        (b"(x / a)\n(x / b\n:c\n\n(x / d :r\n(x / e)\n", "a !2 !3 - !5 e"),
        (b"(x / a)\n\n(x / b\n  :r 1)\n\n", "a b"),
        (b"(x / a)\n(x / b)\n(x / c\n  :r 1)\n(x / d)\n", "a b c d"),
        (b"# title\n\n# ::id 1\n(x / a\n:r\n(y / \"(\") # (\n\n:s 1)\n\n\n(x / b)\n# end\n", "a b"),
        (b"# ::id 1\n(x / a\n  :r (y / z)\n\n# ::id 2\n(x / b)\n", "!3 b"),
        (b"# ::id 1\n(x / a\n  :r (y / z))\n  :s 1)\n\n# ::id 2\n(x / b)\n", "!4 b"),
        (b"# ::id 1\n(x / a)\n\n# ::id 2\n\n# ::id 3\n(x / c)\n", "a !4 c"),
        (
            b"# ::id 1\n(x / a)\n\n# ::snt \xff\n(x / b\n :r 1)\n\n(x / \xff)\n\n(x / d)\n",
            "a !4 !8 d",
        ),
        (b"(S\n  (NP a))\n\n(T (NP b))\n", "S T"),
    ];
    for (bytes, expected) in cases {
        assert_eq!(outline(bytes, None), expected, "{}", String::from_utf8_lossy(bytes));
    }
}

#[test]
fn a_failed_item_keeps_its_place_among_indented_graphs() {
    let text = file(Format::Penman, &["(x / a\n  :r 1)", "", "(x / c)"]);
    assert_eq!(outline(text.as_bytes(), None), "a - c");
}

#[test]
fn a_line_that_cannot_be_read_spoils_only_the_dmrs_that_it_lies_in() {
    let bytes = b"(x / a\n :carg \"\xfc\"\n :num sg)\n(x / b)\n";
    assert_eq!(outline(bytes, Some(Format::DmrsPenman)), "!2 b");
}

#[test]
fn an_odd_dmrs_is_written_readably_or_refused() {
    let node = |label: &str| format!("(. :_a_n_1 :{})", label.replace(' ', "%20"));
    let predicates = ["a}", "{a", "[a", "a]", "_rel", "'", "a%0Ab"].map(|p| format!("(. :{p})"));
    let properties = [":a/b c", ":1 c", ":lnk c", ":num a%0Ab"].map(node);
    let others = ["(. :a ::num%20sg ::num%20pl)", "(. :a :a%20b/EQ (. :b))"].map(String::from);
    let mut written = 0;
    for text in predicates.iter().chain(&properties).chain(&others) {
        let item = Item::parse(text, Format::Bolinas).unwrap();
        for format in [Format::SimpleDmrs, Format::DmrsJson, Format::DmrsPenman, Format::Dmrx] {
            let Ok(text) = item.write(format, 1) else { continue };
            let graphs = reader(file(format, &[&text, &text]), Some(format)).into_graphs();
            let sizes = graphs.map(|all| all.iter().map(|graph| graph.edges().len()).collect());
            assert_eq!(sizes, Ok(vec![item.graph().edges().len(); 2]), "{text}");
            written += 1;
        }
    }
    assert!(written >= 16);
}

#[test]
fn the_name_of_a_file_comes_before_its_content() {
    let format = |name, text| Reader::new(Lines::from_text(name, text), None).map(|r| r.format());
    assert_eq!(format("a.b.GQN.gz", "(a :b (c))"), Ok(Format::Gqn));
    assert_eq!(format("a.txt", "(a :b (c))"), Ok(Format::Penman));
    assert_eq!(format("a.amr", "(a :b c)"), Ok(Format::Gqn));
    assert_eq!(format("a", "answer（A，lake（A））"), Ok(Format::Prolog));
    assert!(format("a.txt", "just words").unwrap_err().cause.contains("--from"));
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn amr_banks_survive_being_laid_out_anew() {
    for (path, count) in
        [("little-prince/v3.0/train.amr.gz", 1274), ("bio/dev.aligned.amr.gz", 500)]
    {
        let graphs = Reader::new(crate::open(&format!("amr/{path}")), None).unwrap().into_graphs();
        let mut random = fastrand::Rng::with_seed(1);
        assert_eq!(graphs.as_ref().unwrap().len(), count);
        for graph in graphs.unwrap() {
            let text = penman::line(&crate::shuffled(&graph, &mut random));
            assert!(!text.contains("/ %") && penman::parse(&text).unwrap().is_isomorphic(&graph));
        }
    }
}
