//! Reads `.irtg` files.

use std::ops::Range;

use rustc_hash::FxHashMap;
use semtrans_grammar::Children;
use semtrans_graph::{Label, Symbol, Tree};

use super::images;
use crate::Options;
use crate::algebra::{Algebra, Image};
use crate::fault::{Fault, MAX_CHILDREN, Report};
use crate::grammar::{Grammar, Notation, Side};
use crate::rule::{Rule, Weight};
use crate::terms::{Name, Scanner};

/// Images belong to a label, which several rules may share.
struct Images {
    arity: usize,
    by_side: Vec<Option<Image>>,
    /// Whether some image was given but refused, so that its lack is no news.
    is_faulty: bool,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    grammar: Grammar,
    report: &'a mut Report,
    images: FxHashMap<Label, Images>,
    known_rules: FxHashMap<(Symbol, Label, Children), Weight>,
}

pub fn read_irtg(text: &str, options: &Options, report: &mut Report) -> Grammar {
    let grammar = Grammar::empty(Notation::Alto, text, options);
    let (images, known_rules) = Default::default();
    let mut reader = Reader { scanner: Scanner::new(text), grammar, report, images, known_rules };
    while !reader.report.is_full() {
        match reader.statement() {
            Ok(true) => {}
            Ok(false) => break,
            Err(fault) => {
                reader.report.errors.push(fault);
                // Without its algebras, no image can be judged.
                if reader.images.is_empty() {
                    return reader.grammar;
                }
                reader.skip_to_next_rule();
            }
        }
    }
    reader.finish()
}

impl Reader<'_> {
    /// Returns whether there was one.
    fn statement(&mut self) -> Result<bool, Fault> {
        match self.scanner.peek()? {
            None => return Ok(false),
            Some(')') => return Err(Fault::new(self.scanner.offset, "this ')' closes nothing")),
            Some(_) => {}
        }
        let first = self.scanner.name("a rule")?;
        match first.text.as_str() {
            "interpretation" if first.quote.is_none() => self.interpretation(&first)?,
            "feature" if first.quote.is_none() => self.feature(&first)?,
            _ if self.grammar.sides.is_empty() => {
                return Err(Fault::new(first.offset, "expected 'interpretation NAME: ALGEBRA'"));
            }
            _ => self.rule(first)?,
        }
        Ok(true)
    }

    fn skip_to_next_rule(&mut self) {
        let mut lines = self.scanner.rest().split_inclusive('\n');
        let current = lines.next().map_or(0, str::len);
        let skipped: usize = lines.take_while(|line| !line.contains("->")).map(str::len).sum();
        self.scanner.offset += current + skipped;
    }

    fn interpretation(&mut self, keyword: &Name) -> Result<(), Fault> {
        let name = self.scanner.name("the interpretation's name")?;
        self.scanner.expect(":")?;
        let algebra: Algebra = images::algebra(&self.scanner.name("an algebra")?)?;
        if !self.images.is_empty() {
            return Err(Fault::new(keyword.offset, "interpretations come before the first rule"));
        } else if self.grammar.side(&name.text).is_ok() {
            return Err(Fault::new(name.offset, format!("'{}' is declared twice", name.text)));
        }
        self.grammar.sides.push(Side::new(&name.text, algebra));
        Ok(())
    }

    fn feature(&mut self, keyword: &Name) -> Result<(), Fault> {
        self.scanner.name("the feature's name")?;
        self.scanner.expect(":")?;
        self.scanner.name("a class")?;
        if self.scanner.eat("::")? {
            self.scanner.name("a method")?;
        }
        self.scanner.list(|scanner| scanner.name("an argument"))?;
        self.report.warn(keyword.offset, "features are Java classes, and are ignored");
        Ok(())
    }

    fn rule(&mut self, lhs: Name) -> Result<(), Fault> {
        let offset = lhs.offset;
        let has_arrow = lhs.quote.is_none() && lhs.text.contains("->");
        let lhs = state(&mut self.scanner, &mut self.grammar, &lhs)?;
        if !self.scanner.eat("->")? {
            let glued =
                Fault::new(offset, "'->' is read as part of this name; put a space before it");
            return Err(if has_arrow { glued } else { self.scanner.expected("'->'") });
        }
        let label = self.scanner.name("the rule's label")?;
        let sides = self.grammar.sides.len();
        let fresh = || Images { arity: usize::MAX, by_side: vec![None; sides], is_faulty: true };
        self.images.entry(label.text.clone()).or_insert_with(fresh);
        let children: Children = Children::from(self.scanner.list(|scanner| {
            let name = scanner.name("a state")?;
            state(scanner, &mut self.grammar, &name)
        })?);
        if children.len() > MAX_CHILDREN {
            return Err(Fault::too_many_children(offset));
        }
        let (weight, weight_span) = self.weight()?;
        self.read_images(&label, children.len())?;

        let key = (lhs, label.text.clone(), children.clone());
        if let Some(&first) = self.known_rules.get(&key) {
            let kept = if first == weight { "" } else { " with another weight, which is kept" };
            self.report.warn(offset, format!("this rule was given before{kept}"));
            return Ok(());
        }
        self.known_rules.insert(key, weight);
        let (label, (links, images, has_wildcard)) = (label.text, Default::default());
        let rule =
            Rule { label, lhs, children, links, images, has_wildcard, weight, offset, weight_span };
        self.grammar.rules.push(rule);
        Ok(())
    }

    fn weight(&mut self) -> Result<(Weight, Range<usize>), Fault> {
        let end = self.scanner.offset;
        if self.scanner.eat("[")? {
            let start = self.scanner.offset - 1;
            if self.scanner.peek()?.is_some_and(|c| c.is_ascii_digit() || c == '-' || c == '.') {
                let offset = self.scanner.offset;
                let text = self.scanner.take_while(|c| c != ']' && !c.is_whitespace());
                let weight = text.parse().ok().filter(|w: &f64| w.is_finite() && *w >= 0.0);
                let refusal =
                    || Fault::new(offset, format!("'{text}' is no weight of zero or more"));
                let weight = Weight::new(weight.ok_or_else(refusal)?);
                self.scanner.expect("]")?;
                return Ok((weight, start..self.scanner.offset));
            }
        }
        self.scanner.offset = end;
        Ok((Weight::new(1.0), end..end))
    }

    fn read_images(&mut self, label: &Name, arity: usize) -> Result<(), Fault> {
        let mut terms: Vec<(Name, Tree<Name>)> = Vec::new();
        while self.scanner.eat("[")? {
            let side = self.scanner.name("an interpretation's name")?;
            self.scanner.expect("]")?;
            terms.push((side, self.scanner.term(0)?));
        }
        let Some(known) = self.images.get_mut(&label.text) else { return Ok(()) };
        if known.arity == usize::MAX {
            (known.arity, known.is_faulty) = (arity, false);
        } else if known.arity != arity {
            let cause = format!("'{}' had {} children before", label.text, known.arity);
            self.report.errors.push(Fault::new(label.offset, cause));
            return Ok(());
        }
        for (name, term) in terms {
            let side = self.grammar.side(&name.text);
            let stored =
                side.map_err(|e| Fault::new(name.offset, e.to_string())).and_then(|side| {
                    let image = images::image(self.grammar.sides[side].algebra, &term, arity)?;
                    if *known.by_side[side].get_or_insert_with(|| image.clone()) != image {
                        let cause =
                            format!("'{}' had another [{}] image before", label.text, name.text);
                        return Err(Fault::new(term.label.offset, cause));
                    }
                    Ok(())
                });
            known.is_faulty |= self.report.note(stored).is_none();
        }
        Ok(())
    }

    fn finish(mut self) -> Grammar {
        for rule in &mut self.grammar.rules {
            let known = &self.images[&rule.label];
            rule.images = known.by_side.iter().flatten().cloned().collect();
            rule.has_wildcard = rule.images.iter().any(Image::has_wildcard);
            for (side, image) in self.grammar.sides.iter().zip(&known.by_side) {
                if image.is_none() && !known.is_faulty {
                    let cause = format!("'{}' has no [{}] image", rule.label, side.name);
                    self.report.errors.push(Fault::new(rule.offset, cause));
                }
            }
        }
        self.grammar
    }
}

/// Interns a state whose name was just read, and takes the mark of a start state after it.
fn state(scanner: &mut Scanner, grammar: &mut Grammar, name: &Name) -> Result<Symbol, Fault> {
    let state = grammar.states.intern(&name.text);
    if (scanner.eat("!")? || scanner.eat("°")?) && !grammar.starts.contains(&state) {
        grammar.starts.push(state);
    }
    Ok(state)
}
