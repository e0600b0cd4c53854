//! Lists of names: `phrase<TAB>type<TAB>name`, or the same table as a spreadsheet saves it.

use semtrans_text::{InputError, Lines};

use crate::WriteError;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entity {
    /// What a sentence says.
    pub phrase: String,
    /// Such as `state` or `river`.
    pub kind: String,
    /// What a graph says.
    pub name: String,
}

/// What a header row may call each column.
const HEADINGS: [&[&str]; 3] = [
    &["phrase", "text", "surface", "mention", "alias", "words"],
    &["type", "kind", "class", "category"],
    &["name", "id", "entity", "value", "constant"],
];

const DELIMITERS: [char; 4] = ['\t', ';', ',', '|'];

/// Reads a whole list.
///
/// Cells may be parted by tabs, semicolons, commas or bars, and may be quoted. Blank rows and
/// `#` comments are skipped. A header row sets the order of the columns; titles above it and
/// columns that it does not name are ignored.
pub fn read(lines: Lines) -> Result<Vec<Entity>, InputError> {
    let file = lines.name().to_owned();
    let text = lines.into_string()?;
    let rows = rows(&text, delimiter(&text)).map_err(|error| InputError::new(&file, error))?;
    let header = (rows.iter().enumerate())
        .take_while(|&(index, _)| index == 0 || filled(&rows[index - 1].1) < 3)
        .find_map(|(index, (_, cells))| Some((index + 1, columns(cells)?)));
    let (first, columns) = header.unwrap_or((0, [0, 1, 2]));
    let entity = |(line, cells): &(usize, Vec<String>)| {
        let cell = |column: usize| cells.get(column).filter(|cell| !cell.is_empty()).cloned();
        let fault = |cause: String| Err(InputError::on_line(&file, *line, cause));
        match columns.map(cell) {
            _ if cells.iter().any(|cell| cell.contains('\n')) && filled(cells) < 3 => {
                fault("a quote that opens here is never closed".into())
            }
            [Some(phrase), Some(kind), Some(name)] if header.is_some() || filled(cells) == 3 => {
                let tidy = |cell: String| cell.replace('\n', " ");
                Ok(Entity { phrase: tidy(phrase), kind: tidy(kind), name: tidy(name) })
            }
            _ => fault(format!(
                "expected a phrase, a type and a name, parted by tabs, but {} cells are filled",
                filled(cells)
            )),
        }
    };
    let is_header = |cells: &[String]| header.is_some() && self::columns(cells) == Some(columns);
    rows[first..].iter().filter(|(_, cells)| !is_header(cells)).map(entity).collect()
}

/// One line.
pub fn write(entity: &Entity) -> Result<String, WriteError> {
    let cells = [&entity.phrase, &entity.kind, &entity.name];
    if cells.iter().any(|cell| cell.trim().is_empty() || cell.contains(['\t', '\n', '\r'])) {
        return Err(WriteError::new("an entity", "a cell is empty or holds a tab or a line end"));
    }
    let quoted = |cell: &String| match cell.starts_with('"') {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.clone(),
    };
    Ok(cells.map(quoted).join("\t"))
}

/// The delimiter that gives the most rows of three cells or more; on a tie, the first.
fn delimiter(text: &str) -> char {
    let full_rows = |delimiter: &char| {
        let rows = rows(text, *delimiter).unwrap_or_default();
        rows.iter().filter(|(_, cells)| filled(cells) >= 3).count()
    };
    DELIMITERS.into_iter().rev().max_by_key(full_rows).unwrap_or('\t')
}

/// The rows that hold something, each with its line.
fn rows(text: &str, delimiter: char) -> Result<Vec<(usize, Vec<String>)>, csv::Error> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter as u8);
    let mut rows = Vec::new();
    for record in builder.from_reader(text.as_bytes()).records() {
        let record = record?;
        // The reader places a row where the one before it ended, before any blank lines.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let blank_lines = text[byte as usize..].bytes().take_while(|&byte| byte == b'\n').count();
        let cells: Vec<String> = record.iter().map(tidy).collect();
        let is_note =
            filled(&cells) < 3 && (cells[0].starts_with('#') || cells[0].starts_with("sep="));
        if filled(&cells) > 0 && !is_note && !cells[0].starts_with("# ") {
            rows.push((line as usize + blank_lines, cells));
        }
    }
    Ok(rows)
}

/// Makes each run of blanks one space, and drops those at the ends.
fn tidy(cell: &str) -> String {
    let words = cell.trim().split(|c: char| c.is_whitespace() && c != '\n');
    let text = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    // A quote after a space, or a curly one, is no quote to the CSV reader.
    let opens_late = cell.starts_with(char::is_whitespace);
    let unquoted = text.strip_prefix('“').and_then(|rest| rest.strip_suffix('”'));
    let late =
        text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|_| opens_late);
    unquoted.or(late).unwrap_or(&text).to_owned()
}

fn filled(cells: &[String]) -> usize {
    cells.iter().filter(|cell| !cell.is_empty()).count()
}

/// Where phrase, type and name stand, if this is a header row.
fn columns(cells: &[String]) -> Option<[usize; 3]> {
    let [phrase, kind, name] = HEADINGS.map(|headings| {
        let position = |heading| cells.iter().position(|cell| cell.eq_ignore_ascii_case(heading));
        headings.iter().copied().find_map(position)
    });
    Some([phrase?, kind?, name?])
}
