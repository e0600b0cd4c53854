//! Between SDP and CoNLL-U.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::conllu::{self, Id, Row};
use super::{BLANK, sdp};

/// The key in MISC that holds the SENSE column of SDP.
pub(super) const FRAME: &str = "Frame";

impl sdp::Sentence {
    /// The graph goes to DEPS, tops as `0:root`. A label `a|b` becomes two edges.
    pub fn to_conllu(&self) -> conllu::Sentence {
        let mut rows = Vec::new();
        for (number, token) in (1..).zip(&self.tokens) {
            let mut row = Row::new(Id::Word(number), &token.form);
            (row.lemma, row.xpos) = (token.lemma.clone(), token.pos.clone());
            row.deps.extend(token.top.then(|| (Id::ROOT, "root".into())));
            if token.sense != BLANK {
                row.add_misc(FRAME, &token.sense);
            }
            rows.push(row);
        }
        for edge in &self.edges {
            let head = Id::Word(edge.source as u32 + 1);
            rows[edge.target].deps.extend(edge.label.split('|').map(|label| (head, label.into())));
        }
        rows.iter_mut().for_each(|row| row.deps.sort_by_key(|(head, _)| head.order()));
        let mut comments = self.comments.clone();
        if let Some(id) = comments.last_mut() {
            *id = format!(" sent_id = {}", id.trim());
        }
        conllu::Sentence { comments, rows }
    }
}

impl conllu::Sentence {
    /// The words, with the enhanced graph or else the basic tree.
    ///
    /// A path through empty nodes becomes one edge whose labels are joined by `>`, and edges
    /// between one pair of words become one whose labels are joined by `|`.
    pub fn to_sdp(&self) -> sdp::Sentence {
        let token = |row: &Row| {
            let pos = if row.xpos == BLANK { &row.upos } else { &row.xpos };
            let sense = row.misc_value(FRAME).unwrap_or(BLANK).into();
            sdp::Token { sense, ..sdp::Token::new(&row.form, &row.lemma, pos) }
        };
        let mut tokens: Vec<_> = self.words().map(token).collect();
        let mut edges = Vec::new();
        for ((target, head), mut labels) in self.paths_between_words() {
            let Some(source) = head.checked_sub(1) else {
                tokens[target - 1].top = true;
                continue;
            };
            labels.sort();
            labels.dedup();
            tokens[source].pred = true;
            edges.push(sdp::Edge { source, target: target - 1, label: labels.join("|").into() });
        }
        let comments = self.metadata("sent_id").map(str::to_owned).into_iter().collect();
        sdp::Sentence { version: sdp::Version::Sdp2015, comments, tokens, edges }
    }

    /// The labels of the paths to each word from each word or the root, by (dependent, head).
    fn paths_between_words(&self) -> BTreeMap<(usize, usize), Vec<String>> {
        let mut heads: FxHashMap<Id, Vec<(Id, &SmolStr)>> = FxHashMap::default();
        for (head, dependent, label) in self.dependencies() {
            heads.entry(dependent).or_default().push((head, label));
        }
        let mut paths: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for (target, word) in (1..).zip(self.words()) {
            let heads_of = |id| heads.get(&id).into_iter().flatten();
            let mut pending: Vec<_> =
                heads_of(word.id).map(|(id, l)| (*id, l.to_string())).collect();
            // Passing each empty node once keeps cycles among them finite.
            let mut passed = FxHashSet::default();
            while let Some((id, path)) = pending.pop() {
                match id {
                    Id::Word(head) if head as usize == target && path.contains('>') => {}
                    Id::Word(head) => paths.entry((target, head as usize)).or_default().push(path),
                    _ if passed.insert(id) => {
                        pending.extend(heads_of(id).map(|(id, l)| (*id, format!("{l}>{path}"))));
                    }
                    _ => {}
                }
            }
        }
        paths
    }
}
