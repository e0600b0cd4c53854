//! SimpleMRS, the bracketed form in which parsers and profiles give an MRS.

use std::convert::Infallible;

use rustc_hash::FxHashMap;
use semtrans_graph::{Label, quote};
use semtrans_text::SyntaxError;
use smallvec::SmallVec;

use super::dmrs::MAX_FEATURES;
use super::scanner::{Delimiters, Parsed, Scanner, lower, protect_predicate, upper};
use super::{Constraint, Mrs, Predication, Variable};

const DELIMITERS: Delimiters = Delimiters::new(b"[]<>:\"");
/// About how much text a predication takes, for sizing tables.
const BYTES_PER_PREDICATION: usize = 80;
/// Finding the heads of scopes can take time in the square of this.
const MAX_PREDICATIONS: usize = 2000;

pub fn parse(text: &str) -> Result<Mrs, SyntaxError> {
    let size = (text.len() / BYTES_PER_PREDICATION).min(256);
    let mut reader = Reader {
        scanner: Scanner::new(text, &DELIMITERS),
        numbers: FxHashMap::with_capacity_and_hasher(3 * size, Default::default()),
        mrs: Mrs {
            predications: Vec::with_capacity(size),
            variables: Vec::with_capacity(3 * size),
            ..Mrs::default()
        },
    };
    reader.read()?;
    Ok(reader.mrs)
}

struct Reader<'t> {
    scanner: Scanner<'t>,
    numbers: FxHashMap<&'t str, usize>,
    mrs: Mrs,
}

impl Reader<'_> {
    fn read(&mut self) -> Parsed<()> {
        self.scanner.expect("[")?;
        self.mrs.anchor = self.scanner.anchor();
        self.mrs.surface = self.scanner.string()?.map(Label::from);
        while !self.scanner.accept("]") {
            let start = self.scanner.offset();
            match self.feature("a feature such as `RELS:`, or `]`")?.as_str() {
                "TOP" | "LTOP" => self.mrs.top = Some(self.variable()?),
                "INDEX" => self.mrs.index = Some(self.variable()?),
                "RELS" => self.predications()?,
                "HCONS" => self.constraints(|mrs| &mut mrs.handle_constraints)?,
                "ICONS" => self.constraints(|mrs| &mut mrs.individual_constraints)?,
                other => {
                    return Err(self.scanner.error_at(start, format!("an MRS has no `{other}`")));
                }
            }
        }
        self.scanner.expect_end()
    }

    #[inline]
    fn feature(&mut self, what: &str) -> Parsed<Label> {
        let name = self.scanner.symbol(what)?;
        self.scanner.expect(":")?;
        Ok(upper(name))
    }

    fn predications(&mut self) -> Parsed<()> {
        self.scanner.expect("<")?;
        while !self.scanner.accept(">") {
            self.scanner.check_room(&self.mrs.predications, MAX_PREDICATIONS, "predications")?;
            let predication = self.predication()?;
            self.mrs.predications.push(predication);
        }
        Ok(())
    }

    fn predication(&mut self) -> Parsed<Predication> {
        let start = self.scanner.offset();
        self.scanner.expect("[")?;
        let predicate = self.scanner.predicate()?;
        let anchor = self.scanner.anchor();
        let surface = self.scanner.string()?.map(Label::from);
        let (mut label, mut carg, mut arguments) = (None, None, SmallVec::new());
        while !self.scanner.accept("]") {
            self.scanner.check_room(&arguments, MAX_FEATURES, "roles")?;
            let at = self.scanner.offset();
            let role = self.feature("a role or `]`")?;
            let is_repeated = match role.as_str() {
                "LBL" => label.replace(self.variable()?).is_some(),
                "CARG" => {
                    carg.replace(self.scanner.string_or_symbol("a constant")?.into()).is_some()
                }
                _ => {
                    let is_repeated = arguments.iter().any(|(known, _)| *known == role);
                    arguments.push((role, self.variable()?));
                    is_repeated
                }
            };
            if is_repeated {
                return Err(self
                    .scanner
                    .error_at(at, format!("`{predicate}` has this role twice")));
            }
        }
        let label = label
            .ok_or_else(|| self.scanner.error_at(start, format!("`{predicate}` has no `LBL`")))?;
        Ok(Predication { predicate, label, arguments, carg, anchor, surface })
    }

    fn constraints(&mut self, list: fn(&mut Mrs) -> &mut Vec<Constraint>) -> Parsed<()> {
        self.scanner.expect("<")?;
        while !self.scanner.accept(">") {
            let left = self.variable()?;
            let relation = lower(self.scanner.symbol("a relation such as `qeq`")?);
            let right = self.variable()?;
            list(&mut self.mrs).push(Constraint { left, relation, right });
        }
        Ok(())
    }

    fn variable(&mut self) -> Parsed<usize> {
        let start = self.scanner.offset();
        let name = self.scanner.symbol("a variable")?;
        let is_digit = |c: char| c.is_ascii_digit();
        if !name.ends_with(is_digit) || name.starts_with(is_digit) {
            return Err(self.scanner.error_at(start, format!("`{name}` is not a variable")));
        }
        let variables = &mut self.mrs.variables;
        let number = *self.numbers.entry(name).or_insert_with(|| {
            variables.push(Variable { name: name.into(), properties: Vec::new() });
            variables.len() - 1
        });
        if self.scanner.accept("[") {
            self.properties(number)?;
        }
        Ok(number)
    }

    fn properties(&mut self, variable: usize) -> Parsed<()> {
        let properties = &mut self.mrs.variables[variable].properties;
        properties.reserve(5);
        let mut is_first = true;
        while !self.scanner.accept("]") {
            self.scanner.check_room(properties, MAX_FEATURES, "properties")?;
            let name = self.scanner.symbol("a property or `]`")?;
            if std::mem::take(&mut is_first) && !self.scanner.sees(":") {
                continue; // The sort, which the variable's name gives too.
            }
            self.scanner.expect(":")?;
            let (name, value) = (upper(name), lower(&self.scanner.string_or_symbol("a value")?));
            match properties.iter_mut().find(|(known, _)| *known == name) {
                Some(property) => property.1 = value,
                None => properties.push((name, value)),
            }
        }
        Ok(())
    }
}

/// Writes one line. A variable's properties stand at its first mention.
pub fn write(mrs: &Mrs) -> Result<String, Infallible> {
    let mut writer = Writer { mrs, mentioned: vec![false; mrs.variables.len()], text: "[".into() };
    writer.word(&mrs.anchor.to_string());
    writer.string("", &mrs.surface);
    for (feature, variable) in [("TOP:", mrs.top), ("INDEX:", mrs.index)] {
        variable.into_iter().for_each(|variable| writer.variable(feature, variable));
    }
    writer.word("RELS: <");
    mrs.predications.iter().for_each(|predication| writer.predication(predication));
    writer.word(">");
    writer.constraints("HCONS: <", &mrs.handle_constraints);
    writer.constraints("ICONS: <", &mrs.individual_constraints);
    writer.word("]");
    Ok(writer.text)
}

struct Writer<'m> {
    mrs: &'m Mrs,
    mentioned: Vec<bool>,
    text: String,
}

impl Writer<'_> {
    fn word(&mut self, word: &str) {
        if !word.is_empty() {
            self.text.extend([" ", word]);
        }
    }

    fn string(&mut self, before: &str, string: &Option<Label>) {
        if let Some(string) = string {
            self.word(before);
            self.word(&quote(string));
        }
    }

    fn variable(&mut self, before: &str, number: usize) {
        let variable = &self.mrs.variables[number];
        self.word(before);
        self.word(&variable.name);
        if !std::mem::replace(&mut self.mentioned[number], true) && !variable.properties.is_empty()
        {
            self.text.extend([" [ ", variable.sort()]);
            for (name, value) in &variable.properties {
                self.text.extend([" ", name, ": ", &DELIMITERS.protect(value)]);
            }
            self.word("]");
        }
    }

    fn predication(&mut self, predication: &Predication) {
        let predicate = protect_predicate(&predication.predicate);
        self.word(&format!("[ {predicate}{}", predication.anchor));
        self.string("", &predication.surface);
        self.variable("LBL:", predication.label);
        for (role, variable) in &predication.arguments {
            self.variable(&format!("{role}:"), *variable);
        }
        self.string("CARG:", &predication.carg);
        self.word("]");
    }

    fn constraints(&mut self, opening: &str, constraints: &[Constraint]) {
        if constraints.is_empty() {
            return;
        }
        self.word(opening);
        for constraint in constraints {
            self.variable("", constraint.left);
            self.variable(&constraint.relation, constraint.right);
        }
        self.word(">");
    }
}
