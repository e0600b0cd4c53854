//! Bolinas and Alto grammars, and their inputs on every side.

#![no_main]

use semtrans_fuzz::{cut, lines, written};
use semtrans_irtg::{Derivations, Grammar, Instances, Limits, Options, Schedule};
use semtrans_text::Lines;

const LIMITS: Limits = Limits { work: 2000, beam: None };

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((name, files)) = cut(input) else { return };
    let load = |name, text: &str| Grammar::load(Lines::from_text(name, text), &Options::default());
    let Ok((mut grammar, _)) = load(name, files[0]) else { return };
    let sides = grammar.side_names().len();
    let _ = grammar.parse(&[], LIMITS).map(|derivations| list(&derivations, sides));
    // The first file of inputs is for the first side, and so on.
    for (side, inputs) in (0..sides).zip(&files[1..]) {
        let open = |grammar: &Grammar| Instances::new(lines(inputs), grammar, &[side]);
        for instance in open(&grammar).into_iter().flatten().flatten() {
            let _ = grammar.parse(&instance.fields, LIMITS).map(|found| list(&found, sides));
        }
        let Ok(instances) = open(&grammar) else { continue };
        let counts = instances.is_annotated();
        if let Ok(observations) = grammar.observe(instances, counts, LIMITS) {
            let _ = grammar.train(&observations, Schedule { iterations: 1, threshold: 0.0 });
        }
    }
    grammar.normalise();
    let text = written(|out| grammar.write(out));
    let (read, _) = load(name, &text).unwrap_or_else(|mistakes| panic!("{mistakes}\n{text}"));
    assert_eq!(read.rule_count(), grammar.rule_count(), "{text}");
});

fn list(derivations: &Derivations, sides: usize) {
    let _ = (derivations.total(), derivations.packed());
    for candidate in derivations.best().take(3).flatten() {
        candidate.derivation();
        (0..sides).for_each(|side| drop(candidate.value(side)));
    }
}
