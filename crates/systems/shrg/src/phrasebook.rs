//! The n-grams of the training sentences, and how much each is expected in an output.

use rustc_hash::FxHashMap;
use semtrans_graph::Symbol;
use semtrans_metrics::bleu::ORDER;

use crate::features::BOUNDARY;

/// The number of an n-gram. The empty one is 0.
pub type Gram = u32;

/// An automaton over n-grams of up to four words, as in Aho and Corasick (1975).
pub struct Phrasebook {
    longer: FxHashMap<(Gram, Symbol), Gram>,
    /// For each n-gram, its length and itself without the first word.
    grams: Vec<(u8, Gram)>,
    /// For each example, its distinct n-grams, and its length.
    examples: Vec<(Vec<Gram>, usize)>,
}

/// A prediction of the right output.
pub struct Expectation {
    /// For each n-gram, the chance that it occurs.
    pub chances: Vec<f32>,
    pub length: f64,
}

impl Phrasebook {
    pub fn new(sentences: &[Vec<Symbol>]) -> Self {
        let mut book =
            Self { longer: FxHashMap::default(), grams: vec![(0, 0)], examples: Vec::new() };
        for words in sentences {
            let mut own = Vec::new();
            // The n-grams that end at the last word, by length.
            let mut ending = [Some(0), None, None, None, None];
            for &word in [&BOUNDARY]
                .into_iter()
                .chain(words)
                .chain([&BOUNDARY])
                .filter(|_| !words.is_empty())
            {
                let (before, mut shorter) = (ending, 0);
                for (length, context) in (1..=ORDER).zip(before.into_iter().flatten()) {
                    shorter = *book.longer.entry((context, word)).or_insert_with(|| {
                        book.grams.push((length as u8, shorter));
                        book.grams.len() as Gram - 1
                    });
                    ending[length] = Some(shorter);
                    own.push(shorter);
                }
            }
            own.sort_unstable();
            own.dedup();
            book.examples.push((own, words.len()));
        }
        book
    }

    pub fn len(&self) -> usize {
        self.grams.len()
    }

    #[inline]
    pub fn length(&self, gram: Gram) -> usize {
        self.grams[gram as usize].0.into()
    }

    /// Each n-gram with its longest ending, which comes before it.
    pub fn with_endings(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.grams.iter().map(|&(_, ending)| ending as usize).enumerate().skip(1)
    }

    /// The longest n-gram that ends in `word` after `context`.
    #[inline]
    pub fn next(&self, mut context: Gram, word: Symbol) -> Gram {
        loop {
            match self.longer.get(&(context, word)) {
                Some(&gram) => return gram,
                None if context == 0 => return 0,
                None => context = self.grams[context as usize].1,
            }
        }
    }

    /// As much of `gram` as a following word can extend.
    #[inline]
    pub fn context(&self, gram: Gram) -> Gram {
        let (length, shorter) = self.grams[gram as usize];
        if usize::from(length) == ORDER { shorter } else { gram }
    }

    /// `gram` and each of its endings, with their lengths.
    #[inline]
    fn endings(&self, gram: Gram) -> impl Iterator<Item = (usize, usize)> {
        let chain = std::iter::successors(Some(gram), |&gram| Some(self.grams[gram as usize].1));
        chain
            .take_while(|&gram| gram != 0)
            .map(|gram| (gram as usize, self.grams[gram as usize].0.into()))
    }

    /// The distinct n-grams of a sentence that the book has, with their lengths.
    pub fn grams_of(&self, words: &[Symbol]) -> Vec<(usize, usize)> {
        let mut context = self.next(0, BOUNDARY);
        let mut grams = Vec::with_capacity(ORDER * (words.len() + 1));
        for &word in words.iter().chain([&BOUNDARY]) {
            let gram = self.next(context, word);
            grams.extend(self.endings(gram));
            context = self.context(gram);
        }
        grams.sort_unstable();
        grams.dedup();
        grams
    }

    /// What a weighted sum of examples predicts.
    pub fn expect(&self, weights: &[(usize, f32)]) -> Expectation {
        let mut expectation = Expectation { chances: vec![0.0; self.grams.len()], length: 0.0 };
        for ((grams, length), weight) in
            weights.iter().filter_map(|&(e, w)| Some((self.examples.get(e)?, w)))
        {
            grams.iter().for_each(|&gram| expectation.chances[gram as usize] += weight);
            expectation.length += *length as f64 * f64::from(weight);
        }
        expectation.chances.iter_mut().for_each(|chance| *chance = chance.clamp(0.0, 1.0));
        expectation
    }
}
