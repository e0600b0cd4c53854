//! An analyser as named sections, and what the search takes for granted of its grammar.

use semtrans_chart::StringParser;
use semtrans_grammar::{Grammar, Piece, Template};
use semtrans_learn::Weights;
use semtrans_learn::extract::START;
use semtrans_sections::{Damage, SectionWriter, Sections};
use serde::{Deserialize, Serialize};

use super::rerank::{NAMES, Reranker};
use super::{Analyser, Index};
use crate::check::are_bounded;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    beam: usize,
    rerank: bool,
}

impl Analyser {
    pub fn save(&self, writer: &mut SectionWriter) {
        let settings = Settings { beam: self.beam, rerank: self.reranker.reorders };
        writer.settings("analysis.settings", &settings);
        self.reranker.weights.save("analysis.weights", writer);
        writer.table("analysis.grammar", &self.grammar);
        writer.table("analysis.counts", &self.counts);
        writer.table("analysis.priors", &self.priors);
        writer.table("analysis.content", &self.content);
        writer.table("analysis.hashed_weights", &self.weights);
        self.index.parser.save("analysis.parser", writer);
    }

    pub fn load(sections: &Sections) -> Result<Self, Damage> {
        let Settings { beam, rerank } = sections.settings("analysis.settings")?;
        let grammar: Grammar = sections.table("analysis.grammar")?;
        Damage::unless(is_searchable(&grammar), "grammar of analysis")?;
        let parser = StringParser::load("analysis.parser", sections, &grammar)?;
        let reranking = Weights::load(&NAMES, "analysis.weights", sections)?;
        let analyser = Self {
            index: Index::new(&grammar, parser),
            grammar,
            counts: sections.table("analysis.counts")?,
            priors: sections.table("analysis.priors")?,
            content: sections.table("analysis.content")?,
            weights: sections.table("analysis.hashed_weights")?,
            beam,
            reranker: Reranker { weights: reranking, reorders: rerank },
        };
        let Self { grammar, counts, priors, content, weights, .. } = &analyser;
        let is_sound = [counts.len(), priors.len()] == [grammar.rules.len(); 2]
            && [counts, priors, content, &weights.0].iter().all(|all| are_bounded(all))
            && (1..=1000).contains(&beam);
        Damage::unless(is_sound, "model of analysis").map(|()| analyser)
    }
}

fn is_searchable(grammar: &Grammar) -> bool {
    grammar.is_well_formed()
        && grammar.productions.iter().all(|production| Template::can_hold(&production.fragment))
        && grammar.rules.iter().all(|rule| !rule.pieces.is_empty())
        && has_one_rank_for_each_category(grammar)
        && !has_cycle(grammar)
}

fn has_one_rank_for_each_category(grammar: &Grammar) -> bool {
    let mut ranks = vec![None; grammar.nonterminals.len().max(START.index() + 1)];
    ranks[START.index()] = Some(1);
    grammar.productions.iter().all(|production| {
        let holes =
            production.children.iter().zip(production.fragment.holes.iter().map(|h| h.len()));
        let mut uses = holes.chain([(&production.lhs, production.fragment.rank())]);
        uses.all(|(category, rank)| *ranks[category.index()].get_or_insert(rank) == rank)
    })
}

/// Whether a category can derive itself without reading a word.
fn has_cycle(grammar: &Grammar) -> bool {
    let chains =
        (0..grammar.rules.len()).filter(|&r| grammar.rules[r].pieces[..] == [Piece::Child(0)]);
    let mut links: Vec<_> = chains.map(|rule| grammar.production_of(rule)).collect();
    while !links.is_empty() {
        let mut is_parent = vec![false; grammar.nonterminals.len()];
        links.iter().for_each(|link| is_parent[link.lhs.index()] = true);
        let before = links.len();
        links.retain(|link| is_parent[link.children[0].index()]);
        if links.len() == before {
            return true;
        }
    }
    false
}
