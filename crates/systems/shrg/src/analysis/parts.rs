//! The features of analysis, in the groups in which they occur.

use semtrans_grammar::Piece;
use semtrans_graph::{Graph, Symbol};

use super::{Analyser, Weights};
use crate::features::{BOUNDARY, feature, links, mix, text_hash};
use crate::lexicon::Tokens;

/// Without discriminative training, what a rule gains for each word, so that few are skipped.
pub const WORD_REWARD: f32 = 12.0;

/// One end of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Port {
    /// 0 for the source.
    pub position: u8,
    pub label: Symbol,
    /// The first word of the rule that gave the edge.
    pub anchor: Option<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Rule(u32),
    /// An edge with this label, anywhere in the sentence.
    Label(Symbol),
    /// A rule with the first and last arc of its words.
    Context {
        rule: u32,
        first: u16,
        last: u16,
    },
    /// Two edges that meet at a node, the upper one first.
    Link(Port, Port),
    /// In a complete graph, a label with a position and the label that hangs from it.
    Hanging(Symbol, u32, Symbol),
}

impl Part {
    /// Quicker to look up than the part itself. Two parts of a sentence all but never share one.
    #[inline]
    pub fn key(self) -> u64 {
        let place = |port: Port| u32::from(port.position) << 9 | port.anchor.map_or(256, u32::from);
        match self {
            Self::Rule(rule) => feature(0, [rule]),
            Self::Label(label) => feature(1, [label.0]),
            Self::Context { rule, first, last } => {
                feature(2, [rule, u32::from(first) << 16 | u32::from(last)])
            }
            Self::Link(upper, lower) => {
                feature(3, [upper.label.0, place(upper), lower.label.0, place(lower)])
            }
            Self::Hanging(upper, position, lower) => feature(4, [upper.0, position, lower.0]),
        }
    }
}

/// Saved weights depend on these numbers.
#[derive(Clone, Copy)]
enum Kind {
    Rule = 10,
    Production,
    Order,
    Frequency,
    Edges,
    Label,
    Unanchored,
    Word,
    Content,
    WordLabel,
    SentenceWord,
    SentenceBigram,
    Before,
    After,
    RuleBefore,
    RuleAfter,
    Name,
    NameLength,
    Link,
    LinkSide,
    UpperSide,
    LowerSide,
    UpperBetween,
    LowerBetween,
    UpperWord,
    LowerWord,
    Distance,
    Path,
    Descendant,
    Repeat,
    LinkWord,
    Pair,
    Crossing,
}

pub struct Parts<'a> {
    pub analyser: &'a Analyser,
    pub tokens: &'a Tokens,
    own_counts: &'a [(u32, f32)],
    words: Vec<u32>,
    /// What in the sentence speaks for or against any label.
    cues: Vec<(u64, f32)>,
}

pub trait Sink: FnMut(u64, f32) {}

impl<F: FnMut(u64, f32)> Sink for F {}

fn on<const N: usize>(sink: &mut impl Sink, kind: Kind, values: [u32; N]) {
    sink(feature(kind as u32, values), 1.0);
}

impl<'a> Parts<'a> {
    pub fn new(analyser: &'a Analyser, tokens: &'a Tokens, own_counts: &'a [(u32, f32)]) -> Self {
        let mut words: Vec<u32> =
            [&[BOUNDARY], &tokens.context[..], &[BOUNDARY]].concat().iter().map(|w| w.0).collect();
        words.dedup();
        let bigram = |pair: &[u32]| (feature(Kind::SentenceBigram as u32, [pair[0], pair[1]]), 0.3);
        let mut cues: Vec<_> = words.windows(2).map(bigram).collect();
        words.sort_unstable();
        words.dedup();
        words.pop();
        cues.extend(words.iter().map(|&word| (feature(Kind::SentenceWord as u32, [word]), 0.5)));
        Self { analyser, tokens, own_counts, words, cues }
    }

    fn count(&self, rule: u32) -> f32 {
        let own = self.own_counts.binary_search_by_key(&rule, |&(rule, _)| rule);
        self.analyser.counts[rule as usize] - own.map_or(0.0, |found| self.own_counts[found].1)
    }

    /// The part of the score that is not learned.
    pub fn prior(&self, part: Part) -> f32 {
        match part {
            Part::Rule(rule) if self.count(rule).is_infinite() => f32::NEG_INFINITY,
            Part::Rule(rule) => self.analyser.priors[rule as usize],
            _ => 0.0,
        }
    }

    fn word(&self, at: Option<usize>) -> u32 {
        at.and_then(|at| self.tokens.context.get(at)).unwrap_or(&BOUNDARY).0
    }

    pub fn features(&self, part: Part, sink: &mut impl Sink) {
        match part {
            Part::Rule(rule) => self.rule_features(rule, sink),
            Part::Label(label) => self.label_features(label.0, sink),
            Part::Context { rule, first, last } => {
                self.context_features(rule, first.into(), last.into(), sink)
            }
            Part::Link(upper, lower) => self.link_features(upper, lower, sink),
            Part::Hanging(upper, position, lower) => {
                let link = feature(Kind::LinkWord as u32, [upper.0, position, lower.0]);
                self.words.iter().for_each(|&word| sink(mix(link, word), 0.3));
            }
        }
    }

    fn rule_features(&self, number: u32, sink: &mut impl Sink) {
        let grammar = &self.analyser.grammar;
        let (rule, production) =
            (&grammar.rules[number as usize], grammar.production_of(number as usize));
        let (words, edges) = (rule.words().count() as u32, production.labels().count() as u32);
        let holes = production.children.len() as u32;
        let order = rule.pieces.iter().fold(production.lhs.0, |code, piece| match *piece {
            Piece::Word(_) => code.wrapping_mul(31),
            Piece::Child(child) => code.wrapping_mul(31).wrapping_add(u32::from(child) + 1),
        });
        let frequency = (self.count(number).max(0.0) * 6.0 + 1.0).log2().round().min(8.0) as u32;
        on(sink, Kind::Rule, [number]);
        on(sink, Kind::Production, [rule.production]);
        on(sink, Kind::Order, [order, edges]);
        on(sink, Kind::Frequency, [frequency, words.min(1)]);
        on(sink, Kind::Edges, [words, edges, holes]);
        sink(feature(Kind::Frequency as u32, [words.min(1)]), frequency as f32 / 4.0);
        for word in rule.words() {
            on(sink, Kind::Word, [word.0]);
            sink(feature(Kind::Content as u32, []), 2.0 * self.analyser.content(word));
            production.labels().for_each(|label| on(sink, Kind::WordLabel, [word.0, label.0]));
        }
        if words == 0 {
            production.labels().for_each(|label| on(sink, Kind::Unanchored, [label.0]));
        }
    }

    fn label_features(&self, label: u32, sink: &mut impl Sink) {
        on(sink, Kind::Label, [label]);
        for &(cue, value) in &self.cues {
            sink(Weights::neighbour(cue, label), value);
        }
    }

    fn context_features(&self, rule: u32, first: usize, last: usize, sink: &mut impl Sink) {
        let (start, end) = (self.tokens.arcs[first].start, self.tokens.arcs[last].end);
        let (before, after) = (self.word(start.checked_sub(1)), self.word(Some(end)));
        on(sink, Kind::RuleBefore, [rule, before]);
        on(sink, Kind::RuleAfter, [rule, after]);
        for Symbol(label) in self.analyser.grammar.production_of(rule as usize).labels() {
            on(sink, Kind::Before, [label, before]);
            on(sink, Kind::After, [label, after]);
        }
        if let Some(name) = &self.tokens.names[first] {
            on(sink, Kind::Name, [text_hash(name) as u32]);
            let is_part = |arc: &semtrans_chart::Arc| {
                arc.start <= start && end <= arc.end && arc.end - arc.start > end - start
            };
            sink(
                feature(Kind::NameLength as u32, [self.tokens.arcs.iter().any(is_part).into()]),
                3.0,
            );
        }
    }

    fn link_features(&self, upper: Port, lower: Port, sink: &mut impl Sink) {
        let code = |port: Port| port.label.0.wrapping_mul(8).wrapping_add(port.position.into());
        let (top, bottom) = (code(upper), code(lower));
        let anchors = upper.anchor.zip(lower.anchor).map(|(a, b)| (usize::from(a), usize::from(b)));
        let side = anchors
            .map_or(3 + u32::from(upper.anchor.is_some()), |(a, b)| (a.cmp(&b) as i32 + 1) as u32);
        on(sink, Kind::Link, [top, bottom]);
        on(sink, Kind::LinkSide, [top, bottom, side]);
        on(sink, Kind::UpperSide, [top, side]);
        on(sink, Kind::LowerSide, [bottom, side]);
        on(sink, Kind::UpperWord, [self.word(upper.anchor.map(Into::into)), top, bottom]);
        on(sink, Kind::LowerWord, [self.word(lower.anchor.map(Into::into)), top, side]);
        let Some((a, b)) = anchors.filter(|(a, b)| a != b) else { return };
        let between = &self.tokens.context[a.min(b) + 1..a.max(b)];
        let content: f32 = between.iter().map(|&word| self.analyser.content(word)).sum();
        on(sink, Kind::Distance, [side, between.len().min(5) as u32]);
        on(sink, Kind::Crossing, [side, content.round().min(3.0) as u32]);
        for word in between.iter().take(6) {
            sink(feature(Kind::UpperBetween as u32, [top, side, word.0]), 0.5);
            sink(feature(Kind::LowerBetween as u32, [bottom, side, word.0]), 0.5);
        }
    }

    /// What only a complete graph shows: features, and parts that other graphs may share.
    pub fn graph_features(
        &self,
        graph: &Graph<Symbol>,
        sink: &mut impl Sink,
        mut visit: impl FnMut(Part),
    ) {
        let (edges, links) = (graph.edges(), links(graph));
        let label = |edge: usize| edges[edge].label.0;
        for edge in 0..edges.len() {
            for other in (0..edge).map(label) {
                if other == label(edge) {
                    on(sink, Kind::Repeat, [other]);
                }
                sink(
                    feature(Kind::Pair as u32, [other.min(label(edge)), other.max(label(edge))]),
                    0.3,
                );
            }
            for &(position, child) in &links[edge] {
                visit(Part::Hanging(edges[edge].label, position, edges[child].label));
                for &(_, below) in &links[child] {
                    on(sink, Kind::Path, [label(edge), position, label(child), label(below)]);
                    on(sink, Kind::Descendant, [label(edge), position, label(below)]);
                }
            }
        }
    }
}
