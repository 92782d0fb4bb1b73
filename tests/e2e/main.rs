//! The end-to-end tests, in one binary to spare the linker.

mod access;
mod collect;
mod compatibility;
mod description;
mod disposal;
mod ingest;
mod pack;
mod people;
mod preservation;
mod proof;
mod referential;
mod support;
mod update;
