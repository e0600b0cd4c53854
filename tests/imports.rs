//! Imports run downward, and no files import each other in a circle.
//!
//! A module may use what is above and below it in its own branch. Towards any other module it
//! answers for its submodules too, so `a/x.rs -> b.rs -> a/y.rs` is a circle of `a` and `b`. Code
//! under `#[cfg(test)]` is free.

#[path = "imports/circles.rs"]
mod circles;
#[path = "imports/layers.rs"]
mod layers;
#[path = "imports/source.rs"]
mod source;

use std::fs;
use std::path::{Path, PathBuf};

fn crates_folder() -> PathBuf {
    let mut above = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors();
    above.find(|folder| folder.join("crates/core").is_dir()).unwrap().join("crates")
}

/// Each crate's folder, as `cli` or `core/graph`.
fn crates() -> Vec<String> {
    let mut found = Vec::new();
    for group in ["", "core/", "systems/"] {
        for entry in fs::read_dir(crates_folder().join(group)).unwrap().map(Result::unwrap) {
            if entry.path().join("Cargo.toml").is_file() {
                found.push(format!("{group}{}", entry.file_name().display()));
            }
        }
    }
    found.sort();
    assert!(found.iter().any(|folder| folder == "core/graph"));
    found
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut report = String::new();
    for folder in crates() {
        let sources = crates_folder().join(&folder).join("src");
        for circle in circles::find(&|file| fs::read_to_string(sources.join(file)).ok()) {
            report += &format!("\na circle in {folder}:\n    {}", circle.join("\n    "));
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn crates_depend_only_on_lower_layers() {
    let with_manifest = |folder: String| {
        let manifest = fs::read_to_string(crates_folder().join(&folder).join("Cargo.toml"));
        (folder, manifest.unwrap())
    };
    let breaches = layers::breaches(&Vec::from_iter(crates().into_iter().map(with_manifest)));
    assert!(breaches.is_empty(), "{}", breaches.join("\n"));
}
