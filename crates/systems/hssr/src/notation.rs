//! How rules are shown to people.

/// A nonterminal is `X1`, and a terminal, or the slot for its word, `w1`.
pub fn part_name(position: usize, is_hole: bool) -> String {
    format!("{}{position}", if is_hole { 'X' } else { 'w' })
}

/// A graph side in the manner of PENMAN, from each part's link, label, depth and kind.
pub fn meaning(parts: &[(&str, &str, u8, bool)]) -> String {
    let mut text = String::new();
    for (position, &(link, label, depth, is_hole)) in parts.iter().enumerate() {
        if position > 0 {
            text.extend([" :", link, " "]);
        }
        text.extend(["(", &part_name(position, is_hole), " / ", label]);
        let next = parts.get(position + 1).map_or(0, |part| part.2);
        text.extend((next..=depth).map(|_| ')'));
    }
    text
}
