//! `semtrans sdp`
