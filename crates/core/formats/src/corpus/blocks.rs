//! `.corpus` files: the fields `id:`, `nl:`, `mrl:` and `productions:`, an example to a block.

use semtrans_text::{InputError, Lines, SyntaxError};

use super::{Example, Examples, tidy};
use crate::bank::Blocks;

pub fn read(lines: Lines) -> Result<Examples, InputError> {
    let file = lines.name().to_owned();
    Ok(Blocks::new(lines).map(|block| block?.parse(&file, parse)).collect())
}

fn parse(text: &str) -> Result<Example, SyntaxError> {
    let mut example = Example::default();
    for (line, row) in (1..).zip(text.lines()) {
        let fault = |cause: &str| SyntaxError { line, column: 1, cause: cause.into() };
        let (field, value) = row.split_once(':').unwrap_or_default();
        match field.trim() {
            "id" if line == 1 => example.id = tidy(value),
            "id" => return Err(fault("a blank line must come before each id")),
            _ if line == 1 => return Err(fault("expected id:")),
            "nl" => example.sentences.push((String::new(), tidy(value))),
            "mrl" => example.set_funql(value).map_err(|error| SyntaxError {
                line,
                column: error.column + field.len() + 1,
                ..error
            })?,
            "productions" => {}
            "*n" => example.productions.push(tidy(row)),
            _ => return Err(fault("expected nl:, mrl:, productions: or a production")),
        }
    }
    Ok(example)
}
