//! `semtrans convert`
