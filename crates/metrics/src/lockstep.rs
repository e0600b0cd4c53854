//! Walking an output and its references together.

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the inputs differ in length: {}", counts.join(", "))]
pub struct UnequalLengths {
    counts: Vec<String>,
}

/// Gives one item of each named input at a time. If one ends early, all are counted to their end.
pub fn in_lockstep<I: Iterator>(
    mut inputs: Vec<(String, I)>,
    unit: &'static str,
) -> impl Iterator<Item = Result<Vec<I::Item>, UnequalLengths>> {
    let mut rows = 0;
    std::iter::from_fn(move || {
        let row: Vec<_> = inputs.iter_mut().map(|(_, items)| items.next()).collect();
        if row.iter().all(Option::is_none) {
            inputs.clear();
            return None;
        }
        if row.iter().all(Option::is_some) {
            rows += 1;
            return Some(Ok(row.into_iter().flatten().collect()));
        }
        let counts = inputs.drain(..).zip(row).map(|((name, rest), item)| {
            let count = rows + item.map_or(0, |_| 1 + rest.count());
            format!("{name} has {count} {unit}{}", if count == 1 { "" } else { "s" })
        });
        Some(Err(UnequalLengths { counts: counts.collect() }))
    })
}
