//! The cycle basis of a graph whose edges are taken as undirected (Paton 1969).

use semtrans_formats::bank::sdp::Sentence;

/// For each token, the others that an edge joins it to, in order.
pub fn neighbours(sentence: &Sentence) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); sentence.tokens.len()];
    for edge in sentence.edges.iter().filter(|edge| edge.source != edge.target) {
        neighbours[edge.source].push(edge.target);
        neighbours[edge.target].push(edge.source);
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    neighbours
}

/// Each cycle as its tokens, in the order of a walk around it.
pub fn cycle_basis(sentence: &Sentence) -> Vec<Vec<usize>> {
    let neighbours = neighbours(sentence);
    let mut parent: Vec<Option<usize>> = vec![None; neighbours.len()];
    let mut examined = vec![false; neighbours.len()];
    let mut cycles = Vec::new();
    for root in sentence.tops().chain(0..neighbours.len()) {
        let mut pending = if examined[root] { vec![] } else { vec![root] };
        while let Some(node) = pending.pop() {
            examined[node] = true;
            for &other in neighbours[node].iter().filter(|&&other| !examined[other]) {
                let Some(fork) = parent[other] else {
                    parent[other] = Some(node);
                    pending.push(other);
                    continue;
                };
                // Last in, first out: the parent of a pending node is an ancestor of this one.
                let ancestors = std::iter::successors(Some(node), |&below| parent[below]);
                cycles.push(ancestors.take_while(|&at| at != fork).chain([fork, other]).collect());
            }
        }
    }
    cycles
}

/// The number of connected components, singletons included.
pub fn count_components(sentence: &Sentence) -> usize {
    let neighbours = neighbours(sentence);
    let mut seen = vec![false; neighbours.len()];
    let mut count = 0;
    for start in 0..neighbours.len() {
        count += usize::from(!seen[start]);
        let mut pending = vec![start];
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                pending.extend(&neighbours[node]);
            }
        }
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::approximation::tests::random_graph;

    #[test]
    fn the_cycles_are_real_independent_and_as_many_as_the_circuit_rank() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..2000 {
            let graph = random_graph(&mut random);
            let (neighbours, size) = (neighbours(&graph), graph.tokens.len());
            let links = neighbours.iter().map(Vec::len).sum::<usize>() / 2;
            let cycles = cycle_basis(&graph);
            assert_eq!(cycles.len(), links + count_components(&graph) - size);
            let mut reduced: Vec<u128> = Vec::new();
            for cycle in cycles {
                let mut bits = 0;
                for (&a, &b) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    assert!(neighbours[a].contains(&b));
                    bits ^= 1 << (a.min(b) * size + a.max(b));
                }
                reduced.push(reduced.iter().fold(bits, |bits, row| bits.min(bits ^ row)));
            }
            assert!(!reduced.contains(&0));
        }
    }
}
