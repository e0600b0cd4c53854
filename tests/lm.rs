//! `semtrans lm`
