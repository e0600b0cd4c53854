//! What two languages that were trained on parallel text know of each other, in one direction.
//! It only chooses among the realisations of the graph.

use semtrans_sections::{Damage, SectionWriter, Sections};

use crate::generation::Weights;
use crate::source::SourceModel;

pub struct Bridge {
    pub(crate) model: SourceModel,
    pub(crate) weights: Weights,
}

impl Bridge {
    pub(crate) fn save(&self) -> Vec<u8> {
        let mut writer = SectionWriter::default();
        self.weights.save("", &mut writer);
        self.model.save(&mut writer);
        writer.finish()
    }

    pub fn load(sections: &Sections) -> Result<Self, Damage> {
        Ok(Self { model: SourceModel::load(sections)?, weights: Weights::load("", sections)? })
    }
}
