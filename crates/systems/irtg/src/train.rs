//! Normalising, counting and expectation maximisation.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use semtrans_forest::{Distribution, Forest, ForestBuilder, NodeId, log_add};
use semtrans_graph::{Symbol, Tree};
use semtrans_text::{InputError, Line};
use tracing::{info, warn};

use crate::rule::Weight;
use crate::{Grammar, Instance, Instances, Limits, NoParse, terms};

/// How many instances are worked on at a time.
const BATCH: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub iterations: usize,
    /// Stop once the log-likelihood gains less than this.
    pub threshold: f64,
}

#[derive(Debug, thiserror::Error)]
#[error("the weights of the derivations of line {0} have no finite sum above zero")]
pub struct Unbounded(usize);

/// The forests that training runs on, each with its line.
#[derive(Default)]
pub struct Observations {
    forests: Vec<(usize, Forest)>,
    /// How many instances had no derivation.
    pub skipped: usize,
}

type RulesByLabel<'a> = FxHashMap<&'a str, Vec<usize>>;

impl Grammar {
    /// Scales the rules of each nonterminal to sum to 1.
    pub fn normalise(&mut self) {
        let mut totals = vec![f64::NEG_INFINITY; self.states.len()];
        for rule in &self.rules {
            totals[rule.lhs.index()] = log_add(totals[rule.lhs.index()], rule.weight.log);
        }
        // Dividing is exact where the logarithms are not, but may leave the range of a float.
        let plain: Vec<f64> = self.rules.iter().map(|rule| rule.weight.plain).collect();
        let sums = self.totals(&plain);
        for rule in &mut self.rules {
            let (sum, total) = (sums[rule.lhs.index()], totals[rule.lhs.index()]);
            if sum.is_normal() && rule.weight.plain.is_normal() {
                rule.weight = Weight::new(rule.weight.plain / sum);
            } else if total.is_finite() {
                rule.weight = Weight::from_log(rule.weight.log - total);
            }
        }
    }

    fn totals(&self, counts: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.states.len()];
        self.rules.iter().zip(counts).for_each(|(rule, count)| totals[rule.lhs.index()] += count);
        totals
    }

    /// Takes each instance's given derivation if `annotated`, and otherwise all its parses.
    /// An instance without a parse is skipped with a warning.
    pub fn observe(
        &self,
        mut instances: Instances,
        annotated: bool,
        limits: Limits,
    ) -> Result<Observations, InputError> {
        let file = instances.name().to_owned();
        if annotated && !instances.is_annotated() {
            return Err(InputError::new(file, "counting needs an annotated corpus; EM needs none"));
        }
        let mut by_label = RulesByLabel::default();
        for (number, rule) in self.rules.iter().enumerate() {
            by_label.entry(&rule.label).or_default().push(number);
        }
        let observe = |instance: &Instance| match instance.derivation.as_ref().filter(|_| annotated)
        {
            Some(line) => self.annotated(line, &by_label, &file).map(Ok),
            None => match self.parse(&instance.fields, limits) {
                Err(NoParse::Malformed { line, error }) => Err(error.in_file(&file, line)),
                parsed => Ok(parsed.map(|derivations| derivations.into_rules())),
            },
        };
        let mut observations = Observations::default();
        loop {
            let is_blank =
                |instance: &Instance| instance.fields.iter().all(|f| f.text.trim().is_empty());
            let filled =
                instances.by_ref().filter(|instance| !instance.as_ref().is_ok_and(is_blank));
            let batch = filled.take(BATCH).collect::<Result<Vec<Instance>, _>>()?;
            if batch.is_empty() {
                break;
            }
            for (instance, forest) in
                batch.iter().zip(batch.par_iter().map(observe).collect::<Vec<_>>())
            {
                let line = instance.fields[0].line;
                match forest? {
                    Ok(forest) => observations.forests.push((line, forest)),
                    Err(cause) => {
                        warn!("{file}:{line}: skipped: {cause}");
                        observations.skipped += 1;
                    }
                }
            }
        }
        if observations.forests.is_empty() {
            return Err(InputError::new(file, "no instance has a derivation to train on"));
        }
        Ok(observations)
    }

    /// Rules may share a label, so one tree of labels may be several derivations.
    fn annotated(
        &self,
        line: &Line,
        by_label: &RulesByLabel,
        file: &str,
    ) -> Result<Forest, InputError> {
        let tree = terms::read_tree(&line.text);
        let tree = tree.map_err(|fault| fault.located(&line.text).in_file(file, line.number))?;
        let refusal = |cause: String| InputError::on_line(file, line.number, cause);
        let mut builder = ForestBuilder::default();
        let root = builder.add_node(0);
        self.label_nodes(&tree, Some(root), by_label, &mut builder).map_err(refusal)?;
        builder
            .finish(root)
            .ok_or_else(|| refusal("the derivation does not begin at a start state".into()))
    }

    /// One node for each state that derives `tree`. Start states get the `root`, if it is given.
    fn label_nodes(
        &self,
        tree: &Tree,
        root: Option<NodeId>,
        by_label: &RulesByLabel,
        builder: &mut ForestBuilder,
    ) -> Result<FxHashMap<Symbol, NodeId>, String> {
        let below =
            tree.children.iter().map(|child| self.label_nodes(child, None, by_label, builder));
        let below = below.collect::<Result<Vec<_>, _>>()?;
        let mut nodes = FxHashMap::default();
        for &number in by_label.get(tree.label.as_str()).into_iter().flatten() {
            let rule = &self.rules[number];
            let tails =
                rule.children.iter().zip(&below).map(|(state, nodes)| nodes.get(state).copied());
            let tails =
                tails.collect::<Option<Vec<_>>>().filter(|_| rule.children.len() == below.len());
            if let Some(tails) = tails {
                let own = *nodes.entry(rule.lhs).or_insert_with(|| builder.add_node(rule.lhs.0));
                let head = root.filter(|_| self.starts.contains(&rule.lhs)).unwrap_or(own);
                builder.add_edge(head, tails, number as u32);
            }
        }
        if nodes.is_empty() {
            return Err(format!("no rule '{}' takes the children that it has here", tree.label));
        }
        Ok(nodes)
    }

    /// Normalises, then runs EM, which on annotated derivations is counting. Returns the
    /// log-likelihood before each update. Nonterminals that are never observed keep their weights.
    pub fn train(
        &mut self,
        observations: &Observations,
        schedule: Schedule,
    ) -> Result<Vec<f64>, Unbounded> {
        self.normalise();
        let mut history: Vec<f64> = Vec::new();
        for iteration in 1..=schedule.iterations {
            let (likelihood, counts) = self.expectations(observations)?;
            info!("iteration {iteration}: log-likelihood {likelihood:.6}");
            let totals = self.totals(&counts);
            for (rule, count) in self.rules.iter_mut().zip(counts) {
                if totals[rule.lhs.index()] > 0.0 {
                    rule.weight = Weight::new(count / totals[rule.lhs.index()]);
                }
            }
            let gain = history.last().map_or(f64::INFINITY, |last| likelihood - last);
            history.push(likelihood);
            if gain < schedule.threshold {
                break;
            }
        }
        Ok(history)
    }

    /// Gives each rule the same weight, so that counting owes nothing to the old ones.
    pub fn forget_weights(&mut self) {
        self.rules.iter_mut().for_each(|rule| rule.weight = Weight::new(1.0));
    }

    fn expectations(&self, observations: &Observations) -> Result<(f64, Vec<f64>), Unbounded> {
        let expect = |(line, forest): &(usize, Forest)| {
            let global =
                Distribution::global(forest, |edge| self.rules[edge.tag as usize].weight.log);
            let (distribution, total) = global.ok_or(Unbounded(*line))?;
            Ok((total, distribution.expected_counts()))
        };
        let (mut likelihood, mut counts) = (0.0, vec![0.0; self.rules.len()]);
        for batch in observations.forests.chunks(BATCH) {
            // Summed in order, so that the result is the same at any thread count.
            for ((_, forest), expected) in
                batch.iter().zip(batch.par_iter().map(expect).collect::<Vec<_>>())
            {
                let (total, uses) = expected?;
                likelihood += total;
                forest
                    .edges()
                    .iter()
                    .zip(uses)
                    .for_each(|(edge, uses)| counts[edge.tag as usize] += uses);
            }
        }
        Ok((likelihood, counts))
    }
}
