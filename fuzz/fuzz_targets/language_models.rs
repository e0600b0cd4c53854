//! ARPA files and shards of counts.

#![no_main]

use semtrans_fuzz::{cut, lines, written};
use semtrans_ngram::{Counts, NgramModel};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let model = match cut(input) {
        Some(("arpa", files)) => NgramModel::read_arpa(lines(files[0])).ok(),
        Some(("counts", files)) => estimate(&files),
        _ => None,
    };
    let Some(model) = model else { return };
    let text = written(|out| model.to_ngrams().write_arpa(out));
    NgramModel::read_arpa(lines(&text)).unwrap_or_else(|error| panic!("{error}\n{text}"));
    model.score_sentence(text.split_whitespace().map(|word| model.word(word)));
});

fn estimate(shards: &[&str]) -> Option<NgramModel> {
    let merge = |before, shard: &&str| Counts::merge(before, lines(shard)).ok().map(Some);
    shards.iter().try_fold(None, merge)??.estimate().ok().map(NgramModel::from)
}
