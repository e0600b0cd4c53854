//! A tree under revision, which knows what a change does to its score.

use smallvec::SmallVec;

use super::families::Part;
use super::lattice::{Choice, Lattice};
use super::scores::Scores;

pub type Few = SmallVec<[usize; 8]>;

pub struct Draft<'a> {
    scores: Scores<'a>,
    choices: &'a [Choice],
    /// Added to the score of each choice, in training.
    costs: Option<&'a [f32]>,
    /// The choice of each word.
    pub tree: Vec<usize>,
    /// For each word, the choices in `tree` that have it as head, in order.
    children: Vec<Vec<usize>>,
    /// The left and right end of each word's arc.
    spans: Vec<[i16; 2]>,
}

impl<'a> Draft<'a> {
    pub fn new(scores: Scores<'a>, choices: &'a [Choice], costs: Option<&'a [f32]>) -> Self {
        Self { scores, choices, costs, tree: Vec::new(), children: Vec::new(), spans: Vec::new() }
    }

    pub fn load(&mut self, tree: Vec<usize>) {
        self.children.resize(tree.len(), Vec::new());
        self.children.iter_mut().for_each(Vec::clear);
        tree[1..].iter().for_each(|&choice| self.children[self.choices[choice].head].push(choice));
        self.spans = tree.iter().map(|&choice| self.choices[choice].span()).collect();
        self.tree = tree;
    }

    pub fn head(&self, word: usize) -> usize {
        self.choices[self.tree[word]].head
    }

    /// The dependent of `word` that `other` is or hangs under.
    fn branch_to(&self, word: usize, other: usize) -> Option<usize> {
        let ancestors = std::iter::successors(Some(other), |&below| Some(self.head(below)));
        ancestors.take_while(|&above| above != 0).find(|&above| self.head(above) == word)
    }

    /// The choices that bring `choice` into the tree. If its head hangs under the word, that head or
    /// its branch takes the word's place.
    pub fn move_to(&self, choice: usize, lattice: &Lattice) -> Option<Few> {
        let Choice { head, dependent: word, .. } = self.choices[choice];
        let mut new = Few::from_slice(&[choice]);
        if let Some(branch) = self.branch_to(word, head) {
            let takes_place = |&raised: &usize| self.choices[raised].head == self.head(word);
            let raised = |at: usize| lattice.ranges[at].clone().find(takes_place);
            new.push(raised(head).or_else(|| raised(branch))?);
        }
        Some(new)
    }

    /// What the `new` choices would gain.
    pub fn gain(&mut self, new: &[usize]) -> f32 {
        let old: Few =
            new.iter().map(|&choice| self.tree[self.choices[choice].dependent]).collect();
        let gain = self.change(new, f32::NEG_INFINITY);
        old.iter().for_each(|&choice| self.assign(choice));
        gain.unwrap_or(f32::NEG_INFINITY)
    }

    /// Makes the `new` choices, which must leave a tree, if they gain more than `least`.
    pub fn change(&mut self, new: &[usize], least: f32) -> Option<f32> {
        let (mut words, mut old, mut families) = (Few::new(), Few::new(), Few::new());
        for &choice in new {
            let Choice { head, dependent, .. } = self.choices[choice];
            words.push(dependent);
            old.push(self.tree[dependent]);
            for family in [dependent, head, self.head(dependent)] {
                if !families.contains(&family) {
                    families.push(family);
                }
            }
        }
        let before = self.local_score(&words, &families);
        new.iter().for_each(|&choice| self.assign(choice));
        let gain = self.local_score(&words, &families) - before;
        if gain <= least {
            old.iter().for_each(|&choice| self.assign(choice));
        }
        (gain > least).then_some(gain)
    }

    pub fn assign(&mut self, choice: usize) {
        let Choice { head, dependent, .. } = self.choices[choice];
        let old = std::mem::replace(&mut self.tree[dependent], choice);
        self.children[self.choices[old].head].retain(|&child| child != old);
        let siblings = &mut self.children[head];
        siblings.insert(siblings.partition_point(|&child| child < choice), choice);
        self.spans[dependent] = self.choices[choice].span();
    }

    pub fn arc_score(&mut self, choice: usize) -> f32 {
        self.scores.part(Part::Arc(choice)) + self.costs.map_or(0.0, |costs| costs[choice])
    }

    /// The score of `families` and of all else that depends on the choices of `words`.
    fn local_score(&mut self, words: &[usize], families: &[usize]) -> f32 {
        let family = |&head: &usize| self.scores.family(self.tree[head], &self.children[head]);
        let mut score: f32 = families.iter().map(family).sum();
        for &word in words {
            let (own, span) = (self.tree[word], self.spans[word]);
            // What two of the words share is counted for the later one.
            let counts = |other: usize| other < word || !words.contains(&other);
            score +=
                self.arc_score(own) + self.scores.part(Part::Neighbours(self.tree[word - 1], own));
            if word + 1 < self.tree.len() && counts(word + 1) {
                score += self.scores.part(Part::Neighbours(own, self.tree[word + 1]));
            }
            for (other, &other_span) in self.spans.iter().enumerate() {
                if cross(span, other_span) && counts(other) {
                    score += self.scores.part(Part::Crossing(own));
                    score += self.scores.part(Part::Crossing(self.tree[other]));
                }
            }
        }
        score
    }
}

pub fn cross([a, b]: [i16; 2], [c, d]: [i16; 2]) -> bool {
    ((a < c) & (c < b) & (b < d)) | ((c < a) & (a < d) & (d < b))
}
