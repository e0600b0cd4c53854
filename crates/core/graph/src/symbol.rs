//! Interning. Each table belongs to its owner, so numbers never depend on thread timing.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use crate::Label;

/// A string's number in a [`SymbolTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Symbol(pub u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Numbers strings from 0 in order of first appearance.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SymbolTable(IndexSet<Label, FxBuildHasher>);

impl SymbolTable {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.get(text).unwrap_or_else(|| Symbol(self.0.insert_full(text.into()).0 as u32))
    }

    pub fn get(&self, text: &str) -> Option<Symbol> {
        self.0.get_index_of(text).map(|index| Symbol(index as u32))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Symbol, &Label)> {
        self.0.iter().enumerate().map(|(index, text)| (Symbol(index as u32), text))
    }
}

impl std::ops::Index<Symbol> for SymbolTable {
    type Output = Label;

    fn index(&self, symbol: Symbol) -> &Label {
        &self.0[symbol.index()]
    }
}
