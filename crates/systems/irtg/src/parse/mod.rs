//! Parses any sides of a grammar together.
//!
//! A side is compiled into patterns, which the chart parsers match. Each side's forest is
//! [`assemble`]d into one over the grammar's own rules, and those are intersected.

mod assemble;

use semtrans_forest::{Edge, Forest};
use semtrans_text::check_item_size;

use crate::algebra::{Input, Token};
use crate::derivations::{Derivations, Tags};
use crate::matching::CompiledSide;
use crate::matching::matcher::Matcher;
use crate::matching::patterns::{Offer, Patterns, Source};
use crate::matching::query::Query;
use crate::no_parse::MAX_INPUT_SIZE;
use crate::{Field, Grammar, NoParse};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The steps that the parser may take on one side of one input.
    pub work: usize,
    /// How many items are kept for each span of a string, or for each number of a graph's edges.
    /// Without it, parsing is exact unless it runs out of work.
    pub beam: Option<usize>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { work: 2_000_000, beam: None }
    }
}

/// One side's part of a query.
struct Task<'a> {
    side: &'a CompiledSide,
    input: Input,
}

impl Grammar {
    fn compiled(&self, side: usize) -> Result<&CompiledSide, NoParse> {
        let compiled = self.sides[side].compiled.get_or_init(|| {
            let source = Source {
                rules: &self.rules,
                state_count: self.states.len(),
                ignore_node_labels: self.options.ignore_node_labels,
            };
            let patterns = Patterns::compile(&source, side, self.sides[side].algebra)?;
            Ok(CompiledSide { matcher: Matcher::new(&patterns, |_| true), patterns })
        });
        let name = &self.sides[side].name;
        let refusal =
            |cause| NoParse::Refused(format!("the side '{name}' cannot be parsed: {cause}"));
        compiled.as_ref().map_err(refusal)
    }

    /// Compiles a side for parsing, which otherwise happens at its first input.
    pub fn prepare(&self, side: usize) -> Result<(), NoParse> {
        self.compiled(side).map(drop)
    }

    /// The derivations that give each field's text on its side; with no field, all derivations.
    pub fn parse(&self, fields: &[Field], limits: Limits) -> Result<Derivations<'_>, NoParse> {
        let mut tasks =
            fields.iter().map(|field| self.task(field)).collect::<Result<Vec<_>, _>>()?;
        // The side that says most about the rules goes first, and leaves few for the others.
        tasks.sort_by_key(|task| task.side.patterns.vagueness());
        match self.parse_tasks(&tasks, Offer::UnknownWords, limits) {
            Err(failure)
                if (failure.is_certain() || matches!(failure, NoParse::Pruned))
                    && tasks.iter().any(|t| t.side.patterns.has_wildcards) =>
            {
                self.parse_tasks(&tasks, Offer::AllWords, limits)
            }
            parsed => parsed,
        }
    }

    fn task(&self, field: &Field) -> Result<Task<'_>, NoParse> {
        let read =
            |()| self.sides[field.side].algebra.read(&field.text, self.options.ignore_node_labels);
        let input = check_item_size(&field.text).and_then(read);
        let input = input.map_err(|error| NoParse::Malformed { line: field.line, error })?;
        if input.tokens().into_iter().filter(|&token| *token != Token::Close).count()
            > MAX_INPUT_SIZE
        {
            return Err(NoParse::TooLarge);
        }
        Ok(Task { side: self.compiled(field.side)?, input })
    }

    fn parse_tasks(
        &self,
        tasks: &[Task],
        offer: Offer,
        limits: Limits,
    ) -> Result<Derivations<'_>, NoParse> {
        let (mut tags, mut is_pruned) = (Tags::new(self), false);
        let mut so_far: Option<Forest> = None;
        for Task { side: CompiledSide { patterns, matcher }, input } in tasks {
            let mut is_allowed = vec![so_far.is_none(); self.rules.len()];
            for edge in so_far.iter().flat_map(Forest::edges) {
                is_allowed[tags.rule(edge.tag)] = true;
            }
            let narrowed = so_far.as_ref().map(|_| Matcher::new(patterns, |rule| is_allowed[rule]));
            let symbols = patterns.symbols(input, offer);
            let was_pruned = is_pruned;
            let unmatched = || {
                if was_pruned {
                    NoParse::Pruned
                } else {
                    patterns.explain(input, &symbols, so_far.is_some())
                }
            };
            let matcher = narrowed.as_ref().unwrap_or(matcher);
            let query = Query {
                rules: &self.rules,
                starts: &self.starts,
                state_prior: &|state| self.priors()[state.index()],
                patterns,
                symbols: &symbols,
                work: limits.work,
            };
            let matches = matcher.run(&query, input, limits.beam)?.ok_or_else(unmatched)?;
            is_pruned |= matches.is_pruned;
            let forest =
                assemble::assemble(self, patterns, input, &matches, &is_allowed, &mut tags);
            let forest = forest.ok_or_else(unmatched)?;
            so_far = Some(match &so_far {
                Some(earlier) => intersect(earlier, &forest, &tags).ok_or(if is_pruned {
                    NoParse::Pruned
                } else {
                    NoParse::Disjoint
                })?,
                None => forest,
            });
        }
        let forest =
            so_far.or_else(|| self.language()).and_then(|forest| tags.drop_unfilled(forest));
        Ok(Derivations::new(tags, forest.ok_or(NoParse::Underivable)?, is_pruned))
    }
}

/// Edges pair up if they have one rule, and do not give its wildcards different words.
fn intersect(one: &Forest, other: &Forest, tags: &Tags) -> Option<Forest> {
    const CLASH: u32 = u32::MAX;
    let rule = |edge: &Edge| Some(tags.rule(edge.tag));
    let tag = |a: &Edge, b: &Edge| match (tags.word(a.tag), tags.word(b.tag)) {
        (Some(one), Some(other)) if one != other => CLASH,
        (Some(_), _) => a.tag,
        (None, _) => b.tag,
    };
    let both = one.intersect(other, rule, rule, tag)?;
    both.retag(|edge| (edge.tag != CLASH).then_some(edge.tag))
}
