//! Times state-to-state queries, as a decoder makes them: `queries MODEL.arpa TEXT`.

use std::hint::black_box;
use std::time::Instant;

use semtrans_ngram::{NgramModel, WordId};
use semtrans_text::Lines;

const RUNS: usize = 5;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let [model, text] = &paths[..] else { return Err("usage: queries MODEL.arpa TEXT".into()) };
    let model = NgramModel::read_arpa(Lines::open(model.as_ref(), "utf-8".parse()?)?)?;
    let mut words = Vec::new();
    for line in Lines::open(text.as_ref(), "utf-8".parse()?)? {
        words.extend(line?.text.split_whitespace().map(|word| model.word(word)));
        words.push(WordId::END);
    }
    let run = |_| {
        let (start, mut state, mut total) = (Instant::now(), model.begin(), 0.0);
        for &word in black_box(&words) {
            let (score, next) = model.score(state, word);
            total += f64::from(score);
            state = if word == WordId::END { model.begin() } else { next };
        }
        (black_box(total), start.elapsed())
    };
    let (total, time) = (0..RUNS).map(run).min_by_key(|&(_, time)| time).unwrap_or_default();
    let each = time.as_secs_f64() * 1e9 / words.len() as f64;
    println!("{each:.1} ns a query, total log10 probability {total:.1}");
    Ok(())
}
