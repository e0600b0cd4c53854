//! A recipe: which system to train, and its settings.

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use crate::Error;

#[derive(Clone, Debug)]
pub enum Recipe {
    /// Analysis and generation, from sentences paired with graphs.
    Shrg(semtrans_shrg::Recipe),
    /// Generation, from graphs whose nodes are aligned with words.
    Hssr(semtrans_hssr::Recipe),
    /// Generation from DMRS, from a treebank's derivations.
    Pshrg(semtrans_pshrg::Recipe),
}

impl Recipe {
    /// Reads TOML with a key `system` and a table of that name. What it leaves out keeps its
    /// default. Each of `settings` is a further line, such as `analysis.beam = 20`, for that table.
    pub fn parse(text: &str, settings: &[String]) -> Result<Self, Error> {
        let mut file: Table = text.parse().map_err(invalid)?;
        let Some(Value::String(system)) = file.remove("system") else {
            return Err(invalid("a recipe needs a line system = \"shrg\", \"hssr\" or \"pshrg\""));
        };
        let mut changes = Vec::from_iter(file.remove(&system));
        if let Some(key) = file.keys().next() {
            return Err(invalid(format!(
                "unknown key '{key}'; settings go in the table [{system}]"
            )));
        }
        for setting in settings {
            let (key, value) = setting
                .split_once('=')
                .ok_or_else(|| invalid(format!("'{setting}' is not KEY=VALUE")))?;
            let line = setting.parse().or_else(|_| format!("{key} = {:?}", value.trim()).parse());
            changes.push(Value::Table(line.map_err(invalid)?));
        }
        Ok(match system.as_str() {
            "shrg" => {
                let recipe: semtrans_shrg::Recipe = changed(changes)?;
                recipe.check().map_err(invalid)?;
                Self::Shrg(recipe)
            }
            "hssr" => Self::Hssr(changed(changes)?),
            "pshrg" => Self::Pshrg(changed(changes)?),
            _ => {
                return Err(invalid(format!(
                    "unknown system '{system}'; there are shrg, hssr and pshrg"
                )));
            }
        })
    }

    /// Every setting, as [`Recipe::parse`] reads it.
    pub fn to_toml(&self) -> String {
        let (system, settings) = match self {
            Self::Shrg(recipe) => ("shrg", Value::try_from(recipe)),
            Self::Hssr(recipe) => ("hssr", Value::try_from(recipe)),
            Self::Pshrg(recipe) => ("pshrg", Value::try_from(recipe)),
        };
        let mut file = Table::from_iter([("system".to_owned(), system.into())]);
        file.extend(settings.map(|settings| (system.to_owned(), settings)));
        file.to_string()
    }
}

fn invalid(cause: impl ToString) -> Error {
    Error::Invalid(cause.to_string().trim_end().to_owned())
}

fn changed<T: Default + Serialize + for<'de> Deserialize<'de>>(
    changes: Vec<Value>,
) -> Result<T, Error> {
    let mut settings = Value::try_from(T::default()).map_err(invalid)?;
    changes.into_iter().for_each(|change| merge(&mut settings, change));
    settings.try_into().map_err(invalid)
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
