//! One file of a saved model, changed in a few places and given a right checksum again.
//!
//! The first byte picks the file and the second the search. Each five after them are an edit.

#![no_main]

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use semtrans::{Error, Graph, Model, Options, Role, Search, Trainer, internal};
use serde_json::Value;
use tempfile::TempDir;

const MODELS: [&str; 2] = ["model-1", "treebank/model-1"];
const MANIFEST: &str = "manifest.json";
const SENTENCES: [&str; 2] = ["Which dishes contain saffron?", "¿Qué platos llevan 3 nabos?"];
const QUERY: &str = "answer(ingredient(used_in(dishid('paella'))))";
const MRS: &str = include_str!("../../tests/fixtures/treebank/unseen.mrs");

/// Every file of a copy of the models of format 1, and of like models in the present format.
static FILES: LazyLock<(TempDir, Vec<PathBuf>)> = LazyLock::new(|| {
    let (scratch, mut files) = (TempDir::new().unwrap(), Vec::new());
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures");
    for model in MODELS {
        fs::create_dir_all(scratch.path().join(model)).unwrap();
        for entry in fs::read_dir(fixtures.join(model)).unwrap().map(Result::unwrap) {
            let copy = scratch.path().join(model).join(entry.file_name());
            fs::copy(entry.path(), &copy).unwrap();
            files.push(copy);
        }
    }
    let (kitchen, new) = (fixtures.join("../../examples/kitchen"), scratch.path().join("new"));
    let text = |code: &str| (Role::Text(code.into()), kitchen.join(format!("train.{code}")));
    let files_of_pairs = [(Role::Graphs, kitchen.join("train.funql")), text("en"), text("es")];
    let pairs = files_of_pairs.into_iter().fold(Trainer::default(), |t, (role, path)| t.file(role, path));
    pairs.set("folds=0").train_into(&new).unwrap();
    for system in ["hssr", "pshrg"] {
        let trainer = Trainer::default().file(Role::Profile, fixtures.join("treebank/profile"));
        let trainer = trainer.language(&format!("en-{system}")).recipe(format!("system = '{system}'"));
        trainer.train_into(&new).unwrap();
    }
    files.extend(fs::read_dir(new).unwrap().map(|entry| entry.unwrap().path()));
    files.sort();
    (scratch, files)
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [file, search, edits @ ..] = input else { return };
    let file = &FILES.1[usize::from(*file) % FILES.1.len()];
    let (name, manifest) =
        (file.file_name().unwrap().to_str().unwrap(), file.with_file_name(MANIFEST));
    let (content, listing) = (fs::read(file).unwrap(), fs::read(&manifest).unwrap());

    let (changed, mut entries) =
        (edited(&content, edits), serde_json::from_slice(&listing).unwrap());
    repair(&mut entries, name, &changed);
    fs::write(&manifest, entries.to_string()).unwrap();
    fs::write(file, changed).unwrap();
    let search = [Search::Cube, Search::Lattice, Search::Rerank].get(usize::from(search % 4));
    let options = Options::new().k(2).explain(true).lattice(true);
    let options = search.into_iter().copied().fold(options, Options::search);
    // A file's name starts with the language, or the source language, that needs it.
    let _ = exercise(file.parent().unwrap(), name.split(['.', '_']).next().unwrap(), &options);

    fs::write(file, content).unwrap();
    fs::write(manifest, listing).unwrap();
});

fn edited(content: &[u8], edits: &[u8]) -> Vec<u8> {
    let mut bytes = content.to_vec();
    for &[kind, low, middle, high, value] in edits.as_chunks().0.iter().take(16) {
        let place = u32::from_le_bytes([low, middle, high, 0]) as usize % bytes.len();
        match kind % 8 {
            0 => drop(bytes.remove(place)),
            // Within a number, this makes it huge.
            1 => drop(bytes.splice(place..place, vec![0xFF; usize::from(value % 9)])),
            2 => bytes[place] = bytes[place].wrapping_add(1),
            3 => bytes[place] = bytes[place].wrapping_sub(1),
            _ => bytes[place] = value,
        }
    }
    bytes
}

fn repair(entry: &mut Value, name: &str, content: &[u8]) {
    if entry.get("name").is_some_and(|own| own == name) {
        (entry["bytes"], entry["crc32"]) = (content.len().into(), crc32fast::hash(content).into());
    }
    match entry {
        Value::Object(parts) => parts.values_mut().for_each(|part| repair(part, name, content)),
        Value::Array(parts) => parts.iter_mut().for_each(|part| repair(part, name, content)),
        _ => {}
    }
}

fn exercise(folder: &Path, code: &str, options: &Options) -> Result<(), Error> {
    let model = Model::load(folder)?;
    let code = if model.languages().any(|known| known == code) { code } else { "en" };
    let (text, format) = if model.can_parse(code) { (QUERY, "funql") } else { (MRS, "simplemrs") };
    for line in text.lines() {
        let outcome = model.generate(code, &Graph::parse(line, format)?, options)?;
        drop((serde_json::to_string(&outcome), outcome.lattice()));
    }
    for word in ["dish", "cat"] {
        internal::rules(&model, code, word)?;
    }
    internal::grammar(&model, code)?;
    internal::examples(&model, code, 3)?;
    let _ = internal::language_model(&model, code)?.to_ngrams().write_arpa(&mut std::io::sink());
    for (sentence, target) in SENTENCES.iter().flat_map(|s| [(s, "en"), (s, "es")]) {
        drop(serde_json::to_string(&model.translate(code, target, sentence, options)?));
    }
    internal::info(&model).map(drop)
}
