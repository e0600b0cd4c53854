//! All that a language knows of its words: how to read a typed sentence and write one out.

use semtrans_chart::Arc;
use semtrans_graph::{Label, Symbol, SymbolTable};
use semtrans_sections::{Damage, SectionWriter, Sections};
use semtrans_text::{Segmenter, Sentence, Style, is_punctuation};

use crate::names::Names;
use crate::spelling::nearest;

/// Stands for any word that the training text lacks.
pub const UNKNOWN: Symbol = Symbol(u32::MAX - 1);
/// A word seen no more often has too few rules of its own.
const RARE: u32 = 3;

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    pub words: SymbolTable,
    pub labels: SymbolTable,
    pub names: Names,
    pub segmenter: Segmenter,
    pub style: Style,
}

/// A sentence, ready to be parsed.
#[derive(Clone, Debug, Default)]
pub struct Tokens {
    /// In lower case and without punctuation.
    pub texts: Vec<String>,
    /// The mark that ended the sentence, if any.
    pub closing: String,
    /// The positions of words that the language lacks.
    pub unknown: Vec<usize>,
    pub arcs: Vec<Arc>,
    /// For each arc of a name, the label of that name.
    pub names: Vec<Option<Label>>,
    /// For each token, its word, or the placeholder of the longest name that it is part of.
    pub context: Vec<Symbol>,
}

impl Lexicon {
    pub fn save(&self, writer: &mut SectionWriter) {
        writer.table("words", &self.words);
        writer.table("labels", &self.labels);
        writer.table("names", &self.names);
        writer.table("segmenter", &self.segmenter);
        writer.table("style", &self.style);
    }

    pub fn load(sections: &Sections) -> Result<Self, Damage> {
        let lexicon = Self {
            words: sections.table("words")?,
            labels: sections.table("labels")?,
            names: sections.table("names")?,
            segmenter: sections.table("segmenter")?,
            style: sections.table("style")?,
        };
        let fits = lexicon.names.fit(&lexicon.labels, &lexicon.words);
        Damage::unless(fits, "list of names").map(|()| lexicon)
    }

    /// In lower case, and segmented into the words of the training text.
    pub fn split(&self, text: &str) -> Sentence {
        let sentence = Sentence::new(text);
        let lower = sentence.tokens.iter().map(|token| token.to_lowercase());
        let words = lower.flat_map(|token| {
            Vec::from_iter(self.segmenter.split(&token).into_iter().map(String::from))
        });
        Sentence { tokens: words.collect(), ..sentence }
    }

    pub fn read(&self, text: &str) -> Tokens {
        let Sentence { tokens, closing, .. } = self.split(text);
        Tokens { closing, ..self.look_up(tokens.iter().map(String::as_str)) }
    }

    pub fn look_up<'a>(&self, tokens: impl IntoIterator<Item = &'a str>) -> Tokens {
        let texts: Vec<String> =
            tokens.into_iter().filter(|t| !is_punctuation(t)).map(Into::into).collect();
        let mut tokens = self.with_arcs(&texts);
        let unknown: Vec<usize> =
            (0..texts.len()).filter(|&at| tokens.context[at] == UNKNOWN).collect();
        if !unknown.is_empty() {
            let mut guessed = texts.clone();
            for &at in &unknown {
                nearest(&self.segmenter, &texts[at], 1)
                    .into_iter()
                    .for_each(|known| guessed[at] = known.into());
            }
            tokens = self.with_arcs(&guessed);
        }
        self.add_aliases(&texts, &mut tokens);
        Tokens { texts, unknown, ..tokens }
    }

    /// A rare word may also be read as a common one that it resembles, whose rules it then shares.
    fn add_aliases(&self, texts: &[String], tokens: &mut Tokens) {
        for (at, text) in texts.iter().enumerate() {
            let count = self.segmenter.count(text);
            if (1..=RARE).contains(&count)
                && self.words.get(text) == Some(tokens.context[at])
                && let Some(word) = nearest(&self.segmenter, text, 3 * count)
                    .and_then(|common| self.words.get(common))
            {
                tokens.arcs.push(Arc { start: at, end: at + 1, word });
                tokens.names.push(None);
            }
        }
    }

    fn with_arcs(&self, texts: &[String]) -> Tokens {
        let context: Vec<Symbol> =
            texts.iter().map(|text| self.words.get(text).unwrap_or(UNKNOWN)).collect();
        let mut tokens = Tokens::default();
        for (start, &word) in context.iter().enumerate().filter(|(_, word)| **word != UNKNOWN) {
            tokens.arcs.push(Arc { start, end: start + 1, word });
            tokens.names.push(None);
        }
        tokens.context = context;
        let mut mentions = self.names.mentions(texts);
        mentions.sort_by_key(|mention| (mention.tokens.len(), mention.slot));
        for mention in mentions {
            if let Some((_, word)) = self.names.slots[mention.slot].placeholders {
                tokens.arcs.push(Arc {
                    start: mention.tokens.start,
                    end: mention.tokens.end,
                    word,
                });
                tokens.names.push(Some(mention.label));
                tokens.context[mention.tokens].fill(word);
            }
        }
        tokens
    }
}

impl Tokens {
    /// The words, with each of these arcs as one placeholder.
    pub fn with_names(&self, name_arcs: &[u32]) -> Vec<Symbol> {
        let word_at = |at: usize| match name_arcs
            .iter()
            .map(|&a| self.arcs[a as usize])
            .find(|a| (a.start..a.end).contains(&at))
        {
            Some(name) => (name.start == at).then_some(name.word),
            None => {
                Some(self.arcs.iter().find(|arc| arc.start == at).map_or(UNKNOWN, |arc| arc.word))
            }
        };
        (0..self.context.len()).filter_map(word_at).collect()
    }
}
