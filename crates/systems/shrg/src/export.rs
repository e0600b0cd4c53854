//! The generation grammar in a form that stands on its own.

use semtrans_grammar::{Fragment, Grammar, GrammarBuilder, Piece, Pieces, Production};
use semtrans_graph::{Graph, Label, Symbol};
use semtrans_learn::extract::START;

use crate::bundle::add_unbundled;
use crate::realiser::Realiser;

pub struct Exported {
    pub grammar: Grammar,
    pub start: Symbol,
    /// For each rule, its probability given its nonterminal.
    pub weights: Vec<f64>,
}

impl Realiser<'_> {
    /// Without bundles, and with a rule for each name in place of each placeholder.
    pub fn export(&self) -> Exported {
        let learned = &self.generator.grammar;
        let mut builder = GrammarBuilder::default();
        (builder.nonterminals, builder.words) =
            (learned.nonterminals.clone(), learned.words.clone());
        let mut weights = Vec::new();
        for (number, rule) in learned.rules.iter().enumerate() {
            let production = learned.production_of(number);
            let [wording, subgraph, ..] = self.generator.rule_values[number];
            let mut variants: Vec<(Option<Label>, Pieces)> = Vec::new();
            let only_label = production.labels().next().filter(|_| production.children.is_empty());
            if self.lexicon.names.slots.iter().any(|slot| slot.stands_for(only_label)) {
                for (phrase, slot, name) in
                    self.lexicon.names.phrases().filter(|p| p.1.stands_for(only_label))
                {
                    let pieces = phrase.iter().map(|word| Piece::Word(builder.words.intern(word)));
                    variants.push((Some(slot.label(name)), pieces.collect()));
                }
            } else {
                variants.push((None, rule.pieces.clone()));
            }
            for (name, pieces) in &variants {
                let bundled = &production.fragment.terminals;
                let mut plain = Graph::with_nodes(bundled.node_count());
                plain.set_externals(bundled.externals().iter().copied());
                for edge in bundled.edges() {
                    add_unbundled(
                        &mut plain,
                        name.as_ref().unwrap_or(&learned.labels[edge.label]),
                        &edge.nodes,
                    );
                }
                let terminals = plain.map_labels(|label| builder.labels.intern(label));
                let fragment = Fragment { terminals, holes: production.fragment.holes.clone() };
                let added = builder.add(&Production { fragment, ..production.clone() }, pieces);
                weights.resize(weights.len().max(added + 1), 0.0);
                weights[added] += f64::from(wording + subgraph).exp() / variants.len() as f64;
            }
        }
        Exported { grammar: builder.finish(), start: START, weights }
    }
}
