//! From bytes in any encoding to lines, tokens and words, and back to a sentence.

#![no_main]

use std::io::Cursor;

use semtrans_text::{Lines, Segmenter, Sentence, Style, induce_words};

const ENCODINGS: [&str; 5] = ["utf-8", "utf-16", "gb18030", "windows-1252", "iso-2022-jp"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, bytes)) = input.split_first() else { return };
    let encoding = ENCODINGS[usize::from(choice) % ENCODINGS.len()].parse().unwrap();
    let Ok(lines) = Lines::from_reader("input", Cursor::new(bytes.to_vec()), encoding) else {
        return;
    };
    let sentences: Vec<Sentence> = lines.flatten().map(|line| Sentence::new(&line.text)).collect();
    let (style, mut segmenter) = (Style::learn(&sentences), Segmenter::default());
    let mut all: Vec<Vec<String>> = sentences.into_iter().map(|sentence| sentence.tokens).collect();
    let characters = all.concat().concat();
    induce_words(&mut all, |_| false);
    assert_eq!(all.concat().concat(), characters);
    for tokens in &all {
        style.write(tokens, ".");
        for token in tokens {
            assert!(!token.is_empty() && !token.contains(char::is_whitespace), "{token:?}");
            // A hyphen between known words is dropped.
            assert_eq!(segmenter.split(token).concat().replace('-', ""), token.replace('-', ""));
            segmenter.add(token);
        }
    }
});
