//! What the public crate promises beyond its examples.

mod damage;
mod store;
mod training;

use std::panic::{RefUnwindSafe, UnwindSafe};

use semtrans::{
    Candidate, Error, ErrorKind, Graph, Model, Options, Outcome, Status, Step, Trainer, Verdict,
};

/// A change in a private field could take these away unnoticed.
const _: () = {
    const fn is_shareable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    is_shareable::<(Model, Trainer, Options, Graph, Outcome, Candidate, Error, Verdict)>();
};

fn funql(text: &str) -> Graph {
    Graph::parse(text, "funql").unwrap()
}

#[test]
fn each_fault_has_its_kind() {
    let (model, options) = (Model::builtin().unwrap(), Options::new());
    let kind = |result: Result<Outcome, Error>| result.unwrap_err().kind();
    assert_eq!(kind(model.parse("xx", "hello", &options)), ErrorKind::UnknownLanguage);
    assert_eq!(kind(model.parse("en", "hello", &Options::new().k(0))), ErrorKind::InvalidInput);
    assert_eq!(Graph::parse("answer(", "funql").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(model.parse("en", "", &options).unwrap().status(), Status::Failed);

    let folder = tempfile::tempdir().unwrap();
    assert_eq!(Model::load(&folder).unwrap_err().kind(), ErrorKind::Io);
    for (format, kind) in [(0, ErrorKind::DamagedModel), (999, ErrorKind::NewerModel)] {
        let manifest = format!(r#"{{"format": {format}, "languages": {{}}, "bridges": {{}}}}"#);
        std::fs::write(folder.path().join("manifest.json"), manifest).unwrap();
        assert_eq!(Model::load(&folder).unwrap_err().kind(), kind);
    }
}

#[test]
fn accents_and_language_codes_may_be_written_in_any_way() {
    assert_eq!(funql("\u{feff}on(roomid('cafe\u{301}'))\r\n"), funql("on(roomid('café'))"));
    let examples = [["on", "hall"], ["off", "hall"], ["on", "attic"], ["off", "attic"]];
    let graphs = examples.map(|[state, room]| funql(&format!("{state}(roomid('{room}'))")));
    let sentences = examples.map(|[state, room]| format!("turn {state} the {room} light"));
    let mut trainer = Trainer::new(graphs).text("en_GB", sentences);
    for (phrase, name) in [("hall", "hall"), ("attic", "attic"), ("bar", "cafe\u{301}")] {
        trainer = trainer.entity("en-gb", phrase, "room", name);
    }
    let result = trainer.train().unwrap().parse("EN", "turn off the bar light", &Options::new());
    assert_eq!(result.unwrap().graph(), Some(&funql("off(roomid('café'))")));
}

/// The command gives its threads more stack than a library can count on.
#[test]
fn the_deepest_graph_fits_the_stack_of_an_ordinary_thread() {
    let nested = |depth| format!("{}all{}", "state(".repeat(depth), ")".repeat(depth));
    assert!(Graph::parse(&nested(100_000), "funql").is_err());
    let work = move || {
        let graph = funql(&nested(499));
        assert_eq!(Graph::parse(&graph.to_string(), "penman").unwrap(), graph);
        let result = Model::builtin().unwrap().generate("en", &graph, &Options::new()).unwrap();
        assert!(result.text().is_some() || result.cause().is_some());
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_batch_gives_what_single_calls_give_in_their_order() {
    let states = ["Texas", "Utah", "", "Maine", "zorb", "Iowa"].repeat(3);
    let questions = Vec::from_iter(states.iter().map(|state| format!("What borders {state}?")));
    let (model, options) = (Model::builtin().unwrap().with_threads(3), Options::new().k(2));
    let json = |outcome: &Outcome| serde_json::to_string(outcome).unwrap();
    let batch = model.translate_batch("en", "zh", &questions, &options).unwrap();
    let single =
        questions.iter().map(|text| json(&model.translate("en", "zh", text, &options).unwrap()));
    assert!(batch.iter().map(json).eq(single));
    let refused = model.translate_batch("en", "xx", &questions, &options).unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::UnknownLanguage);
}

#[test]
fn derivations_give_each_word_and_terms_sum_to_the_score() {
    fn words(step: Step<'_>) -> Vec<&str> {
        step.words().chain(step.children().flat_map(words)).collect()
    }
    let (model, question) = (Model::builtin().unwrap(), "Which rivers run through New York?");
    let result = model.translate("en", "de", question, &Options::new().explain(true)).unwrap();
    let best = &result.candidates()[0];
    let (mut derived, mut tokens) =
        (words(best.generation().unwrap()), Vec::from_iter(best.tokens()));
    derived.sort_unstable();
    tokens.sort_unstable();
    assert_eq!(derived, tokens);
    assert!(words(best.analysis().unwrap()).contains(&"rivers"));
    let sum: f64 = best.terms().map(|term| term.value * term.weight).sum();
    assert!((sum - best.score()).abs() < 1e-9);
    let plain = model.translate("en", "de", question, &Options::new()).unwrap();
    assert!(plain.candidates()[0].generation().is_none() && plain.lattice().is_none());
}
