//! The parts of a predicate's name.

/// `_look_v_up` has the lemma `look`, the part of speech `v` and the sense `up`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Surface<'a> {
    pub lemma: &'a str,
    pub pos: &'a str,
    /// For a word that the grammar did not know, as in `_blorfs/nns_u_unknown`, its tag.
    pub sense: &'a str,
}

impl<'a> Surface<'a> {
    /// `None` for an abstract predicate, such as `compound`.
    pub fn of(predicate: &'a str) -> Option<Self> {
        let name = predicate.strip_prefix('_')?;
        let name = name.strip_suffix("_rel").unwrap_or(name);
        let unknown = name.strip_suffix("_u_unknown").and_then(|word| word.rsplit_once('/'));
        if let Some((lemma, tag)) = unknown {
            let pos = match tag.get(..1) {
                Some("v") => "v",
                Some("j" | "r") => "a",
                _ => "n",
            };
            return Some(Self { lemma, pos, sense: tag });
        }
        let mut parts = name.splitn(3, '_');
        let mut next = || parts.next().unwrap_or("");
        Some(Self { lemma: next(), pos: next(), sense: next() })
    }

    /// Whether delexicalisation hides the lemma.
    pub fn is_open_class(&self) -> bool {
        matches!(self.pos, "n" | "v" | "a") && self.sense != "modal"
    }
}

/// Quantifiers that no word stands for.
pub fn is_covert_quantifier(predicate: &str) -> bool {
    matches!(
        predicate,
        "udef_q"
            | "proper_q"
            | "pronoun_q"
            | "number_q"
            | "def_explicit_q"
            | "def_implicit_q"
            | "idiom_q_i"
    )
}

pub fn is_interrogative(predicate: &str) -> bool {
    predicate.trim_start_matches('_').starts_with("which_q")
        || predicate.starts_with("free_relative")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_come_apart() {
        let parts = |name| Surface::of(name).map(|s| (s.lemma, s.pos, s.sense));
        assert_eq!(parts("_look_v_up"), Some(("look", "v", "up")));
        assert_eq!(parts("_of_p"), Some(("of", "p", "")));
        assert_eq!(parts("_a/b_c/jj_u_unknown"), Some(("a/b_c", "a", "jj")));
        assert_eq!(parts("_"), Some(("", "", "")));
        assert_eq!(parts("compound"), None);
    }
}
