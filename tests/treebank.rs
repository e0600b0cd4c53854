//! `semtrans treebank`
