//! Lists of names: `phrase<TAB>type<TAB>name`, or the same table as a spreadsheet saves it.

use semtrans_text::{InputError, Lines};

use crate::WriteError;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entity {
    /// What a sentence says.
    pub phrase: String,
    /// Such as `state` or `river`; in lower case, since spreadsheets add capitals.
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

const DELIMITERS: [u8; 4] = *b"\t;,|";

/// Reads a whole list.
///
/// Cells may be parted by tabs, semicolons, commas or bars, and may be quoted. Blank rows and
/// `#` comments are skipped. A header row sets the order of the columns; titles above it and
/// columns that it does not name are ignored.
pub fn read(lines: Lines) -> Result<Vec<Entity>, InputError> {
    let file = lines.name().to_owned();
    let text = lines.into_string()?;
    let tables = DELIMITERS.map(|delimiter| rows(&text, delimiter));
    let full_rows = |rows: &Vec<Row>| rows.iter().filter(|row| row.filled() >= 3).count();
    // Reversed, so that the first delimiter wins a tie.
    let mut rows = tables.into_iter().rev().max_by_key(full_rows).unwrap_or_default();

    let first_full = rows.iter().position(|row| row.filled() >= 3);
    let header = first_full.and_then(|index| rows[index].as_header());
    if header.is_some() {
        rows.drain(..first_full.unwrap_or(0));
        rows.retain(|row| row.as_header() != header);
    }
    let located = |row: &Row, cause| InputError::on_line(&file, row.line, cause);
    rows.iter().map(|row| row.entity(header).map_err(|cause| located(row, cause))).collect()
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

struct Row {
    line: usize,
    cells: Vec<String>,
    /// Whether a cell runs over several lines, as after a quote that is never closed.
    spans_lines: bool,
}

/// The rows that hold something.
fn rows(text: &str, delimiter: u8) -> Vec<Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    // Rows of any length, read from a string, cannot fail.
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let row = |record: csv::StringRecord| {
        // The reader places a row where the one before it ended, ahead of any blank lines.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let blank_lines = text.bytes().skip(byte as usize).take_while(|&b| b == b'\n').count();
        Row {
            line: line as usize + blank_lines,
            cells: record.iter().map(tidy).collect(),
            spans_lines: record.iter().any(|cell| cell.contains('\n')),
        }
    };
    records.map(row).filter(|row| row.filled() > 0 && !row.is_remark()).collect()
}

/// Makes each run of white space one space, and drops the quotes that the CSV reader does not see:
/// curly ones, and those after a space.
fn tidy(cell: &str) -> String {
    let text = cell.split_whitespace().collect::<Vec<_>>().join(" ");
    let between = |open: char, close: char| text.strip_prefix(open)?.strip_suffix(close);
    let straight = between('"', '"').filter(|_| cell.starts_with(char::is_whitespace));
    straight.or(between('“', '”')).unwrap_or(&text).to_owned()
}

impl Row {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn is_remark(&self) -> bool {
        let starts = |mark| self.cells[0].starts_with(mark);
        starts("# ") || (self.filled() < 3 && (starts("#") || starts("sep=")))
    }

    /// Where phrase, type and name stand, if this is a header row.
    fn as_header(&self) -> Option<[usize; 3]> {
        let column =
            |heading: &&str| self.cells.iter().position(|cell| cell.eq_ignore_ascii_case(heading));
        let [phrase, kind, name] = HEADINGS.map(|headings| headings.iter().find_map(column));
        Some([phrase?, kind?, name?])
    }

    fn entity(&self, header: Option<[usize; 3]>) -> Result<Entity, String> {
        let cell = |column: usize| self.cells.get(column).filter(|cell| !cell.is_empty()).cloned();
        match header.unwrap_or([0, 1, 2]).map(cell) {
            _ if self.spans_lines => {
                Err("a quote that opens here does not close on its line".into())
            }
            _ if header.is_none() && self.filled() > 3 => Err(format!(
                "the row has {} cells; a header row (phrase, type, name) must say which to use",
                self.filled()
            )),
            [Some(phrase), Some(kind), Some(name)] => {
                Ok(Entity { phrase, kind: kind.to_lowercase(), name })
            }
            _ => Err("expected three cells, a phrase, a type and a name, parted by tabs".into()),
        }
    }
}
