mod dmrs;
mod generation;
mod toy;
mod training;
