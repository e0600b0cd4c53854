//! One file of a saved model, changed in a few places and given a right checksum again.
//!
//! The first byte picks the file and the second the search. Each five after them are an edit.

#![no_main]

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use semtrans_formats::{Format, Item};
use semtrans_model::{Error, Model, Options, Search, System};
use serde_json::Value;
use tempfile::TempDir;

const MODELS: [&str; 2] = ["model-1", "treebank/model-1"];
const MANIFEST: &str = "manifest.json";
const SENTENCES: [&str; 2] = ["Which dishes contain saffron?", "¿Qué platos llevan 3 nabos?"];
const QUERY: &str = "answer(ingredient(used_in(dishid('paella'))))";
const MRS: &str = include_str!("../../tests/fixtures/treebank/unseen.mrs");

/// Every file of a copy of the models.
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
    let options = Options { k: 2, search: search.copied(), explain: true, ..Options::default() };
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
    if entry["name"] == name {
        (entry["bytes"], entry["crc32"]) = (content.len().into(), crc32fast::hash(content).into());
    }
    let parts = entry.as_object_mut().into_iter().flat_map(|object| object.values_mut());
    parts.for_each(|part| repair(part, name, content));
}

fn exercise(folder: &Path, code: &str, options: &Options) -> Result<(), Error> {
    let model = Model::open(Some(folder))?;
    let code = model.resolve(code).or_else(|_| model.info().and(model.resolve("en")))?;
    let (text, format) = match model.system(code)? {
        System::Shrg(_) => (QUERY, Format::Funql),
        _ => (MRS, Format::SimpleMrs),
    };
    for line in text.lines() {
        let graph = Item::parse(line, format).unwrap().graph().into_owned();
        model.generate(code, line, &graph, options)?.to_json(false);
        if options.search == Some(Search::Lattice) {
            let _ = model.lattice(code, &graph);
        }
    }
    for word in ["dish", "cat"] {
        model.rules(code, word)?;
    }
    let language = model.analyser(code)?;
    language.export();
    language.examples(3);
    let _ = language.language_model().to_ngrams().write_arpa(&mut std::io::sink());
    for (sentence, target) in SENTENCES.iter().flat_map(|s| model.languages().map(move |l| (s, l)))
    {
        model.translate(code, target, sentence, options)?.to_json(false);
    }
    model.info().map(drop)
}
