//! What the targets share.

use semtrans_text::Lines;

/// An input's first line, which picks a reader, and the files after it, which lines of `====` part.
pub fn cut(input: &[u8]) -> Option<(&str, Vec<&str>)> {
    let (kind, files) = str::from_utf8(input).ok()?.split_once('\n')?;
    Some((kind, files.split("====\n").collect()))
}

pub fn lines(text: &str) -> Lines {
    Lines::from_text("input", text)
}

pub fn written<T>(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<T>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
