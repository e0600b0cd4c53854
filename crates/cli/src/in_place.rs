//! Keeps a command from replacing its input by a result that lacks some of its items.

use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use same_file::Handle;

use crate::failure::{Failure, Outcome};

static INPUTS: Mutex<Vec<Handle>> = Mutex::new(Vec::new());
static LOST_ITEMS: AtomicUsize = AtomicUsize::new(0);

/// Only an ordinary file is opened, since opening a pipe may block or take its data.
fn identity(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok()).flatten()
}

/// Notes that the command reads this file, or for `-` standard input.
pub fn note_input(path: &Path) {
    let handle = if path == Path::new("-") { Handle::stdin().ok() } else { identity(path) };
    INPUTS.lock().into_iter().zip(handle).for_each(|(mut inputs, handle)| inputs.push(handle));
}

/// Notes that an item of the input has no counterpart in the output.
pub fn note_lost_item() {
    LOST_ITEMS.fetch_add(1, Ordering::Relaxed);
}

/// Fails if replacing the file would lose an item for good.
pub fn check_replaceable(path: &Path) -> Outcome {
    let is_input = |output| INPUTS.lock().is_ok_and(|inputs| inputs.contains(&output));
    match LOST_ITEMS.load(Ordering::Relaxed) {
        lost @ 1.. if identity(path).is_some_and(is_input) => Err(Failure::error(format!(
            "{} is also the input, and is left as it was, since {lost} of its items gave no \
             result; write to another file",
            path.display()
        ))),
        _ => Ok(()),
    }
}
