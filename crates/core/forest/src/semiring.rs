//! What is computed over derivations: `times` along one, `plus` across several.

pub trait Semiring: Clone {
    fn zero() -> Self;
    fn one() -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
}

/// The score of the best derivation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viterbi(pub f64);

/// The logarithm of the summed weights of all derivations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LogSum(pub f64);

/// The number of derivations, which stops at `u128::MAX`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count(pub u128);

macro_rules! semiring {
    ($name:ident, $zero:expr, $one:expr, $plus:expr, $times:expr) => {
        impl Semiring for $name {
            fn zero() -> Self {
                Self($zero)
            }

            fn one() -> Self {
                Self($one)
            }

            fn plus(&self, other: &Self) -> Self {
                Self($plus(self.0, other.0))
            }

            fn times(&self, other: &Self) -> Self {
                Self($times(self.0, other.0))
            }
        }
    };
}

semiring!(Viterbi, f64::NEG_INFINITY, 0.0, f64::max, std::ops::Add::add);
semiring!(LogSum, f64::NEG_INFINITY, 0.0, log_add, std::ops::Add::add);
semiring!(Count, 0, 1, u128::saturating_add, u128::saturating_mul);

/// `ln(exp(a) + exp(b))`, without leaving the range of `f64`.
#[inline]
pub fn log_add(a: f64, b: f64) -> f64 {
    let (high, low) = if a >= b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY { high } else { high + (low - high).exp().ln_1p() }
}
