//! Every algorithm against the list of all derivations of small random forests.

mod brute;
mod rankings;
mod sums;
mod transforms;
