//! What every adapter of a port must do. Each suite panics at the first breach.

pub mod blobs;
pub mod index;
pub mod records;
pub mod runner;
