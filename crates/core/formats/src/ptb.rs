//! Phrase trees in the brackets of the Penn Treebank: `(S (NP (NNS otters)) (VP (VBP swim)))`.
//!
//! Words are the leaves. `-LRB-` and its kin stay as they are written.

use semtrans_graph::{MAX_DEPTH, Tree};
use semtrans_text::SyntaxError;

use crate::WriteError;
use crate::scanner::{Parsed, Scanner, too_deep};

/// An outer bracket without a label, as the treebank's own files have, is dropped.
pub fn parse(text: &str) -> Result<Tree, SyntaxError> {
    let mut scanner = Scanner::new(text);
    if scanner.peek() != Some('(') {
        return Err(scanner.expected("'('"));
    }
    let mut tree = read_tree(&mut scanner)?;
    scanner.finish()?;
    while tree.label.is_empty() && tree.children.len() == 1 {
        tree = tree.children.remove(0);
    }
    Ok(tree)
}

fn read_tree(scanner: &mut Scanner) -> Parsed<Tree> {
    let bracketed = scanner.open()?;
    let mut tree = Tree::leaf(scanner.word(|character| matches!(character, '(' | ')')));
    while bracketed && (tree.is_leaf() || !scanner.close()) {
        if matches!(scanner.peek(), None | Some(')')) {
            return Err(scanner.expected(if tree.is_leaf() {
                "a word or a phrase"
            } else {
                "')'"
            }));
        }
        tree.children.push(read_tree(scanner)?);
    }
    Ok(tree)
}

/// One line. Brackets in a label become `-LRB-` and `-RRB-`.
pub fn write(tree: &Tree) -> Result<String, WriteError> {
    let mut text = String::new();
    let written = if tree.is_leaf() {
        Err("it is a bare word".into())
    } else {
        write_tree(tree, 1, &mut text)
    };
    written.map(|()| text).map_err(|cause| WriteError::new("a phrase tree", cause))
}

fn write_tree(tree: &Tree, depth: usize, text: &mut String) -> Result<(), String> {
    let needs_label = tree.children.first().is_none_or(Tree::is_leaf);
    if tree.label.contains(char::is_whitespace) || (tree.label.is_empty() && needs_label) {
        return Err(format!("the label '{}' is empty or holds white space", tree.label));
    }
    let label = tree.label.replace('(', "-LRB-").replace(')', "-RRB-");
    if tree.is_leaf() {
        text.push_str(&label);
        return Ok(());
    }
    if depth > MAX_DEPTH {
        return Err(too_deep());
    }
    text.extend(["(", &label]);
    for child in &tree.children {
        text.push(' ');
        write_tree(child, depth + 1, text)?;
    }
    text.push(')');
    Ok(())
}
