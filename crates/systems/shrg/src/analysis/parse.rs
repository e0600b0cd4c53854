//! The forest of a sentence, and the search for its best graphs.

use semtrans_chart::{Lattice, Parse, Span};
use semtrans_decode::Width;
use semtrans_forest::{Beam, Merge, Refined, Refiner, refine};
use semtrans_learn::extract::START;

use super::derived::Derived;
use super::scorer::{Scorer, State};
use super::scores::Scores;
use super::{Analyser, CONTENT, Hypothesis};
use crate::lexicon::Tokens;

const MAX_WORK: usize = 60_000;
const MAX_STEPS: usize = 20_000;
/// No search is widened beyond so many combinations.
const MAX_POPS: usize = 200_000;
/// Words that may be skipped between two symbols of a rule, and content words among them.
/// The first that fits in the work allowed is used.
const GAPS: [(usize, usize); 3] = [(6, 1), (4, 0), (1, 0)];
/// How many complete graphs are compared.
const GRAPHS: usize = 12;
/// How far below the best derivation the search still looks.
const MARGIN: f64 = 6.0;
/// The parser knows nothing of the links between edges, which may make up this much.
const LINK_ALLOWANCE: f64 = 2.0;

impl Analyser {
    fn lattices(&self, tokens: &Tokens) -> impl Iterator<Item = Lattice> {
        GAPS.iter().map(|&(words, content)| Lattice {
            arcs: tokens.arcs.clone(),
            reach: self.reach(tokens, words, content),
        })
    }

    /// Every derivation, whatever its score.
    pub(super) fn parse_fully(&self, tokens: &Tokens) -> Option<Parse<Span>> {
        let mut charts = self.lattices(tokens).map(|l| self.index.parser.parse(&l, MAX_WORK));
        let mut chart = charts.next()?;
        while chart.exhausted
            && let Some(smaller) = charts.next()
        {
            chart = smaller;
        }
        let items = chart.items();
        let goals = (0..items.len()).filter(|&item| items[item].category == START);
        let goals: Vec<_> = goals.map(|item| [item]).collect();
        chart.finish(goals)
    }

    /// The derivations that a search of this width needs.
    pub(super) fn parse(&self, scores: &Scores, width: Width) -> Option<Parse<Span>> {
        let mut lattices = self.lattices(scores.parts.tokens).peekable();
        loop {
            let lattice = lattices.next()?;
            let mut score = |rule, arcs| scores.of_step(rule, arcs);
            let survey = self.index.parser.survey(&lattice, MAX_WORK, &mut score);
            if !survey.exhausted || lattices.peek().is_none() {
                return survey.near_best(START, width.margin(MARGIN) + LINK_ALLOWANCE, MAX_STEPS);
            }
        }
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

    pub(super) fn search(&self, tokens: &Tokens, width: Width) -> Vec<Hypothesis> {
        let scores = Scores::new(self, tokens, &[]);
        let Some(parse) = self.parse(&scores, width) else { return Vec::new() };
        let search = Search::new(&scores, &parse, width);
        let hypothesis = |goal| {
            let derived = search.derived(goal);
            let score = search.refined.score(goal) + scores.of_graph(&derived.graph);
            let words = tokens.with_names(&derived.name_arcs());
            Hypothesis { derived, score, words, evidence: Default::default() }
        };
        search.refined.goals().map(hypothesis).collect()
    }
}

/// The best graphs of a forest.
pub struct Search<'a> {
    pub scorer: Scorer<'a>,
    pub refined: Refined<'a, State>,
}

impl<'a> Search<'a> {
    pub fn new(scores: &'a Scores, parse: &'a Parse<Span>, width: Width) -> Self {
        let (mut scorer, forest) = (Scorer::new(scores, parse), &parse.forest);
        let slack = forest.slack(|edge| scorer.estimate(edge));
        let widest = (MAX_POPS / 2 / forest.nodes().len()).max(1);
        let beam = |node: usize| {
            let kept = if node == forest.root() { GRAPHS } else { scores.parts.analyser.beam };
            let kept = width.count(kept).min(widest.max(kept));
            Beam { pops: 2 * kept, width: kept, margin: width.margin(MARGIN) - slack[node] }
        };
        let refined = refine(forest, &mut scorer, Merge::Sum, beam);
        Self { scorer, refined }
    }

    pub fn derived(&self, goal: usize) -> Derived {
        let Scorer { analyser, tokens, parse, .. } = self.scorer;
        Derived::new(&analyser.grammar, tokens, parse, &self.refined.derivation(goal))
    }
}
