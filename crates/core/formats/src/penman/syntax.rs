//! Between text and the syntax tree, whose tokens stay as they were written.

use semtrans_graph::quote;
use smol_str::SmolStr;

use super::spelling::{is_delimiter, string_length};
use crate::scanner::{Parsed, Scanner};

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub text: SmolStr,
    /// Empty, or such as `~e.3,4`.
    pub alignment: SmolStr,
    pub offset: usize,
}

impl Token {
    pub fn new(text: impl Into<SmolStr>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub variable: Token,
    pub concept: Option<Token>,
    /// Each role is without its colon.
    pub branches: Vec<(Token, Target)>,
}

#[derive(Clone, Debug)]
pub enum Target {
    Node(Box<Node>),
    /// A constant, or the variable of a node that stands elsewhere.
    Atom(Token),
}

/// The comments and the top node, which `()` lacks.
pub fn parse(text: &str) -> Parsed<(Vec<String>, Option<Node>)> {
    let mut parser = Parser { scanner: Scanner::new(text), comments: Vec::new() };
    parser.peek();
    if !parser.scanner.open()? {
        return Err(parser.scanner.expected("'('"));
    }
    let top = if parser.scanner.close() { None } else { Some(parser.node()?) };
    parser.peek();
    parser.scanner.finish()?;
    Ok((parser.comments, top))
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    comments: Vec<String>,
}

impl Parser<'_> {
    /// The next character that is not in a comment.
    fn peek(&mut self) -> Option<char> {
        while self.scanner.peek() == Some('#') {
            let comment = self.scanner.take_until(|character| character == '\n');
            self.comments.push(comment.trim_end().to_owned());
        }
        self.scanner.peek()
    }

    /// Reads on from just inside a node's bracket.
    fn node(&mut self) -> Parsed<Node> {
        self.peek();
        let variable = self.symbol("a variable")?;
        self.peek();
        let concept = self.scanner.eat('/').then(|| self.atom("a concept")).transpose()?;
        let mut branches = Vec::new();
        while self.peek() == Some(':') {
            self.scanner.eat(':');
            // Unlike a symbol, a role may hold colons, as in `:nmod:poss`.
            let role = self.scanner.take_until(|c| c != ':' && is_delimiter(c));
            let role = self.aligned(role.into(), 0)?;
            self.peek();
            let target = match self.scanner.open()? {
                true => Target::Node(Box::new(self.node()?)),
                false => Target::Atom(self.atom("a node or a constant")?),
            };
            branches.push((role, target));
        }
        if !self.scanner.close() {
            return Err(self.scanner.expected("a role or ')'"));
        }
        Ok(Node { variable, concept, branches })
    }

    fn atom(&mut self, what: &str) -> Parsed<Token> {
        let (first, offset) = (self.peek(), self.scanner.position());
        if first == Some('"') {
            let length = string_length(self.scanner.rest())
                .ok_or_else(|| self.scanner.error_at(offset, "this quote is never closed"))?;
            let string = self.scanner.take(length);
            return self.aligned(string.into(), offset);
        }
        match self.curly_string() {
            Some(string) => self.aligned(string.into(), offset),
            None => self.symbol(what),
        }
    }

    /// A string whose quotes a word processor has curled. A lone curly quote is a symbol.
    fn curly_string(&mut self) -> Option<String> {
        let inside = self.scanner.rest().strip_prefix(['“', '„', '”'])?;
        let length = inside.find(['”', '“', '\n', '"'])?;
        let content = &inside[..length];
        if !inside[length..].starts_with(['”', '“']) || content.starts_with([' ', ')']) {
            return None;
        }
        self.scanner.take(length + 2 * '”'.len_utf8());
        Some(quote(content))
    }

    fn symbol(&mut self, what: &str) -> Parsed<Token> {
        let offset = self.scanner.position();
        match self.scanner.word(is_delimiter) {
            "" => Err(self.scanner.expected(what)),
            symbol => self.aligned(symbol.into(), offset),
        }
    }

    fn aligned(&mut self, text: SmolStr, offset: usize) -> Parsed<Token> {
        if !self.scanner.rest().starts_with('~') {
            return Ok(Token { text, alignment: SmolStr::default(), offset });
        }
        let start = self.scanner.position();
        let alignment = self.scanner.take_until(|c| c != '~' && is_delimiter(c));
        let numbers = alignment[1..].trim_start_matches(|c: char| c.is_ascii_alphabetic());
        if !numbers.trim_start_matches('.').split(',').all(|number| number.parse::<u32>().is_ok()) {
            return Err(self.scanner.error_at(start, "expected an alignment such as ~e.3"));
        }
        Ok(Token { text, alignment: alignment.into(), offset })
    }
}

pub fn format(top: Option<&Node>, indented: bool) -> String {
    let mut text = String::new();
    match top {
        Some(top) => format_node(top, indented.then_some(1), &mut text),
        None => text.push_str("()"),
    }
    text
}

fn format_node(node: &Node, level: Option<usize>, text: &mut String) {
    let push = |text: &mut String, before: &str, token: &Token| {
        text.extend([before, &token.text, &token.alignment]);
    };
    push(text, "(", &node.variable);
    if let Some(concept) = &node.concept {
        push(text, " / ", concept);
    }
    for (role, target) in &node.branches {
        text.push(if level.is_some() { '\n' } else { ' ' });
        text.extend(std::iter::repeat_n("      ", level.unwrap_or(0)));
        push(text, ":", role);
        match target {
            Target::Atom(atom) => push(text, " ", atom),
            Target::Node(child) => {
                text.push(' ');
                format_node(child, level.map(|level| level + 1), text);
            }
        }
    }
    text.push(')');
}
