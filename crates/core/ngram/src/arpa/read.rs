use semtrans_text::{InputError, Lines};
use tracing::warn;

use crate::index::Index;
use crate::ngrams::{MAX_LOGARITHM, Ngram};
use crate::vocabulary::Vocabulary;
use crate::{MAX_ORDER, NgramModel, Ngrams, WordId};

/// What ARPA files have for a probability of zero.
const LOG_ZERO: f32 = -99.0;
/// As in KenLM, for a model without `<unk>`.
const LOG_UNKNOWN: f32 = -100.0;

impl NgramModel {
    pub fn read_arpa(mut lines: Lines) -> Result<Self, InputError> {
        let name = lines.name().to_owned();
        let mut reader = Reader::new();
        while reader.part != Part::End {
            let Some(line) = lines.next().transpose()? else {
                return Err(InputError::new(name, reader.unfinished()));
            };
            let read = reader.read(line.text.trim_ascii());
            read.map_err(|cause| InputError::on_line(&name, line.number, cause))?;
        }
        reader.finish(&name).map(Self::from).map_err(|cause| InputError::new(&name, cause))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Preamble,
    Header,
    /// The n-grams of this length.
    Section(usize),
    End,
}

struct Reader {
    part: Part,
    /// For each order, how many n-grams the header announces, and how many have come.
    tallies: Vec<(usize, usize)>,
    vocabulary: Vocabulary,
    levels: Vec<Vec<Ngram>>,
    indexes: Vec<Index>,
    /// The words of the last n-gram, each with its prefix's place. Neighbours share prefixes.
    path: Vec<(WordId, u32)>,
    /// What was wrong but could be mended.
    repairs: Vec<&'static str>,
}

impl Reader {
    fn new() -> Self {
        Self {
            part: Part::Preamble,
            tallies: Vec::new(),
            vocabulary: Vocabulary::new(),
            levels: vec![(0..3).map(|marker| Ngram::unlisted(0, WordId(marker))).collect()],
            indexes: Vec::new(),
            path: Vec::new(),
            repairs: Vec::new(),
        }
    }

    fn read(&mut self, line: &str) -> Result<(), String> {
        match self.part {
            Part::Preamble if line.eq_ignore_ascii_case("\\data\\") => self.part = Part::Header,
            Part::Preamble | Part::End => {}
            _ if line.is_empty() => {}
            _ if line.starts_with('\\') => self.read_heading(line)?,
            Part::Header => self.read_tally(line)?,
            Part::Section(length) => self.read_ngram(length, line)?,
        }
        Ok(())
    }

    fn read_tally(&mut self, line: &str) -> Result<(), String> {
        let order = self.tallies.len() + 1;
        if order > MAX_ORDER {
            return Err(format!("the order is above the limit of {MAX_ORDER}"));
        }
        let count = squeeze(line).strip_prefix(&format!("ngram{order}=")).map(str::parse);
        let count = count.and_then(Result::ok).ok_or(format!("expected 'ngram {order}=COUNT'"))?;
        self.tallies.push((count, 0));
        self.levels.resize(order, Vec::new());
        self.indexes.push(Index::default());
        Ok(())
    }

    /// Sections come in order; an empty one may be left out.
    fn read_heading(&mut self, line: &str) -> Result<(), String> {
        let done = if let Part::Section(length) = self.part { length } else { 0 };
        let (heading, order) = (squeeze(line), self.tallies.len());
        let next = (done + 1..=order).find(|length| heading == format!("\\{length}-grams:"));
        self.part = match next {
            Some(length) => Part::Section(length),
            None if order == 0 => return Err("expected 'ngram 1=COUNT'".into()),
            None if heading == "\\end\\" => Part::End,
            None if done == order => return Err("expected '\\end\\'".into()),
            None => return Err(format!("expected '\\{}-grams:'", done + 1)),
        };
        let mut closed = (1..next.unwrap_or(order + 1)).zip(&self.tallies);
        match closed.find(|(_, (announced, read))| announced != read) {
            Some((length, (announced, read))) => {
                Err(format!("the header announces {announced} {length}-grams, but {read} came"))
            }
            None => Ok(()),
        }
    }

    /// Fields are split at ASCII space only, since other tools let a word hold a no-break space.
    fn read_ngram(&mut self, length: usize, line: &str) -> Result<(), String> {
        let shape = || format!("expected a number, {length} word(s), and perhaps a number");
        let mut fields = line.split_ascii_whitespace();
        let log_probability = logarithm(fields.next().ok_or_else(shape)?)?;
        let mut place = 0;
        for level in 0..length {
            place = self.descend(level, place, fields.next().ok_or_else(shape)?, length == 1)?;
        }
        let mut log_backoff = fields.next().map_or(Ok(0.0), logarithm)?;
        if fields.next().is_some() {
            return Err(shape());
        }
        if length == self.tallies.len() && std::mem::take(&mut log_backoff) != 0.0 {
            self.repair(
                "the highest order has back-off weights, so the file was probably cut down from \
                 a model of higher order; they are ignored",
            );
        }
        if log_probability > 0.0 {
            self.repair("positive log probabilities are read as 0");
        }
        self.tallies[length - 1].1 += 1;
        let ngram = &mut self.levels[length - 1][place as usize];
        let repeated = ngram.is_listed();
        if !repeated || log_probability > ngram.log_probability {
            (ngram.log_probability, ngram.log_backoff) = (log_probability.min(0.0), log_backoff);
        }
        if repeated {
            self.repair(
                "an n-gram is listed twice, perhaps in two Unicode forms; the likelier is kept",
            );
        }
        Ok(())
    }

    /// The place of the n-gram that extends `prefix` by a word. It is made if it is missing.
    fn descend(&mut self, level: usize, prefix: u32, text: &str, new: bool) -> Result<u32, String> {
        if let Some(&(word, place)) = self.path.get(level)
            && self.vocabulary.text(word) == text
        {
            return Ok(place);
        }
        let word = match self.vocabulary.get(text) {
            Some(word) => word,
            None if text == "<UNK>" => WordId::UNKNOWN,
            None if new => {
                let word = self.vocabulary.intern(text);
                self.levels[0].push(Ngram::unlisted(0, word));
                word
            }
            None => return Err(format!("'{text}' is not among the 1-grams")),
        };
        let place = if level == 0 { word.0 } else { self.intern(level, prefix, word) };
        self.path.truncate(level);
        self.path.push((word, place));
        Ok(place)
    }

    fn intern(&mut self, level: usize, prefix: u32, word: WordId) -> u32 {
        let ngrams = &mut self.levels[level];
        let key_of = |ngram: &Ngram| (ngram.prefix, ngram.word);
        self.indexes[level].find_or_reserve((prefix, word), ngrams, key_of).unwrap_or_else(|| {
            ngrams.push(Ngram::unlisted(prefix, word));
            ngrams.len() as u32 - 1
        })
    }

    fn repair(&mut self, what: &'static str) {
        if !self.repairs.contains(&what) {
            self.repairs.push(what);
        }
    }

    fn unfinished(&self) -> &'static str {
        match self.part {
            Part::Preamble => "this is not an ARPA language model: it has no '\\data\\' line",
            _ => "the model is cut off: it has no '\\end\\' line",
        }
    }

    fn finish(mut self, name: &str) -> Result<Ngrams, &'static str> {
        let unigrams = &mut self.levels[0];
        if !unigrams[WordId::END.index()].is_listed() {
            return Err("the model has no '</s>', so it cannot score sentences");
        }
        if !unigrams[WordId::BEGIN.index()].is_listed() {
            unigrams[WordId::BEGIN.index()].log_probability = LOG_ZERO;
        }
        if !unigrams[WordId::UNKNOWN.index()].is_listed() {
            unigrams[WordId::UNKNOWN.index()].log_probability = LOG_UNKNOWN;
            self.repair("the model has no '<unk>', so an unknown word scores -100");
        }
        self.repairs.iter().for_each(|repair| warn!("{name}: {repair}"));
        Ok(Ngrams { vocabulary: self.vocabulary, levels: self.levels, fallback_orders: Vec::new() })
    }
}

fn squeeze(line: &str) -> String {
    line.split_whitespace().collect::<String>().to_ascii_lowercase()
}

fn logarithm(field: &str) -> Result<f32, String> {
    match field.parse::<f32>() {
        Ok(f32::NEG_INFINITY) => Ok(LOG_ZERO),
        Ok(value) if value.abs() < MAX_LOGARITHM => Ok(value),
        _ => Err(format!("expected a logarithm, not '{field}'")),
    }
}
