//! The forest of a sentence, and the search for its best graphs.

use semtrans_chart::{Lattice, Parse, Span};
use semtrans_forest::{Beam, Forest, Merge, Refined, Refiner, refine};
use semtrans_learn::extract::START;

use super::derived::Derived;
use super::scorer::{Scorer, State};
use super::{Analyser, CONTENT, Hypothesis};

use crate::lexicon::Tokens;

const MAX_WORK: usize = 60_000;
/// Words that may be skipped between two symbols of a rule, and content words among them.
/// The first that fits in the work allowed is used.
const GAPS: [(usize, usize); 3] = [(6, 1), (4, 0), (1, 0)];
/// How many complete graphs are compared.
const GRAPHS: usize = 12;
/// How far below the best derivation the search still looks.
const MARGIN: f64 = 8.0;

impl Analyser {
    pub(super) fn parse(&self, tokens: &Tokens) -> Option<Parse<Span>> {
        let mut charts = GAPS.iter().map(|&(words, content)| {
            let lattice =
                Lattice { arcs: tokens.arcs.clone(), reach: self.reach(tokens, words, content) };
            self.index().parser.parse(&lattice, MAX_WORK)
        });
        let mut chart = charts.next()?;
        while chart.exhausted
            && let Some(smaller) = charts.next()
        {
            chart = smaller;
        }
        let items = chart.items();
        let goals: Vec<_> = (0..items.len())
            .filter(|&item| items[item].category == START)
            .map(|item| [item])
            .collect();
        chart.finish(goals)
    }

    fn reach(&self, tokens: &Tokens, max_words: usize, max_content: usize) -> Vec<usize> {
        let reach = |from: usize| {
            let (mut words, mut content) = (0, 0);
            let skippable = (from..tokens.context.len()).take_while(|at| {
                words += usize::from(!tokens.unknown.contains(at));
                content += usize::from(self.content(tokens.context[*at]) >= CONTENT);
                words <= max_words && content <= max_content
            });
            from + skippable.count()
        };
        (0..=tokens.context.len()).map(reach).collect()
    }

    pub(super) fn refine<'a>(
        &self,
        forest: &'a Forest,
        scorer: &mut Scorer,
        k: usize,
    ) -> Refined<'a, State> {
        let margin = if k > GRAPHS { 4.0 * MARGIN } else { MARGIN };
        let slack = forest.slack(|edge| scorer.estimate(edge));
        let beam = |node: usize| {
            let width = if node == forest.root() { k.max(GRAPHS) } else { self.beam.max(k / 2) };
            Beam { pops: 3 * width, width, margin: margin - slack[node] }
        };
        refine(forest, scorer, Merge::Sum, beam)
    }

    pub(super) fn search(&self, tokens: &Tokens, k: usize) -> Vec<Hypothesis> {
        let Some(parse) = self.parse(tokens) else { return Vec::new() };
        let mut scorer = Scorer::new(self, tokens, &parse, &[]);
        let refined = self.refine(&parse.forest, &mut scorer, k);
        let hypothesis = |goal| {
            let derived = Derived::new(&self.grammar, tokens, &parse, &refined.derivation(goal));
            let score = refined.score(goal) + scorer.graph_score(&derived.graph);
            Hypothesis { derived, score, evidence: Default::default() }
        };
        refined.goals().map(hypothesis).collect()
    }
}
