//! This crate answers read requests. It finds and reads units, object groups, files, logbooks and
//! the accession register, within the caller's scopes.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod access_log;
mod find;
mod holdings;
mod logbooks;
mod messages;
mod objects;
mod operations;
mod page;
mod register;
mod register_totals;
mod symbolic_register;

pub use access_log::{LogPeriod, read_access_log, zip_access_log};
pub use find::{Found, Neighbours, find, neighbours};
pub use holdings::{Holdings, Listing, list, read_unit, search};
pub use logbooks::{
    group_lifecycle, read_logbook, search_logbooks, unit_lifecycle, visible_logbook,
};
pub use objects::{
    ObjectFile, Wanted, check_file_of, file_of, identified_file, identified_group, identified_unit,
    read_group, read_group_of,
};
pub use operations::{OperationFilter, list_operations, operation_report, steer};
pub use page::Page;
pub use register::{growth, search_accession_summaries, search_accessions};
pub use register_totals::SearchCapability;
pub use symbolic_register::search_symbolic_register;
