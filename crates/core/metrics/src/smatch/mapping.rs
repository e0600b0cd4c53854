//! A one-to-one choice of links with its score, and local search that improves it.

use super::problem::Problem;

/// A random walk accepts the loss of one triple at one step in so many.
const RISK: u32 = 100;

pub struct Mapping<'a> {
    problem: &'a Problem,
    /// The link of each test node, and of each gold node.
    of_test: Vec<Option<u32>>,
    of_gold: Vec<Option<u32>>,
    is_chosen: Vec<bool>,
    score: u32,
    work: usize,
}

impl<'a> Mapping<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            of_test: vec![None; problem.rows.len()],
            of_gold: vec![None; problem.gold_nodes],
            is_chosen: vec![false; problem.links.len()],
            score: 0,
            work: 0,
        }
    }

    /// Takes `links`, which must not share a node, and gives the triples that then match.
    pub fn reset(&mut self, links: impl Iterator<Item = u32>) -> u32 {
        self.of_test.fill(None);
        self.of_gold.fill(None);
        self.is_chosen.fill(false);
        self.score = 0;
        links.for_each(|link| self.set(link, true));
        self.score
    }

    /// Tries random links for about `steps` steps, and gives the best score met. Moves that lose
    /// nothing are always made, since most progress lies across plateaus.
    pub fn wander(&mut self, steps: usize, random: &mut fastrand::Rng) -> u32 {
        let mut best = self.score;
        self.work = 0;
        while self.work < steps {
            self.work += 1;
            let link = random.u32(..self.problem.links.len() as u32);
            if !self.is_chosen[link as usize] {
                self.try_link(link, u32::from(random.u32(..RISK) == 0));
                best = best.max(self.score);
            }
        }
        best
    }

    /// Chooses `link`, and joins the two nodes that lose their partners to it, if they have a link.
    fn try_link(&mut self, link: u32, tolerated_loss: u32) {
        let (links, before) = (&self.problem.links, self.score);
        let wanted = &links[link as usize];
        let old = [self.of_test[wanted.test as usize], self.of_gold[wanted.gold as usize]];
        let crossed = old[0].zip(old[1]).and_then(|(by_test, by_gold)| {
            self.problem.link_between(links[by_gold as usize].test, links[by_test as usize].gold)
        });
        let new = [Some(link), crossed];
        self.exchange(old, new);
        if self.score + tolerated_loss < before {
            self.exchange(new, old);
        }
    }

    fn exchange(&mut self, old: [Option<u32>; 2], new: [Option<u32>; 2]) {
        old.into_iter().flatten().for_each(|link| self.set(link, false));
        new.into_iter().flatten().for_each(|link| self.set(link, true));
    }

    fn set(&mut self, at: u32, is_chosen: bool) {
        let link = &self.problem.links[at as usize];
        self.is_chosen[at as usize] = true;
        let worth = self.worth(at);
        self.score = if is_chosen { self.score + worth } else { self.score - worth };
        self.is_chosen[at as usize] = is_chosen;
        self.of_test[link.test as usize] = is_chosen.then_some(at);
        self.of_gold[link.gold as usize] = is_chosen.then_some(at);
        self.work += 1 + link.rivals.len();
    }

    /// The matches that depend on a chosen link.
    fn worth(&self, at: u32) -> u32 {
        let (problem, link) = (self.problem, &self.problem.links[at as usize]);
        let scoring = problem.rivals_at(link).iter().filter_map(|&(_, end)| {
            let pairing = &problem.pairings[problem.ends[end as usize].pairing as usize];
            let link_of = |end: u32| problem.ends[end as usize].link;
            // A loop has several ends at one link, and counts at the first.
            let scores = pairing.ends.clone().all(|end| self.is_chosen[link_of(end) as usize])
                && (pairing.ends.start..end).all(|end| link_of(end) != at);
            scores.then_some(pairing.weight)
        });
        link.weight + scoring.sum::<u32>()
    }
}
