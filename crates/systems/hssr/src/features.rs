//! The terms of the log-linear model.

pub const COUNT: usize = 11;
pub type Values = [f64; COUNT];
pub type Weights = semtrans_learn::Weights<COUNT>;

/// ln P(string side | graph side).
pub const FORWARD: usize = 0;
/// ln P(graph side | string side).
pub const BACKWARD: usize = 1;
pub const LM: usize = 2;
pub const WORDS: usize = 3;
pub const GLUE: usize = 4;
/// ln P(word | lemma, tags) for each slot.
pub const FORM: usize = 5;
/// ln P(order) for each pair of siblings.
pub const ORDER: usize = 6;
pub const RULES: usize = 7;
/// The links of rules that were seen with these very predicates.
pub const LEXICAL: usize = 8;
pub const PUNCTUATION: usize = 9;

/// ln P(the words without a node) at each link and node.
pub const FUNCTION_WORDS: usize = 10;

pub const NAMES: [&str; COUNT] = [
    "p_target_given_source",
    "p_source_given_target",
    "lm",
    "words",
    "glue",
    "word_form",
    "sibling_order",
    "rules",
    "lexical",
    "punctuation",
    "function_words",
];

/// Where tuning starts.
pub const INITIAL_WEIGHTS: Weights =
    Weights::new(&NAMES, [1.0, 0.3, 0.7, 2.6, -6.0, 2.0, 2.6, 0.0, 0.0, 0.5, 1.0]);

/// Witten-Bell smoothing: the weight of one observation, and that of a coarser estimate, after
/// `total` observations of `types` different outcomes.
pub fn interpolation(total: u32, types: u32, caution: f64) -> (f64, f64) {
    let reserved = caution * f64::from(types);
    let mass = f64::from(total) + reserved;
    (1.0 / mass, reserved / mass)
}
