//! A model that is read while it is replaced.

use std::sync::atomic::{AtomicBool, Ordering};

use semtrans::{Model, Options, Trainer};

use crate::funql;

fn lamps(german: [&str; 2]) -> Model {
    let trainer = Trainer::new(["on(lamp)", "off(lamp)"].map(funql));
    trainer.text("en", ["lamp on", "lamp off"]).text("de", german).train().unwrap()
}

fn translate(model: &Model) -> String {
    let result = model.translate("en", "de", "lamp on", &Options::new().tokenized(true)).unwrap();
    result.text().unwrap().to_owned()
}

#[test]
fn a_reader_gets_the_old_model_or_the_new() {
    let models = [["lampe an", "lampe aus"], ["licht ein", "licht aus"]].map(lamps);
    let folder = tempfile::tempdir().unwrap();
    models[0].save(&folder).unwrap();
    let opened = Model::load(&folder).unwrap();
    models[1].save(&folder).unwrap();
    assert_eq!(translate(&opened), "lampe an");

    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            models.iter().cycle().take(100).for_each(|model| model.save(&folder).unwrap());
            is_done.store(true, Ordering::Relaxed);
        });
        while !is_done.load(Ordering::Relaxed) {
            let text = translate(&Model::load(&folder).unwrap());
            assert!(text == "lampe an" || text == "licht ein", "{text}");
        }
    });
}
