//! The connected pieces of a tree that can be the graph side of a rule, and their canonical form.
//!
//! A nonterminal is what is left when a cell is subtracted from a larger one. It stands at the
//! subtracted cell's node, where the rule's own links may still attach.

use semtrans_graph::Symbol;
use smallvec::{SmallVec, smallvec};

use crate::RuleRecipe;
use crate::input::{Description, Tree, VIEWS};
use crate::limits::MAX_PARTS;
use crate::sequences::Sequence;
use crate::sets::Set;

/// Coarse labels tell too little about a large fragment.
const MAX_PARTS_IN_VIEW: [usize; VIEWS] = [MAX_PARTS, MAX_PARTS, 4, 3];
/// The last resort, for two nonterminals: it knows only the plain role of their link.
const BARE_VIEW: usize = VIEWS;
/// The label of a nonterminal without a type.
const UNTYPED: &str = "X";

/// One node of a fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    pub node: usize,
    /// Its children that are in the fragment too. Unless it is the root, a nonterminal stands for
    /// all the others, and a terminal has no others.
    pub explicit: Set,
    pub depth: u8,
    pub is_hole: bool,
}

/// The root, then each child's parts in turn.
pub type Fragment = SmallVec<[Part; 5]>;

/// For each node, the fragments rooted at it that lead from `cells` to `cells`.
pub fn enumerate(tree: &Tree, cells: &[Vec<Set>], recipe: &RuleRecipe) -> Vec<Vec<Fragment>> {
    let mut rooted = vec![Vec::new(); tree.nodes.len()];
    // For each node, the fragments that cover all of its subtree, smallest first.
    let mut whole: Vec<Vec<Fragment>> = rooted.clone();
    for (node, cells) in cells.iter().enumerate().rev() {
        let (all, mut found) = (tree.nodes[node].all(), Vec::new());
        for (is_hole, explicit) in roots(cells, recipe) {
            let children: SmallVec<[_; 4]> =
                tree.nodes[node].children_in(explicit).map(|c| &whole[c][..]).collect();
            extend(
                &mut smallvec![Part { node, explicit, depth: 0, is_hole }],
                &children,
                recipe,
                &mut found,
            );
        }
        let covers_all = |root: Part| {
            cells.contains(&(all & !root.explicit)) && root.is_hole || root.explicit == all
        };
        whole[node].push(smallvec![Part { node, explicit: 0, depth: 0, is_hole: true }]);
        whole[node].extend(
            found.iter().filter(|f| f.len() < recipe.max_nodes && covers_all(f[0])).cloned(),
        );
        whole[node].sort_by_key(Fragment::len);
        found.retain(|fragment| !recipe.strict || is_valid(tree, fragment));
        rooted[node] = found;
    }
    rooted
}

/// Whether the root is a nonterminal, and which of its children the fragment holds.
fn roots(cells: &[Set], recipe: &RuleRecipe) -> Vec<(bool, Set)> {
    let mut roots: Vec<_> = cells.iter().map(|&cell| (false, cell)).collect();
    for &outer in cells.iter().filter(|_| recipe.max_nonterminals > 0) {
        let within = cells.iter().filter(|&&inner| inner != outer && inner & !outer == 0);
        roots.extend(within.map(|inner| (true, outer & !inner)));
    }
    roots.retain(|(_, explicit)| (explicit.count_ones() as usize) < recipe.max_nodes);
    roots.sort_unstable();
    roots.dedup();
    roots
}

/// Adds one fragment of each of `children` in every way that the limits allow.
fn extend(
    fragment: &mut Fragment,
    children: &[&[Fragment]],
    recipe: &RuleRecipe,
    found: &mut Vec<Fragment>,
) {
    let Some((choices, rest)) = children.split_first() else { return found.push(fragment.clone()) };
    let holes = |parts: &[Part]| parts.iter().filter(|part| part.is_hole).count();
    let (size, free_holes) = (fragment.len(), recipe.max_nonterminals - holes(fragment));
    let fitting =
        choices.iter().take_while(|choice| size + choice.len() + rest.len() <= recipe.max_nodes);
    for choice in fitting.filter(|choice| holes(choice) <= free_holes) {
        fragment.extend(choice.iter().map(|&part| Part { depth: part.depth + 1, ..part }));
        extend(fragment, rest, recipe, found);
        fragment.truncate(size);
    }
}

/// The paper's conditions: a terminal comes with all its arguments, and no link starts at a
/// nonterminal. It follows that no two nonterminals are linked.
fn is_valid(tree: &Tree, fragment: &[Part]) -> bool {
    let points_up = |node: usize| tree.nodes[node].role.starts_with('^');
    fragment.iter().all(|part| {
        let node = &tree.nodes[part.node];
        let barred = if part.is_hole { part.explicit } else { node.all() & !part.explicit };
        node.children_in(barred).all(points_up)
            && !(points_up(part.node) && (part.is_hole || part.depth == 0))
    })
}

/// The views in which a fragment is learned, from coarse to fine.
pub fn views(fragment: &[Part], recipe: &RuleRecipe) -> impl Iterator<Item = usize> {
    let (size, count) = (fragment.len(), if recipe.back_off { VIEWS } else { 1 });
    let bare = (recipe.back_off && is_join(fragment)).then_some(BARE_VIEW);
    bare.into_iter().chain((0..count).rev().filter(move |&view| size <= MAX_PARTS_IN_VIEW[view]))
}

/// Whether the fragment only links two nonterminals.
pub fn is_join(fragment: &[Part]) -> bool {
    fragment.len() == 2 && fragment.iter().all(|part| part.is_hole)
}

/// A graph side as a table holds it: the view, then for each part its shape and link, and its label.
pub mod source {
    const SHAPE_BITS: u32 = 4;

    pub fn shape(link: u32, depth: u8, is_hole: bool) -> u32 {
        link << SHAPE_BITS | u32::from(depth) << 1 | u32::from(is_hole)
    }

    /// Each part's link, label, depth, and whether it is a nonterminal.
    pub fn parts(source: &[u32]) -> impl ExactSizeIterator<Item = (u32, u32, u8, bool)> {
        let parts = source.get(1..).unwrap_or_default().chunks_exact(2);
        parts.map(|part| {
            (part[0] >> SHAPE_BITS, part[1], (part[0] >> 1 & 7) as u8, part[0] & 1 == 1)
        })
    }

    /// Whether it is one node, or two in a view that others fall back on.
    pub fn is_minimal(source: &[u32]) -> bool {
        parts(source).len() <= if source[0] == 0 { 1 } else { 2 }
    }

    pub fn relabel(source: &mut [u32], new: &[u32]) {
        for part in source[1..].chunks_exact_mut(2) {
            part[0] = new[(part[0] >> SHAPE_BITS) as usize] << SHAPE_BITS
                | part[0] & ((1 << SHAPE_BITS) - 1);
            part[1] = new[part[1] as usize];
        }
    }
}

/// Positions in a fragment.
pub type Order = SmallVec<[u8; MAX_PARTS]>;

/// A tree's labels with their numbers in a table, where they have one.
pub struct Labels<'t> {
    /// By node and view: the link, the head and the kind.
    numbered: Vec<[[Numbered<'t>; 3]; VIEWS + 1]>,
    none: Numbered<'t>,
    untyped: Option<Numbered<'t>>,
}

type Numbered<'t> = (&'t str, Option<Symbol>);

impl<'t> Labels<'t> {
    pub fn new(
        tree: &'t Tree,
        recipe: &RuleRecipe,
        mut number: impl FnMut(&str) -> Option<Symbol>,
    ) -> Self {
        let mut numbered = |label: &'t str| (label, number(label));
        let (none, untyped) = (numbered(""), recipe.strict.then(|| numbered(UNTYPED)));
        let nodes = tree.nodes.iter().map(|node| {
            let Description { link, head, kind, .. } = &node.about;
            std::array::from_fn(|view| match view {
                BARE_VIEW => [node.role.split(':').next().unwrap_or_default(), UNTYPED, UNTYPED]
                    .map(&mut numbered),
                _ => [&*link[view], &head[view], &kind[view]].map(&mut numbered),
            })
        });
        Self { numbered: nodes.collect(), none, untyped }
    }

    /// The part's link and label.
    pub fn of(&self, part: &Part, view: usize) -> [Numbered<'t>; 2] {
        let [link, head, kind] = self.numbered[part.node][view];
        let (link, typed) = if part.depth == 0 { (self.none, head) } else { (link, kind) };
        [link, if part.is_hole { self.untyped.unwrap_or(typed) } else { head }]
    }

    /// The fragment's graph side, and the order of the parts in it. Fragments get the same graph
    /// side exactly if they are isomorphic. `None` if a label has no number.
    pub fn source(&self, fragment: &[Part], view: usize) -> Option<(Sequence, Order)> {
        let order = self.canonical_order(fragment, 0, view);
        let mut source: Sequence = smallvec![view as u32];
        for part in order.iter().map(|&at| &fragment[at as usize]) {
            let [(_, link), (_, label)] = self.of(part, view);
            source.extend([source::shape(link?.0, part.depth, part.is_hole), label?.0]);
        }
        Some((source, order))
    }

    /// The part at `root`, then the subtrees below it, each in order and sorted by their labels.
    fn canonical_order(&self, fragment: &[Part], root: usize, view: usize) -> Order {
        if fragment[root..].iter().all(|part| part.explicit.count_ones() < 2) {
            return (root..root + 1 + below(fragment, root).len()).map(|at| at as u8).collect();
        }
        let children =
            below(fragment, root).filter(|&at| fragment[at].depth == fragment[root].depth + 1);
        let mut subtrees: SmallVec<[Order; 4]> =
            children.map(|at| self.canonical_order(fragment, at, view)).collect();
        let key = |&at: &u8| {
            let part = &fragment[at as usize];
            (part.depth, part.is_hole, self.of(part, view).map(|(text, _)| text))
        };
        subtrees.sort_by(|a, b| a.iter().map(key).cmp(b.iter().map(key)));
        std::iter::once(root as u8).chain(subtrees.into_iter().flatten()).collect()
    }
}

/// The positions of the parts below the one at `at`.
pub fn below(fragment: &[Part], at: usize) -> std::ops::Range<usize> {
    let deeper = fragment[at + 1..].iter().take_while(|part| part.depth > fragment[at].depth);
    at + 1..at + 1 + deeper.count()
}

/// In a string side, lower numbers name a part: its cell, or its word. The others are words.
pub const FIRST_WORD: u32 = MAX_PARTS as u32;

#[cfg(test)]
mod tests {
    use semtrans_graph::{Graph, SymbolTable};

    use super::*;
    use crate::input::Scheme;

    /// The fragment as a graph of its own, rooted at node 0.
    fn graph(fragment: &[Part], labels: &Labels) -> Graph {
        let mut graph = Graph::with_nodes(fragment.len());
        for (at, part) in fragment.iter().enumerate() {
            let [(link, _), (label, _)] = labels.of(part, 1);
            graph.add_edge(format!("{label} {}", part.is_hole), [at as u32]);
            if let Some(parent) = fragment[..at].iter().rposition(|above| above.depth < part.depth)
            {
                graph.add_edge(link, [parent as u32, at as u32]);
            }
        }
        graph.set_externals([0]);
        graph
    }

    #[test]
    fn graph_sides_are_equal_exactly_for_isomorphic_fragments() {
        let (random, recipe) = (&mut fastrand::Rng::with_seed(1), RuleRecipe::default());
        let (mut symbols, mut pairs) = (SymbolTable::default(), Vec::new());
        for _ in 0..60 {
            let mut input = Graph::with_nodes(7);
            for node in 0..7 {
                input.add_edge(["x", "y", "z"][random.usize(..3)], [node]);
                input.add_edge([":pos A", ":pos B"][random.usize(..2)], [node]);
            }
            (1..7).for_each(|node| _ = input.add_edge("dep", [random.u32(..node), node]));
            let tree = Tree::new(&input, Scheme::Dependencies);
            let cells: Vec<Vec<Set>> =
                tree.nodes.iter().map(|node| (0..=node.all()).collect()).collect();
            let labels = Labels::new(&tree, &recipe, |label| Some(symbols.intern(label)));
            for fragment in enumerate(&tree, &cells, &recipe).iter().flatten() {
                pairs.push((
                    labels.source(fragment, 1).unwrap().0,
                    graph(fragment, &labels).canonical(),
                ));
            }
        }
        let found = pairs.len();
        pairs.sort();
        pairs.dedup();
        let (sources, graphs): (std::collections::BTreeSet<_>, std::collections::BTreeSet<_>) =
            pairs.iter().cloned().unzip();
        assert!(sources.len() == pairs.len() && graphs.len() == pairs.len() && pairs.len() < found);
    }
}
