//! A tiny treebank in the style of the English Resource Grammar, made from templates.

pub struct Sentence {
    pub text: String,
    /// In UDF and SimpleMRS.
    pub derivation: String,
    pub mrs: String,
}

struct Words {
    nouns: &'static [&'static str],
    adjectives: &'static [&'static str],
    verbs: &'static [&'static str],
    names: &'static [&'static str],
}

pub fn training() -> Vec<Sentence> {
    let words = Words {
        nouns: &["cat", "dog", "owl", "farmer", "fly", "spy", "pony", "lady", "apple", "elk"],
        adjectives: &["old", "small", "green", "idle", "angry"],
        verbs: &["call", "watch", "follow", "help", "kick", "visit"],
        names: &["Kim", "Abrams", "Browne", "Lee"],
    };
    (0..900).map(|seed| Builder::sentence(&words, seed)).collect()
}

/// Sentences of the same kinds, but with none of the same nouns, adjectives, verbs or names.
pub fn unseen() -> Vec<Sentence> {
    let words = Words {
        nouns: &["baby", "otter", "pilot"],
        adjectives: &["eager", "quick"],
        verbs: &["greet", "pull"],
        names: &["Zoë", "McCoy"],
    };
    (1000..1040).map(|seed| Builder::sentence(&words, seed)).collect()
}

struct Builder<'a> {
    words: &'a Words,
    random: fastrand::Rng,
    text: String,
    predications: Vec<String>,
    constraints: Vec<String>,
    variables: usize,
}

fn rule(name: &str, daughters: &[&str]) -> String {
    format!("(0 {name} 0 0 0 {})", daughters.join(" "))
}

impl Builder<'_> {
    fn sentence(words: &Words, seed: u64) -> Sentence {
        let (random, (text, predications, constraints)) =
            (fastrand::Rng::with_seed(seed), Default::default());
        let mut builder = Builder { words, random, text, predications, constraints, variables: 10 };
        let clause = builder.clause();
        let period = builder.word("period_pct", ".", None);
        let Builder { text, predications, constraints, .. } = builder;
        let (predications, constraints) = (predications.join(" "), constraints.join(" "));
        Sentence {
            text: text[..1].to_uppercase() + &text[1..],
            derivation: format!("(root_strict {})", rule("hd-pct_c", &[&clause, &period])),
            mrs: format!(
                "[ LTOP: h0 INDEX: e2 RELS: < {predications} > HCONS: < h0 qeq h1 {constraints} > ]"
            ),
        }
    }

    fn pick(&mut self, words: &[&'static str]) -> &'static str {
        words[self.random.usize(..words.len())]
    }

    fn fresh(&mut self, sort: char) -> String {
        self.variables += 1;
        format!("{sort}{}", self.variables)
    }

    fn position(&self) -> usize {
        self.text.chars().count()
    }

    /// Adds a predication over the text from `start` on.
    fn mean(&mut self, start: usize, predicate: &str, rest: &str) {
        self.predications.push(format!("[ {predicate}<{start}:{}> {rest} ]", self.position()));
    }

    fn word(&mut self, entry: &str, form: &str, meaning: Option<(&str, &str)>) -> String {
        if !self.text.is_empty() && form != "." {
            self.text.push(' ');
        }
        let start = self.position();
        self.text.push_str(form);
        meaning.into_iter().for_each(|(predicate, rest)| self.mean(start, predicate, rest));
        let token = format!(r#"token [ +FROM \"{start}\" +TO \"{}\" ]"#, self.position());
        rule(entry, &[&format!(r#"("{}" 1 "{token}")"#, form.to_lowercase())])
    }

    /// The arguments of a quantifier that binds `instance`, whose noun has `label`.
    fn binding(&mut self, instance: &str, label: &str) -> String {
        let [own, restriction, body] = ['h'; 3].map(|sort| self.fresh(sort));
        self.constraints.push(format!("{restriction} qeq {label}"));
        format!("LBL: {own} ARG0: {instance} RSTR: {restriction} BODY: {body}")
    }

    /// "The cats called Kim", "Kim is looking at an owl".
    fn clause(&mut self) -> String {
        let (subject, is_plural) = self.noun_phrase("x3");
        let (is_progressive, has_particle) = (self.random.bool(), self.random.u8(..4) == 0);
        let lemma = if has_particle { "look" } else { self.pick(self.words.verbs) };
        let predicate = format!("_{lemma}_v_{}", if has_particle { "at" } else { "1" });
        let (tense, ending, inflection) = match is_progressive {
            true => ("TENSE: pres PROG: +", "ing", "v_prp_olr"),
            false => ("TENSE: past PROG: -", "ed", "v_pst_olr"),
        };
        let auxiliary =
            is_progressive.then(|| self.word("be_c", if is_plural { "are" } else { "is" }, None));
        let arguments = format!("LBL: h1 ARG0: e2 [ e SF: prop {tense} ] ARG1: x3 ARG2: x4");
        let verb = self.word("verb", &format!("{lemma}{ending}"), Some((&predicate, &arguments)));
        let particle = has_particle.then(|| self.word("at_prtcl", "at", None));
        let complement = |head: Option<String>, rest: String| match head {
            Some(head) => rule("hd-cmp_u_c", &[&head, &rest]),
            None => rest,
        };
        let object = complement(particle, self.noun_phrase("x4").0);
        let predicate = complement(auxiliary, complement(Some(rule(inflection, &[&verb])), object));
        rule("sb-hd_mc_c", &[&subject, &predicate])
    }

    /// Also returns whether it is plural.
    fn noun_phrase(&mut self, instance: &str) -> (String, bool) {
        let (label, start, kind) = (self.fresh('h'), self.position(), self.random.u8(..8));
        let is_plural = kind >= 6;
        let binding = self.binding(instance, &label);
        let number = if is_plural { "pl" } else { "sg" };
        let own = format!("LBL: {label} ARG0: {instance} [ x PERS: 3 NUM: {number} ]");
        let phrase = match kind {
            0 => {
                let name = self.pick(self.words.names);
                let name =
                    self.word("name", name, Some(("named", &format!("{own} CARG: \"{name}\""))));
                self.mean(start, "proper_q", &binding);
                rule("hdn_bnp-pn_c", &[&name])
            }
            1 => {
                let word = self.word("somebody", "somebody", Some(("person", &own)));
                self.mean(start, "_some_q", &binding);
                rule("hdn_bnp-qnt_c", &[&word])
            }
            _ => {
                let (modifier, is_compound) = match self.random.u8(..3) {
                    0 => (Some(self.pick(self.words.adjectives)), false),
                    1 => (Some(self.pick(self.words.nouns)), true),
                    _ => (None, false),
                };
                let noun = self.pick(self.words.nouns);
                let (article, quantifier) = match kind {
                    2 | 3 if modifier.unwrap_or(noun).starts_with(['a', 'e', 'i', 'o']) => {
                        ("an", "_a_q")
                    }
                    2 | 3 => ("a", "_a_q"),
                    _ => ("the", "_the_q"),
                };
                let article = self.word("article", article, Some((quantifier, &binding)));
                let start = self.position();
                let modifier =
                    modifier.map(|word| self.modifier(word, is_compound, instance, &label));
                let mut nominal = self.noun(noun, is_plural, &own);
                if let Some((modifier, relation)) = modifier {
                    relation.iter().for_each(|relation| self.mean(start, "compound", relation));
                    let name = if is_compound { "n-hdn_cpd_c" } else { "aj-hdn_norm_c" };
                    nominal = rule(name, &[&modifier, &nominal]);
                }
                rule("sp-hd_n_c", &[&article, &nominal])
            }
        };
        (phrase, is_plural)
    }

    fn noun(&mut self, lemma: &str, is_plural: bool, arguments: &str) -> String {
        let (form, inflection) = match lemma.strip_suffix('y') {
            _ if !is_plural => (lemma.to_owned(), "n_sg_ilr"),
            Some(stem) => (format!("{stem}ies"), "n_pl_olr"),
            None => (format!("{lemma}s"), "n_pl_olr"),
        };
        rule(inflection, &[&self.word("noun", &form, Some((&format!("_{lemma}_n_1"), arguments)))])
    }

    /// A noun also gets the arguments of the `compound` that ties it to `head`.
    fn modifier(
        &mut self,
        word: &str,
        is_noun: bool,
        head: &str,
        label: &str,
    ) -> (String, Option<String>) {
        let relation =
            format!("LBL: {label} ARG0: {} [ e TENSE: untensed ] ARG1: {head}", self.fresh('e'));
        if !is_noun {
            return (
                self.word("adjective", word, Some((&format!("_{word}_a_1"), &relation))),
                None,
            );
        }
        let (instance, label, start) = (self.fresh('x'), self.fresh('h'), self.position());
        let noun = self.noun(word, false, &format!("LBL: {label} ARG0: {instance}"));
        let binding = self.binding(&instance, &label);
        self.mean(start, "udef_q", &binding);
        (noun, Some(format!("{relation} ARG2: {instance}")))
    }
}
