use std::collections::HashMap;

use semtrans_ngram::NgramModel;
use semtrans_sections::{Damage, SectionWriter, Sections};
use semtrans_text::Lines;

use crate::{arpa_text, count, random_text, scores};

/// As sections of its own, and as one table.
fn files(model: &NgramModel) -> [Vec<u8>; 2] {
    let [mut flat, mut table]: [SectionWriter; 2] = Default::default();
    model.save("lm", &mut flat);
    table.table("lm", model);
    [flat.finish(), table.finish()]
}

fn load(file: Vec<u8>) -> Result<NgramModel, Damage> {
    NgramModel::load("lm", &Sections::new(file)?)
}

#[test]
fn a_saved_model_scores_the_same_and_a_damaged_one_does_no_harm() {
    let mut random = fastrand::Rng::with_seed(3);
    let text = random_text(&mut random, 40, 12);
    let model = NgramModel::train(4, &text[..20]).unwrap();
    assert!(load(SectionWriter::default().finish()).is_err());
    for file in files(&model) {
        let loaded = load(file.clone()).unwrap();
        assert_eq!(scores(&loaded, &text), scores(&model, &text));
        assert_eq!(files(&loaded)[1], files(&model)[1]);

        let mut refused = 0;
        for _ in 0..5000 {
            let mut damaged = file.clone();
            damaged[random.usize(..file.len())] = random.u8(..);
            match load(damaged) {
                Ok(model) => {
                    assert!(scores(&model, &text).iter().all(|score| !score.is_nan()));
                    model.to_ngrams();
                }
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 500);
    }
}

/// Past some size, a model's table is laid out in another way.
#[test]
fn a_large_model_scores_by_its_file_before_and_after_saving() {
    let mut random = fastrand::Rng::with_seed(4);
    let text = random_text(&mut random, 22_000, 1 << 30);
    let (seen, probes) = (&text[..21_000], &text[20_000..]);
    let arpa = arpa_text(count(4, seen));
    let rows = arpa.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let table: HashMap<&str, [f64; 2]> = (rows.filter(|row| row.len() > 1))
        .map(|row| (row[1], [0, 2].map(|at| row.get(at).map_or(0.0, |x| x.parse().unwrap()))))
        .collect();
    assert!(table.len() > 200_000);
    let expected = probes.iter().map(|words| {
        let known =
            words.iter().map(|word| if table.contains_key(&**word) { word } else { "<unk>" });
        let words: Vec<&str> = ["<s>"].into_iter().chain(known).chain(["</s>"]).collect();
        (1..words.len()).map(|end| back_off(&table, &words[end.saturating_sub(3)..=end])).sum()
    });
    let expected: Vec<f64> = expected.collect();

    // Other tools list n-grams in other orders, and contexts are numbered as they come.
    let mut lines: Vec<&str> = arpa.lines().collect();
    lines.split_mut(|line| !line.contains('\t')).for_each(|section| random.shuffle(section));
    let shuffled = NgramModel::read_arpa(Lines::from_text("lm", lines.join("\n"))).unwrap();
    for model in [NgramModel::train(4, seen).unwrap(), shuffled] {
        for file in files(&model) {
            assert_eq!(scores(&load(file).unwrap(), probes), scores(&model, probes));
        }
        assert!(scores(&model, probes).iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-4));
    }
}

fn back_off(table: &HashMap<&str, [f64; 2]>, ngram: &[&str]) -> f64 {
    let row = |words: &[&str]| table.get(&*words.join(" "));
    match row(ngram) {
        Some(row) => row[0],
        None => {
            row(&ngram[..ngram.len() - 1]).map_or(0.0, |row| row[1]) + back_off(table, &ngram[1..])
        }
    }
}
