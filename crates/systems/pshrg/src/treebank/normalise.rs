//! Normalises a derivation (Lo et al. 2022, sections 3.1 and 4.1): punctuation and lexical rules
//! go, and whatever adds no meaning becomes the shell of the phrase below it.

use std::ops::Range;

use semtrans_chart::NodeSet;
use semtrans_formats::delphin::{Derivation, Post};
use semtrans_graph::{Label, Tree};

use super::align::Alignment;
use super::phrase::{BASE, Body, HOLE, Phrase, SILENT};
use super::tokens::Token;
use crate::atom::atom;
use crate::leaf::Leaf;
use crate::meaning::Meaning;

const BRACKETS: [(&str, &str); 5] = [("(", ")"), ("[", "]"), ("{", "}"), ("“", "”"), ("‘", "’")];

pub fn is_bracket(text: &str) -> bool {
    BRACKETS.iter().any(|&(open, close)| text == open || text == close)
}

/// `None` if a rule has more than two daughters.
pub fn normalise(
    derivation: &Derivation,
    meaning: &Meaning,
    tokens: &[Token],
    alignment: &Alignment,
) -> Option<Vec<Phrase>> {
    let stripped = strip(derivation, tokens, &mut 0)??;
    let mut builder =
        Builder { meaning, tokens, alignment, phrases: Vec::new(), placed: NodeSet::default() };
    builder.build(&stripped);
    (builder.placed == meaning.all()).then_some(builder.phrases)
}

/// A word or a binary construction, with the unary rules above it.
struct Branch {
    entity: Label,
    daughters: Vec<Branch>,
    inflection: Option<Label>,
    /// The lowest comes first.
    unary: Vec<Label>,
    tokens: Range<usize>,
}

/// The inner result is `None` if `node` holds only punctuation. `next` counts the tokens.
fn strip(node: &Derivation, tokens: &[Token], next: &mut usize) -> Option<Option<Branch>> {
    let branch = |daughters, tokens| Branch {
        entity: node.entity.clone(),
        daughters,
        inflection: None,
        unary: vec![],
        tokens,
    };
    if node.terminal.is_some() {
        *next += 1;
        let is_word = !tokens[*next - 1].is_punctuation;
        return Some(is_word.then(|| branch(Vec::new(), *next - 1..*next)));
    }
    let mut daughters = Vec::new();
    for daughter in &node.daughters {
        daughters.extend(strip(daughter, tokens, next)?);
    }
    match &mut daughters[..] {
        [only] if node.daughters.len() == 1 && node.edge.is_some() => {
            if !node.entity.ends_with("lr") {
                only.unary.push(node.entity.clone());
            } else if only.inflection.is_none() {
                only.inflection = inflection(&node.entity);
            }
        }
        [] | [_] => {}
        [left, right] => {
            let tokens = left.tokens.start..right.tokens.end;
            return Some(Some(branch(daughters, tokens)));
        }
        _ => return None,
    }
    Some(daughters.pop())
}

/// What a rule that changes spelling stands for: `n_pl` for `n_pl-irreg_olr`.
fn inflection(rule: &str) -> Option<Label> {
    let name = rule.strip_suffix("_olr").or_else(|| rule.strip_suffix("_odlr"))?;
    name.split('-').next().map(Label::from)
}

struct Builder<'a> {
    meaning: &'a Meaning,
    tokens: &'a [Token],
    alignment: &'a Alignment,
    phrases: Vec<Phrase>,
    placed: NodeSet,
}

impl Builder<'_> {
    /// The phrase of `branch`, or `None` if it has no meaning.
    fn build(&mut self, branch: &Branch) -> Option<usize> {
        let built: Vec<_> = branch.daughters.iter().map(|daughter| self.build(daughter)).collect();
        let is_inside = |&node: &usize| {
            let extent = &self.alignment.extents[node];
            branch.tokens.start <= extent.start && extent.end <= branch.tokens.end
        };
        let mut own: NodeSet =
            (self.meaning.all() - self.placed).iter().filter(is_inside).collect();
        self.placed = self.placed | own;
        let phrase = match built[..] {
            [Some(left), Some(right)] => self.join(&branch.entity, [left, right], &mut own),
            [Some(phrase), None] => self.wrap(phrase, branch, 0),
            [None, Some(phrase)] => self.wrap(phrase, branch, 1),
            _ if own.is_empty() => return None,
            _ => {
                let lexical = own - self.alignment.phrasal;
                let nodes =
                    if lexical.is_empty() || branch.unary.is_empty() { own } else { lexical };
                own = own - nodes;
                let inflection =
                    branch.inflection.clone().unwrap_or_else(|| self.plain(nodes, branch).into());
                self.push(nodes, Body::Word { inflection }, branch.tokens.clone())
            }
        };
        let phrase = self.apply_unary(phrase, &branch.unary, own);
        self.enclose(phrase);
        Some(phrase)
    }

    /// The inflection of a word that no rule respells. An adverb shares its adjective's predicate
    /// but has an entry of its own, so only its ending or what it modifies gives it away.
    fn plain(&self, nodes: NodeSet, word: &Branch) -> &'static str {
        let main = &self.meaning.nodes[Leaf::new(self.meaning, nodes).main];
        let has_ending =
            self.tokens[word.tokens.start].text.ends_with("ly") && !main.lemma.ends_with("ly");
        let host = main.argument(1).filter(|end| end.post == Post::Eq);
        let modifies_event = host.is_some_and(|end| !self.meaning.nodes[end.other].is_instance);
        if main.kind == atom("a") && (has_ending || modifies_event) { "adverb" } else { BASE }
    }

    fn push(&mut self, nodes: NodeSet, body: Body, core: Range<usize>) -> usize {
        let shell = Tree::leaf(HOLE);
        self.phrases.push(Phrase { nodes, body, shell, wrapped: core.clone(), core });
        self.phrases.len() - 1
    }

    /// Takes from `own` the nodes that stand between the daughters, as `compound` does. Each goes
    /// with the daughter that holds its last argument.
    fn join(
        &mut self,
        construction: &Label,
        mut daughters: [usize; 2],
        own: &mut NodeSet,
    ) -> usize {
        let meaning = self.meaning;
        for node in own.iter().collect::<Vec<_>>().into_iter().rev() {
            let sides = daughters.map(|daughter| self.phrases[daughter].nodes);
            let side_of = |other: usize| sides.iter().position(|side| side.contains(other));
            let links = || meaning.nodes[node].links.iter().filter(|e| side_of(e.other).is_some());
            let points_at = |side| links().any(|e| e.outgoing && side_of(e.other) == Some(side));
            let are_apart = (meaning.around(sides[0]) & sides[1]).is_empty();
            let last = links().max_by_key(|end| (end.outgoing, end.role));
            let side = last.and_then(|end| side_of(end.other));
            if let Some(side) = side.filter(|_| are_apart || points_at(0) && points_at(1)) {
                daughters[side] = self.add_under_shell(daughters[side], node);
                *own = *own - NodeSet::of(node);
            }
        }
        let [left, right] = daughters.map(|daughter| &self.phrases[daughter]);
        let (nodes, core) = (left.nodes | right.nodes, left.wrapped.start..right.wrapped.end);
        self.push(nodes, Body::Join { construction: construction.clone(), daughters }, core)
    }

    /// The shell stays on top, where the construction that it belongs to can choose it.
    fn add_under_shell(&mut self, phrase: usize, node: usize) -> usize {
        let inner = &mut self.phrases[phrase];
        let shell = std::mem::replace(&mut inner.shell, Tree::leaf(HOLE));
        let wrapped = std::mem::replace(&mut inner.wrapped, inner.core.clone());
        let outer = self.add_silent(phrase, node, Label::default());
        (self.phrases[outer].shell, self.phrases[outer].wrapped) = (shell, wrapped);
        outer
    }

    fn add_silent(&mut self, phrase: usize, node: usize, construction: Label) -> usize {
        let Phrase { nodes, wrapped, .. } = self.phrases[phrase].clone();
        let body = Body::Word { inflection: SILENT.into() };
        let silent = self.push(NodeSet::of(node), body, wrapped.start..wrapped.start);
        let body = Body::Join { construction, daughters: [silent, phrase] };
        self.push(nodes | NodeSet::of(node), body, wrapped)
    }

    /// Adds to the shell of `phrase`, the daughter of `branch` at `position`, its empty sister.
    fn wrap(&mut self, phrase: usize, branch: &Branch, position: usize) -> usize {
        let mut children = vec![self.empty_tree(&branch.daughters[1 - position])];
        let Phrase { shell, wrapped, .. } = &mut self.phrases[phrase];
        children.insert(position, shell.clone());
        *shell = Tree::new(branch.entity.clone(), children);
        *wrapped = wrapped.start.min(branch.tokens.start)..wrapped.end.max(branch.tokens.end);
        phrase
    }

    fn empty_tree(&self, branch: &Branch) -> Tree {
        let children = match branch.daughters[..] {
            [] => vec![Tree::leaf(self.tokens[branch.tokens.start].text.to_lowercase())],
            _ => branch.daughters.iter().map(|daughter| self.empty_tree(daughter)).collect(),
        };
        let tree = Tree::new(branch.entity.clone(), children);
        branch.unary.iter().fold(tree, |tree, rule| Tree::new(rule.clone(), vec![tree]))
    }

    /// The derivation does not say which rule of a chain introduces `own`. It is taken to be the
    /// highest, but for those that make bare noun phrases, which introduce quantifiers.
    fn apply_unary(&mut self, mut phrase: usize, chain: &[Label], mut own: NodeSet) -> usize {
        let source =
            chain.iter().rposition(|rule| !rule.contains("_bnp")).filter(|_| !own.is_empty());
        let (below, above) = chain.split_at(source.unwrap_or(chain.len()));
        self.add_layers(phrase, below);
        while !own.is_empty() {
            let linked = own & self.meaning.around(self.phrases[phrase].nodes);
            let node = linked.iter().last().unwrap_or(own.first());
            own = own - NodeSet::of(node);
            let name = above.first().filter(|_| own.is_empty()).cloned();
            phrase = self.add_silent(phrase, node, name.unwrap_or_default());
        }
        self.add_layers(phrase, above.get(1..).unwrap_or(&[]));
        phrase
    }

    fn add_layers(&mut self, phrase: usize, rules: &[Label]) {
        let shell = &mut self.phrases[phrase].shell;
        rules.iter().for_each(|rule| *shell = Tree::new(rule.clone(), vec![shell.clone()]));
    }

    /// Widens the phrase over the pairs of brackets and quotes that hold just it.
    fn enclose(&mut self, phrase: usize) {
        let wrapped = &mut self.phrases[phrase].wrapped;
        while let Some(before) = wrapped.start.checked_sub(1).map(|at| &self.tokens[at]) {
            let pair = BRACKETS.iter().find(|pair| before.is_punctuation && before.text == pair.0);
            let mut marks = self.tokens[wrapped.end..].iter().take_while(|t| t.is_punctuation);
            let Some(close) = pair.and_then(|pair| marks.position(|mark| mark.text == pair.1))
            else {
                return;
            };
            *wrapped = wrapped.start - 1..wrapped.end + close + 1;
        }
    }
}
