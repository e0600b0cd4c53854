//! Each mistake is reported at its place, also those that the peers swallow.

use semtrans_irtg::{Grammar, Options};
use semtrans_text::{InputError, Lines};

use crate::support::{declared, parse};

fn findings(name: &str, text: &str) -> Result<Vec<InputError>, Vec<InputError>> {
    let loaded = Grammar::load(Lines::from_text(name, text), &Options::default());
    loaded.map(|(_, warnings)| warnings).map_err(|mistakes| mistakes.0)
}

/// `text` has a `§` before each place, and `causes` a part of each message.
#[track_caller]
fn expect(name: &str, text: &str, is_error: bool, causes: &[&str]) {
    let found = findings(name, &text.replace('§', ""));
    assert_eq!(found.is_err(), is_error, "{text}\n{found:?}");
    let (Ok(found) | Err(found)) = found;
    let places = text.lines().zip(1..).filter_map(|(line, number)| {
        Some((Some(number), Some(line.chars().position(|c| c == '§')? + 1)))
    });
    let found_places: Vec<_> = found.iter().map(|error| (error.line, error.column)).collect();
    assert_eq!(found_places, places.collect::<Vec<_>>(), "{text}\n{found:?}");
    found
        .iter()
        .zip(causes)
        .for_each(|(error, cause)| assert!(error.cause.contains(cause), "{error}"));
}

#[test]
fn errors_in_alto_grammars() {
    let cases = [
        ("String", "S! -> r [a] *(x, y)§)\nS -> s [a] z", "closes nothing"),
        ("String", "§S! -> r", "no [a] image"),
        ("String", "S! -> r [a] x [§c] y", "no side 'c'"),
        ("String", "S! -> r(S) [a] §?2", "no ?2"),
        ("String", "S! -> r [a] §*(x, y, z)", "takes 2"),
        ("String", "S! -> r [a] §f(x)", "no operation"),
        ("String", "S! -> r [a] §30", "in quotes"),
        ("String", "S! -> r [a] §'open", "never closed"),
        ("String", "S! -> r [§-1] [a] x", "no weight"),
        ("String", "S! -> r(§) [a] x", "expected a state"),
        ("String", "§S->r [a] x", "put a space"),
        ("String", "S! -> r [a] x\nT -> r [a] §y", "another [a] image"),
        ("String", "S! -> r [a] x\nT -> §r(S)", "0 children before"),
        ("String", "S! -> r [a] x §/* open", "never closed"),
        ("TagString", "S! -> r [a] *WRAP21*(§x, y)", "a pair"),
        ("graph.Graph", "S! -> r [a] \"(ü<root> / k :p (y)§\"", "the graph ends"),
        ("graph.Graph", "S! -> r [a] '(x<a> :p (y<§a>))'", "two nodes"),
        ("graph.Graph", "S! -> r [a] §r_a_b_c('(x)')", "no operation"),
    ];
    for (algebra, rules, cause) in cases {
        expect("g.irtg", &declared(&[algebra], rules), true, &[cause]);
    }
    expect(
        "g.irtg",
        "interpretation a: §de.up.ling.irtg.algebra.SetAlgebra",
        true,
        &["SetAlgebra is not"],
    );
    expect("g.scfg", "S\nS -> a S\nS -> §S[2]\n§S -> b", true, &["no 'S[2]'", "second rule"]);
}

#[test]
fn a_fault_after_a_doubled_quote_is_placed_in_any_script() {
    for letter in ["é", "河", "😀"] {
        let text = declared(&["graph.Graph"], &format!("S! -> r [a] '(a / b''{letter}(x)'"));
        let mistakes = Grammar::load(Lines::from_text("g.irtg", text), &Options::default());
        assert!(mistakes.err().unwrap().to_string().starts_with("g.irtg:2:23: expected a role"));
    }
}

#[test]
fn reading_goes_on_after_an_error() {
    let rules = "S! -> r [a] *(x §y)\nS -> fine [a] x\nS -> s(S) [a] §?3\n§S -> t";
    expect(
        "g.irtg",
        &declared(&["String"], rules),
        true,
        &["expected ','", "no ?3", "no [a] image"],
    );
    expect("g.hrg", "S -> a; §0\nS -> b;\nS -> c; §x", true, &["no positive", "no weight"]);
}

#[test]
fn errors_in_bolinas_grammars() {
    let cases = [
        ("S -> (. :a);\n§S -> (. :b)", "does not end"),
        ("§S -> (. :a)\nS -> (. :b);", "does not end"),
        ("S -> (. :a);\n§0.5\nS -> (. :b);", "on the line of"),
        ("S -> (. :a); §S -> (. :b);", "line of its own"),
        ("S -> (. :a) | a;\n§S -> (. :b);", "has 1 sides"),
        ("S -> a | b | §c;", "two sides"),
        ("§S$ -> (. :a);", "without '$'"),
        ("S -> (. :§A$1) | A$2;", "no partner"),
        ("S -> (. :a) | §A$;", "no partner"),
        ("S -> A$1 §A$1;", "twice"),
        ("S -> (. :a # ü\n  :b §x,y.);", "comma"),
        ("S -> ( §:p a);", "expected a node"),
        ("S -> (. :p .*1 §.*);", "mixed"),
        ("S -> §(. :p A$);", "only an edge"),
    ];
    cases.iter().for_each(|(text, cause)| expect("g.hrg", text, true, &[cause]));
}

#[test]
fn warnings() {
    let alto = [
        ("S! -> r [a] x\n§S -> r [0.5]", "given before with another weight"),
        ("S! -> r [a] x\n§S -> s(T) [a] ?1 // no line end", "'T' has no rule"),
        ("S! -> r [a] x\n§T -> t [a] y", "'T' is in no derivation"),
        ("S! -> r [a] x\n§T -> t(T) [a] ?1", "nothing finite"),
        ("§feature f: some.Class('A')\nS! -> r [a] x", "ignored"),
    ];
    alto.iter().for_each(|(rules, cause)| {
        expect("g.irtg", &declared(&["String"], rules), false, &[cause])
    });
    let bolinas = [
        ("S -> (. :a);\n§S -> (. :S$ .);", "'S' with 1 tails has no rule"),
        ("S -> (. :name §\"New York\");", "quotes"),
        ("S -> (. :S$ x. :§S$ y.) | S$ S$;\nS -> (. :a .*) | a;", "against written order"),
    ];
    bolinas.iter().for_each(|(text, cause)| expect("g.hrg", text, false, &[cause]));
}

#[test]
fn a_grammar_needs_rules_and_a_start() {
    assert!(findings("g.hrg", "# nothing").unwrap_err()[0].cause.contains("no rules"));
    let startless = declared(&["String"], "S -> r [a] x");
    assert!(findings("g.irtg", &startless).unwrap_err()[0].cause.contains("start state"));
}

#[test]
fn damaged_grammars_never_panic() {
    let originals = [
        ("g.irtg", include_str!("../../../../../examples/grammars/missing.irtg")),
        ("g.shrg", include_str!("../../../../../examples/grammars/missing.shrg")),
        ("g.scfg", "S\nS -> N of N\nS -> N[2] 's N[1]\nN -> 1\nN -> one\n"),
    ];
    let noise: Vec<char> = "()[]<>'\"?!$:.*|;#%/,-_ \n\0 12é河“”".chars().collect();
    let mut rng = fastrand::Rng::with_seed(5);
    let mut loaded = 0;
    for (name, original) in originals.into_iter().cycle().take(9000) {
        let mut text: Vec<char> = original.chars().collect();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..text.len());
            text.splice(
                at..at + rng.usize(0..=1),
                rng.choice(&noise).copied().filter(|_| rng.bool()),
            );
        }
        let lines = Lines::from_text(name, String::from_iter(text));
        let Ok((grammar, _)) = Grammar::load(lines, &Options::default()) else { continue };
        let Ok(all) = parse(&grammar, &[]) else { continue };
        let Some(Ok(best)) = all.best().next() else { continue };
        for (side, name) in grammar.side_names().enumerate() {
            let again = best.value(side).map(|value| parse(&grammar, &[(name, &value)]).is_ok());
            loaded += usize::from(again == Some(true));
        }
    }
    assert!(loaded > 3000);
}
