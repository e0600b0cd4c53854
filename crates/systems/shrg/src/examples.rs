//! The examples that a language learned from.

use semtrans_graph::{Graph, Label, MAX_DEPTH, Symbol, Tree};
use semtrans_sections::{Damage, SectionWriter};

use crate::{Language, Text, TrainingText};

/// A sentence, its tree and its links. The tree is flat, so that reading it needs no deep recursion.
type SavedText = (String, Vec<(Label, usize)>, Option<Vec<(usize, usize)>>);

/// Each label with its number of children, parents first.
fn flattened(tree: &Tree) -> Vec<(Label, usize)> {
    tree.subtrees().map(|each| (each.label.clone(), each.children.len())).collect()
}

fn rebuilt(nodes: &mut impl Iterator<Item = (Label, usize)>, depth: usize) -> Option<Tree> {
    let (label, count) = nodes.next().filter(|_| depth <= MAX_DEPTH)?;
    let children = (0..count).map(|_| rebuilt(nodes, depth + 1));
    Some(Tree::new(label, children.collect::<Option<_>>()?))
}

impl TrainingText {
    pub(crate) fn save(&self, graphs: &[Graph], writer: &mut SectionWriter) {
        writer.table("given.graphs", &graphs);
        let saved = |Text { sentence, tree, links }: &Text| -> SavedText {
            let sentence = Vec::from_iter(sentence.split_whitespace()).join(" ");
            (sentence, tree.as_ref().map(flattened).unwrap_or_default(), links.clone())
        };
        writer.table("given.texts", &Vec::from_iter(self.texts.iter().map(saved)));
        writer.table("given.entities", &self.entities);
    }
}

impl Language {
    /// The graphs and the text as training was given them, which format 1 did not keep.
    pub fn training_data(&self, code: &str) -> Result<Option<(Vec<Graph>, TrainingText)>, Damage> {
        let graphs: Option<Vec<Graph>> = self.sections.optional_table("given.graphs")?;
        let Some(graphs) = graphs else { return Ok(None) };
        let text = |(sentence, nodes, links): SavedText| Text {
            sentence,
            tree: rebuilt(&mut nodes.into_iter(), 0),
            links,
        };
        let texts: Vec<SavedText> = self.sections.table("given.texts")?;
        let texts: Vec<Text> = texts.into_iter().map(text).collect();
        let is_sound = graphs.len() == texts.len() && graphs.iter().all(Graph::is_well_formed);
        Damage::unless(is_sound, "list of examples")?;
        let entities = self.sections.table("given.entities")?;
        Ok(Some((graphs, TrainingText { code: code.to_owned(), texts, entities })))
    }

    /// Up to `count` training sentences, evenly spaced, with a listed name for each placeholder.
    pub fn examples(&self, count: usize) -> Vec<String> {
        let sentences: Vec<_> = self.memory.sentences.iter().filter(|s| !s.is_empty()).collect();
        let spaced = sentences.iter().step_by((sentences.len() / count.max(1)).max(1));
        let write = |words: &&Vec<Symbol>| {
            let tokens = words.iter().flat_map(|&word| self.spell(word).split_whitespace());
            self.lexicon.style.write(&tokens.map(String::from).collect::<Vec<_>>(), "?")
        };
        spaced.take(count).map(write).collect()
    }

    fn spell(&self, word: Symbol) -> &str {
        let text = &self.lexicon.words[word];
        let placeholder = |kind: &str| format!("<{}>", kind.replace(char::is_whitespace, "_"));
        let name = self.lexicon.names.entities().iter().find(|e| placeholder(&e.kind) == *text);
        name.map_or(text, |entity| &entity.phrase)
    }
}
