//! Against what PyDelphin made of 550 analyses.

use semtrans_text::{Encoding, Lines};
use serde_json::Value;

use super::{CODECS, redwoods};
use crate::delphin::{dmrs_json, dmrx, simpledmrs, simplemrs};

fn records() -> Vec<Value> {
    let lines = ["erg", "jacy"].into_iter().flat_map(|name| {
        let path = redwoods().join(format!("oracle/{name}.jsonl.gz"));
        Lines::open(&path, Encoding::default()).unwrap()
    });
    let records: Vec<Value> = lines.map(|line| line.unwrap().text.parse().unwrap()).collect();
    assert_eq!(records.len(), 550);
    records
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn conversion_writes_what_pydelphin_writes() {
    for record in records() {
        let mrs = simplemrs::parse(record["simplemrs"].as_str().unwrap()).unwrap();
        assert_eq!(simplemrs::parse(&simplemrs::write(&mrs).unwrap()).unwrap(), mrs);
        let dmrs = mrs.to_dmrs();
        assert_eq!(simpledmrs::write(&dmrs).unwrap(), record["simpledmrs"]);
        assert_eq!(dmrx::write(&dmrs).unwrap(), record["dmrx"]);
        let json: Value = dmrs_json::write(&dmrs).unwrap().parse().unwrap();
        assert_eq!(json, record["dmrs_json"]);
    }
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn all_that_pydelphin_writes_is_read_and_ours_loses_nothing() {
    for record in records() {
        let dmrs = simplemrs::parse(record["simplemrs"].as_str().unwrap()).unwrap().to_dmrs();
        for codec in CODECS {
            codec.assert_same(&(codec.parse)(&(codec.write)(&dmrs)).unwrap(), &dmrs);
            let theirs = &record[codec.key];
            let read = (codec.parse)(theirs.as_str().unwrap_or(&theirs.to_string())).unwrap();
            // Its PENMAN holds only one component of a graph.
            if codec.key != "dmrs_penman" || dmrs.to_graph().is_connected() {
                codec.assert_same(&read, &dmrs);
            }
        }
    }
}
