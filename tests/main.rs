//! End-to-end tests, through the binary.

mod convert;
mod faults;
mod files;
mod geoquery;
mod grammar;
mod imports;
mod inspect;
mod limits;
mod lm;
mod lost_data;
mod pairs;
mod paper;
mod pinned;
mod realise;
mod score;
mod sdp;
mod search;
mod stages;
mod support;
mod train;
mod translate;
mod treebank;
