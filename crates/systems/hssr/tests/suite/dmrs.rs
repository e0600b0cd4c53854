use std::sync::LazyLock;

use semtrans_decode::Request;
use semtrans_formats::delphin::{Item, simplemrs};
use semtrans_hssr::{Example, Generator, Recipe, RuleRecipe};

pub static GENERATOR: LazyLock<Generator> =
    LazyLock::new(|| Generator::train(examples(), &Recipe::default()).unwrap());

/// "The old NOUN [can|does] not VERB mice." or, without a modal, the same as a question.
fn item(noun: &str, verb: &str, has_modal: bool) -> Item {
    let input = match has_modal {
        true => format!("The ⌊/old/⌋ {noun} cannot {verb} mice."),
        false => format!("Does the old {noun} {verb} mice?"),
    };
    let span = |word: &str| {
        let start = input.to_lowercase().find(word).map_or(0, |at| input[..at].chars().count());
        format!("<{start}:{}>", start + word.len())
    };
    let [the, old, at_noun, at_verb, mice, cannot] =
        ["the", "old", noun, verb, "mice", "cannot"].map(span);
    let (event, operators, top) = match has_modal {
        true => (
            "e3 [ e TENSE: untensed ]",
            format!(
                "[ neg{cannot} LBL: h20 ARG0: e21 ARG1: h22 ] [ _can_v_modal{cannot} LBL: h23 ARG0: e2 [ e SF: prop TENSE: pres ] ARG1: h24 ]"
            ),
            "h20 h22 qeq h23 h24 qeq h1",
        ),
        false => ("e2 [ e SF: ques TENSE: pres ]", String::new(), "h1"),
    };
    let mrs = format!(
        "[ TOP: h0 INDEX: e2 RELS: < {operators}
         [ _the_q{the} LBL: h4 ARG0: x5 [ x NUM: sg ] RSTR: h6 ] [ _old_a_1{old} LBL: h7 ARG0: e8 ARG1: x5 ]
         [ _{noun}_n_1{at_noun} LBL: h7 ARG0: x5 ] [ _{verb}_v_1{at_verb} LBL: h1 ARG0: {event} ARG1: x5 ARG2: x9 ]
         [ udef_q{mice} LBL: h10 ARG0: x9 [ x NUM: pl ] RSTR: h11 ] [ _mouse_n_1{mice} LBL: h12 ARG0: x9 ] >
         HCONS: < h0 qeq {top} h6 qeq h7 h11 qeq h12 > ]"
    );
    Item {
        id: 1,
        input,
        is_grammatical: true,
        derivation: None,
        mrs: simplemrs::parse(&mrs).unwrap(),
    }
}

pub fn examples() -> Vec<Example> {
    let pairs = [("owl", "see"), ("fox", "hunt"), ("hawk", "smell")].into_iter();
    let items =
        pairs.flat_map(|(noun, verb)| [true, false].map(|has_modal| item(noun, verb, has_modal)));
    items.filter_map(|item| Example::from_item(&item)).collect()
}

#[test]
fn auxiliaries_operators_and_punctuation_carry_over_to_new_words() {
    for (has_modal, expected) in
        [(true, "The old lynx cannot fear mice."), (false, "Does the old lynx fear mice?")]
    {
        let graph = item("lynx", "fear", has_modal).mrs.to_dmrs().to_graph();
        let realisation =
            GENERATOR.generate(&graph, &Request::new(1)).unwrap().realisations.remove(0);
        assert_eq!((realisation.text.as_str(), realisation.is_full()), (expected, true));
    }
}

#[test]
fn an_ungrammatical_sentence_is_no_example() {
    assert!(
        Example::from_item(&Item { is_grammatical: false, ..item("owl", "see", true) }).is_none()
    );
}

fn strict_wordings(max_nodes: usize, max_nonterminals: usize, word: &str) -> Vec<String> {
    let rules = RuleRecipe { max_nodes, max_nonterminals, strict: true, back_off: false };
    let recipe =
        Recipe { rules, min_count: 1, order_model: false, word_model: false, ..Recipe::default() };
    let generator =
        Generator::train(Example::from_item(&item("owl", "see", false)), &recipe).unwrap();
    let lines = generator.rules_for(word).into_iter().filter(|line| line.starts_with('('));
    let wordings =
        lines.map(|line| line.split(" ||| ").nth(1).unwrap().replace(char::is_numeric, ""));
    let mut wordings: Vec<String> = wordings.filter(|wording| !wording.ends_with('?')).collect();
    wordings.sort();
    wordings
}

#[test]
fn strict_rules_are_those_that_subtraction_gives() {
    // The adjective never stands without its argument, nor the verb without both of its own.
    assert_eq!(strict_wordings(3, 2, "old"), ["old X", "old owl", "the old X", "the old owl"]);
    assert_eq!(strict_wordings(3, 2, "see"), ["does X see X", "does X see mice"]);
    assert_eq!(strict_wordings(3, 1, "see"), ["does X see mice"]);
    let subjects = ["X", "the X", "the old X", "the old owl"];
    let all = subjects
        .iter()
        .flat_map(|subject| ["X", "mice"].map(|object| format!("does {subject} see {object}")));
    assert_eq!(strict_wordings(5, 2, "see"), all.collect::<Vec<_>>());
}
