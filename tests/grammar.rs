//! `semtrans grammar`
