//! Times state-to-state queries, as a decoder makes them: `queries MODEL.arpa TEXT`.
//!
//! Prints their number, the CPU seconds that they took, and the total log10 probability.

use cpu_time::ThreadTime;
use semtrans_ngram::{NgramModel, WordId};
use semtrans_text::Lines;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    let [model, text] = &paths[..] else { return Err("usage: queries MODEL.arpa TEXT".into()) };
    let model = NgramModel::read_arpa(Lines::open(model.as_ref(), "utf-8".parse()?)?)?;
    let mut words = Vec::new();
    for line in Lines::open(text.as_ref(), "utf-8".parse()?)? {
        words.extend(line?.text.split_whitespace().map(|word| model.word(word)));
        words.push(WordId::END);
    }
    let (start, mut state, mut total) = (ThreadTime::now(), model.begin(), 0.0);
    for &word in &words {
        let (score, next) = model.score(state, word);
        total += f64::from(score);
        state = if word == WordId::END { model.begin() } else { next };
    }
    println!("{} {} {total}", words.len(), start.elapsed().as_secs_f64());
    Ok(())
}
