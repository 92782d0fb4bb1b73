//! What programs can ask of an archive. Each method hands over to the capability that does the work.

mod description;
mod disposal;
mod ingest;
mod proof;
mod referential;
mod update;
