//! Reads the analyses of an [incr tsdb()] profile.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::path::Path;

use rustc_hash::FxHashMap;
use semtrans_text::{Encoding, InputError, SyntaxError};

use super::table::{Schema, Table};
use super::{Derivation, Mrs, simplemrs, udf};

/// A sentence with its analysis.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub id: i64,
    /// The sentence as stored, markup included. Spans count its characters.
    pub input: String,
    /// False if the profile marks the sentence as ungrammatical.
    pub is_grammatical: bool,
    pub derivation: Option<Derivation>,
    pub mrs: Mrs,
}

/// Streams one analysis for each parse that has any: the preferred one, or else the first.
///
/// An unreadable row is an error in its place, and later items still come, unless
/// [`Profile::is_broken`].
pub struct Profile {
    results: Table<4>,
    index: Index,
    /// The unreadable rows of the small tables, which are reported first.
    faults: VecDeque<InputError>,
}

/// The small tables.
#[derive(Default)]
struct Index {
    /// By item: the sentence and whether it is grammatical.
    sentences: FxHashMap<i64, (String, bool)>,
    /// By parse.
    parses: FxHashMap<i64, Parse>,
}

struct Parse {
    item: i64,
    /// The treebank's latest version that chose a result, and that result.
    preference: Option<(i64, i64)>,
    is_done: bool,
}

impl Profile {
    pub fn open(folder: &Path, encoding: Encoding) -> Result<Self, InputError> {
        let schema = Schema::open(folder, encoding)?;
        let mut index = Index::default();
        let items = schema.table("item", ["i-id", "i-input", "i-wf"])?;
        let mut faults = VecDeque::new();
        read_all(items, &mut faults, |[id, input, well_formed]| {
            index.sentences.insert(number(&id)?, (input.into(), well_formed != "0"));
            Ok(())
        })?;
        read_all(schema.table("parse", ["parse-id", "i-id"])?, &mut faults, |[id, item]| {
            let parse = Parse { item: number(&item)?, preference: None, is_done: false };
            index.parses.insert(number(&id)?, parse);
            Ok(())
        })?;
        if schema.has_file("preference") {
            let preferences = schema.table("preference", ["parse-id", "t-version", "result-id"])?;
            read_all(preferences, &mut faults, |[id, version, result]| {
                let preference = Some((number(&version)?, number(&result)?));
                if let Some(parse) = index.parses.get_mut(&number(&id)?) {
                    parse.preference = parse.preference.max(preference);
                }
                Ok(())
            })?;
        }
        let results = schema.table("result", ["parse-id", "result-id", "derivation", "mrs"])?;
        Ok(Self { results, index, faults })
    }

    /// Whether reading itself failed, so that the rest of the profile is lost.
    pub fn is_broken(&self) -> bool {
        self.results.is_broken()
    }
}

impl Iterator for Profile {
    type Item = Result<Item, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Some(fault) = self.faults.pop_front() {
            return Some(Err(fault));
        }
        std::iter::from_fn(|| self.results.read_row(|row| self.index.item(row)))
            .find_map(Result::transpose)
    }
}

impl Index {
    /// The item of a row of `result`, unless another of its results is the one to take.
    fn item(&mut self, row: [Cow<str>; 4]) -> Result<Option<Item>, String> {
        let [parse, result, derivation, mrs] = row;
        let parse = (self.parses.get_mut(&number(&parse)?))
            .ok_or_else(|| format!("the `parse` table has no parse {parse}"))?;
        let result = number(&result)?;
        if parse.is_done || parse.preference.is_some_and(|(_, chosen)| chosen != result) {
            return Ok(None);
        }
        parse.is_done = true;
        let id = parse.item;
        let (input, is_grammatical) = (self.sentences.get(&id).cloned())
            .ok_or_else(|| format!("the `item` table has no item {id}"))?;
        let fault = |part, error: SyntaxError| {
            format!("item {id}, at character {} of its {part}: {}", error.column, error.cause)
        };
        let mrs = simplemrs::parse(&mrs).map_err(|error| fault("MRS", error))?;
        let derivation = (!derivation.trim().is_empty()).then(|| udf::parse(&derivation));
        let derivation = derivation.transpose().map_err(|error| fault("derivation", error))?;
        Ok(Some(Item { id, input, is_grammatical, derivation, mrs }))
    }
}

fn read_all<const N: usize>(
    mut table: Table<N>,
    faults: &mut VecDeque<InputError>,
    mut read: impl FnMut([Cow<str>; N]) -> Result<(), String>,
) -> Result<(), InputError> {
    while let Some(row) = table.read_row(&mut read) {
        match row {
            Ok(()) => {}
            Err(error) if table.is_broken() => return Err(error),
            Err(error) => faults.push_back(error),
        }
    }
    Ok(())
}

fn number(field: &str) -> Result<i64, String> {
    field.trim().parse().map_err(|_| format!("`{field:.40}` is not a number"))
}
