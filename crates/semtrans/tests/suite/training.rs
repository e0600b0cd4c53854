//! Training of every system: from files, with progress, and cancelled.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use semtrans::{ErrorKind, Options, Role, Trainer};

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Each with whether its language parses, and whether it generates.
fn trainers() -> [(Trainer, bool, bool); 4] {
    let own = |role, path| Trainer::default().file(role, repository(path)).language("en");
    let bank = own(Role::Graphs, "tests/fixtures/sdp/bank.sdp");
    let kitchen = Trainer::default()
        .file(Role::Graphs, repository("examples/kitchen/train.funql"))
        .file(Role::Text("en".into()), repository("examples/kitchen/train.en"));
    [
        (kitchen, true, true),
        (own(Role::Profile, "tests/fixtures/treebank/profile"), false, true),
        (bank.clone(), false, true),
        (bank.recipe("system = 'sdp'"), true, false),
    ]
}

#[test]
fn every_system_reports_its_progress_from_threads_of_its_own() {
    for (trainer, parses, generates) in trainers() {
        let stages = Arc::new(Mutex::new(BTreeMap::new()));
        let seen = stages.clone();
        let trainer = trainer.threads(2).on_progress(move |progress| {
            assert!(std::thread::current().name().unwrap().starts_with("semtrans-"));
            assert!(progress.total.is_none_or(|total| progress.done <= total), "{progress:?}");
            seen.lock().unwrap().insert(progress.stage.to_owned(), (progress.done, progress.total));
        });
        let model = trainer.train().unwrap();
        assert_eq!((model.can_parse("en"), model.can_generate("en")), (parses, generates));
        let stages = stages.lock().unwrap();
        assert!(stages.values().any(|&(done, _)| done > 0), "{stages:?}");
        assert!(
            stages.values().all(|&(done, total)| total.is_none_or(|total| done == total)),
            "{stages:?}"
        );
    }
}

#[test]
fn every_system_stops_when_it_is_cancelled_and_saves_nothing() {
    for (trainer, ..) in trainers() {
        let asked_until = |patience: usize, folder: &Path| {
            let asked = Arc::new(AtomicUsize::new(0));
            let count = asked.clone();
            let is_cancelled = move || count.fetch_add(1, Ordering::Relaxed) >= patience;
            let result = trainer.clone().threads(1).cancel_when(is_cancelled).train_into(folder);
            (asked.load(Ordering::Relaxed), result.map(drop).map_err(|error| error.kind()))
        };
        let scratch = tempfile::tempdir().unwrap();
        let (all, finished) = asked_until(usize::MAX, &scratch.path().join("whole"));
        let (some, cancelled) = asked_until(all / 3, &scratch.path().join("part"));
        assert_eq!((finished, cancelled), (Ok(()), Err(ErrorKind::Cancelled)));
        assert!(some < all && !scratch.path().join("part").exists(), "{some} of {all}");
    }
}

#[test]
fn a_mistake_in_a_file_has_its_place() {
    let scratch = tempfile::tempdir().unwrap();
    let (graphs, recipe) = (scratch.path().join("g.funql"), scratch.path().join("r.toml"));
    std::fs::write(&graphs, "on(lamp)\non(lamp))\n").unwrap();
    std::fs::write(&recipe, "system = 'shrg'\n\n[shrg\n").unwrap();
    let trainer = Trainer::default().file(Role::Graphs, &graphs).text("en", ["a", "b"]);
    for (trainer, file, line) in
        [(trainer.clone(), &graphs, 2), (trainer.file(Role::Recipe, &recipe), &recipe, 3)]
    {
        let error = trainer.train().unwrap_err();
        assert_eq!((error.kind(), error.file()), (ErrorKind::InvalidInput, Some(file.as_path())));
        assert!(error.line() == Some(line) && error.column() > Some(1), "{error}");
    }
    let missing = Trainer::default().file(Role::Graphs, scratch.path().join("none")).train();
    assert_eq!(missing.unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn values_and_files_train_the_same_model() {
    let read =
        |name: &str| std::fs::read_to_string(repository("examples/kitchen").join(name)).unwrap();
    let graphs = Vec::from_iter(read("train.funql").lines().map(crate::funql));
    let [(from_files, ..), ..] = trainers();
    let [first, second] = [from_files, Trainer::new(graphs).text("en", read("train.en").lines())]
        .map(|trainer| trainer.set("folds=0").train().unwrap())
        .map(|model| {
            model.parse_batch("en", &Vec::from_iter(read("test.en").lines()), &Options::new())
        })
        .map(|results| serde_json::to_value(results.unwrap()).unwrap());
    assert_eq!(first, second);
}
