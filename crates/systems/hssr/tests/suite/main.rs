mod dmrs;
mod generation;
mod progress;
mod toy;
mod training;
