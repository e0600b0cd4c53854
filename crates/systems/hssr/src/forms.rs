//! The word for a node: as it was seen, or else inflected like lemmas that end alike.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use semtrans_graph::Label;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::features::interpolation;
use crate::input::Description;
use crate::tally::Tally;
use crate::tokens::bare;

/// How many last letters of a lemma tell its inflection.
const ENDING: usize = 3;
const MAX_FORMS: usize = 4;
/// A form is dropped if the best one is so much likelier.
const MAX_ODDS: f64 = 100.0;

/// Whether the tag is the coarse one, the lemma, and the tag.
pub type FormKey = (bool, Label, Label);
/// How many last letters go, and what comes in their place.
type Edit = (u8, Label);
type Choices<K, V> = IndexMap<K, Vec<(V, u32)>, FxBuildHasher>;

/// From coarse to fine.
pub fn keys(about: &Description) -> [FormKey; 2] {
    [true, false].map(|is_coarse| {
        (is_coarse, about.lemma.clone(), about.tags[usize::from(is_coarse)].clone())
    })
}

/// Whether the form is in capitals for emphasis alone. A short one may be an abbreviation.
pub fn is_shouted(lemma: &str, form: &str) -> bool {
    form.chars().filter(|letter| letter.is_uppercase()).count() > 3
        && !form.contains(char::is_lowercase)
        && lemma.starts_with(char::is_lowercase)
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Forms {
    seen: Choices<FormKey, Label>,
    /// By coarse tag and ending. Each lemma counts once.
    edits: Choices<(Label, Label), Edit>,
}

impl Forms {
    pub fn new(counts: &Tally<(FormKey, Label)>) -> Self {
        let seen = grouped(counts);
        let mut edits = Tally::default();
        for ((_, lemma, tag), forms) in seen.iter().filter(|((is_coarse, ..), _)| *is_coarse) {
            let Some(edit) = edit(lemma, &forms[0].0) else { continue };
            for ending in endings(lemma) {
                *edits.entry(((tag.clone(), ending.into()), edit.clone())).or_default() += 1;
            }
        }
        Self { seen, edits: grouped(&edits) }
    }

    /// The likely forms with their probabilities, best first.
    pub fn of(&self, about: &Description) -> SmallVec<[(Label, f64); MAX_FORMS]> {
        let mut forms = SmallVec::new();
        if !about.lemma.is_empty() {
            forms.push((about.lemma.clone(), 1.0));
            for ending in endings(&about.lemma) {
                let Some(edits) = self.edits.get(&(about.tags[1].clone(), Label::from(ending)))
                else {
                    break;
                };
                refine(&mut forms, edits, 2.0, |edit| apply(edit, &about.lemma));
            }
        }
        for seen in keys(about).iter().filter_map(|key| self.seen.get(key)) {
            refine(&mut forms, seen, 0.3, |form| Some(form.clone()));
        }
        forms.sort_by(|a, b| b.1.total_cmp(&a.1));
        let least = forms.first().map_or(0.0, |best| best.1 / MAX_ODDS);
        forms.into_iter().take_while(|form| form.1 > least).take(MAX_FORMS).collect()
    }

    /// Whether `form` was seen for `lemma`.
    pub fn knows(&self, lemma: &str, form: &str) -> bool {
        self.seen
            .iter()
            .any(|(key, forms)| key.1 == lemma && forms.iter().any(|known| known.0 == form))
    }

    /// The forms of `word`, and the lemmas that have it as a form, as lines.
    pub fn lines(&self, word: &str) -> impl Iterator<Item = String> {
        self.seen.iter().filter(|((is_coarse, ..), _)| *is_coarse).flat_map(
            move |((_, lemma, tag), forms)| {
                let total: u64 = forms.iter().map(|form| u64::from(form.1)).sum();
                let wanted =
                    forms.iter().filter(move |(form, _)| lemma == word || bare(form) == word);
                wanted.map(move |(form, count)| {
                    format!(
                        "{} ||| {} ||| {count}/{total}",
                        format!("{lemma} {tag}").trim(),
                        bare(form)
                    )
                })
            },
        )
    }
}

/// Mixes a finer estimate into `forms`.
fn refine<V>(
    forms: &mut SmallVec<[(Label, f64); MAX_FORMS]>,
    choices: &[(V, u32)],
    caution: f64,
    spell: impl Fn(&V) -> Option<Label>,
) {
    let total = choices.iter().map(|choice| choice.1).fold(0, u32::saturating_add);
    let (unit, kept) = interpolation(total, choices.len() as u32, caution);
    forms.iter_mut().for_each(|form| form.1 *= kept);
    for (choice, count) in choices.iter().take(MAX_FORMS) {
        let Some(form) = spell(choice) else { continue };
        match forms.iter_mut().find(|known| known.0 == form) {
            Some(known) => known.1 += unit * f64::from(*count),
            None => forms.push((form, unit * f64::from(*count))),
        }
    }
}

/// For each key in order, its values, commonest first.
fn grouped<K: Clone + Ord + std::hash::Hash, V: Clone + Ord>(
    counts: &Tally<(K, V)>,
) -> Choices<K, V> {
    let mut sorted: Vec<_> = counts.iter().filter(|(_, count)| **count > 0).collect();
    sorted.sort_unstable_by_key(|((key, value), count)| (key, std::cmp::Reverse(**count), value));
    let mut choices = Choices::<K, V>::default();
    for ((key, value), &count) in sorted {
        choices.entry(key.clone()).or_default().push((value.clone(), count));
    }
    choices
}

/// From the empty one to the longest.
fn endings(lemma: &str) -> impl Iterator<Item = &str> {
    let longer = lemma.char_indices().rev().take(ENDING).map(|(at, _)| &lemma[at..]);
    std::iter::once("").chain(longer)
}

/// `None` if the form is irregular.
fn edit(lemma: &str, form: &str) -> Option<Edit> {
    let shared = lemma.chars().zip(form.chars()).take_while(|(a, b)| a == b);
    let stem: usize = shared.map(|(letter, _)| letter.len_utf8()).sum();
    let cut = lemma[stem..].chars().count();
    (stem > 0 && cut <= ENDING && !form[stem..].contains(' '))
        .then(|| (cut as u8, form[stem..].into()))
}

fn apply((cut, added): &Edit, lemma: &str) -> Option<Label> {
    let (at, last) = lemma.char_indices().nth_back(usize::from(*cut))?;
    Some(smol_str::format_smolstr!("{}{added}", &lemma[..at + last.len_utf8()]))
}
