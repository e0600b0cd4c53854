//! Sentences that show what a language can read.

use semtrans_graph::Symbol;

use crate::Language;

impl Language {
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
