//! A bar for each stage of a training, where standard error is a terminal.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::{LazyLock, Mutex, PoisonError};

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
use semtrans::{Progress, Trainer};

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

const COUNTED: &str = "{msg:28} {wide_bar} {percent:>3}% {elapsed:>4}";
const OPEN_ENDED: &str = "{msg:28} {spinner} {human_pos} {elapsed:>4}";

/// The bars go when the trainer does.
pub fn with_bars(trainer: Trainer) -> Trainer {
    if BARS.is_hidden() {
        return trainer;
    }
    let stages = Mutex::new(HashMap::new());
    trainer.on_progress(move |progress| {
        show(&mut stages.lock().unwrap_or_else(PoisonError::into_inner), progress)
    })
}

fn show(stages: &mut HashMap<String, ProgressBar>, Progress { stage, done, total, .. }: Progress) {
    if total == Some(done) {
        stages.remove(stage);
    } else if let Some(bar) = stages.get(stage) {
        bar.set_position(done as u64);
    } else {
        // A stage that cannot say when it ends has ended when the next one starts.
        stages.retain(|_, bar| bar.length().is_some());
        let bar = total.map_or_else(ProgressBar::no_length, |total| ProgressBar::new(total as u64));
        let template = if total.is_some() { COUNTED } else { OPEN_ENDED };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        stages.insert(stage.into(), BARS.add(bar.with_style(style).with_message(stage.to_owned())));
    }
}

/// Standard error, above any bars.
pub struct AboveBars;

impl Write for AboveBars {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        BARS.suspend(|| io::stderr().write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
