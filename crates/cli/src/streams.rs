//! Where input comes from and where results go, the same for every command.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::write::GzEncoder;
use semtrans_text::{Lines, link_chain, write_atomically};

use crate::failure::{Failure, Outcome};
use crate::globals::Globals;
use crate::in_place;

#[derive(clap::Args)]
pub struct Input {
    /// Inputs, one item each; without any, they come from --input or standard input
    #[arg(value_name = "ITEM", conflicts_with = "input")]
    pub items: Vec<String>,
    /// Read from this file, which may be gzipped
    #[arg(short, long, value_name = "FILE")]
    pub input: Option<PathBuf>,
}

impl Input {
    /// Each argument counts as one line.
    pub fn lines(&self, globals: &Globals) -> Outcome<Lines> {
        if self.items.is_empty() {
            return open(self.input.as_deref().unwrap_or(Path::new("-")), globals);
        }
        let lines = self.items.iter().map(|item| item.replace(['\r', '\n'], " ") + "\n");
        Ok(Lines::from_text("argument", lines.collect::<String>()))
    }
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path, globals: &Globals) -> Outcome<Lines> {
    in_place::note_input(path);
    Ok(Lines::open_or_stdin(path, globals.encoding)?)
}

#[derive(clap::Args)]
pub struct Output {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Output {
    /// Runs `produce` on the output. A file is replaced only once that has succeeded, so it may
    /// be the input as well; it is then kept unless every item gave a result.
    pub fn write<T>(&self, produce: impl FnOnce(&mut dyn Write) -> Outcome<T>) -> Outcome<T> {
        match self.output.as_deref().filter(|&path| path != Path::new("-")) {
            Some(path) => write_file(path, produce),
            None => write_stream(io::stdout().lock(), produce),
        }
    }
}

fn write_stream<T>(
    stream: impl Write,
    produce: impl FnOnce(&mut dyn Write) -> Outcome<T>,
) -> Outcome<T> {
    let mut out = BufWriter::new(stream);
    let produced = produce(&mut out)?;
    out.flush()?;
    Ok(produced)
}

/// Writes a file whole or not at all, gzipped if its name ends in `.gz`.
pub fn write_file<T>(
    path: &Path,
    produce: impl FnOnce(&mut dyn Write) -> Outcome<T>,
) -> Outcome<T> {
    let produce = |out: &mut dyn Write| {
        let produced = produce(out)?;
        in_place::check_replaceable(path).map(|()| produced)
    };
    let stream = link_chain(path).find(|step| is_descriptor(step));
    let written = match stream.as_deref().and_then(Path::file_name).and_then(|name| name.to_str()) {
        // Opening these anew would not share the position of the shell's redirection.
        Some("stdout" | "1") => write_stream(io::stdout().lock(), produce),
        Some("stderr" | "2") => write_stream(io::stderr(), produce),
        // Renaming over a device or a pipe would destroy it.
        name if name.is_some() || path.metadata().is_ok_and(|found| !found.is_file()) => {
            let file = File::options().append(true).open(path);
            file.map_err(Failure::from).and_then(|file| write_stream(file, produce))
        }
        _ => write_atomically(path, |out| {
            if path.extension().is_none_or(|extension| extension != "gz") {
                return produce(out);
            }
            let mut packer = GzEncoder::new(out, flate2::Compression::default());
            let produced = write_stream(&mut packer, produce)?;
            packer.finish()?;
            Ok(produced)
        }),
    };
    written.map_err(|failure| match failure {
        Failure::Io(cause) => Failure::error(format!("{}: {cause}", path.display())),
        other => other,
    })
}

/// Such a path leads to an ordinary file if the shell has redirected the stream to one.
fn is_descriptor(path: &Path) -> bool {
    let places = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    places.iter().any(|start| path.starts_with(start))
}
