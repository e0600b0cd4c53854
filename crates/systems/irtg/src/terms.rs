//! Names and terms, as Alto writes them.

use std::borrow::Cow;

use semtrans_graph::{Label, MAX_DEPTH, Tree};

use crate::fault::Fault;

/// A node of a term. A variable keeps its `?` and is not quoted.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Label,
    pub offset: usize,
    pub quote: Option<char>,
}

impl Name {
    pub fn variable(&self) -> Option<&str> {
        self.text.strip_prefix('?').filter(|_| self.quote.is_none())
    }
}

/// Word processors and PDF files curl their quotes.
pub fn closing_quote(opener: char) -> Option<char> {
    match opener {
        '\'' | '"' => Some(opener),
        '“' => Some('”'),
        '„' => Some('“'),
        '‘' => Some('’'),
        _ => None,
    }
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || "_*$@+".contains(character)
}

fn continues_name(character: char) -> bool {
    starts_name(character) || character.is_numeric() || "<>/.-".contains(character)
}

/// `name`, quoted if Alto needs that. A quote is doubled only if the name holds both kinds.
pub fn spell(name: &str) -> Cow<'_, str> {
    let is_bare =
        name.is_ascii() && name.starts_with(starts_name) && name.chars().all(continues_name);
    if is_bare && !matches!(name, "interpretation" | "feature") {
        name.into()
    } else if name.contains('\'') && !name.contains('"') {
        format!("\"{name}\"").into()
    } else {
        format!("'{}'", name.replace('\'', "''")).into()
    }
}

/// A word of the string algebra.
pub fn spell_word(word: &str) -> Cow<'_, str> {
    spell(if word == "*" { "__*__" } else { word })
}

/// Reads a tree that fills `text`. Its labels need quotes only round spaces, commas and brackets.
pub fn read_tree(text: &str) -> Result<Tree, Fault> {
    let mut scanner = Scanner { text, offset: 0, is_input: true };
    let term = scanner.term(0)?;
    match scanner.peek()? {
        None => Ok(term.map(&mut |name| name.text.clone())),
        Some(_) => Err(scanner.expected("the end of the tree")),
    }
}

pub struct Scanner<'a> {
    text: &'a str,
    pub offset: usize,
    /// An input has no comments and no variables.
    is_input: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, is_input: false }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|character| !keep(character)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    /// Skips white space and comments, and shows what comes next.
    pub fn peek(&mut self) -> Result<Option<char>, Fault> {
        loop {
            self.take_while(char::is_whitespace);
            let (start, rest) = (self.offset, self.rest());
            if self.is_input || !(rest.starts_with("//") || rest.starts_with("/*")) {
                return Ok(rest.chars().next());
            } else if rest.starts_with("//") {
                self.take_while(|character| character != '\n');
            } else if let Some(length) = rest[2..].find("*/") {
                self.offset += length + 4;
            } else {
                self.offset = self.text.len();
                return Err(Fault::new(start, "this comment is never closed"));
            }
        }
    }

    pub fn eat(&mut self, token: &str) -> Result<bool, Fault> {
        self.peek()?;
        let found = self.rest().starts_with(token);
        self.offset += if found { token.len() } else { 0 };
        Ok(found)
    }

    pub fn expect(&mut self, token: &str) -> Result<(), Fault> {
        if self.eat(token)? { Ok(()) } else { Err(self.expected(&format!("'{token}'"))) }
    }

    pub fn expected(&self, what: &str) -> Fault {
        match self.rest().chars().next() {
            Some(found) => Fault::new(self.offset, format!("expected {what} but found {found:?}")),
            None => {
                Fault::new(self.text.trim_end().len(), format!("expected {what} but the text ends"))
            }
        }
    }

    pub fn name(&mut self, what: &str) -> Result<Name, Fault> {
        let (next, offset) = (self.peek()?, self.offset);
        let text = match next {
            Some(quote) if closing_quote(quote).is_some() => {
                return Ok(Name { text: self.quoted(quote)?, offset, quote: Some(quote) });
            }
            None | Some('(' | ')' | ',') => return Err(self.expected(what)),
            _ if self.is_input => self.take_while(|c| !c.is_whitespace() && !"(),".contains(c)),
            Some(first) if starts_name(first) => self.take_while(continues_name),
            _ => {
                let mut fault = self.expected(what);
                fault.cause += "; numbers and punctuation go in quotes";
                return Err(fault);
            }
        };
        Ok(Name { text: text.into(), offset, quote: None })
    }

    fn quoted(&mut self, opener: char) -> Result<Label, Fault> {
        let (start, mut content) = (self.offset, String::new());
        let closer = closing_quote(opener).unwrap_or(opener);
        self.offset += opener.len_utf8();
        loop {
            content += self.take_while(|character| character != closer);
            if self.rest().is_empty() {
                self.offset = start + opener.len_utf8();
                return Err(Fault::new(start, "this quote is never closed"));
            }
            self.offset += closer.len_utf8();
            if !self.rest().starts_with(closer) {
                return Ok(content.into());
            }
            self.offset += closer.len_utf8();
            content.push(closer);
        }
    }

    /// Reads `(item, item, ...)` if a bracket is next.
    pub fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let (mut items, end) = (Vec::new(), self.offset);
        if !self.eat("(")? {
            self.offset = end;
            return Ok(items);
        }
        loop {
            items.push(item(self)?);
            if self.eat(")")? {
                return Ok(items);
            } else if !self.eat(",")? {
                return Err(self.expected("',' or ')'"));
            }
        }
    }

    pub fn term(&mut self, depth: usize) -> Result<Tree<Name>, Fault> {
        if depth > MAX_DEPTH {
            return Err(Fault::too_deep(self.offset));
        }
        if !self.is_input && self.eat("?")? {
            let offset = self.offset - 1;
            let text = format!("?{}", self.take_while(|character| character.is_ascii_digit()));
            return Ok(Tree::leaf(Name { text: text.into(), offset, quote: None }));
        }
        let name = self.name("a term")?;
        Ok(Tree::new(name, self.list(|scanner| scanner.term(depth + 1))?))
    }
}
