//! Seals of logbooks.
