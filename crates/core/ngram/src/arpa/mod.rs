//! The ARPA format: read leniently, since its writers differ, and written strictly.

mod read;
mod unfold;
mod write;
