//! From sentences and graphs as they were given to a corpus over symbols, with names as placeholders.

use semtrans_graph::{Symbol, Tree};
use semtrans_learn::{Corpus, Example, MAX_EDGES, NameLink};
use semtrans_text::{Sentence, Style, induce_words};

use crate::bundle::{Bundled, is_concept};
use crate::lexicon::Lexicon;
use crate::names::{Entity, Names};

/// One sentence of the training data. Annotations count its words as white space divides them.
#[derive(Clone, Debug, Default)]
pub struct Text {
    pub sentence: String,
    pub tree: Option<Tree>,
    /// Pairs of an edge of the graph and a word.
    pub links: Option<Vec<(usize, usize)>>,
}

/// The training data of one language, parallel to the graphs.
#[derive(Clone, Debug, Default)]
pub struct TrainingText {
    /// Names the language in messages.
    pub code: String,
    pub texts: Vec<Text>,
    pub entities: Vec<Entity>,
}

pub struct Prepared {
    pub lexicon: Lexicon,
    pub corpus: Corpus,
    /// For each example, its tokens with the names still in place.
    pub tokens: Vec<Vec<String>>,
}

pub fn prepare(data: &TrainingText, graphs: &[Bundled]) -> Prepared {
    let sentences: Vec<Sentence> =
        data.texts.iter().map(|text| Sentence::new(&text.sentence)).collect();
    let mut lexicon = Lexicon { style: Style::learn(&sentences), ..Lexicon::default() };
    let mut names = Names::listing(&data.entities);
    let lower =
        |sentence: &Sentence| sentence.tokens.iter().map(|token| token.to_lowercase()).collect();
    let mut tokens: Vec<Vec<String>> = sentences.iter().map(lower).collect();
    for (tokens, bundled) in tokens.iter_mut().zip(graphs) {
        // Half a pair teaches nothing, but keeps its place so that languages stay parallel.
        let is_usable =
            (1..=MAX_EDGES).contains(&bundled.graph.edges().len()) && tokens.len() <= MAX_EDGES;
        tokens.retain(|_| is_usable);
        if is_usable {
            names.isolate(tokens, &bundled.graph);
        }
    }
    induce_words(&mut tokens, |token| names.is_phrase(token));

    let mut corpus = Corpus::default();
    let pairs: Vec<_> =
        tokens.iter().zip(graphs).map(|(tokens, b)| (&tokens[..], &b.graph)).collect();
    names.learn(&pairs, &lexicon.style, &mut corpus);
    for ((text, tokens), bundled) in data.texts.iter().zip(&tokens).zip(graphs) {
        let example = if tokens.is_empty() {
            Example::default()
        } else {
            example(&mut corpus, &names, text, tokens, bundled)
        };
        corpus.examples.push(example);
    }
    for (phrase, slot, name) in names.phrases() {
        phrase.iter().for_each(|token| lexicon.segmenter.add(token));
        if slot.placeholders.is_none() {
            let words = phrase.iter().map(|token| corpus.words.intern(token)).collect();
            corpus.glossary.push((corpus.labels.intern(&slot.label(name)), words));
        }
    }
    tokens.iter().flatten().for_each(|token| lexicon.segmenter.add(token));

    corpus.find_frame();
    corpus.is_concept = vec![false; corpus.labels.len()];
    for edge in corpus.examples.iter().flat_map(|example| example.graph.edges()) {
        corpus.is_concept[edge.label.index()] |=
            is_concept(&corpus.labels[edge.label], edge.nodes.len());
    }
    (lexicon.words, lexicon.labels, lexicon.names) =
        (corpus.words.clone(), corpus.labels.clone(), names);
    Prepared { lexicon, corpus, tokens }
}

fn example(
    corpus: &mut Corpus,
    names: &Names,
    text: &Text,
    tokens: &[String],
    bundled: &Bundled,
) -> Example {
    let links = names.link(tokens, &bundled.graph);
    let mut example = Example::default();
    // For each word, the first token that it stands for.
    let mut firsts = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let link = links.iter().find(|(_, mention)| mention.tokens.contains(&at));
        let placeholders = link.and_then(|(_, mention)| names.slots[mention.slot].placeholders);
        if let Some((edge, mention)) = link {
            if placeholders.is_some() && at > mention.tokens.start {
                continue;
            }
            example.names.push(NameLink {
                word: firsts.len(),
                edge: *edge,
                is_slot: placeholders.is_some(),
            });
        }
        example
            .words
            .push(placeholders.map_or_else(|| corpus.words.intern(token), |(_, word)| word));
        firsts.push(at);
    }

    let mut edges = 0..;
    example.graph = bundled.graph.map_labels(|label| {
        let edge = edges.next();
        let link = links.iter().find(|link| Some(link.0) == edge);
        let placeholders = link.and_then(|(_, mention)| names.slots[mention.slot].placeholders);
        placeholders.map_or_else(|| corpus.labels.intern(label), |(label, _): (Symbol, _)| label)
    });
    annotate(&mut example, text, &origins(&text.sentence, tokens, &firsts), bundled);
    example
}

/// For each word, which of the sentence's white-space separated chunks it begins in.
fn origins(sentence: &str, tokens: &[String], firsts: &[usize]) -> Vec<usize> {
    let letters = |text: &str| text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).count();
    let chunks = sentence.split_whitespace().enumerate();
    let by_letter: Vec<usize> =
        chunks.flat_map(|(index, chunk)| vec![index; letters(chunk)]).collect();
    let origin = |&first: &usize| {
        let before: usize = tokens[..first].iter().map(|token| letters(token)).sum();
        by_letter.get(before).or(by_letter.last()).copied().unwrap_or(0)
    };
    firsts.iter().map(origin).collect()
}

/// Carries the tree and the alignment over to the example's own words and edges.
fn annotate(example: &mut Example, text: &Text, origins: &[usize], bundled: &Bundled) {
    let bundle_of = |edge: usize| bundled.parts.iter().position(|parts| parts.contains(&edge));
    example.given = text.links.as_ref().map(|links| {
        let edge_of = |origin: &usize| bundle_of(links.iter().find(|link| link.1 == *origin)?.0);
        origins.iter().map(|origin| edge_of(origin).map(|edge| edge as u32)).collect()
    });
    example.tree = text.tree.as_ref().and_then(|tree| regrown(tree, origins, &mut 0).pop());
}

/// The tree with each leaf as often as words begin in it, and without the branches left bare.
fn regrown(tree: &Tree, origins: &[usize], next_leaf: &mut usize) -> Vec<Tree> {
    if tree.is_leaf() {
        *next_leaf += 1;
        return vec![
            tree.clone();
            origins.iter().filter(|&&origin| origin + 1 == *next_leaf).count()
        ];
    }
    let children: Vec<Tree> =
        tree.children.iter().flat_map(|child| regrown(child, origins, next_leaf)).collect();
    Vec::from_iter((!children.is_empty()).then(|| Tree::new(tree.label.clone(), children)))
}
