//! End-to-end tests, through the binary.

mod convert;
mod geoquery;
mod grammar;
mod inspect;
mod lm;
mod paper;
mod realise;
mod score;
mod sdp;
mod support;
mod train;
mod translate;
mod treebank;
