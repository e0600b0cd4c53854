//! Explains a query as a weighted sum of training examples (ridge regression in its dual form).
//!
//! The same weights, applied to anything else that is known of those examples, predict it for the
//! query: the words of a translation from the words of its source, or a graph from a sentence.

use semtrans_sections::{Damage, Lists, Numbering, SectionWriter, Sections};

/// Examples are added in rounds, each time those that best explain what is still unexplained.
const ROUNDS: usize = 3;
const EXAMPLES_PER_ROUND: usize = 14;
const SWEEPS: usize = 5;
/// A feature that more examples have is not worth following to them.
const MAX_POSTINGS: usize = 2000;
/// Far above any that is of use, and low enough for sums to stay finite.
const MAX_RIDGE: f32 = 1e9;

/// Examples as sets of hashed features.
#[derive(Clone, Debug, Default)]
pub struct Regression {
    numbers: Numbering<2>,
    /// For each example, its distinct features.
    rows: Lists,
    /// For each feature, its examples.
    postings: Lists,
    ridge: f32,
}

fn key(feature: u64) -> [u32; 2] {
    [feature as u32, (feature >> 32) as u32]
}

impl Regression {
    pub fn new(examples: impl IntoIterator<Item = Vec<u64>>, ridge: f32) -> Self {
        let (mut numbers, mut rows) = (Numbering::default(), Lists::default());
        let mut last_examples = Vec::new();
        for (example, features) in (1u32..).zip(examples) {
            rows.push(features.into_iter().map(|f| numbers.intern(key(f))).filter(|&number| {
                last_examples.resize(last_examples.len().max(number as usize + 1), 0);
                std::mem::replace(&mut last_examples[number as usize], example) != example
            }));
        }
        Self::assemble(numbers, rows, ridge)
    }

    fn assemble(numbers: Numbering<2>, rows: Lists, ridge: f32) -> Self {
        let by_feature = rows.pairs().map(|(example, feature)| (feature, example));
        let postings = Lists::grouped(numbers.keys().len(), by_feature);
        Self { numbers, rows, postings, ridge }
    }

    /// Leaves out the postings, which take no longer to make than to check.
    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        self.rows.save(name, writer);
        self.numbers.save(&format!("{name}.features"), writer);
        writer.table(&format!("{name}.ridge"), &self.ridge);
    }

    /// What was saved of a regression over so many examples, if anything.
    pub fn load(name: &str, sections: &Sections, examples: usize) -> Result<Option<Self>, Damage> {
        if !sections.has(name) {
            return Ok(None);
        }
        let rows = Lists::load(name, sections)?;
        let numbers = Numbering::load(&format!("{name}.features"), sections)?;
        let ridge: f32 = sections.table(&format!("{name}.ridge"))?;
        let fits = rows.len() == examples && rows.are_all_below(numbers.keys().len());
        Damage::unless(fits && (0.0..=MAX_RIDGE).contains(&ridge), name)?;
        let regression = Self::assemble(numbers, rows, ridge);
        // With a feature twice in a row, steps could grow without bound.
        let is_distinct = |examples: &[u32]| examples.is_sorted_by(|a, b| a < b);
        Damage::unless(regression.postings.iter().all(is_distinct), name)?;
        Ok(Some(regression))
    }

    /// How many examples have the feature.
    pub fn frequency(&self, feature: u64) -> usize {
        self.numbers.get(key(feature)).map_or(0, |number| self.postings[number as usize].len())
    }

    /// The examples that matter to `query`, with their weights.
    pub fn explain(&self, query: &[u64]) -> Vec<(usize, f32)> {
        let mut wanted: Vec<usize> =
            query.iter().filter_map(|&f| Some(self.numbers.get(key(f))? as usize)).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut residual = vec![0.0f32; self.postings.len()];
        wanted.iter().for_each(|&feature| residual[feature] = 1.0);
        let mut chosen: Vec<(usize, f32)> = Vec::new();
        for _ in 0..ROUNDS {
            self.choose(&wanted, &residual, &mut chosen);
            for _ in 0..SWEEPS {
                for (example, weight) in &mut chosen {
                    let row = &self.rows[*example];
                    let overlap: f32 = row.iter().map(|&feature| residual[feature as usize]).sum();
                    // Half steps let like examples share the weight, where the first would take all.
                    let step =
                        0.5 * (overlap - self.ridge * *weight) / (row.len() as f32 + self.ridge);
                    *weight += step;
                    row.iter().for_each(|&feature| residual[feature as usize] -= step);
                }
            }
        }
        chosen
    }

    fn choose(&self, wanted: &[usize], residual: &[f32], chosen: &mut Vec<(usize, f32)>) {
        let mut overlaps = vec![0.0f32; self.rows.len()];
        for &feature in wanted {
            for &example in self.postings[feature].iter().take(MAX_POSTINGS) {
                overlaps[example as usize] += residual[feature];
            }
        }
        chosen.iter().for_each(|&(example, _)| overlaps[example] = 0.0);
        let gain = |(example, overlap): (usize, &f32)| {
            (overlap * overlap / self.rows[example].len() as f32, example)
        };
        let mut gains: Vec<(f32, usize)> =
            overlaps.iter().enumerate().filter(|(_, o)| **o > 0.0).map(gain).collect();
        let by_gain = |a: &(f32, usize), b: &(f32, usize)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        if gains.len() > EXAMPLES_PER_ROUND {
            gains.select_nth_unstable_by(EXAMPLES_PER_ROUND, by_gain);
            gains.truncate(EXAMPLES_PER_ROUND);
        }
        gains.sort_unstable_by(by_gain);
        chosen.extend(gains.into_iter().map(|(_, example)| (example, 0.0)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_query_is_explained_by_its_parts() {
        let regression = Regression::new([vec![1, 2], vec![3, 4], vec![5, 6], vec![1, 2]], 0.01);
        let mut weights = [0.0; 4];
        regression
            .explain(&[1, 2, 3, 4, 9])
            .into_iter()
            .for_each(|(e, weight)| weights[e] = weight);
        assert!((weights[0] + weights[3] - 1.0).abs() < 0.02 && (weights[1] - 1.0).abs() < 0.02);
        assert!(weights[3] > 0.2 && weights[2] == 0.0);
    }

    #[test]
    fn a_saved_regression_explains_alike_and_a_damaged_one_does_no_harm() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut features = |_| (0..random.usize(..9)).map(|_| random.u64(..30) << 28).collect();
        let examples: Vec<Vec<u64>> = (0..40).map(&mut features).collect();
        let explanations = |regression: &Regression| -> Vec<(usize, f32)> {
            examples[..5].iter().flat_map(|query| regression.explain(query)).collect()
        };
        let (built, mut writer) =
            (Regression::new(examples.clone(), 2.0), SectionWriter::default());
        built.save("like", &mut writer);
        let file = writer.finish();
        let load = |name, file, count| Regression::load(name, &Sections::new(file)?, count);
        assert_eq!(
            explanations(&load("like", file.clone(), 40).unwrap().unwrap()),
            explanations(&built)
        );
        assert!(load("like", file.clone(), 39).is_err());
        assert!(load("absent", file.clone(), 40).unwrap().is_none());

        let mut used = 0;
        for _ in 0..5000 {
            let mut damaged = file.clone();
            damaged[random.usize(..file.len())] = random.u8(..) >> random.u8(..4);
            if let Ok(Some(loaded)) = load("like", damaged, 40) {
                assert!(
                    explanations(&loaded).iter().all(|&(e, weight)| e < 40 && weight.is_finite())
                );
                used += 1;
            }
        }
        assert!((500..4500).contains(&used), "{used}");
    }
}
