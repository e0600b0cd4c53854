//! Sets of one node's children, as bits.

pub type Set = u32;

pub const MAX_MEMBERS: usize = 16;

pub fn full(size: usize) -> Set {
    (1 << size) - 1
}

pub fn members(mut set: Set) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}
