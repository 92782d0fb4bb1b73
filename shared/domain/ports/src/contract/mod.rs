//! The contract tests that every adapter of a port must pass. Each panics at its first failure.

pub mod blobs;
pub mod index;
pub mod records;
pub mod runner;
