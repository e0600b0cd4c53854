//! `semtrans score`
