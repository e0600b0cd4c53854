//! Between tables of tokens and MRP, whose nodes are anchored in the characters of a text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bilexical::FRAME;
use super::conllu::{self, Id, Row};
use super::mrp::{Anchor, Edge, Node, Record};
use super::{BLANK, sdp};
use crate::WriteError;

/// Only in this framework is a node without an anchor an empty node.
const UD: &str = "ud";

impl sdp::Sentence {
    pub fn to_mrp(&self) -> Record {
        Record { framework: Some("sdp".to_owned()), ..self.to_conllu().to_mrp() }
    }
}

impl conllu::Sentence {
    /// The enhanced graph, or else the basic tree. Lemmas are the labels, and nodes are numbered
    /// by their place among the words and empty nodes.
    pub fn to_mrp(&self) -> Record {
        let mut record = Record::new(self.metadata("sent_id").unwrap_or_default(), 0);
        record.framework = Some(self.metadata("framework").unwrap_or(UD).to_owned());
        let rows = || self.rows.iter().filter(|row| !matches!(row.id, Id::Range(..)));
        let numbers: FxHashMap<Id, u64> = rows().map(|row| row.id).zip(0..).collect();
        let mut linked = FxHashSet::default();
        for (head, dependent, label) in self.dependencies() {
            linked.extend([head, dependent]);
            let target = numbers[&dependent];
            match numbers.get(&head) {
                Some(&source) => {
                    let label = Some(label.clone());
                    record.edges.push(Edge { source, target, label, ..Edge::default() });
                }
                None => record.tops.push(target),
            }
        }
        let (input, anchors) = self.anchor_words();
        record.input = Some(input);
        for (id, row) in (0..).zip(rows()) {
            let mut node = Node { id, ..node_of(row) };
            match row.id {
                Id::Word(word) => node.anchors.push(anchors[word as usize - 1]),
                _ => node.add_property("form", &row.form),
            }
            if linked.contains(&row.id) { &mut record.nodes } else { &mut record.singletons }
                .push(node);
        }
        record
    }

    /// The text if the words spell it (`zum` is `zu dem`), and else the words with spaces between.
    fn anchor_words(&self) -> (String, Vec<Anchor>) {
        let text = self.text();
        if let Some(anchors) = self.find_words(&text) {
            return (text, anchors);
        }
        let mut from = 0;
        let anchor = |row: &Row| {
            let to = from + row.form.chars().count();
            Anchor { from: std::mem::replace(&mut from, to + 1), to }
        };
        let forms: Vec<&str> = self.words().map(|row| row.form.as_str()).collect();
        (forms.join(" "), self.words().map(anchor).collect())
    }

    fn find_words(&self, mut rest: &str) -> Option<Vec<Anchor>> {
        let (mut anchors, mut to) = (Vec::new(), 0);
        for row in self.words() {
            let from = to + rest.chars().take_while(|c| c.is_whitespace()).count();
            rest = rest.trim_start().strip_prefix(row.form.as_str())?;
            to = from + row.form.chars().count();
            anchors.push(Anchor { from, to });
        }
        rest.is_empty().then_some(anchors)
    }
}

fn node_of(row: &Row) -> Node {
    let label = if row.lemma == BLANK { &row.form } else { &row.lemma };
    let mut node = Node { label: Some(label.clone()), ..Node::default() };
    let frame = row.misc_value(FRAME).unwrap_or(BLANK);
    let tags = [("upos", &*row.upos), ("pos", &row.xpos), ("frame", frame)];
    for (name, value) in tags.into_iter().filter(|tag| tag.1 != BLANK).chain(row.features()) {
        node.add_property(name, value);
    }
    if row.lemma == BLANK {
        node.other.insert("lemma".to_owned(), BLANK.into());
    }
    node
}

fn row_of(node: &Node, id: Id, form: &str) -> Row {
    let mut row = Row::new(id, form);
    let lemma = node.other.get("lemma").and_then(|lemma| lemma.as_str());
    row.lemma = lemma.or(node.label.as_deref()).unwrap_or(BLANK).into();
    let mut features = Vec::new();
    for (name, value) in node.pairs() {
        match name {
            "form" => row.form = value.into(),
            "lemma" => row.lemma = value.into(),
            "upos" => row.upos = value.into(),
            "pos" | "xpos" => row.xpos = value.into(),
            "frame" => row.add_misc(FRAME, &value),
            _ => features.push(format!("{name}={value}")),
        }
    }
    if !features.is_empty() {
        row.feats = features.join("|").into();
    }
    row
}

/// Builds the rows of a sentence from left to right.
struct Table {
    input: Vec<char>,
    /// How much of the input the rows cover.
    covered: usize,
    /// The order of the last row.
    last: (u32, u32),
    rows: Vec<Row>,
}

impl Table {
    fn push_word(&mut self, node: &Node, Anchor { from, to }: Anchor) {
        self.last = (self.last.0 + 1, 0);
        let form: String = self.input[from..to].iter().collect();
        let mut row = row_of(node, Id::Word(self.last.0), &form);
        if self.input.get(to).is_some_and(|next| !next.is_whitespace()) {
            row.add_misc("SpaceAfter", "No");
        }
        self.rows.push(row);
        self.covered = to;
    }

    fn push_empty(&mut self, node: &Node) {
        self.last.1 += 1;
        self.rows.push(row_of(node, Id::Empty(self.last.0, self.last.1), BLANK));
    }

    /// Makes words of the text before `end` that no node is anchored in.
    fn fill_to(&mut self, end: usize) {
        while let Some(from) = (self.covered..end).find(|&at| !self.input[at].is_whitespace()) {
            let to = (from..end).find(|&at| self.input[at].is_whitespace()).unwrap_or(end);
            self.push_word(&Node::default(), Anchor { from, to });
        }
    }
}

impl Record {
    /// Works for bi-lexical graphs, in which each node has a piece of the input to itself.
    pub fn to_conllu(&self) -> Result<conllu::Sentence, WriteError> {
        let refuse = |cause| WriteError::new("a table of tokens", cause);
        let input = self.input.as_deref().ok_or_else(|| refuse("it has no input".to_owned()))?;
        let mut nodes: Vec<&Node> = self.nodes.iter().chain(&self.singletons).collect();
        nodes.sort_by_key(|node| node.id);
        if nodes.iter().all(|node| !node.anchors.is_empty()) {
            nodes.sort_by_key(|node| node.anchors[0]);
        }
        let mut table =
            Table { input: input.chars().collect(), covered: 0, last: (0, 0), rows: Vec::new() };
        let mut places = FxHashMap::default();
        for node in nodes {
            match node.anchors[..] {
                [] if self.framework.as_deref() == Some(UD) => table.push_empty(node),
                [anchor] if anchor.from >= table.covered && anchor.to <= table.input.len() => {
                    table.fill_to(anchor.from);
                    table.push_word(node, anchor);
                }
                _ => return Err(refuse(format!("node {} has no token of its own", node.id))),
            }
            places.insert(node.id, table.rows.len() - 1);
        }
        table.fill_to(table.input.len());

        let mut rows = table.rows;
        self.tops.iter().for_each(|top| rows[places[top]].deps.push((Id::ROOT, "root".into())));
        for edge in &self.edges {
            let label = edge.label.clone().unwrap_or("dep".into());
            let head = rows[places[&edge.source]].id;
            rows[places[&edge.target]].deps.push((head, label));
        }
        rows.iter_mut().for_each(|row| row.deps.sort_by_key(|(head, _)| head.order()));
        let framework = self.framework.as_deref().filter(|&name| name != UD).unwrap_or_default();
        let metadata = [("sent_id", &*self.id), ("framework", framework), ("text", input)];
        let filled = metadata.into_iter().filter(|(_, value)| !value.is_empty());
        let comments = filled.map(|(key, value)| format!(" {key} = {value}")).collect();
        Ok(conllu::Sentence { comments, rows })
    }

    /// See [`Self::to_conllu`].
    pub fn to_sdp(&self) -> Result<sdp::Sentence, WriteError> {
        Ok(self.to_conllu()?.to_sdp())
    }
}
