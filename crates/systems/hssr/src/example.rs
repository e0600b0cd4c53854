//! What training takes: a graph, its sentence, and where in the sentence each node stands.

use std::ops::Range;

use semtrans_formats::bank::{conllu, mrp, sdp};
use semtrans_formats::delphin::{Item, visible_characters};
use semtrans_graph::Graph;
use serde::{Deserialize, Serialize};

use crate::input::Scheme;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Example {
    pub(crate) scheme: Scheme,
    pub(crate) graph: Graph,
    pub(crate) text: String,
    /// For each node, its characters. The range is empty if they are not known.
    pub(crate) spans: Vec<Range<usize>>,
}

impl Example {
    /// `None` if the profile marks the sentence as ungrammatical.
    pub fn from_item(item: &Item) -> Option<Self> {
        let dmrs = item.is_grammatical.then(|| item.mrs.to_dmrs())?;
        let (mut text, mut places) = (String::new(), vec![0]);
        let mut shown = 0;
        for (character, is_visible) in item.input.chars().zip(visible_characters(&item.input)) {
            text.extend(is_visible.then_some(character));
            shown += usize::from(is_visible);
            places.push(shown);
        }
        let place = |at: usize| places.get(at).copied().unwrap_or(shown);
        let spans = dmrs.nodes.iter().map(|node| node.anchor.span().unwrap_or_default());
        let spans = spans.map(|span| place(span.start)..place(span.end)).collect();
        Some(Self { scheme: Scheme::Dmrs, graph: dmrs.to_graph(), text, spans })
    }

    pub fn from_conllu(sentence: &conllu::Sentence) -> Self {
        Self::from_record(sentence.to_mrp())
    }

    pub fn from_sdp(sentence: &sdp::Sentence) -> Self {
        let mut sentence = sentence.to_conllu();
        // The format does not record spaces, so those around punctuation are guessed.
        for at in 1..sentence.rows.len() {
            let (before, after) = (&sentence.rows[at - 1].form, &sentence.rows[at].form);
            let closes = after.chars().all(|c| ".,;:!?)]}%”’".contains(c));
            let is_clitic = after.starts_with(['\'', '’']) && after.len() > 1
                || matches!(&**after, "n't" | "n’t");
            if closes
                || is_clitic
                || after == "-"
                || matches!(&**before, "(" | "[" | "{" | "“" | "$" | "-")
            {
                sentence.rows[at - 1].add_misc("SpaceAfter", "No");
            }
        }
        Self::from_conllu(&sentence)
    }

    fn from_record(record: mrp::Record) -> Self {
        let span =
            |node: &mrp::Node| node.anchors.first().map_or(0..0, |anchor| anchor.from..anchor.to);
        Self {
            scheme: Scheme::Dependencies,
            graph: record.to_graph(),
            spans: record.nodes.iter().map(span).collect(),
            text: record.input.unwrap_or_default(),
        }
    }
}
