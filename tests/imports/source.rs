//! What the modules of a crate define and import, read from their text.

use std::collections::{BTreeMap, BTreeSet};

/// Names from the crate's root down.
pub type ItemPath = Vec<String>;

/// Gives the text of a file below `src`.
pub type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

#[derive(Default)]
pub struct Module {
    pub file: String,
    pub definitions: BTreeSet<String>,
    /// What `use` brings in, by the name that it has here.
    pub aliases: BTreeMap<String, ItemPath>,
    pub globs: Vec<ItemPath>,
    /// Every path that may lead into the crate.
    pub mentions: Vec<ItemPath>,
}

pub type Modules = BTreeMap<ItemPath, Module>;

pub fn read_crate(files: Files) -> Modules {
    let mut modules = Modules::new();
    read_file(files, &["lib.rs".into(), "main.rs".into()], &[], &mut modules);
    modules
}

fn read_file(files: Files, candidates: &[String], path: &[String], modules: &mut Modules) {
    let found = candidates.iter().find_map(|file| Some((file, files(file)?)));
    let (file, text) = found.unwrap_or_else(|| panic!("none of {candidates:?} exists"));
    read_module(files, file, &tokens(&text), path, modules);
}

fn read_module(files: Files, file: &str, mut rest: &[&str], path: &[String], all: &mut Modules) {
    let mut module = Module { file: file.into(), ..Module::default() };
    while !rest.is_empty() {
        let length = match *rest {
            ["#", "[", "cfg", "(", "test", ")", "]", ..] => item_length(rest),
            ["mod", name, opener @ (";" | "{"), ..] => {
                let (child, length) = ([path, &[name.into()]].concat(), item_length(rest));
                if opener == ";" {
                    let candidates = [".rs", "/mod.rs"].map(|ending| child.join("/") + ending);
                    read_file(files, &candidates, &child, all);
                } else {
                    read_module(files, file, &rest[3..length - 1], &child, all);
                }
                length
            }
            ["use", next, ..] if next != "<" => 1 + module.read_use(&rest[1..], path.to_vec()),
            ["crate" | "super" | "self", "::", ..] => {
                let (mention, length) = follow(rest, path.to_vec());
                module.mentions.push(mention);
                length
            }
            ["struct" | "enum" | "trait" | "type" | "fn" | "const" | "static", name, ..] => {
                module.definitions.insert(name.into());
                1
            }
            _ => 1,
        };
        rest = &rest[length..];
    }
    all.insert(path.to_vec(), module);
}

impl Module {
    /// Reads one branch of a `use`, and returns its length.
    fn read_use(&mut self, tokens: &[&str], prefix: ItemPath) -> usize {
        let (path, mut at) = follow(tokens, prefix);
        match tokens[at] {
            "{" => {
                while tokens[at] != "}" {
                    at += 1;
                    if tokens[at] != "}" {
                        at += self.read_use(&tokens[at..], path.clone());
                    }
                }
                return at + 1;
            }
            "*" => {
                self.globs.push(path.clone());
                at += 1;
            }
            "as" => {
                self.aliases.insert(tokens[at + 1].into(), path.clone());
                at += 2;
            }
            _ => self.aliases.extend(path.last().map(|name| (name.clone(), path.clone()))),
        }
        self.mentions.push(path);
        at
    }
}

/// Where the path at the start of `tokens` leads from `path`, and its length.
fn follow(tokens: &[&str], mut path: ItemPath) -> (ItemPath, usize) {
    let mut at = 0;
    while tokens[at] == "::" || tokens[at].starts_with(is_in_word) {
        match tokens[at] {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" | "::" => {}
            name => path.push(name.into()),
        }
        at += 1;
        if tokens[at - 1] != "::" && tokens[at] != "::" {
            break;
        }
    }
    (path, at)
}

/// Up to the end of the item's block, or of the item, field or statement if it has none.
fn item_length(tokens: &[&str]) -> usize {
    let mut depth = 0;
    for (at, &token) in tokens.iter().enumerate() {
        depth += i32::from("([{".contains(token)) - i32::from(")]}".contains(token));
        if depth < 0 || depth == 0 && matches!(token, ";" | "}") {
            return at + 1;
        }
    }
    tokens.len()
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Words and marks, without comments and quoted text.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let ignored = comment_length(text).or_else(|| literal_length(text));
        let length = ignored.unwrap_or_else(|| match first {
            _ if is_in_word(first) => text.find(|c| !is_in_word(c)).unwrap_or(text.len()),
            _ if text.starts_with("::") => 2,
            _ => first.len_utf8(),
        });
        if ignored.is_none() && !first.is_whitespace() {
            tokens.push(&text[..length]);
        }
        text = &text[length..];
    }
    tokens
}

fn comment_length(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => text.find('\n').or(Some(text.len())),
        "/*" => Some(text.find("*/")? + 2),
        _ => None,
    }
}

fn literal_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r').or(text.strip_prefix("br")) {
        let inside = raw.trim_start_matches('#').strip_prefix('"')?;
        let closer = format!("\"{}", &raw[..raw.len() - inside.len() - 1]);
        return Some(text.len() - inside.len() + inside.find(&closer)? + closer.len());
    }
    let mut characters = text.char_indices();
    let (_, quote) = characters.next().filter(|(_, first)| matches!(first, '"' | '\''))?;
    let is_lifetime =
        quote == '\'' && !text.starts_with("'\\") && text.chars().nth(2) != Some('\'');
    while let Some((at, character)) = characters.next().filter(|_| !is_lifetime) {
        if character == quote {
            return Some(at + 1);
        } else if character == '\\' {
            characters.next();
        }
    }
    None
}
