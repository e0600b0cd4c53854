use semtrans_ngram::Counts;
use semtrans_text::{InputError, Lines};

use crate::{arpa_text, count, random_text};

fn file(counts: Counts) -> String {
    let mut bytes = Vec::new();
    counts.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn merge(before: Option<Counts>, file: &str) -> Result<Counts, InputError> {
    Counts::merge(before, Lines::from_text("f", file))
}

#[test]
fn merged_shards_equal_the_single_run() {
    let mut random = fastrand::Rng::with_seed(6);
    for order in 1..7 {
        let text = random_text(&mut random, 400, 300);
        let mut shards: Vec<_> =
            text.chunks(random.usize(30..200)).map(|part| file(count(order, part))).collect();
        shards.push(file(count(order, &[])));
        let merged = || shards.iter().fold(None, |all, shard| Some(merge(all, shard).unwrap()));
        assert_eq!(file(merged().unwrap()), file(count(order, &text)));
        assert_eq!(arpa_text(merged().unwrap()), arpa_text(count(order, &text)));
    }
}

#[test]
fn damaged_counts_are_refused_or_still_give_a_model() {
    let mut random = fastrand::Rng::with_seed(7);
    let whole = file(count(3, &random_text(&mut random, 6, 9)));
    assert!((0..whole.len() - 1).all(|length| merge(None, &whole[..length]).is_err()));
    assert!(merge(Counts::new(2).ok(), &whole).is_err());
    assert!(merge(None, &whole.repeat(2)).is_err());
    assert!(merge(None, &whole.replace("version 1", "version 2")).is_err());
    let fields: Vec<_> = whole.split_inclusive(char::is_whitespace).collect();
    for _ in 0..3000 {
        let mut damaged = fields.clone();
        damaged[random.usize(..fields.len())] = fields[random.usize(..fields.len())];
        if let Ok(counts) = merge(None, &damaged.concat()) {
            let model = arpa_text(counts);
            assert!(!model.contains("NaN") && !model.contains("inf"), "{}", damaged.concat());
        }
    }
}
