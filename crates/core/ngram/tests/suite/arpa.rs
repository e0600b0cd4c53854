use std::collections::BTreeMap;

use semtrans_ngram::NgramModel;
use semtrans_text::Lines;

use crate::{arpa_text, count, random_text, scores};

const MODEL: &str = "\\data\\\nngram 1=4\nngram 2=2\n\n\\1-grams:\n-2\t<unk>\t0\n-99\t<s>\t-0.5\n\
    -1\t</s>\t0\n-0.25\triver\t-0.125\n\n\\2-grams:\n-0.75\t<s> river\n-1.5\triver river\n\n\\end\\\n";

fn read(text: &str) -> Result<NgramModel, String> {
    NgramModel::read_arpa(Lines::from_text("f", text)).map_err(|error| error.to_string())
}

fn score(model: &str, sentence: &str) -> f64 {
    let model = read(model).unwrap();
    model.score_sentence(sentence.split(' ').map(|word| model.word(word)))
}

#[test]
fn a_model_of_any_order_survives_writing_and_reading() {
    let text = random_text(&mut fastrand::Rng::with_seed(4), 300, 80);
    for order in [1, 2, 3, 7, 14] {
        let read = read(&arpa_text(count(order, &text[..200]))).unwrap();
        let trained = NgramModel::train(order, &text[..200]).unwrap();
        assert_eq!((read.order(), scores(&read, &text)), (order, scores(&trained, &text)));
    }
}

type Table<'a> = BTreeMap<Vec<&'a str>, (f64, f64)>;

fn by_definition(table: &Table, ngram: &[&str]) -> f64 {
    let backoff = || table.get(&ngram[..ngram.len() - 1]).map_or(0.0, |weights| weights.1);
    table.get(ngram).map_or_else(|| backoff() + by_definition(table, &ngram[1..]), |found| found.0)
}

#[test]
fn a_pruned_model_that_lacks_prefixes_and_suffixes_scores_by_the_definition() {
    const WORDS: [&str; 6] = ["<s>", "</s>", "<unk>", "a", "b", "c"];
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let mut ngrams: Vec<_> = WORDS.iter().map(|&word| vec![word]).collect();
        for _ in 0..random.usize(..120) {
            ngrams.push((0..random.usize(2..5)).map(|_| WORDS[random.usize(..6)]).collect());
        }
        let mut weigh = |ngram: Vec<_>| {
            let backoff = if ngram.len() < 4 { f64::from(random.i8(-2..2)) / 4.0 } else { 0.0 };
            (ngram, (f64::from(random.i8(-40..0)) / 8.0, backoff))
        };
        let table: Table = ngrams.into_iter().map(&mut weigh).collect();
        let (mut header, mut body) = (String::new(), String::new());
        for n in 1..5 {
            let level = table.iter().filter(|(ngram, _)| ngram.len() == n);
            header += &format!("ngram {n}={}\n", level.clone().count());
            body += &format!("\\{n}-grams:\n");
            body.extend(level.map(|(ngram, (p, b))| format!("{p} {} {b}\n", ngram.join(" "))));
        }
        let model = read(&format!("\\data\\\n{header}{body}\\end\\")).unwrap();
        let (mut history, mut state) = (vec!["<s>"], model.begin());
        for _ in 0..100 {
            let word = WORDS[random.usize(..6)];
            history.push(word);
            let (score, next) = model.score(state, model.word(word));
            assert_eq!(f64::from(score), by_definition(&table, &history));
            state = next;
        }
    }
}

#[test]
fn the_habits_of_other_writers_are_accepted() {
    let expected = -0.75 - 1.5 - (0.125 + 2.0) - 1.0;
    for variant in [
        MODEL.to_owned(),
        MODEL.replace('\t', "  "),
        MODEL.replace("\n\n", "\n"),
        MODEL.replace('\n', " \r\n\n"),
        MODEL.replace("ngram 1=", "ngram  1=     "),
        MODEL.replace("\t0\n", "\n"),
        MODEL.replace("-99", "-inf").replace("-0.75", "-7.5E-1"),
        MODEL.replace("<unk>", "<UNK>"),
        MODEL.replace("river river", "river river\t-3"),
        MODEL.replace("1=4", "1=5").replace("-1\t", "-3\t\u{a0}\t0\n-1\t"),
        MODEL.replace("2=2", "2=2\nngram 3=0"),
        format!("Made by another tool.\n{MODEL}notes"),
    ] {
        assert_eq!(score(&variant, "river river lake"), expected, "{variant}");
    }
    let closed = MODEL.replace("1=4", "1=3").replace("-2\t<unk>\t0\n", "");
    assert_eq!(score(&closed, "lake"), -101.5);
}

#[test]
fn faults_are_named_with_their_line() {
    for (from, to, message) in [
        ("\\data\\", "", "f: this is not an ARPA"),
        ("\\end\\", "", "f: the model is cut off"),
        ("ngram 2", "ngram 3", "f:3: expected 'ngram 2=COUNT'"),
        ("2=2", "2=3", "f:15: the header announces 3 2-grams, but 2 came"),
        ("\\2-grams", "\\1-grams", "f:11: expected '\\2-grams:'"),
        ("-0.25", "nan", "f:9: expected a logarithm, not 'nan'"),
        ("river river", "river", "f:13: expected a number, 2 word(s)"),
        ("river river", "river lake", "f:13: 'lake' is not among the 1-grams"),
        ("</s>", "lake", "f: the model has no '</s>'"),
    ] {
        let error = read(&MODEL.replace(from, to)).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
    assert!((0..MODEL.len() - 1).all(|length| read(&MODEL[..length]).is_err()));
}

#[test]
fn a_word_that_would_be_read_back_as_two_is_not_written() {
    let ngrams = count(2, &[vec!["new\u{a0}york".to_owned()]]).estimate().unwrap();
    assert!(ngrams.write_arpa(&mut Vec::new()).is_err());
}
