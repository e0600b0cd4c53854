//! A model as sections of a file, from which its hash table loads without hashing.

use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::model::Context;
use crate::transitions::{Transition, Transitions};
use crate::{NgramModel, WordId};

impl NgramModel {
    pub fn save(&self, name: &str, writer: &mut SectionWriter) {
        let part = |part| format!("{name}.{part}");
        let head = (self.order, &self.fallback_orders, &self.vocabulary, self.transitions.shape());
        writer.table(&part("head"), &head);
        let contexts = self.contexts[1..].iter().map(|c| (c.log_backoff, c.shorter));
        save_weighted(&part("contexts"), contexts, writer);
        save_weighted(&part("unigrams"), self.unigrams.iter().copied(), writer);
        let transitions = || self.transitions.iter();
        save_weighted(&part("to"), transitions().map(|t| (t.log_probability, t.to)), writer);
        writer.array(&part("from"), &Vec::from_iter(transitions().map(|t| t.from)));
        writer.array(&part("words"), &Vec::from_iter(transitions().map(|t| t.word.0)));
        writer.array(&part("taken"), &self.transitions.taken_slots());
    }

    /// Reads what [`Self::save`] wrote, or a model that was written as one table.
    pub fn load(name: &str, sections: &Sections) -> Result<Self, Damage> {
        if sections.has(name) {
            return sections.table(name);
        }
        let part = |part| format!("{name}.{part}");
        let (order, fallback_orders, vocabulary, shape) = sections.table(&part("head"))?;
        let mut model = Self { fallback_orders, ..Self::blank(order, vocabulary, 0) };
        let contexts = load_weighted(&part("contexts"), sections)?;
        model.contexts.extend(contexts.map(|(weight, shorter)| Context::new(weight, shorter)));
        model.unigrams = load_weighted(&part("unigrams"), sections)?.collect();

        let from: Vec<u32> = sections.array(&part("from"))?;
        let words: Vec<u32> = sections.array(&part("words"))?;
        let arrivals = load_weighted(&part("to"), sections)?;
        Damage::unless(from.len() == words.len() && from.len() == arrivals.len(), name)?;
        let mut is_sound = model.has_sound_states();
        let listed = from.into_iter().zip(words).zip(arrivals);
        let listed = listed.map(|((from, word), (log_probability, to))| {
            let transition = Transition { from, word: WordId(word), log_probability, to };
            is_sound &= model.admit(&transition);
            transition
        });
        let transitions = Transitions::laid_out(listed, &sections.array(&part("taken"))?, shape);
        match transitions.filter(|_| is_sound) {
            Some(transitions) => Ok(Self { transitions, ..model }),
            None => Err(Damage::in_section(name, "is not a sound language model")),
        }
    }
}

fn save_weighted(name: &str, pairs: impl Iterator<Item = (f32, u32)>, writer: &mut SectionWriter) {
    let (weights, states): (Vec<f32>, Vec<u32>) = pairs.unzip();
    writer.array(&format!("{name}.weights"), &weights);
    writer.array(name, &states);
}

fn load_weighted(
    name: &str,
    sections: &Sections,
) -> Result<impl ExactSizeIterator<Item = (f32, u32)> + use<>, Damage> {
    let weights: Vec<f32> = sections.array(&format!("{name}.weights"))?;
    let states: Vec<u32> = sections.array(name)?;
    Damage::unless(weights.len() == states.len(), name)?;
    Ok(weights.into_iter().zip(states))
}
