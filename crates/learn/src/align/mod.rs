//! Aligns words with edges.
