//! A model with wrong bytes under a right checksum gives an error or an answer, and never panics.

use std::fs;
use std::path::Path;

use semtrans::{Error, ErrorKind, Model, Options, Search, Trainer};
use serde_json::Value;

use crate::funql;

fn lights() -> Model {
    let rooms = ["hall", "attic", "cellar"];
    let examples = rooms.iter().flat_map(|room| [("on", "an", room), ("off", "aus", room)]);
    let graphs =
        examples.clone().map(|(state, _, room)| funql(&format!("{state}(roomid('{room}'))")));
    let trainer = Trainer::new(graphs)
        .text(
            "en",
            examples.clone().map(|(state, _, room)| format!("turn {state} the {room} light")),
        )
        .text("de", examples.map(|(_, state, room)| format!("mach das licht im {room} {state}")));
    trainer.train().unwrap()
}

fn repair(entry: &mut Value, name: &str, content: &[u8]) {
    if entry.get("name").is_some_and(|own| own == name) {
        entry["crc32"] = crc32fast::hash(content).into();
    }
    match entry {
        Value::Object(parts) => parts.values_mut().for_each(|part| repair(part, name, content)),
        Value::Array(parts) => parts.iter_mut().for_each(|part| repair(part, name, content)),
        _ => {}
    }
}

fn translate_both_ways(folder: &Path, search: Search) -> Result<(), Error> {
    let (model, options) = (Model::load(folder)?, Options::new().k(2).search(search));
    model.translate("en", "de", "turn off the attic light", &options)?;
    model.translate("de", "en", "mach bitte das licht im hall an", &options).map(drop)
}

#[test]
fn a_changed_byte_is_refused_or_does_no_harm() {
    let folder = tempfile::tempdir().unwrap();
    lights().save(&folder).unwrap();
    let path = |name: &str| folder.path().join(name);
    let manifest: Value =
        serde_json::from_slice(&fs::read(path("manifest.json")).unwrap()).unwrap();
    let files = [&manifest["languages"]["en"][0]["file"], &manifest["transfer"]["de"]["en"]];
    let mut random = fastrand::Rng::with_seed(1);
    for (file, changes) in files.into_iter().zip([1200, 200]) {
        let name = file["name"].as_str().unwrap();
        let sound = fs::read(path(name)).unwrap();
        let mut refused = 0;
        for change in 0..changes {
            let search = [Search::Cube, Search::Lattice, Search::Rerank][change % 3];
            let (mut content, mut entries) = (sound.clone(), manifest.clone());
            let byte = &mut content[random.usize(..sound.len())];
            *byte = [byte.wrapping_add(1), byte.wrapping_sub(1), 127, 255][random.usize(..4)];
            repair(&mut entries, name, &content);
            fs::write(path(name), content).unwrap();
            fs::write(path("manifest.json"), entries.to_string()).unwrap();
            if let Err(error) = translate_both_ways(folder.path(), search) {
                assert_eq!(error.kind(), ErrorKind::DamagedModel, "{error}");
                refused += 1;
            }
        }
        assert!(0 < refused && refused < changes, "{name}: {refused} of {changes} were refused");
        fs::write(path(name), sound).unwrap();
    }
}
