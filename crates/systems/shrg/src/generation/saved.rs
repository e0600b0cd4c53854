//! A generator as named sections.

use semtrans_chart::GraphParser;
use semtrans_grammar::Grammar;
use semtrans_learn::NextWord;
use semtrans_ngram::NgramModel;
use semtrans_sections::{Damage, SectionWriter, Sections};

use super::{Generator, Index, Weights};
use crate::check::are_bounded;
use crate::lexicon::Lexicon;
use crate::recipe::Recipe;

impl Generator {
    pub fn save(&self, writer: &mut SectionWriter) {
        writer.settings("generation.settings", &self.recipe);
        self.weights.save("generation.", writer);
        writer.table("generation.grammar", &self.grammar);
        writer.table("generation.rule_values", &self.rule_values);
        self.lm.save("generation.lm", writer);
        self.next_word.iter().for_each(|model| writer.table("generation.next_word", model));
        self.index.parser.save("generation.parser", writer);
    }

    pub fn load(sections: &Sections, lexicon: &Lexicon) -> Result<Self, Damage> {
        let generation = sections.settings("generation.settings")?;
        let recipe = Recipe { generation, ..Recipe::default() };
        recipe.check().map_err(Damage::new)?;
        let grammar: Grammar = sections.table("generation.grammar")?;
        let rule_values: Vec<[f32; 5]> = sections.table("generation.rule_values")?;
        let next_word = sections.optional_table("generation.next_word")?;
        let is_sound = grammar.is_well_formed()
            && grammar.words.len() == lexicon.words.len()
            && rule_values.len() == grammar.rules.len()
            && are_bounded(rule_values.as_flattened())
            && rule_values.iter().all(|&[.., count]| count >= 0.0)
            && next_word.as_ref().is_none_or(NextWord::is_well_formed);
        Damage::unless(is_sound, "grammar of generation")?;
        let lm = NgramModel::load("generation.lm", sections)?;
        let parser = GraphParser::load("generation.parser", sections, &grammar)?;
        Ok(Self {
            index: Index::new(&grammar, &lm, parser),
            weights: Weights::load("generation.", sections)?,
            recipe: recipe.generation,
            grammar,
            rule_values,
            lm,
            next_word,
        })
    }
}
