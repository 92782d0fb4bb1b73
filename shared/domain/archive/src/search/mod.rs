//! Finding and reading units, object groups, files, logbooks and the accession register.

mod access_log;
mod holdings;
mod logbooks;
mod messages;
mod objects;
mod operations;
mod page;
mod register;

pub(crate) use access_log::read_access_log;
pub use holdings::{Holdings, Listing};
pub(crate) use holdings::{list, read_unit, search};
pub(crate) use logbooks::{
    group_lifecycle, read_logbook, search_logbooks, unit_lifecycle, visible_logbook,
};
pub use objects::{ObjectFile, Wanted};
pub(crate) use objects::{
    file_of, identified_file, identified_group, identified_unit, read_group, read_group_of,
};
pub use operations::OperationFilter;
pub(crate) use operations::{list_operations, operation_report, steer};
pub use page::Page;
pub(crate) use register::{search_accession_summaries, search_accessions};
