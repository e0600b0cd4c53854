mod oracle;
mod profiles;
mod round_trips;

use semtrans_text::SyntaxError;

use super::{Dialect, Dmrs, dmrs_json, dmrs_penman, dmrx, simpledmrs};

/// "Kim wants to leave." One of its words is unknown to the grammar.
const MRS: &str = r#"[ LTOP: h0 INDEX: e2 [ e TENSE: PRES ] RELS: <
  [ proper_q<0:3> LBL: h4 ARG0: x3 [ x NUM: sg ] RSTR: h5 BODY: h6 ]
  [ named<0:3> LBL: h7 CARG: "Kim" ARG0: x3 ]
  [ "_want_v_1_rel"<4:9> LBL: h1 ARG0: e2 ARG1: x3 ARG2: h9 ]
  [ _leave(["x/VB_u_unknown<13:18> LBL: h10 ARG0: e11 ARG1: x3 ARG2: i12 ] >
  HCONS: < h0 qeq h1 h5 qeq h7 h9 qeq h10 > ICONS: < e2 topic x3 > ]"#;

struct Codec {
    dialect: Dialect,
    /// Its key in the oracle's records.
    key: &'static str,
    parse: fn(&str) -> Result<Dmrs, SyntaxError>,
    write: fn(&Dmrs) -> String,
}

const CODECS: [Codec; 4] = [
    Codec {
        dialect: Dialect::SimpleDmrs,
        key: "simpledmrs",
        parse: simpledmrs::parse,
        write: |dmrs| simpledmrs::write(dmrs).unwrap(),
    },
    Codec {
        dialect: Dialect::DmrsJson,
        key: "dmrs_json",
        parse: dmrs_json::parse,
        write: |dmrs| dmrs_json::write(dmrs).unwrap(),
    },
    Codec {
        dialect: Dialect::Dmrx,
        key: "dmrx",
        parse: dmrx::parse,
        write: |dmrs| dmrx::write(dmrs).unwrap(),
    },
    Codec {
        dialect: Dialect::DmrsPenman,
        key: "dmrs_penman",
        parse: dmrs_penman::parse,
        write: |dmrs| dmrs_penman::write(dmrs).unwrap(),
    },
];

impl Codec {
    /// Compares all that the format holds. PENMAN has no index, no ids and no order of nodes.
    fn assert_same(&self, read: &Dmrs, expected: &Dmrs) {
        let graph = |dmrs: &Dmrs| {
            let mut dmrs = dmrs.clone();
            if self.dialect == Dialect::DmrsPenman {
                (dmrs.top, dmrs.index) = (dmrs.top.or(Some(0)), None);
                dmrs.nodes.iter_mut().for_each(|node| node.id = 0);
            }
            if self.dialect == Dialect::SimpleDmrs {
                dmrs.nodes.iter_mut().for_each(|node| drop(node.sort.take_if(|sort| sort == "u")));
            }
            let mut graph = dmrs.to_graph();
            for (at, node) in (0..).zip(&dmrs.nodes) {
                graph.add_edge(format!("{} {:?}", node.id, node.anchor.span()), [at]);
            }
            graph
        };
        assert!(
            graph(read).is_isomorphic(&graph(expected)),
            "{}:\n{read:?}\n{expected:?}",
            self.key
        );
    }
}

fn redwoods() -> std::path::PathBuf {
    std::path::Path::new(&std::env::var("SEMTRANS_DATA").unwrap()).join("redwoods")
}
