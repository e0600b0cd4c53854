use std::sync::{Arc, Mutex};

use semtrans_learn::progress::{self, Monitor};
use semtrans_sdp::Settings;

use crate::train;

/// Notes the last report of each stage, and cancels once `last_stage` has begun.
struct Log {
    stages: Mutex<Vec<(String, usize, usize)>>,
    last_stage: Option<&'static str>,
}

impl Monitor for Log {
    fn report(&self, stage: &str, done: usize, total: usize) {
        let mut stages = self.stages.lock().unwrap();
        stages.pop_if(|last| last.0 == stage);
        stages.push((stage.to_owned(), done, total));
    }

    fn is_cancelled(&self) -> bool {
        self.stages.lock().unwrap().iter().any(|stage| Some(&*stage.0) == self.last_stage)
    }
}

#[test]
fn training_completes_each_stage_unless_it_is_cancelled() {
    for last_stage in [None, Some("training the parser")] {
        let log = Arc::new(Log { stages: Mutex::default(), last_stage });
        let monitor = log.clone();
        let pool = rayon::ThreadPoolBuilder::new()
            .start_handler(move |_| progress::attach(monitor.clone()));
        let pool = pool.num_threads(2).build().unwrap();
        let trained = progress::cancellable(|| pool.install(|| train(Settings::default())));
        let stages = log.stages.lock().unwrap();
        let unfinished = stages.iter().find(|(_, done, total)| done < total);
        assert_eq!(unfinished.map(|stage| &*stage.0), last_stage);
        assert_eq!(trained.is_err(), last_stage.is_some());
    }
}
