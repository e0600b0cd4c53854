//! Rules that begin alike are matched together.

use semtrans_sections::{Damage, Lists, Numbering, SectionWriter, Sections};

pub(crate) type State = u32;

pub(crate) const ROOT: State = 0;

/// A way out of a state. Its first number is twice the state, and 1 more if it takes a child.
pub(crate) type Move<const N: usize> = [u32; N];

#[inline]
pub(crate) fn origin(state: State, takes_child: bool) -> u32 {
    state << 1 | u32::from(takes_child)
}

/// The reverse of [`origin`].
#[inline]
pub(crate) fn split_origin(origin: u32) -> (State, bool) {
    (origin >> 1, origin & 1 == 1)
}

#[derive(Default)]
pub(crate) struct TrieBuilder<const N: usize> {
    moves: Numbering<N>,
    ends: Vec<State>,
}

impl<const N: usize> TrieBuilder<N> {
    /// The state after the move, and whether it is new.
    pub fn extend(&mut self, step: Move<N>) -> (State, bool) {
        let known = self.moves.keys().len() as State;
        let number = self.moves.intern(step);
        (number + 1, number == known)
    }

    pub fn end_rule(&mut self, state: State) {
        self.ends.push(state);
    }

    pub fn finish(self) -> Trie<N> {
        let Self { moves, ends } = self;
        let complete = Lists::grouped(moves.keys().len() + 1, ends.iter().copied().zip(0..));
        Trie { moves, ends, complete }
    }
}

pub(crate) struct Trie<const N: usize> {
    /// A state is one more than the number of the move into it.
    moves: Numbering<N>,
    /// By rule.
    ends: Vec<State>,
    /// By state, the rules that end there.
    complete: Lists,
}

impl<const N: usize> Trie<N> {
    pub fn state_count(&self) -> usize {
        self.complete.len()
    }

    pub fn rule_count(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn next(&self, step: Move<N>) -> Option<State> {
        self.moves.get(step).map(|number| number + 1)
    }

    #[inline]
    pub fn complete(&self, state: State) -> &[u32] {
        &self.complete[state as usize]
    }

    pub fn moves(&self) -> &[Move<N>] {
        self.moves.keys()
    }

    /// The moves that match a rule, from the last to the first.
    pub fn path_back(&self, rule: usize) -> impl Iterator<Item = &Move<N>> {
        let into = |state: State| self.moves().get(state.checked_sub(1)? as usize);
        std::iter::successors(into(self.ends[rule]), move |step| into(split_origin(step[0]).0))
    }

    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        self.moves.save(&format!("{name}.moves"), writer);
        writer.array(name, &self.ends);
    }

    /// Checks that it is a tree, with a rule at each leaf.
    pub fn load(name: &str, sections: &Sections) -> Result<Self, Damage> {
        let moves = Numbering::<N>::load(&format!("{name}.moves"), sections)?;
        let ends: Vec<State> = sections.array(name)?;
        let mut is_used = vec![false; moves.keys().len() + 1];
        let mut mark = |state: State, limit: usize| {
            is_used[..=limit].get_mut(state as usize).map(|is_used| *is_used = true).is_some()
        };
        let is_tree = (0..).zip(moves.keys()).all(|(n, step)| mark(split_origin(step[0]).0, n))
            && ends.iter().all(|&end| mark(end, moves.keys().len()));
        Damage::unless(is_tree && !is_used[1..].contains(&false), name)?;
        Ok(TrieBuilder { moves, ends }.finish())
    }
}
