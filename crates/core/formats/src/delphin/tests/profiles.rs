use std::fs;

use semtrans_text::Encoding;

use super::{MRS, redwoods};
use crate::delphin::{Profile, udf};

const DERIVATION: &str = r#"(root (7 pair -1.5 0 3 (0 ad_hoc 0 0 2 ("ad hoc"
    1 "token [ +FROM \"0\" +TO \"2\" ]" 2 "token [ +FROM #1=\"3\" +TO \"6\" ]"))
    (0 quote 0 2 3 ("\"" 2 3))))"#;

#[test]
fn derivations_give_their_words_with_spans_and_are_written_back() {
    let derivation = udf::parse(DERIVATION).unwrap();
    let words: Vec<_> = derivation.terminals().map(|word| (&*word.form, word.span())).collect();
    assert_eq!(words, [("ad hoc", Some(0..6)), ("\"", None)]);
    assert_eq!(udf::parse(&udf::write(&derivation).unwrap()).unwrap(), derivation);
    assert!(udf::parse(&"(0 a 0 0 1 ".repeat(100_000)).unwrap_err().cause.contains("deep"));
}

#[test]
fn an_unreadable_row_is_reported_in_its_place_and_the_rest_goes_on() {
    let folder = std::env::temp_dir().join(format!("semtrans-profile-{}", std::process::id()));
    let mrs = MRS.replace('\n', " ");
    let relations = "item:\n i-input :string\n i-wf :integer\n i-id :integer :key # id\n\n\
        parse:\n parse-id\n i-id\npreference:\n parse-id\n t-version\n result-id\n\
        result:\n parse-id\n result-id\n mrs\n derivation\n";
    let results = format!("1@0@[ RELS: <@\n2@0@[ ]@\n2@1@{mrs}@\n3@0\n3@0@[ ]@\n3@1@{mrs}@\n");
    fs::create_dir_all(&folder).unwrap();
    for (name, text) in [
        ("relations", relations),
        ("item", "one@1@10\na\\sb\\\\s@0@20\nthree@1@30\n"),
        ("parse", "1@10\n2@20\n3@30\n"),
        ("preference", "2@2@1\n2@1@0\n"),
        ("result", &results),
    ] {
        fs::write(folder.join(name), text).unwrap();
    }
    let rows: Vec<_> = Profile::open(&folder, Encoding::default()).unwrap().collect();
    fs::remove_dir_all(&folder).unwrap();
    let [Err(broken), Ok(preferred), Err(short), Ok(first)] = &rows[..] else { panic!("{rows:?}") };
    assert!(broken.to_string().contains("result:1: item 10"), "{broken}");
    assert!(short.to_string().contains("result:4: the row has 2 fields"), "{short}");
    assert_eq!((&*preferred.input, preferred.is_grammatical), ("a@b\\s", false));
    assert_eq!((preferred.mrs.predications.len(), first.mrs.predications.len()), (4, 0));
}

#[test]
#[ignore = "needs SEMTRANS_DATA"]
fn the_treebanks_have_their_documented_sizes() {
    let splits = [("profiles/dev", 2062), ("profiles/train", 32_297), ("parallel/zhong", 88)];
    for (split, analyses) in splits {
        let folders = fs::read_dir(redwoods().join(split)).unwrap().map(|f| f.unwrap().path());
        let items = folders.flat_map(|folder| Profile::open(&folder, Encoding::default()).unwrap());
        let with_words = items.filter(|item| {
            let derivation = item.as_ref().unwrap().derivation.as_ref().unwrap();
            derivation.terminals().any(|word| word.span().is_some())
        });
        assert_eq!(with_words.count(), analyses, "{split}");
    }
    let japanese = Profile::open(&redwoods().join("parallel/jacy/mrs"), Encoding::default());
    assert!(japanese.unwrap().map(|item| item.unwrap().mrs.to_dmrs()).all(|d| d.top.is_none()));
}
