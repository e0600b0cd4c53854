use semtrans_formats::bank::conllu;
use semtrans_formats::penman;
use semtrans_irtg::fourlang;

/// CoNLL-U for words written as `lemma/head/relation`.
pub fn rows(words: &str) -> String {
    let row = |(id, word): (usize, &str)| {
        let [form, head, relation] = word.split('/').collect::<Vec<_>>()[..] else {
            panic!("{word}")
        };
        format!("{id}\t{form}\t{form}\t_\t_\t_\t{head}\t{relation}\t_\t_\n")
    };
    (1..).zip(words.split_whitespace()).map(row).collect()
}

#[track_caller]
fn check(words: &str, expected: &str) {
    let found = fourlang::from_sentence(&conllu::parse(&rows(words)).unwrap());
    assert!(
        found.is_isomorphic(&penman::parse(expected).unwrap()),
        "{words}: {}",
        penman::line(&found)
    );
}

#[test]
fn every_row_of_the_table() {
    let plain: [(&[&str], &str); 6] = [
        (&["advcl", "advmod", "amod", "nmod", "nummod", "obl:npmod"], "(a / w1 :0 (b / w2))"),
        (&["appos", "dislocated"], "(a / w1 :0 (b / w2 :0 a))"),
        (&["csubj", "nsubj"], "(a / w1 :1 (b / w2 :0 a))"),
        (&["ccomp", "obj", "xcomp"], "(a / w1 :2 (b / w2))"),
        (&["nmod:tmod", "obl:tmod"], "(a / w1 :1-of (t / AT :2 (b / w2)))"),
        (&["nmod:poss"], "(a / w1 :2-of (h / HAS :1 (b / w2)))"),
    ];
    for (relations, expected) in plain {
        relations.iter().for_each(|r| check(&format!("w1/0/root w2/1/{r}"), expected));
    }
    for relation in ["nmod", "nsubj", "obl"] {
        check(
            &format!("w1/0/root w3/3/case w2/1/{relation}"),
            "(a / w1 :1-of (c / w3 :2 (b / w2)))",
        );
    }
}

#[test]
fn function_words_go_and_content_words_stay() {
    check(
        "Ann/2/nsubj feed/0/root Bo/6/nmod:poss 's/3/case sea/6/compound otter/2/obj and/9/cc the/9/det seal/6/conj ./2/punct",
        "(f / feed :1 (a / Ann :0 f) :2 (o / otter :2-of (h / HAS :1 (b / Bo)) :0 (s / sea) :1-of (c / and :2 (e / seal))))",
    );
}
