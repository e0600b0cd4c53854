//! What a model holds, for people to read.

use serde::Serialize;
use serde_json::{Map, Value};

use crate::catalogue::Catalogue;
use crate::stages::Kind;
use crate::store::SystemEntry;
use crate::{Error, Model};

#[derive(Debug, Serialize)]
pub struct Info {
    pub format: u64,
    pub languages: Vec<LanguageInfo>,
}

#[derive(Debug, Serialize)]
pub struct LanguageInfo {
    pub code: String,
    /// The one that generates, or else the one that analyses.
    pub system: String,
    /// The system that parses the language, if any.
    pub analyser: Option<String>,
    pub bytes: usize,
    /// Counts by name; each system has its own.
    pub sizes: Map<String, Value>,
    /// The targets for which the source's wording helps to choose a translation.
    pub parallel_with: Vec<String>,
    /// Of `system`, in TOML.
    pub recipe: String,
    /// Where another system analyses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub analyser_recipe: Option<String>,
}

/// Loads every part, so a damaged one is an error.
pub fn info(model: &Model) -> Result<Info, Error> {
    let catalogue = &model.catalogue;
    let languages = catalogue.languages().map(|code| language(catalogue, code));
    Ok(Info {
        format: catalogue.0.manifest.format,
        languages: languages.collect::<Result<_, _>>()?,
    })
}

fn language(catalogue: &Catalogue, code: &str) -> Result<LanguageInfo, Error> {
    let (systems, mut sizes) = (catalogue.systems(code)?, Map::new());
    for system in systems {
        let file = catalogue.part(system).file;
        if let Value::Object(own) = file.system()?.sizes().map_err(|damage| file.damaged(damage))? {
            sizes.extend(own);
        }
    }
    let mut parallel_with = Vec::new();
    for target in catalogue.languages() {
        parallel_with.extend(catalogue.transfer(code, target)?.map(|_| target.to_owned()));
    }
    let analysing = catalogue.analysing(code).ok();
    analysing.map(|part| part.analyser()).transpose()?;
    let own_analyser = systems.iter().find(|system| system.analyses());
    let main = systems.iter().find(|system| system.generates()).or(own_analyser);
    let name = |system: Option<&SystemEntry>| {
        system.map_or(Kind::SDP.name, |system| &system.file.kind).to_owned()
    };
    Ok(LanguageInfo {
        code: code.to_owned(),
        system: name(main),
        analyser: analysing.map(|_| name(own_analyser)),
        bytes: systems.iter().map(|system| system.file.bytes).sum(),
        sizes,
        parallel_with,
        recipe: main.map(|system| system.recipe.clone()).unwrap_or_default(),
        analyser_recipe: own_analyser.filter(|_| own_analyser != main).map(|s| s.recipe.clone()),
    })
}
