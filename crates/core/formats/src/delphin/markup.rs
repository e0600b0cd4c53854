//! The markup that DELPH-IN's Wikipedia texts keep: `⌊>link>⌋`, `⌊=Heading¦2=⌋`.

/// For each character of `text`, whether a reader sees it.
///
/// Each bracket comes with one character that names the element. What follows a `¦` within an
/// element are its parameters.
pub fn visible_characters(text: &str) -> Vec<bool> {
    let characters: Vec<char> = text.chars().collect();
    let mut depth = 0;
    let mut hidden_from = None;
    let visible = characters.iter().enumerate().map(|(at, &character)| {
        match character {
            '⌊' => depth += 1,
            '¦' if depth > 0 => hidden_from = hidden_from.or(Some(depth)),
            '⌋' => {
                hidden_from = hidden_from.filter(|&from| from < depth);
                depth -= 1.min(depth);
            }
            _ => {}
        }
        let is_name = at > 0 && characters[at - 1] == '⌊' || characters.get(at + 1) == Some(&'⌋');
        hidden_from.is_none() && !is_name && !matches!(character, '⌊' | '⌋')
    });
    visible.collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn brackets_names_and_parameters_are_hidden() {
        let text = "⌊=⌊>Owl>⌋s¦⌊/2/⌋ x=⌋ a¦b⌊λ[u]¦IPAλ⌋#⌋";
        let shown = text.chars().zip(super::visible_characters(text)).filter(|pair| pair.1);
        assert_eq!(shown.map(|pair| pair.0).collect::<String>(), "Owls a¦b[u]");
    }
}
