//! What must hold of the numbers that were read from a file.

/// Far beyond any trained weight, and so far below infinity that no sum reaches it.
const MAX_WEIGHT: f64 = 1e9;

pub fn are_bounded<T: Copy + Into<f64>>(numbers: &[T]) -> bool {
    numbers.iter().fold(true, |all, &number| all & (number.into().abs() <= MAX_WEIGHT))
}
