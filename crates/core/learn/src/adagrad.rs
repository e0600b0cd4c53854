//! AdaGrad (Duchi, Hazan and Singer 2011): a weight's steps shrink as its gradients add up.

/// The weights stay with the model, in whatever form suits it, and go by their numbers here.
#[derive(Clone, Debug)]
pub struct AdaGrad {
    rate: f32,
    /// For each weight, the sum of its squared gradients.
    squares: Vec<f32>,
}

impl AdaGrad {
    /// The sums start at `damping`, which keeps the first steps in proportion to their gradients.
    pub fn new(weights: usize, rate: f32, damping: f32) -> Self {
        Self { rate, squares: vec![damping; weights] }
    }

    /// The next step of a weight, which has the sign of `gradient`.
    #[inline(always)]
    pub fn step(&mut self, weight: usize, gradient: f32) -> f32 {
        let square = &mut self.squares[weight];
        *square += gradient * gradient;
        self.rate * gradient / square.sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_weight_slows_down_by_its_own_gradients() {
        let mut adagrad = AdaGrad::new(2, 0.5, 7.0);
        assert_eq!(adagrad.step(0, 3.0), 0.375);
        assert_eq!(adagrad.step(0, -3.0), -0.3);
        assert_eq!(adagrad.step(1, 3.0), 0.375);
    }
}
