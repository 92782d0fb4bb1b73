//! What programs can ask of an archive. Each method hands over to the capability that does the work.

mod clients;
mod collect;
mod contents;
mod description;
mod disposal;
mod elimination_requests;
mod external;
mod ingest;
mod people;
mod preservation;
mod proof;
mod referential;
mod search;
mod update;

mod admission;

mod operations;

pub use admission::Caller;
