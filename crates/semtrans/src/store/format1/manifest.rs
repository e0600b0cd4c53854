//! The manifest of format 1, in the shape of format 2's.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
struct Manifest {
    languages: BTreeMap<String, Language>,
    bridges: BTreeMap<String, BTreeMap<String, File>>,
}

#[derive(Deserialize)]
struct Language {
    file: File,
    notation: String,
    recipe: String,
}

#[derive(Deserialize)]
struct File {
    name: String,
    bytes: u64,
    crc32: u32,
}

impl File {
    fn entry(&self, kind: &str) -> Value {
        json!({"name": self.name, "kind": kind, "version": 0, "bytes": self.bytes, "crc32": self.crc32})
    }
}

pub fn manifest(old: Value) -> Result<Value, String> {
    let old: Manifest = serde_json::from_value(old).map_err(|cause| cause.to_string())?;
    let mut new = json!({"format": 1, "languages": {}, "transfer": {}});
    for (code, Language { file, notation, recipe }) in old.languages {
        let is_named =
            |kind: &&str| recipe.lines().any(|line| line == format!("system = \"{kind}\""));
        let kind = ["shrg", "hssr", "pshrg"].into_iter().find(is_named);
        let file = file.entry(kind.ok_or_else(|| format!("the recipe of {code:?} has no system"))?);
        new["languages"][code] = json!([{"file": file, "notation": notation, "recipe": recipe}]);
    }
    for (source, targets) in old.bridges {
        for (target, file) in targets {
            new["transfer"][&source][target] = file.entry("shrg-bridge");
        }
    }
    Ok(new)
}
