//! A recipe: which system to train, and its settings.

use std::path::Path;

use semtrans_text::{InputError, SyntaxError};
use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::error::Error;
use crate::stages::Kind;

const SYSTEMS: &str = "shrg, hssr, pshrg and sdp";

#[derive(Clone, Debug)]
pub enum Recipe {
    /// Analysis and generation, from sentences paired with graphs.
    Shrg(semtrans_shrg::Recipe),
    /// Generation, from graphs whose nodes are aligned with words.
    Hssr(semtrans_hssr::Recipe),
    /// Generation from DMRS, from a treebank's derivations.
    Pshrg(semtrans_pshrg::Recipe),
    /// Analysis of open text, from a bank of dependency graphs.
    Sdp(semtrans_sdp::Settings),
}

pub enum Fault {
    Syntax(SyntaxError),
    Setting(String),
}

impl Fault {
    /// `file` is where the recipe came from.
    pub fn into_error(self, file: Option<&Path>) -> Error {
        match (self, file.map(|path| path.display().to_string())) {
            (Self::Syntax(error), Some(file)) => Error::of_input(error.in_file(&file, 1)),
            (Self::Syntax(error), None) => Error::of_syntax(error),
            (Self::Setting(cause), Some(file)) => Error::of_input(InputError::new(file, cause)),
            (Self::Setting(cause), None) => Error::misuse(cause),
        }
    }
}

impl Recipe {
    /// Reads TOML with a key `system` and a table of that name. What it leaves out keeps its
    /// default. Each of `settings` is a further line, such as `analysis.beam = 20`, for that table.
    pub fn parse(text: &str, settings: &[String]) -> Result<Self, Fault> {
        let mut file: Table = text.parse().map_err(|error: toml::de::Error| {
            let offset = error.span().map_or(0, |span| span.start);
            Fault::Syntax(SyntaxError::at(text, offset, error.message().trim_end()))
        })?;
        let Some(Value::String(system)) = file.remove("system") else {
            return Err(wrong(format!(
                "a recipe needs a line system = \"NAME\"; there are {SYSTEMS}"
            )));
        };
        let mut changes = Vec::from_iter(file.remove(&system));
        if let Some(key) = file.keys().next() {
            return Err(wrong(format!("unknown key '{key}'; settings go in the table [{system}]")));
        }
        for setting in settings {
            let (key, value) = setting
                .split_once('=')
                .ok_or_else(|| wrong(format!("'{setting}' is not KEY=VALUE")))?;
            let line = setting.parse().or_else(|_| format!("{key} = {:?}", value.trim()).parse());
            changes.push(Value::Table(line.map_err(wrong)?));
        }
        let recipe = match system.as_str() {
            "shrg" => Self::Shrg(changed(changes)?),
            "hssr" => Self::Hssr(changed(changes)?),
            "pshrg" => Self::Pshrg(changed(changes)?),
            "sdp" => Self::Sdp(changed(changes)?),
            _ => return Err(wrong(format!("unknown system '{system}'; there are {SYSTEMS}"))),
        };
        match &recipe {
            Self::Shrg(settings) => settings.check().map_err(wrong)?,
            Self::Sdp(settings) => settings.check().map_err(wrong)?,
            // These check theirs as they start.
            Self::Hssr(_) | Self::Pshrg(_) => {}
        }
        Ok(recipe)
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Shrg(_) => Kind::SHRG,
            Self::Hssr(_) => Kind::HSSR,
            Self::Pshrg(_) => Kind::PSHRG,
            Self::Sdp(_) => Kind::SDP,
        }
    }

    /// Every setting, as [`Recipe::parse`] reads it.
    pub fn to_toml(&self) -> String {
        let settings = match self {
            Self::Shrg(recipe) => Value::try_from(recipe),
            Self::Hssr(recipe) => Value::try_from(recipe),
            Self::Pshrg(recipe) => Value::try_from(recipe),
            Self::Sdp(recipe) => Value::try_from(recipe),
        };
        let system = self.kind().name;
        let mut file = Table::from_iter([("system".to_owned(), system.into())]);
        file.extend(settings.map(|settings| (system.to_owned(), settings)));
        file.to_string()
    }
}

fn wrong(cause: impl ToString) -> Fault {
    Fault::Setting(cause.to_string().trim_end().to_owned())
}

fn changed<T: Default + Serialize + DeserializeOwned>(changes: Vec<Value>) -> Result<T, Fault> {
    let mut settings = Value::try_from(T::default()).map_err(wrong)?;
    changes.into_iter().for_each(|change| merge(&mut settings, change));
    settings.try_into().map_err(wrong)
}

fn merge(settings: &mut Value, change: Value) {
    match (settings, change) {
        (Value::Table(settings), Value::Table(changes)) => {
            for (key, change) in changes {
                merge(settings.entry(key).or_insert(Value::Boolean(false)), change);
            }
        }
        (setting, change) => *setting = change,
    }
}
