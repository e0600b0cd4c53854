//! All that was learned of one language, as it is saved and loaded.

use std::sync::OnceLock;

use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::analysis::Analyser;
use crate::generation::Generator;
use crate::lexicon::Lexicon;
use crate::memory::Memory;
use crate::parser::Parser;
use crate::realiser::Realiser;

/// Of the sections of a language and of a bridge. A change to the shape of a table, or to a hash
/// that one is keyed by, needs a new version.
pub const VERSION: u32 = 1;

/// Each half loads on first use, since a translation needs only one half of each language.
pub struct Language {
    pub(crate) sections: Sections,
    pub(crate) lexicon: Lexicon,
    pub(crate) memory: Memory,
    analyser: OnceLock<Result<Analyser, Damage>>,
    generator: OnceLock<Result<Generator, Damage>>,
}

impl Language {
    pub(crate) fn save(
        lexicon: &Lexicon,
        memory: &Memory,
        analyser: &Analyser,
        generator: &Generator,
    ) -> SectionWriter {
        let mut writer = SectionWriter::default();
        lexicon.save(&mut writer);
        memory.save(&mut writer);
        analyser.save(&mut writer);
        generator.save(&mut writer);
        writer
    }

    pub fn load(sections: Sections) -> Result<Self, Damage> {
        let lexicon = Lexicon::load(&sections)?;
        let memory = Memory::load(&sections, &lexicon)?;
        Ok(Self {
            sections,
            lexicon,
            memory,
            analyser: OnceLock::new(),
            generator: OnceLock::new(),
        })
    }

    pub fn parser(&self) -> Result<Parser<'_>, Damage> {
        let Self { sections, lexicon, memory, .. } = self;
        let load = || memory.load_for_analysis(sections).and_then(|()| Analyser::load(sections));
        let analyser = self.analyser.get_or_init(load).as_ref().map_err(Clone::clone)?;
        Ok(Parser { lexicon, memory, analyser })
    }

    pub fn realiser(&self) -> Result<Realiser<'_>, Damage> {
        let Self { sections, lexicon, memory, .. } = self;
        let load = || {
            memory.load_for_generation(sections).and_then(|()| Generator::load(sections, lexicon))
        };
        let generator = self.generator.get_or_init(load).as_ref().map_err(Clone::clone)?;
        Ok(Realiser { lexicon, memory, generator })
    }
}
