//! `semtrans realise`
