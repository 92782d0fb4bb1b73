//! The end-to-end tests, in one binary to spare the linker.

mod access;
mod disposal;
mod ingest;
mod proof;
mod referential;
mod support;
mod update;
