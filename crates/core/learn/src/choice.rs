//! Multinomial logistic regression: weights under which the right option of each list is likely.

/// Options, each a vector of features, and which of them is right.
pub struct Choice<const N: usize> {
    pub options: Vec<[f64; N]>,
    pub right: usize,
}

pub fn dot(weights: &[f64], features: &[f64]) -> f64 {
    weights.iter().zip(features).map(|(weight, value)| weight * value).sum()
}

/// Turns scores into probabilities.
pub fn softmax(scores: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = scores.into_iter().collect();
    let highest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    values.iter_mut().for_each(|value| *value = (*value - highest).exp());
    let total: f64 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    values
}

/// Maximises the likelihood under a Gaussian prior around `prior`, one weight at a time by
/// Newton steps.
pub fn fit<const N: usize>(choices: &[Choice<N>], prior: [f64; N], precision: f64) -> [f64; N] {
    let mut weights = prior;
    for _ in 0..40 {
        for feature in 0..N {
            let (mut slope, mut curvature) =
                (precision * (prior[feature] - weights[feature]), precision);
            for Choice { options, right } in choices {
                let probabilities = softmax(options.iter().map(|option| dot(&weights, option)));
                let moment = |power: i32| -> f64 {
                    options
                        .iter()
                        .zip(&probabilities)
                        .map(|(o, p)| p * o[feature].powi(power))
                        .sum()
                };
                slope += options[*right][feature] - moment(1);
                curvature += moment(2) - moment(1).powi(2);
            }
            weights[feature] += (slope / curvature).clamp(-0.5, 0.5);
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn recovers_the_weights_that_drew_the_choices() {
        let (mut random, truth) = (fastrand::Rng::with_seed(1), [2.0, -1.0]);
        let mut draw = |_| {
            let options: Vec<[f64; 2]> =
                (0..2).map(|_| [2.0 * random.f64(), 2.0 * random.f64()]).collect();
            let first = softmax(options.iter().map(|option| dot(&truth, option)))[0];
            Choice { options, right: usize::from(random.f64() > first) }
        };
        let weights = fit(&(0..4000).map(&mut draw).collect::<Vec<_>>(), [0.0; 2], 0.1);
        assert!(weights.iter().zip(truth).all(|(found, truth)| (found - truth).abs() < 0.15));
    }
}
