//! The exact number of derivations.

use num_bigint::BigUint;

use crate::{Count, Forest};

/// Empty rules can square a count at each step, so its length needs a bound.
const MAX_BITS: u64 = 1 << 16;

impl Forest {
    /// The number of derivations; `None` if they are endless, or if their number has more than
    /// 65,536 bits.
    pub fn exact_count(&self) -> Option<BigUint> {
        if self.is_cyclic() {
            return None;
        }
        let Count(small) = self.inside(|_| Count(1))[self.root()];
        if small < u128::MAX {
            return Some(small.into());
        }
        let mut counts = vec![BigUint::ZERO; self.nodes().len()];
        for edge in self.edges() {
            let product: BigUint = edge.tails().map(|tail| &counts[tail]).product();
            if product.bits() > MAX_BITS {
                return None;
            }
            counts[edge.head()] += product;
        }
        counts.pop()
    }
}
