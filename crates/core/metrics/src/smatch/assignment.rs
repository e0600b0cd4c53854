//! The one-to-one choice of links with the highest total value, by shortest augmenting paths.
//! Any node may stay without a partner.

use super::problem::Problem;

/// The value of a link that must not be chosen.
pub const BANNED: i64 = -1;

const FAR: i64 = i64::MAX;

/// A gold node.
#[derive(Clone, Copy)]
struct Column {
    /// The link that holds it.
    holder: Option<u32>,
    price: i64,
    /// Of the current path search: the distance, and the link by which it was reached.
    distance: i64,
    through: u32,
}

pub struct Assignment {
    /// For each test node, its link.
    pub chosen: Vec<Option<u32>>,
    /// For each test node, what is left of its link's value after the gold node's price.
    profits: Vec<i64>,
    columns: Vec<Column>,
    open: Vec<u32>,
    closed: Vec<u32>,
}

impl Assignment {
    pub fn new(problem: &Problem) -> Self {
        let free = Column { holder: None, price: 0, distance: FAR, through: 0 };
        Self {
            chosen: vec![None; problem.rows.len()],
            profits: vec![0; problem.rows.len()],
            columns: vec![free; problem.gold_nodes],
            open: Vec::with_capacity(problem.gold_nodes),
            closed: Vec::with_capacity(problem.gold_nodes),
        }
    }

    /// Returns the total value, and adds the steps taken to `work`.
    pub fn solve(&mut self, problem: &Problem, values: &[i64], work: &mut usize) -> i64 {
        self.chosen.fill(None);
        self.columns.iter_mut().for_each(|column| (column.holder, column.price) = (None, 0));
        for row in 0..problem.rows.len() {
            self.insert(row, problem, values, work);
        }
        self.chosen.iter().flatten().map(|&link| values[link as usize]).sum()
    }

    /// How much lower the best total is, at least, if `link` has to be chosen.
    pub fn regret(&self, problem: &Problem, values: &[i64], link: usize) -> i64 {
        let (test, gold) = (problem.links[link].test as usize, problem.links[link].gold as usize);
        self.profits[test] + self.columns[gold].price - values[link]
    }

    fn insert(&mut self, start: usize, problem: &Problem, values: &[i64], work: &mut usize) {
        let gain =
            |link: usize| values[link] - self.columns[problem.links[link].gold as usize].price;
        self.profits[start] = problem.rows[start].clone().map(gain).fold(0, i64::max);
        // A path ends at a free column, or at a row that gives up its partner and its profit.
        let (mut quitter, mut length) = (start, self.profits[start]);
        let (mut row, mut distance) = (start, 0);
        let free_column = loop {
            self.reach_from(row, distance, length, problem, values);
            *work += problem.rows[row].len() + self.open.len();
            let Some(nearest) = self.close_nearest(length) else { break None };
            distance = self.columns[nearest].distance;
            let Some(holder) = self.columns[nearest].holder else {
                length = distance;
                break Some(nearest);
            };
            row = problem.links[holder as usize].test as usize;
            if distance + self.profits[row] < length {
                (quitter, length) = (row, distance + self.profits[row]);
            }
        };
        self.reprice(start, length, problem);
        let gold_of = |link: u32| problem.links[link as usize].gold as usize;
        let mut vacant = free_column.or_else(|| self.chosen[quitter].take().map(gold_of));
        while let Some(column) = vacant {
            let link = self.columns[column].through;
            self.columns[column].holder = Some(link);
            let row = problem.links[link as usize].test as usize;
            vacant = self.chosen[row].replace(link).map(gold_of);
        }
    }

    fn reach_from(&mut self, row: usize, from: i64, limit: i64, problem: &Problem, values: &[i64]) {
        for link in problem.rows[row].clone() {
            let gold = problem.links[link].gold;
            let column = &mut self.columns[gold as usize];
            let distance = from + self.profits[row] + column.price - values[link];
            if distance <= limit && distance < column.distance {
                if column.distance == FAR {
                    self.open.push(gold);
                }
                (column.distance, column.through) = (distance, link as u32);
            }
        }
    }

    /// Among equally near columns a free one comes first, which ends the search.
    fn close_nearest(&mut self, limit: i64) -> Option<usize> {
        let rank = |&(_, &gold): &(usize, &u32)| {
            let column = &self.columns[gold as usize];
            2 * column.distance + i64::from(column.holder.is_some())
        };
        let (place, &gold) = self.open.iter().enumerate().min_by_key(rank)?;
        (self.columns[gold as usize].distance <= limit).then(|| {
            self.closed.push(self.open.swap_remove(place));
            gold as usize
        })
    }

    /// Keeps every link's value within profit plus price, and the chosen links' exactly at it.
    fn reprice(&mut self, start: usize, length: i64, problem: &Problem) {
        self.profits[start] -= length;
        for gold in self.closed.drain(..) {
            let column = &mut self.columns[gold as usize];
            let rise = length - std::mem::replace(&mut column.distance, FAR);
            column.price += rise;
            if let Some(holder) = column.holder {
                self.profits[problem.links[holder as usize].test as usize] -= rise;
            }
        }
        self.open.drain(..).for_each(|gold| self.columns[gold as usize].distance = FAR);
    }
}
