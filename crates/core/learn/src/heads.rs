//! Dependencies from phrase trees, by head rules.

use semtrans_graph::Tree;

#[derive(Clone, Copy, PartialEq)]
enum Pick {
    First,
    Last,
}

/// For some categories of the English and Chinese Penn treebanks: which of several like children
/// is the head, and the groups of categories to look for in turn. `*` stands for any ending.
const RULES: &[(&str, Pick, &[&str])] = &[
    ("S SQ SINV IP", Pick::First, &["VP", "VB*", "MD", "S SQ IP", "ADJP"]),
    ("SBAR SBARQ CP", Pick::First, &["S SQ SINV IP", "SBAR SBARQ CP", "VP"]),
    ("VP", Pick::First, &["VP", "V*", "MD", "ADJP"]),
    ("NP NX NML WHNP", Pick::Last, &["NN* NR NT PN PRP"]),
    ("NP NX NML WHNP", Pick::First, &["NP NX NML WHNP", "JJ*", "CD QP", "W*"]),
    ("PP WHPP", Pick::First, &["IN TO P", "VB*", "PP"]),
    ("ADJP WHADJP", Pick::Last, &["JJ* VA", "VBN VBG", "ADJP"]),
    ("ADVP WHADVP", Pick::Last, &["RB* AD", "JJ*", "WRB", "ADVP"]),
    ("QP", Pick::Last, &["CD OD", "QP"]),
    ("DNP", Pick::Last, &["DEG DEC"]),
    ("LCP", Pick::Last, &["LC"]),
    ("CLP", Pick::Last, &["M"]),
];

/// A label without its function tags and indices.
pub(crate) fn category(label: &str) -> &str {
    label.split(['-', '=']).next().filter(|bare| !bare.is_empty()).unwrap_or(label)
}

fn is_among(category: &str, group: &str) -> bool {
    group.split(' ').any(|pattern| match pattern.strip_suffix('*') {
        Some(beginning) => category.starts_with(beginning),
        None => category == pattern,
    })
}

/// Where no rule applies, the head is the last child that shares the phrase's initial, as `N` does
/// with `NP`, or else the last that is not punctuation.
fn head_child(tree: &Tree) -> usize {
    let parent = category(&tree.label);
    let find = |pick, test: &dyn Fn(&str) -> bool| {
        let mut children = tree.children.iter().map(|child| category(&child.label));
        if pick == Pick::First { children.position(test) } else { children.rposition(test) }
    };
    let rules = RULES.iter().filter(|(parents, ..)| is_among(parent, parents));
    rules
        .flat_map(|&(_, pick, groups)| groups.iter().map(move |group| (pick, group)))
        .find_map(|(pick, group)| find(pick, &|child| is_among(child, group)))
        .or_else(|| find(Pick::Last, &|child| child.chars().next() == parent.chars().next()))
        .or_else(|| {
            find(Pick::Last, &|child| child != "PU" && child.starts_with(char::is_alphabetic))
        })
        .unwrap_or(0)
}

/// For each word, the word that it depends on.
pub(crate) struct Dependencies(Vec<Option<usize>>);

impl Dependencies {
    pub fn new(tree: &Tree) -> Self {
        let mut dependencies = Self(Vec::new());
        dependencies.add(tree);
        dependencies
    }

    /// Returns the phrase's head word.
    fn add(&mut self, tree: &Tree) -> usize {
        if tree.is_leaf() {
            self.0.push(None);
            return self.0.len() - 1;
        }
        let words: Vec<usize> = tree.children.iter().map(|child| self.add(child)).collect();
        let head = words[head_child(tree)];
        words.iter().filter(|&&word| word != head).for_each(|&word| self.0[word] = Some(head));
        head
    }

    /// The words above `word`, the nearest first.
    pub fn governors(&self, word: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.0.get(word).copied().flatten(), |&word| self.0[word])
    }

    pub fn depths(&self) -> Vec<usize> {
        (0..self.0.len()).map(|word| self.governors(word).count()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::tree;

    #[test]
    fn finds_heads_by_rule_and_without_one() {
        let depths = |text| Dependencies::new(&tree(text)).depths();
        let english = "(S (NP-SBJ (NP (DT the) (NN soup)) (PP (IN of) (NP (NNS beans)))) \
                       (VP (VBZ needs) (NP (NN salt))) (. .))";
        assert_eq!(depths(english), [2, 1, 2, 3, 0, 1, 1]);
        let chinese = "(IP (NP (DNP (NP (NN 豆)) (DEG 的)) (NP (NN 汤))) (VP (VA 咸)) (PU 。))";
        assert_eq!(depths(chinese), [3, 2, 1, 0, 1]);
        assert_eq!(depths("(frase (gn (g sopa) (adj fría)) (verbo sobra) (. .))"), [1, 2, 0, 1]);
    }
}
