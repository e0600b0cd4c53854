//! Scores of semantic dependency graphs.
