//! What a training means for the model that is already in its folder.

use std::collections::{BTreeSet, HashSet};

use semtrans_graph::Graph;
use semtrans_shrg::{Language, TrainingText};
use tracing::warn;

use super::pairs::Pairs;
use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::stages::Kind;
use crate::store::SystemEntry;

pub struct Previous(pub Catalogue);

impl Previous {
    /// The systems of a language that one of this kind would take the place of.
    fn displaced(&self, code: &str, kind: Kind) -> impl Iterator<Item = &SystemEntry> {
        let clashes = move |old: &&SystemEntry| {
            kind.analyses && old.analyses() || kind.generates && old.generates()
        };
        self.0.0.manifest.languages.get(code).into_iter().flatten().filter(clashes)
    }

    fn language(&self, system: &SystemEntry) -> Result<Option<&Language>, Error> {
        Ok(self.0.part(system).file.system()?.downcast())
    }

    fn examples(&self, code: &str, system: &SystemEntry) -> Result<Option<Pairs>, Error> {
        let Some(language) = self.language(system)? else { return Ok(None) };
        let kept = language.training_data(code);
        let kept = kept.map_err(|damage| self.0.part(system).file.damaged(damage))?;
        Ok(kept.map(|(graphs, text)| Pairs { graphs, texts: vec![text] }))
    }

    pub fn warn_of_replacing(&self, code: &str, kind: Kind) {
        for old in self.displaced(code, kind) {
            warn!("{code}: the model's {} system for this language is replaced", old.file.kind);
        }
    }

    /// Says nothing of a language whose examples are all given again.
    pub fn warn_of_lost_examples(&self, new: &Pairs) {
        for text in &new.texts {
            let (code, given) = (&text.code, sentences(&new.graphs, text).collect::<HashSet<_>>());
            for old in self.displaced(code, Kind::SHRG) {
                let Ok(Some(language)) = self.language(old) else {
                    warn!(
                        "{code}: the model's {} system for this language is replaced",
                        old.file.kind
                    );
                    continue;
                };
                let (had, has) = (language.sentences(), sentences(&new.graphs, text).count());
                let replaced =
                    format!("{code}: the model's {had} examples are replaced by these {has}");
                match self.examples(code, old) {
                    Ok(Some(kept)) => {
                        let all = sentences(&kept.graphs, &kept.texts[0]);
                        let lost = all.filter(|sentence| !given.contains(sentence)).count();
                        if lost > 0 {
                            warn!("{replaced}, which lack {lost} of them; --add keeps them");
                        }
                    }
                    _ => warn!("{replaced}; --add would keep them, but only from format 2 on"),
                }
            }
        }
    }

    /// The examples of these languages and of all that were trained together with them, whose
    /// transfer would otherwise be lost. Also gives the recipe of the first.
    pub fn examples_with(&self, new: &Pairs) -> Result<(Pairs, Option<&str>), Error> {
        let transfer = &self.0.0.manifest.transfer;
        let given = new.texts.iter().map(|text| &text.code);
        let partners = given.clone().filter_map(|code| transfer.get(code)).flat_map(|to| to.keys());
        let (mut corpora, mut recipe) = (Vec::<Pairs>::new(), None);
        let mut seen = BTreeSet::new();
        for code in given.chain(partners).filter(|&code| seen.insert(code)) {
            for system in self.displaced(code, Kind::SHRG) {
                let lacking = || {
                    Error::invalid(format!(
                        "nothing can be added to '{code}': only the shrg system keeps its examples, \
                         from format 2 on; train it again from all of them"
                    ))
                };
                let own = self.examples(code, system)?.ok_or_else(lacking)?;
                recipe.get_or_insert(system.recipe.as_str());
                match corpora.iter_mut().find(|corpus| corpus.graphs == own.graphs) {
                    Some(corpus) => corpus.texts.extend(own.texts),
                    None => corpora.push(own),
                }
            }
        }
        let mut all = Pairs::default();
        corpora.into_iter().for_each(|corpus| all.append(corpus));
        Ok((all, recipe))
    }
}

/// Those that have a graph, as their words.
fn sentences<'a>(
    graphs: &'a [Graph],
    text: &'a TrainingText,
) -> impl Iterator<Item = Vec<&'a str>> {
    let pairs = graphs
        .iter()
        .zip(&text.texts)
        .map(|(graph, text)| (graph, Vec::from_iter(text.sentence.split_whitespace())));
    pairs.filter(|(graph, text)| !graph.edges().is_empty() && !text.is_empty()).map(|pair| pair.1)
}
