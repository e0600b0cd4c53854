//! The best spanning tree of a directed graph (Chu and Liu 1965, Edmonds 1967).

#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub head: usize,
    pub dependent: usize,
    pub score: f32,
}

/// For each node but the root, node 0, the index of its arc in the tree of the highest score.
///
/// Every node must be reachable from the root.
pub fn best_arborescence(nodes: usize, arcs: &[Arc]) -> Vec<usize> {
    let mut entering = vec![usize::MAX; nodes];
    for (index, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.head != arc.dependent) {
        if arcs.get(entering[arc.dependent]).is_none_or(|best| arc.score > best.score) {
            entering[arc.dependent] = index;
        }
    }
    let (group, groups) = group_cycles(nodes, |node| arcs[entering[node]].head);
    if groups < nodes {
        let is_outer = |arc: &Arc| arc.dependent != 0 && group[arc.head] != group[arc.dependent];
        let outer: Vec<usize> = (0..arcs.len()).filter(|&index| is_outer(&arcs[index])).collect();
        let contract = |&index: &usize| {
            let Arc { head, dependent, score } = arcs[index];
            let score = score - arcs[entering[dependent]].score;
            Arc { head: group[head], dependent: group[dependent], score }
        };
        // The depth is below the number of nodes, which is limited.
        for chosen in best_arborescence(groups, &outer.iter().map(contract).collect::<Vec<_>>()) {
            entering[arcs[outer[chosen]].dependent] = outer[chosen];
        }
    }
    entering.split_off(1)
}

/// Numbers the nodes so that those of one cycle share a number, and counts the numbers.
fn group_cycles(nodes: usize, head: impl Fn(usize) -> usize) -> (Vec<usize>, usize) {
    let (mut group, mut groups) = (vec![0; nodes], 1);
    let mut reached_from = vec![0; nodes];
    for start in 1..nodes {
        let mut node = start;
        while node != 0 && reached_from[node] == 0 {
            reached_from[node] = start;
            node = head(node);
        }
        if reached_from[node] == start {
            while group[node] == 0 {
                group[node] = groups;
                node = head(node);
            }
            groups += 1;
        }
    }
    for alone in group.iter_mut().skip(1).filter(|group| **group == 0) {
        *alone = groups;
        groups += 1;
    }
    (group, groups)
}

#[cfg(test)]
mod tests {
    use super::*;

    const WORDS: usize = 4;

    fn is_tree(heads: &[usize]) -> bool {
        let climb = |node: usize, _| if node == 0 { 0 } else { heads[node - 1] };
        (1..=WORDS).all(|node| (0..WORDS).fold(node, climb) == 0)
    }

    #[test]
    fn no_tree_scores_higher() {
        let mut random = fastrand::Rng::with_seed(2);
        let nodes = WORDS + 1;
        for _ in 0..300 {
            let arc =
                |at| Arc { head: at / nodes, dependent: at % nodes, score: random.u8(..9).into() };
            let arcs: Vec<Arc> = (0..nodes * nodes).map(arc).collect();
            let total = |heads: &[usize]| -> f32 {
                heads.iter().zip(1..).map(|(head, node)| arcs[head * nodes + node].score).sum()
            };
            let decode = |code: usize| [0, 1, 2, 3].map(|place| code / nodes.pow(place) % nodes);
            let trees = (0..nodes.pow(4)).map(decode).filter(|heads| is_tree(heads));
            let found: Vec<_> =
                best_arborescence(nodes, &arcs).iter().map(|&at| arcs[at].head).collect();
            assert!(is_tree(&found));
            assert_eq!(total(&found), trees.map(|heads| total(&heads)).fold(0.0, f32::max));
        }
    }
}
