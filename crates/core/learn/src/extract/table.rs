//! The rules of a corpus, with the examples that each came from.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use semtrans_grammar::{Fragment, Grammar, GrammarBuilder, Piece, Pieces, Production};
use semtrans_graph::{Graph, Label, Node, Nodes, Symbol};

use super::canonical::CanonicalGrammar;
use super::phrase::{Phrase, Subgraphs, members};
use super::rules::{Cut, Cutter};
use super::{Extractor, RuleShape, constituents, spans};
use crate::align::{MissingAnnotation, require_trees};
use crate::progress::checkpoint;
use crate::{Alignment, Corpus, Example, MAX_EDGES};

/// The start symbol of every extracted grammar.
pub const START: Symbol = Symbol(0);

/// Of one alignment, the shortest first. Only a long list of like items has more.
const MAX_PHRASES: usize = 1000;

/// What an entry of the glossary counts, as against an example's 1.
const LISTED_COUNT: f32 = 0.3;

/// The nonterminal of the names that `label` stands for.
fn slot_category(label: &str) -> Label {
    format!("N[{label}]").into()
}

pub fn is_slot_category(category: &str) -> bool {
    category.starts_with("N[")
}

/// A grammar that shares the corpus's words and labels. Its counts are kept by example, so that
/// any part of the corpus can be held out without extracting again.
pub struct RuleTable {
    pub grammar: Grammar,
    /// For each example, its rules, each with the share of the alignments that gave it.
    pub uses: Vec<Vec<(u32, f32)>>,
    /// For each rule, whether it was ever the smallest rule of a phrase.
    pub is_minimal: Vec<bool>,
    /// Whether the rules leave out the words that express no edge.
    pub(crate) skips_words: bool,
    /// The rules of the glossary.
    listed: Vec<usize>,
}

impl RuleTable {
    pub fn extract(
        corpus: &Corpus,
        alignments: &[Vec<Alignment>],
        extractor: Extractor,
        shape: &RuleShape,
    ) -> Result<Self, MissingAnnotation> {
        let mut builder = GrammarBuilder::default();
        (builder.words, builder.labels) = (corpus.words.clone(), corpus.labels.clone());
        builder.nonterminals.intern("S");
        let method = Method::new(extractor, corpus, shape)?;
        let mut extraction = Extraction { corpus, method, shape, builder, is_minimal: Vec::new() };
        let uses =
            corpus.examples.iter().zip(alignments).map(|(e, links)| extraction.example(e, links));
        let uses = uses.collect();
        let listed =
            corpus.glossary.iter().map(|(label, words)| extraction.list(*label, words)).collect();
        Ok(Self {
            grammar: extraction.builder.finish(),
            uses,
            is_minimal: extraction.is_minimal,
            skips_words: !shape.unaligned_words,
            listed,
        })
    }

    /// For each rule, its count in these examples.
    pub fn counts(&self, examples: &[usize]) -> Vec<f32> {
        let mut counts = vec![0.0; self.grammar.rules.len()];
        self.listed.iter().for_each(|&rule| counts[rule] = LISTED_COUNT);
        for &(rule, share) in examples.iter().flat_map(|&example| &self.uses[example]) {
            counts[rule as usize] += share;
        }
        counts
    }
}

/// An extractor, with what it has learned of the corpus.
enum Method {
    AllSpans,
    Cansem(CanonicalGrammar),
    Synsem,
}

impl Method {
    fn new(
        extractor: Extractor,
        corpus: &Corpus,
        shape: &RuleShape,
    ) -> Result<Self, MissingAnnotation> {
        Ok(match extractor {
            Extractor::AllSpans => Self::AllSpans,
            Extractor::Cansem => Self::Cansem(CanonicalGrammar::narrowest(corpus, shape.max_rank)),
            Extractor::Synsem => {
                require_trees(corpus, "the synsem extractor")?;
                Self::Synsem
            }
        })
    }
}

struct Extraction<'a> {
    corpus: &'a Corpus,
    method: Method,
    shape: &'a RuleShape,
    builder: GrammarBuilder,
    is_minimal: Vec<bool>,
}

type Phrases = IndexSet<Phrase, FxBuildHasher>;

impl Extraction<'_> {
    fn example(&mut self, example: &Example, alignments: &[Alignment]) -> Vec<(u32, f32)> {
        let sizes = [example.words.len(), example.graph.edges().len()];
        if !sizes.iter().all(|size| (1..=MAX_EDGES).contains(size)) {
            return Vec::new();
        }
        let graph = Subgraphs::new(self.corpus, example);
        let mut phrases = Phrases::default();
        let slots = self.slots(&graph, &mut phrases);
        let sentence = Phrase {
            words: 0..example.words.len(),
            edges: graph.all(),
            externals: graph.externals(graph.all()),
            category: "S".into(),
        };
        let sentence = phrases.insert_full(sentence).0 as u32;

        // For each cut, the alignments that give it, as bits, and whether it is minimal.
        let mut cuts: IndexMap<Cut, (u64, bool), FxBuildHasher> = IndexMap::default();
        for (index, links) in alignments.iter().enumerate() {
            if alignments[..index].contains(links) {
                continue;
            }
            checkpoint();
            let same = (0..).zip(alignments).filter(|(_, other)| *other == links);
            let bits = same.fold(0u64, |bits, (number, _)| bits | 1 << number);
            let mut note = |cut, is_minimal| {
                let entry: &mut (u64, bool) = cuts.entry(cut).or_default();
                *entry = (entry.0 | bits, entry.1 | is_minimal);
            };
            for mut found in self.families(&graph, links) {
                found.retain(|p| {
                    p.externals.len() == 1
                        || p.edges.count_ones() as usize <= self.shape.max_context_edges
                });
                if found.len() > MAX_PHRASES {
                    found.sort_by_key(|phrase| phrase.words.len());
                    found.truncate(MAX_PHRASES);
                }
                found.sort_by_key(|phrase| phrase.words.start);
                let available: Vec<u32> =
                    found.into_iter().map(|p| phrases.insert_full(p).0 as u32).collect();
                let cutter = Cutter {
                    shape: self.shape,
                    phrases: &phrases,
                    links,
                    available: &available,
                    slots: &slots,
                };
                available
                    .iter()
                    .chain([&sentence])
                    .for_each(|&phrase| cutter.cuts(phrase, &mut note));
            }
            for &slot in &slots {
                let words = 1 << phrases[slot as usize].words.start;
                note(Cut { phrase: slot, holes: Default::default(), words }, true);
            }
        }

        let mut uses: IndexMap<u32, u64, FxBuildHasher> = IndexMap::default();
        for (cut, (bits, is_minimal)) in cuts {
            checkpoint();
            let rule = self.add_rule(example, &phrases, &cut);
            self.note_minimal(rule, is_minimal);
            *uses.entry(rule as u32).or_default() |= bits;
        }
        let share = |bits: u64| bits.count_ones() as f32 / alignments.len() as f32;
        uses.into_iter().map(|(rule, bits)| (rule, share(bits))).collect()
    }

    fn note_minimal(&mut self, rule: usize, is_minimal: bool) {
        self.is_minimal.resize(self.is_minimal.len().max(rule + 1), false);
        self.is_minimal[rule] |= is_minimal;
    }

    fn list(&mut self, label: Symbol, words: &[Symbol]) -> usize {
        let mut terminals = Graph::with_nodes(1);
        terminals.add_edge(label, [0]);
        terminals.set_externals([0]);
        let category = if self.corpus.is_concept[label.index()] { "Xc" } else { "Xo" };
        let production = Production {
            lhs: self.builder.nonterminals.intern(category),
            children: Default::default(),
            fragment: Fragment { terminals, holes: Vec::new() },
        };
        let pieces: Pieces = words.iter().copied().map(Piece::Word).collect();
        let rule = self.builder.add(&production, &pieces);
        self.note_minimal(rule, true);
        rule
    }

    /// Lists of phrases. A rule takes its holes from the list of its own phrase.
    fn families(&self, graph: &Subgraphs, links: &Alignment) -> Vec<Vec<Phrase>> {
        let max_rank = self.shape.max_rank;
        match &self.method {
            Method::AllSpans => vec![spans::phrases(graph, links, max_rank)],
            Method::Cansem(grammar) => vec![grammar.phrases(graph, links)],
            Method::Synsem => constituents::phrases(graph, links, &self.corpus.labels, max_rank),
        }
    }

    fn slots(&self, graph: &Subgraphs, phrases: &mut Phrases) -> Vec<u32> {
        let slots = graph.example.names.iter().filter(|name| name.is_slot).map(|name| {
            let edge = &graph.example.graph.edges()[name.edge];
            Phrase {
                words: name.word..name.word + 1,
                edges: 1 << name.edge,
                externals: edge.nodes.clone(),
                category: slot_category(&self.corpus.labels[edge.label]),
            }
        });
        slots.map(|phrase| phrases.insert_full(phrase).0 as u32).collect()
    }

    fn add_rule(&mut self, example: &Example, phrases: &Phrases, cut: &Cut) -> usize {
        let whole = &phrases[cut.phrase as usize];
        let holes = || cut.holes.iter().map(|&hole| &phrases[hole as usize]);
        let mut pieces = Pieces::new();
        for word in whole.words.clone() {
            if cut.words >> word & 1 == 1 {
                pieces.push(Piece::Word(example.words[word]));
            }
            pieces
                .extend(holes().position(|h| h.words.start == word).map(|c| Piece::Child(c as u8)));
        }

        let mut terminals = Graph::default();
        let mut numbers: Vec<Option<Node>> = vec![None; example.graph.node_count()];
        let mut renumber = |nodes: &[Node], graph: &mut Graph<Symbol>| -> Nodes {
            nodes
                .iter()
                .map(|&n| *numbers[n as usize].get_or_insert_with(|| graph.add_node()))
                .collect()
        };
        let externals = renumber(&whole.externals, &mut terminals);
        terminals.set_externals(externals);
        for edge in members(holes().fold(whole.edges, |edges, hole| edges & !hole.edges)) {
            let edge = &example.graph.edges()[edge];
            let nodes = renumber(&edge.nodes, &mut terminals);
            terminals.add_edge(edge.label, nodes);
        }
        let hole_nodes = holes().map(|hole| renumber(&hole.externals, &mut terminals)).collect();
        let production = Production {
            lhs: self.builder.nonterminals.intern(&whole.category),
            children: holes()
                .map(|hole| self.builder.nonterminals.intern(&hole.category))
                .collect(),
            fragment: Fragment { terminals, holes: hole_nodes },
        };
        self.builder.add(&production, &pieces)
    }
}
