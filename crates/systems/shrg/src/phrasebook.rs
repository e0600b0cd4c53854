//! The n-grams of the training sentences, and how much each is expected in an output.

use semtrans_graph::Symbol;
use semtrans_metrics::bleu::ORDER;
use semtrans_sections::{Damage, Lists, Numbering, SectionWriter, Sections};

use crate::features::BOUNDARY;

/// The number of an n-gram. The empty one is 0.
pub type Gram = u32;

/// An automaton over n-grams of up to four words, as in Aho and Corasick (1975).
pub struct Phrasebook {
    /// An n-gram is one more than the number of its [`key`].
    longer: Numbering<2>,
    /// For each n-gram, its length and itself without the first word.
    grams: Vec<(u8, Gram)>,
    /// For each example, its distinct n-grams.
    examples: Lists,
    /// For each example, its number of words.
    lengths: Vec<u32>,
}

/// A prediction of the right output.
pub struct Expectation {
    /// For each n-gram, the chance that it occurs.
    pub chances: Vec<f32>,
    pub length: f64,
}

/// The boundary wraps round to 0, so that keys are small numbers.
#[inline]
fn key(context: Gram, word: Symbol) -> [u32; 2] {
    [context, word.0.wrapping_add(1)]
}

fn lengths(sentences: &[Vec<Symbol>]) -> Vec<u32> {
    sentences.iter().map(|words| words.len() as u32).collect()
}

impl Phrasebook {
    pub fn new(sentences: &[Vec<Symbol>]) -> Self {
        let (longer, examples, mut own): (_, _, Vec<Gram>) = Default::default();
        let mut book = Self { longer, grams: vec![(0, 0)], examples, lengths: lengths(sentences) };
        for words in sentences {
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
                    let gram = book.longer.intern(key(context, word)) + 1;
                    if gram as usize == book.grams.len() {
                        book.grams.push((length as u8, shorter));
                    }
                    shorter = gram;
                    ending[length] = Some(shorter);
                    own.push(shorter);
                }
            }
            own.sort_unstable();
            own.dedup();
            book.examples.push(own.drain(..));
        }
        book
    }

    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        self.longer.save(name, writer);
        let endings: Vec<Gram> = self.grams[1..].iter().map(|&(_, ending)| ending).collect();
        writer.array(&format!("{name}.endings"), &endings);
        self.examples.save(&format!("{name}.examples"), writer);
    }

    /// What was saved of the book of these sentences, if anything.
    pub fn load(
        name: &str,
        sections: &Sections,
        sentences: &[Vec<Symbol>],
    ) -> Result<Option<Self>, Damage> {
        if !sections.has(name) {
            return Ok(None);
        }
        let longer = Numbering::load(name, sections)?;
        let endings: Vec<Gram> = sections.array(&format!("{name}.endings"))?;
        let examples = Lists::load(&format!("{name}.examples"), sections)?;
        let mut grams = Vec::with_capacity(endings.len() + 1);
        grams.push((0u8, 0));
        // Both parts of an n-gram come before it, and are one word shorter.
        let add = |(&[context, _], &ending): (&[u32; 2], &Gram)| {
            let length = |gram: Gram| grams.get(gram as usize).map(|&(length, _)| length);
            let shared =
                length(context).filter(|&n| length(ending) == Some(n) && usize::from(n) < ORDER);
            shared.map(|length| grams.push((length + 1, ending))).is_some()
        };
        let is_sound = longer.keys().len() == endings.len()
            && longer.keys().iter().zip(&endings).all(add)
            && examples.len() == sentences.len()
            && examples.are_all_below(grams.len());
        Damage::unless(is_sound, name)?;
        Ok(Some(Self { longer, grams, examples, lengths: lengths(sentences) }))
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
            match self.longer.get(key(context, word)) {
                Some(number) => return number + 1,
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
        for &(example, weight) in weights.iter().filter(|(e, _)| *e < self.examples.len()) {
            let grams = &self.examples[example];
            grams.iter().for_each(|&gram| expectation.chances[gram as usize] += weight);
            expectation.length += f64::from(self.lengths[example]) * f64::from(weight);
        }
        expectation.chances.iter_mut().for_each(|chance| *chance = chance.clamp(0.0, 1.0));
        expectation
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_saved_book_answers_alike_and_a_damaged_one_does_no_harm() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut sentence = |_| (0..random.usize(..7)).map(|_| Symbol(random.u32(..4))).collect();
        let sentences: Vec<Vec<Symbol>> = (0..20).map(&mut sentence).collect();
        let known = &sentences[..12];
        let answers = |book: &Phrasebook| {
            let Expectation { chances, length } = book.expect(&[(1, 0.5), (11, 0.7), (12, 1.0)]);
            (
                Vec::from_iter(sentences.iter().flat_map(|words| book.grams_of(words))),
                chances,
                length,
            )
        };
        let (built, mut writer) = (Phrasebook::new(known), SectionWriter::default());
        built.save("book", &mut writer);
        let file = writer.finish();
        let load = |name, file, known| Phrasebook::load(name, &Sections::new(file)?, known);
        assert_eq!(answers(&load("book", file.clone(), known).unwrap().unwrap()), answers(&built));
        assert!(load("book", file.clone(), &sentences).is_err());
        assert!(load("absent", file.clone(), known).unwrap().is_none());

        let mut used = 0;
        for _ in 0..5000 {
            let mut damaged = file.clone();
            damaged[random.usize(..file.len())] = random.u8(..) >> random.u8(..4);
            if let Ok(Some(book)) = load("book", damaged, known) {
                assert!(answers(&book).0.iter().all(|(_, length)| (1..=ORDER).contains(length)));
                assert!(book.with_endings().all(|(gram, ending)| ending < gram));
                used += 1;
            }
        }
        assert!((500..4500).contains(&used), "{used}");
    }
}
