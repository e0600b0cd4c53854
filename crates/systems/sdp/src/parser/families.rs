//! Features of the second pass. Most look at a *family*: a word, its own arc and its dependents'.

use super::arcs::{self, reach, side};
use super::lattice::{Choice, Lattice};
use crate::linear::{bucket, join, templates};
use crate::words::{Word, Words};

/// Dependents further apart than this in their family are not scored as a pair.
const PAIR_WINDOW: usize = 6;

/// A piece of a tree that is scored on its own, as numbers of choices.
#[derive(Clone, Copy)]
pub enum Part {
    Arc(usize),
    /// An arc, once for each arc that it crosses.
    Crossing(usize),
    /// The arcs of two adjacent tokens.
    Neighbours(usize, usize),
    /// An arc, and one from its dependent.
    Chain(usize, usize),
    /// The nearest dependent on its side.
    Innermost(usize),
    /// The furthest dependent on its side.
    Outermost(usize),
    /// Successive dependents on one side, the nearer first.
    Siblings(usize, usize),
    /// Any two dependents, the left one first.
    Pair(usize, usize),
}

impl Part {
    #[inline(always)]
    pub fn hash(self) -> u64 {
        let (kind, a, b) = match self {
            Self::Arc(a) => (0, a, 0),
            Self::Crossing(a) => (1, a, 0),
            Self::Innermost(a) => (2, a, 0),
            Self::Outermost(a) => (3, a, 0),
            Self::Neighbours(a, b) => (4, a, b),
            Self::Chain(a, b) => (5, a, b),
            Self::Siblings(a, b) => (6, a, b),
            Self::Pair(a, b) => (7, a, b),
        };
        join([(a as u64) << 3 | kind, b as u64])
    }
}

#[derive(Clone, Copy)]
pub struct Describer<'a> {
    pub words: &'a Words,
    pub lattice: &'a Lattice,
}

impl Describer<'_> {
    #[inline(always)]
    fn view(&self, choice: usize) -> (&Choice, &Word, u64) {
        let choice = &self.lattice.choices[choice];
        let role = 2 * choice.label as u64 + side(choice.head, choice.dependent) + 1;
        (choice, &self.words[choice.dependent], role)
    }

    /// The dependents to the left and to the right of the word that has the choice `own`.
    fn sides<'c>(&self, own: usize, children: &'c [usize]) -> (&'c [usize], &'c [usize]) {
        // Choices are numbered in the order of their tokens.
        children.split_at(children.partition_point(|&child| child < own))
    }

    /// Visits the parts of a family. With [`Self::frame`] they make up its score.
    pub fn family_parts(&self, own: usize, children: &[usize], mut visit: impl FnMut(Part)) {
        let (left, right) = self.sides(own, children);
        left.last()
            .into_iter()
            .chain(right.first())
            .for_each(|&child| visit(Part::Innermost(child)));
        left.first()
            .into_iter()
            .chain(right.last())
            .for_each(|&child| visit(Part::Outermost(child)));
        left.windows(2).for_each(|pair| visit(Part::Siblings(pair[1], pair[0])));
        right.windows(2).for_each(|pair| visit(Part::Siblings(pair[0], pair[1])));
        for (at, &child) in children.iter().enumerate() {
            visit(Part::Chain(own, child));
            children[at + 1..]
                .iter()
                .take(PAIR_WINDOW)
                .for_each(|&later| visit(Part::Pair(child, later)));
        }
    }

    /// Features of a family as a whole.
    pub fn frame(&self, own: usize, children: &[usize], out: &mut Vec<u64>) {
        let (choice, word, role) = self.view(own);
        let roles = |children: &[usize]| {
            children.iter().fold(0, |all, &child| join([all, self.view(child).2]))
        };
        let (left, right) = self.sides(own, children);
        let (before, after) = (roles(left), roles(right));
        let ends = [left.first(), right.last()];
        let [(first, first_role), (last, last_role)] = ends
            .map(|end| end.map_or((0, 0), |&child| (self.view(child).1.kind, self.view(child).2)));
        let above = &self.words[choice.head];
        templates!(out, 10;
            [before, word.tag] [after, word.tag] [before, role] [after, role] [before, after, word.class]
            [before, role, word.tag] [after, word.lemma] [before, word.lemma] [first, last, role]
            [first_role, last_role, role] [first, role, word.tag, above.class] [first, role, above.lemma]
            [first, role, reach(choice.head, choice.dependent)] [bucket(left.len()), bucket(right.len()), word.kind]
            [u64::from(left.is_empty()), word.tag, self.words.near(choice.dependent, -1).kind]
            [u64::from(right.is_empty()), word.tag, self.words.near(choice.dependent, 1).kind]);
        for pair in children.windows(2) {
            let ((_, a, a_role), (_, b, b_role)) = (self.view(pair[0]), self.view(pair[1]));
            templates!(out, 11; [role, a_role, b_role] [above.class, word.class, a.class, b.class, a_role & 1, b_role & 1]);
        }
        for triple in children.windows(3) {
            templates!(out, 12; [roles(triple), word.class]);
        }
    }

    pub fn part(&self, part: Part, out: &mut Vec<u64>) {
        match part {
            Part::Arc(choice) => self.arc(choice, out),
            Part::Crossing(choice) => {
                let (_, word, role) = self.view(choice);
                templates!(out, 13; [] [role] [word.kind]);
            }
            Part::Neighbours(left, right) => self.neighbours(left, right, out),
            Part::Chain(upper, lower) => self.chain(upper, lower, out),
            Part::Innermost(choice) => self.extreme(14, choice, out),
            Part::Outermost(choice) => self.extreme(15, choice, out),
            Part::Siblings(inner, outer) => self.siblings(inner, outer, out),
            Part::Pair(left, right) => {
                let ((choice, a, a_role), (_, b, b_role)) = (self.view(left), self.view(right));
                let h = &self.words[choice.head];
                templates!(out, join([16, a_role, b_role]);
                    [] [h.tag] [h.lemma] [a.kind] [b.kind] [a.kind, b.kind] [a.tag, b.tag, h.tag]);
            }
        }
    }

    fn arc(&self, choice: usize, out: &mut Vec<u64>) {
        let (&Choice { head, dependent, head_score, label_score, .. }, _, role) = self.view(choice);
        arcs::attachment(self.words, head, dependent, out);
        let start = out.len();
        arcs::details(self.words, head, dependent, out);
        out.extend_from_within(start..);
        let labelled = start + (out.len() - start) / 2;
        arcs::labelling(self.words, head, dependent, out);
        out[labelled..].iter_mut().for_each(|feature| *feature = join([*feature, role]));
        // One feature for each step down, so that the score falls smoothly with the probability.
        for (which, score) in [(17, head_score), (18, label_score)] {
            let steps = (3.0 * (-score).max(0.0).sqrt()).min(9.0) as u64;
            (0..steps).for_each(|step| templates!(out, which; [step]));
        }
    }

    fn neighbours(&self, left: usize, right: usize, out: &mut Vec<u64>) {
        let ((first, a, a_role), (second, b, b_role)) = (self.view(left), self.view(right));
        let order = (first.head.cmp(&second.head) as i8 + 1) as u64;
        let link = u64::from(first.head == second.dependent)
            + 2 * u64::from(second.head == first.dependent);
        let (above_a, above_b) = (&self.words[first.head], &self.words[second.head]);
        templates!(out, join([19, order, link]);
            [a_role, b_role] [a_role, b_role, a.kind] [a_role, b_role, b.kind] [a.kind, b.kind, a_role & 1, b_role & 1]
            [a.class, b.class, above_a.class, above_b.class, a_role & 1, b_role & 1]);
    }

    fn chain(&self, upper: usize, lower: usize, out: &mut Vec<u64>) {
        let ((choice, h, h_role), (below, d, d_role)) = (self.view(upper), self.view(lower));
        let g = &self.words[choice.head];
        templates!(out, join([20, h_role, d_role]);
            [] [h.tag] [d.kind] [g.tag] [g.tag, h.tag, d.tag] [g.class, d.lemma] [g.lemma, d.kind]
            [h.lemma, d.kind] [g.lemma] [h.lemma] [d.kind, reach(choice.head, choice.dependent)]
            [d.kind, reach(choice.head, below.dependent)] [u64::from(g.tag == h.tag), d.kind]);
        templates!(out, join([21, h_role & 1, d_role & 1]);
            [g.class, h.class, d.class] [g.tag, h.tag, d.kind] [g.lemma, d.lemma] [g.lemma, h.class, d.kind]
            [g.class, h.lemma, d.kind] [g.lemma, h.lemma, d.kind] [g.class, h.class, d.lemma]
            [self.words.near(choice.head, -1).kind, g.class, h.class, d.kind]);
        if self.words.has_clusters {
            templates!(out, join([22, h_role, d_role]); [g.wide_cluster, h.wide_cluster, d.kind] [g.cluster, d.kind] [h.cluster, d.kind]);
        }
    }

    fn extreme(&self, which: u64, choice: usize, out: &mut Vec<u64>) {
        let (&Choice { head, dependent, .. }, d, role) = self.view(choice);
        let h = &self.words[head];
        let beyond = self.words.near(dependent, if head < dependent { 1 } else { -1 });
        templates!(out, join([which, role]);
            [h.tag] [h.lemma] [h.tag, d.kind] [reach(head, dependent), h.class] [d.kind, beyond.kind] [h.class, beyond.tag]);
    }

    fn siblings(&self, inner: usize, outer: usize, out: &mut Vec<u64>) {
        let ((near, s, s_role), (far, d, d_role)) = (self.view(inner), self.view(outer));
        let (h, gap) = (&self.words[near.head], reach(near.dependent, far.dependent));
        let [dl, sl] = [far, near].map(|choice| self.words.near(choice.dependent, -1));
        templates!(out, join([23, s_role, d_role]);
            [] [h.tag] [h.lemma] [gap] [s.tag, d.tag] [s.lemma] [d.lemma] [s.kind, d.kind] [sl.kind, dl.kind]);
        templates!(out, join([24, d_role & 1]);
            [h.tag, s.tag, d.tag] [h.class, s.kind, d.kind] [s.lemma, d.lemma] [s.lemma, d.tag] [s.tag, d.lemma]
            [s.class, d.class, gap] [h.lemma, s.class, d.class] [h.class, s.class, dl.kind, d.class]);
    }
}
