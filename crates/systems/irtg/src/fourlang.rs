//! From Universal Dependencies to 4lang: table 1 of Ács, Holló-Szabó and Recski (2019).
//!
//! The table leaves out many relations. Of those, the ones that attach function words are dropped
//! with their dependents, a conjunction is treated like a case marker, and the rest give a 0-edge.

use semtrans_formats::bank::BLANK;
use semtrans_formats::bank::conllu::{Row, Sentence};
use semtrans_graph::{Graph, Node};

/// What a dependency from w1 to w2 becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Link {
    Dropped,
    /// An edge from w1 to w2, and perhaps one back.
    Edges(&'static str, Option<&'static str>),
    /// A concept of its own, whose first argument is w1, or w2 if it is `reversed`.
    Binary {
        concept: &'static str,
        reversed: bool,
    },
    /// The marker of w2 has w1 as its first argument, and w2 as its second.
    Marked,
    /// w2 is the marker that joins w1 to its own head.
    Marker,
}

/// A word of a basic dependency tree.
pub(crate) struct Word<'a> {
    pub row: &'a Row,
    /// A position in the sentence, from 0.
    pub head: Option<usize>,
    pub link: Link,
}

impl Word<'_> {
    pub fn concept(&self) -> &str {
        if self.row.lemma == BLANK { &self.row.form } else { &self.row.lemma }
    }
}

fn base(row: &Row) -> &str {
    row.deprel.split(':').next().unwrap_or_default()
}

fn plain_link(row: &Row) -> Link {
    let is_temporal = row.misc_value("TemporalNPAdjunct") == Some("Yes");
    match (base(row), row.deprel.split(':').nth(1)) {
        ("nmod" | "obl", subtype) if is_temporal || subtype == Some("tmod") => {
            Link::Binary { concept: "AT", reversed: false }
        }
        ("nmod", Some("poss")) => Link::Binary { concept: "HAS", reversed: true },
        ("appos" | "dislocated", _) => Link::Edges("0", Some("0")),
        ("csubj" | "nsubj", _) => Link::Edges("1", Some("0")),
        ("ccomp" | "obj" | "xcomp", _) => Link::Edges("2", None),
        ("aux" | "case" | "cc" | "clf" | "cop" | "det" | "discourse" | "expl", _)
        | ("fixed" | "goeswith" | "mark" | "punct" | "reparandum", _) => Link::Dropped,
        _ => Link::Edges("0", None),
    }
}

/// The words of a sentence with their links. Of several markers on one word, the first counts.
pub(crate) fn words(sentence: &Sentence) -> Vec<Word<'_>> {
    let count = sentence.words().count();
    let head = |row: &Row| (row.head? as usize).checked_sub(1).filter(|&head| head < count);
    let mut words: Vec<Word> =
        sentence.words().map(|row| Word { row, head: head(row), link: plain_link(row) }).collect();
    for position in 0..count {
        let Word { row, head: Some(head), .. } = words[position] else { continue };
        let marked = &words[head];
        let fits = matches!(
            (base(row), base(marked.row)),
            ("case", "nmod" | "nsubj" | "obl") | ("cc", "conj")
        );
        if fits && marked.head.is_some() && matches!(marked.link, Link::Edges(..)) {
            (words[head].link, words[position].link) = (Link::Marked, Link::Marker);
        }
    }
    words
}

/// The 4lang graph of a sentence's basic tree. Concepts are lemmas, and the top is the root word.
pub fn from_sentence(sentence: &Sentence) -> Graph {
    let words = words(sentence);
    let roots: Vec<usize> = (0..words.len()).filter(|&word| words[word].head.is_none()).collect();
    below(&words, &roots, |_| true)
}

/// The graph of `roots` and of their dependents that are `inside`.
pub(crate) fn below(words: &[Word], roots: &[usize], inside: impl Fn(usize) -> bool) -> Graph {
    let mut dependents = vec![Vec::new(); words.len()];
    for (position, word) in words.iter().enumerate().filter(|&(position, _)| inside(position)) {
        word.head.into_iter().for_each(|head| dependents[head].push(position));
    }
    let mut graph = Graph::default();
    let concept = |graph: &mut Graph, label: &str| {
        let node = graph.add_node();
        graph.add_edge(label, [node]);
        node
    };
    let mut pending: Vec<(usize, Node)> =
        roots.iter().map(|&root| (root, concept(&mut graph, words[root].concept()))).collect();
    graph.set_externals(pending.first().map(|&(_, node)| node));
    while let Some((head, first)) = pending.pop() {
        for &word in &dependents[head] {
            if matches!(words[word].link, Link::Dropped | Link::Marker) {
                continue;
            }
            let second = concept(&mut graph, words[word].concept());
            pending.push((word, second));
            let marker = dependents[word].iter().find(|&&other| words[other].link == Link::Marker);
            let (binary, arguments) = match (words[word].link, marker) {
                (Link::Binary { concept: label, reversed }, _) => (
                    concept(&mut graph, label),
                    if reversed { [second, first] } else { [first, second] },
                ),
                (Link::Marked, Some(&marker)) => {
                    let node = concept(&mut graph, words[marker].concept());
                    pending.push((marker, node));
                    (node, [first, second])
                }
                (link, _) => {
                    let (forth, back) =
                        if let Link::Edges(f, b) = link { (f, b) } else { ("0", None) };
                    graph.add_edge(forth, [first, second]);
                    back.into_iter().for_each(|back| _ = graph.add_edge(back, [second, first]));
                    continue;
                }
            };
            graph.add_edge("1", [binary, arguments[0]]);
            graph.add_edge("2", [binary, arguments[1]]);
        }
    }
    graph
}
