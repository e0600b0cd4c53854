//! A rule is a list of numbers: the length of its graph side, that side, and its string side. It is
//! written as how many numbers it shares with the rule before, how many follow, those, and its count.

use semtrans_learn::progress::checkpoint;

use crate::sequences::{pack_into, unpack_first};

/// Whole rules.
pub type Block = Vec<u8>;

const BLOCK_BYTES: usize = 1 << 16;
/// More than any rule takes.
const RULE_BYTES: usize = 256;

pub fn sides_of(rule: &[u32]) -> Option<(&[u32], &[u32])> {
    let (&length, sides) = rule.split_first()?;
    sides.split_at_checked(length as usize)
}

#[derive(Default)]
pub struct Writer {
    blocks: Vec<Block>,
    /// The last rule, which waits for more copies, and what it shares with the one before.
    rule: Vec<u32>,
    shared: usize,
    count: u32,
}

impl Writer {
    /// Rules come in order, so copies are neighbours.
    pub fn add(&mut self, rule: &[u32], count: u32) {
        let shared = self.rule.iter().zip(rule).take_while(|(old, new)| old == new).count();
        if shared < rule.len() {
            self.flush();
            self.rule.truncate(shared);
            self.rule.extend(&rule[shared..]);
            (self.shared, self.count) = (shared, 0);
        }
        self.count = self.count.saturating_add(count);
    }

    fn flush(&mut self) {
        if self.rule.is_empty() {
            return;
        }
        if self.blocks.last().is_none_or(|block| block.len() + RULE_BYTES > BLOCK_BYTES) {
            self.blocks.push(Vec::with_capacity(BLOCK_BYTES));
        }
        let (last, rest) = (self.blocks.len() - 1, &self.rule[self.shared..]);
        for numbers in [&[self.shared as u32, rest.len() as u32], rest, &[self.count]] {
            pack_into(numbers, |byte| self.blocks[last].push(byte));
        }
    }

    pub fn finish(mut self) -> Vec<Block> {
        self.flush();
        self.blocks
    }
}

pub struct Reader<I: Iterator> {
    blocks: I,
    block: Option<I::Item>,
    at: usize,
    rule: Vec<u32>,
}

impl<I: Iterator<Item: AsRef<[u8]>>> Reader<I> {
    pub fn new(blocks: impl IntoIterator<IntoIter = I>) -> Self {
        let mut blocks = blocks.into_iter();
        Self { block: blocks.next(), blocks, at: 0, rule: Vec::new() }
    }

    /// Puts the next rule in `rule`, and gives its count.
    pub fn next_into(&mut self, rule: &mut Vec<u32>) -> Option<u32> {
        let block = self.block.as_ref()?.as_ref();
        let bytes = &mut &block[self.at..];
        self.rule.truncate(unpack_first(bytes)? as usize);
        for _ in 0..unpack_first(bytes)? {
            self.rule.push(unpack_first(bytes)?);
        }
        let count = unpack_first(bytes)?;
        self.at = block.len() - bytes.len();
        if bytes.is_empty() {
            checkpoint();
            (self.block, self.at) = (self.blocks.next(), 0);
        }
        rule.clone_from(&self.rule);
        Some(count)
    }

    /// Whether reading stopped before the end.
    pub fn is_damaged(&self) -> bool {
        self.block.is_some()
    }
}
