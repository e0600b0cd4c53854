//! Branch and bound over a Lagrangian relaxation, after Klau (2009).
//!
//! Each pairing's weight is shared out among its ends, and each link collects its shares whether
//! or not the other ends are chosen. The best choice of links is then an assignment problem, whose
//! value bounds the score from above and whose solution is a mapping. Shares move away from ends
//! that collected alone, until the bound is less than one triple above the best mapping.

use super::assignment::{Assignment, BANNED};
use super::mapping::Mapping;
use super::problem::{Link, Problem};

/// The weight of one triple. Whole numbers make the bound exact and the same on every machine.
const UNIT: i64 = 1 << 20;
/// The step is halved after so many rounds without a lower bound.
const PATIENCE: u32 = 3;
/// After so many halvings, the search branches.
const HALVINGS: u32 = 3;
/// Steps of local search for each end before the first branching; a better mapping prunes more.
const POLISH: usize = 30;

/// The most triples that a mapping was found to match, and whether the search was complete.
pub fn maximise(problem: &Problem, work_limit: usize) -> (usize, bool) {
    let mut search = Search::new(problem);
    let mut pending = vec![Branch::whole(problem)];
    let mut is_root = true;
    while let Some(mut branch) = pending.pop() {
        if search.refute(&mut branch, work_limit) {
            continue;
        }
        if search.work > work_limit {
            search.polish(work_limit);
            return (search.best as usize, false);
        }
        if std::mem::take(&mut is_root) {
            search.polish(POLISH * problem.ends.len());
        }
        if let Some(link) = search.most_disputed_link(&branch) {
            let Link { test, gold, .. } = problem.links[link];
            let mut with = branch.clone();
            with.ban(problem, |at, other| at != link && (other.test == test || other.gold == gold));
            branch.ban(problem, |at, _| at == link);
            pending.extend([branch, with]);
        } else {
            // The links that are left do not compete, so all can be chosen.
            let links = (0..).zip(branch.allowed).filter_map(|(at, is_in)| is_in.then_some(at));
            let score = search.mapping.reset(links);
            search.keep(score);
        }
    }
    (search.best as usize, true)
}

/// The mappings that use some of the links only.
#[derive(Clone)]
struct Branch {
    allowed: Vec<bool>,
    /// For each end. Those of a pairing add up to its weight, or are all 0 if it cannot score.
    shares: Vec<i64>,
}

impl Branch {
    fn whole(problem: &Problem) -> Self {
        let mut shares = Vec::with_capacity(problem.ends.len());
        for pairing in &problem.pairings {
            let share =
                (u64::from(pairing.weight) * UNIT as u64).div_ceil(pairing.ends.len() as u64);
            shares.resize(pairing.ends.end as usize, share as i64);
        }
        Self { allowed: vec![true; problem.links.len()], shares }
    }

    fn ban(&mut self, problem: &Problem, is_banned: impl Fn(usize, &Link) -> bool) {
        for (at, link) in problem.links.iter().enumerate() {
            if self.allowed[at] && is_banned(at, link) {
                self.allowed[at] = false;
                for &(_, end) in problem.rivals_at(link) {
                    self.shares[problem.ends_with(end)].fill(0);
                }
            }
        }
    }

    /// The end with the largest share in each of a link's groups, if that is positive.
    fn collect(&self, problem: &Problem, link: &Link, mut take: impl FnMut(u32, i64)) {
        for group in problem.rivals_at(link).chunk_by(|a, b| a.0 == b.0) {
            let shares = group.iter().map(|&(_, end)| (end, self.shares[end as usize]));
            let (end, share) = shares.fold((0, 0), |a, b| if b.1 > a.1 { b } else { a });
            if share > 0 {
                take(end, share);
            }
        }
    }
}

struct Search<'a> {
    problem: &'a Problem,
    assignment: Assignment,
    /// For each link.
    values: Vec<i64>,
    /// The ends that the chosen links collected, sorted, so those of a pairing are neighbours.
    collected: Vec<u32>,
    mapping: Mapping<'a>,
    best_relaxed: Vec<Option<u32>>,
    best: i64,
    work: usize,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem) -> Self {
        let (assignment, values) = (Assignment::new(problem), vec![0; problem.links.len()]);
        Self {
            problem,
            assignment,
            values,
            collected: Vec::new(),
            mapping: Mapping::new(problem),
            best_relaxed: Vec::new(),
            best: 0,
            work: 0,
        }
    }

    /// Tries to show that the branch holds nothing better than the best mapping so far.
    fn refute(&mut self, branch: &mut Branch, work_limit: usize) -> bool {
        let (mut lowest, mut stalled, mut halvings) = (i64::MAX, 0, 0);
        loop {
            let bound = self.relax(branch);
            let slack = bound - (self.best + 1) * UNIT;
            if slack < 0 {
                return true;
            }
            // A link that costs more than the slack is in no better mapping.
            let regret = |link| self.assignment.regret(self.problem, &self.values, link);
            branch.ban(self.problem, |link, _| regret(link) > slack);
            stalled = if bound < lowest - UNIT / 32 { 0 } else { stalled + 1 };
            lowest = lowest.min(bound);
            if stalled == PATIENCE {
                (stalled, halvings) = (0, halvings + 1);
            }
            if halvings == HALVINGS || self.work > work_limit {
                return false;
            }
            self.move_shares(branch, (bound - self.best * UNIT) >> halvings);
        }
    }

    /// Solves the relaxation, tries its mapping, and gives its bound.
    fn relax(&mut self, branch: &Branch) -> i64 {
        let problem = self.problem;
        for ((link, value), &allowed) in
            problem.links.iter().zip(&mut self.values).zip(&branch.allowed)
        {
            *value = BANNED;
            if allowed {
                *value = i64::from(link.weight) * UNIT;
                branch.collect(problem, link, |_, share| *value += share);
            }
        }
        self.work += problem.links.len() + problem.ends.len();
        let bound = self.assignment.solve(problem, &self.values, &mut self.work);
        let score = self.mapping.reset(self.assignment.chosen.iter().flatten().copied());
        if self.keep(score) {
            self.best_relaxed.clone_from(&self.assignment.chosen);
        }
        bound
    }

    /// Whether the score is a new best.
    fn keep(&mut self, score: u32) -> bool {
        let is_better = i64::from(score) > self.best;
        self.best = self.best.max(score.into());
        is_better
    }

    /// Local search from the best mapping that a relaxation gave.
    fn polish(&mut self, steps: usize) {
        self.mapping.reset(self.best_relaxed.iter().flatten().copied());
        let score = self.mapping.wander(steps, &mut fastrand::Rng::with_seed(1));
        self.keep(score);
    }

    fn gather_collected(&mut self, branch: &Branch) {
        self.collected.clear();
        for &link in self.assignment.chosen.iter().flatten() {
            let link = &self.problem.links[link as usize];
            branch.collect(self.problem, link, |end, _| self.collected.push(end));
        }
        self.collected.sort_unstable();
    }

    /// The pairings of which only some ends were collected: all its ends, and those.
    fn disputes(&self) -> impl Iterator<Item = (std::ops::Range<u32>, &[u32])> {
        let pairing = |end: u32| self.problem.ends[end as usize].pairing as usize;
        let pairings = self.collected.chunk_by(move |&a, &b| pairing(a) == pairing(b));
        pairings
            .map(move |taken| (self.problem.pairings[pairing(taken[0])].ends.clone(), taken))
            .filter(|(ends, taken)| taken.len() < ends.len())
    }

    /// A subgradient step that would lower the bound by `gap`, were the mapping to stay.
    fn move_shares(&mut self, branch: &mut Branch, gap: i64) {
        self.gather_collected(branch);
        let step = 2 * gap / self.disputes().count().max(1) as i64;
        for (ends, taken) in self.disputes() {
            let part = step / ends.len() as i64;
            ends.clone().for_each(|end| branch.shares[end as usize] += part * taken.len() as i64);
            taken.iter().for_each(|&end| branch.shares[end as usize] -= part * ends.len() as i64);
        }
    }

    /// Among the links that compete with another, the one whose value is most in dispute.
    fn most_disputed_link(&mut self, branch: &Branch) -> Option<usize> {
        let problem = self.problem;
        self.gather_collected(branch);
        let mut disputed = vec![0; problem.links.len()];
        for &end in self.disputes().flat_map(|(_, taken)| taken) {
            disputed[problem.ends[end as usize].link as usize] += branch.shares[end as usize];
        }
        let allowed = || problem.links.iter().enumerate().filter(|&(at, _)| branch.allowed[at]);
        let (mut in_row, mut in_column) =
            (vec![0; problem.rows.len()], vec![0; problem.gold_nodes]);
        for (_, link) in allowed() {
            in_row[link.test as usize] += 1;
            in_column[link.gold as usize] += 1;
        }
        let competing =
            allowed().filter(|(_, l)| in_row[l.test as usize] + in_column[l.gold as usize] > 2);
        competing.map(|(at, _)| at).max_by_key(|&at| (disputed[at], self.values[at]))
    }
}
