//! The files of `--lattice`.

use std::path::Path;

use super::render::moses_line;
use crate::failure::Outcome;
use crate::streams::write_file;

/// A failed input gets the empty lattice, so that no file of an earlier run stands for it.
pub fn write(folder: &Path, index: usize, outcome: &semtrans::Outcome) -> Outcome {
    let (automaton, symbols) = outcome.lattice().unwrap_or((String::new(), "<eps>\t0\n".into()));
    let line = |candidate: &semtrans::Candidate| {
        moses_line(index, &Vec::from_iter(candidate.tokens()).join(" "), candidate)
    };
    let ranking = outcome.candidates().iter().map(line).collect();
    for (extension, text) in [("fst.txt", automaton), ("syms", symbols), ("nbest", ranking)] {
        let path = folder.join(format!("{index}.{extension}"));
        write_file(&path, |out| Ok(out.write_all(text.as_bytes())?))?;
    }
    Ok(())
}
