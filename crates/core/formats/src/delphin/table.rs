//! The tables of an [incr tsdb()] profile, and the `relations` file that names their columns.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use semtrans_text::{Encoding, InputError, Lines};

pub(super) struct Schema {
    folder: PathBuf,
    encoding: Encoding,
    /// Each table's name with the names of its columns.
    tables: Vec<(String, Vec<String>)>,
}

impl Schema {
    pub fn open(folder: &Path, encoding: Encoding) -> Result<Self, InputError> {
        let path = locate(folder, "relations").ok_or_else(|| {
            let cause = match folder.try_exists() {
                Ok(true) => "this is not a profile, which is a folder with a `relations` file",
                _ => "there is no such folder",
            };
            InputError::new(folder.display(), cause)
        })?;
        let mut tables: Vec<(String, Vec<String>)> = Vec::new();
        for line in Lines::open(&path, encoding)? {
            let line = line?;
            let content = line.text.split('#').next().unwrap_or_default();
            let Some(word) = content.split_whitespace().next() else { continue };
            match (word.strip_suffix(':'), tables.last_mut()) {
                (Some(table), _) => tables.push((table.into(), Vec::new())),
                (None, Some((_, columns))) => columns.push(word.into()),
                (None, None) => {
                    let cause = "expected a table's name, such as `item:`";
                    return Err(InputError::on_line(path.display(), line.number, cause));
                }
            }
        }
        Ok(Self { folder: folder.into(), encoding, tables })
    }

    pub fn has_file(&self, table: &str) -> bool {
        locate(&self.folder, table).is_some()
    }

    /// Opens a table, to read the `wanted` columns.
    pub fn table<const N: usize>(
        &self,
        name: &str,
        wanted: [&str; N],
    ) -> Result<Table<N>, InputError> {
        let fault = |cause| InputError::new(self.folder.display(), cause);
        let table = self.tables.iter().find(|(known, _)| known == name);
        let columns = table.map_or(&[][..], |(_, columns)| columns);
        let mut positions = [0; N];
        for (position, column) in positions.iter_mut().zip(wanted) {
            *position = (columns.iter().position(|known| known == column))
                .ok_or_else(|| fault(format!("`relations` gives `{name}` no column `{column}`")))?;
        }
        let path = locate(&self.folder, name)
            .ok_or_else(|| fault(format!("the profile has no `{name}` table")))?;
        Ok(Table { lines: Lines::open(&path, self.encoding)?, positions, width: columns.len() })
    }
}

/// The file of a table, plain or gzipped. Of two, an empty one is a leftover.
fn locate(folder: &Path, name: &str) -> Option<PathBuf> {
    let files = [folder.join(format!("{name}.gz")), folder.join(name)].into_iter();
    let files =
        files.filter_map(|path| Some((path.metadata().ok().filter(|m| m.is_file())?, path)));
    files.max_by_key(|(file, _)| (file.len() > 0, file.modified().ok())).map(|(_, path)| path)
}

pub(super) struct Table<const N: usize> {
    lines: Lines,
    positions: [usize; N],
    width: usize,
}

impl<const N: usize> Table<N> {
    /// Whether the rest of the file is lost.
    pub fn is_broken(&self) -> bool {
        self.lines.is_broken()
    }

    /// Hands the next row's fields to `read`, whose complaint is placed at the row's line.
    pub fn read_row<T>(
        &mut self,
        read: impl FnOnce([Cow<str>; N]) -> Result<T, String>,
    ) -> Option<Result<T, InputError>> {
        let line =
            self.lines.find(|line| !line.as_ref().is_ok_and(|l| l.text.trim().is_empty()))?;
        Some(line.and_then(|line| {
            let fields: Vec<&str> = line.text.split('@').collect();
            let read = if fields.len() == self.width {
                read(self.positions.map(|position| unescape(fields[position])))
            } else {
                Err(format!(
                    "the row has {} fields, but `relations` names {}",
                    fields.len(),
                    self.width
                ))
            };
            read.map_err(|cause| InputError::on_line(self.lines.name(), line.number, cause))
        }))
    }
}

fn unescape(field: &str) -> Cow<'_, str> {
    if !field.contains('\\') {
        return field.into();
    }
    let (mut text, mut rest) = (String::with_capacity(field.len()), field);
    while let Some((before, after)) = rest.split_once('\\') {
        let (meant, length) = match after.bytes().next() {
            Some(b's') => ("@", 1),
            Some(b'n') => ("\n", 1),
            Some(b'\\') => ("\\", 1),
            _ => ("\\", 0),
        };
        text.extend([before, meant]);
        rest = &after[length..];
    }
    (text + rest).into()
}
