//! Orders nodes by their distance from the top, going from heads to their dependents.

use semtrans_formats::delphin::{Dmrs, Link, Post};

/// Returns `nodes` in the new order, and for each the new position of the node that it was reached
/// from. Ties go by the order given.
pub fn rank(dmrs: &Dmrs, nodes: &[usize]) -> (Vec<usize>, Vec<Option<usize>>) {
    let mut steps = vec![Vec::new(); dmrs.nodes.len()];
    for link in &dmrs.links {
        let (forward, backward) = costs(link);
        steps[link.from].push((link.to, forward));
        steps[link.to].push((link.from, backward));
    }
    let mut reached: Vec<(u32, Option<usize>)> = vec![(UNREACHED, None); dmrs.nodes.len()];
    if let Some(top) = dmrs.top.or(dmrs.index) {
        reached[top].0 = 0;
    }
    let mut waiting = nodes.to_vec();
    let (mut order, mut parents) = (Vec::new(), Vec::new());
    // A part that the top does not reach starts from its node with the most arguments.
    let arguments = |at: usize| steps[at].iter().filter(|step| step.1 == ARGUMENT).count();
    let urgency =
        |(distance, _), at| (distance, if distance == UNREACHED { !arguments(at) } else { 0 });
    while let Some(next) =
        (0..waiting.len()).min_by_key(|&i| urgency(reached[waiting[i]], waiting[i]))
    {
        let node = waiting.remove(next);
        let (distance, parent) = reached[node];
        for &(other, cost) in &steps[node] {
            let distance = distance % UNREACHED + cost;
            if distance < reached[other].0 {
                reached[other] = (distance, Some(order.len()));
            }
        }
        order.push(node);
        parents.push(parent);
    }
    (order, parents)
}

const UNREACHED: u32 = u32::MAX;
const ARGUMENT: u32 = 3;

/// The cost of following a link, and of going against it. A modifier or quantifier points at its
/// head, so going against its link is cheap.
fn costs(link: &Link) -> (u32, u32) {
    match (link.role.as_str(), link.post) {
        ("MOD", _) => (9, 5),
        ("RSTR", _) => (8, 2),
        (_, Post::Eq) => (2, 2),
        (_, Post::Neq) => (ARGUMENT, 8),
        (_, Post::H | Post::Heq) => (2, 8),
    }
}
