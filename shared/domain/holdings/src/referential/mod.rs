//! The referentials: all that an ingest or a request is checked against.
//!
//! One mechanism serves them all. A file is read into candidates (`read`), each is brought to its
//! stored form (`form`), checked against the rest of the archive (`kinds`), merged with what is
//! stored (`revision`), and written as a new snapshot by a logged operation (`import`).

mod adoption;
mod amendments;
mod built_in;
mod export;
mod form;
mod forms;
mod import;
mod kind;
mod kinds;
mod lists;
mod logging;
mod messages;
mod query;
mod read;
mod records;
mod review;
mod revision;
mod row;
mod settings;
mod snapshot;
mod stored;
mod update;

use row::{Row, text};

pub use adoption::{Adoption, adopt};
pub use built_in::{
    ADMINISTRATOR_CONTEXT, BUILT_IN_ACCESS_CONTRACT, BUILT_IN_AGENCY, BUILT_IN_INGEST_CONTRACT,
};
pub use export::export_referential;
pub(crate) use import::require_whole_tenant;
pub use import::{LARGEST_FILE, Permissions, Submission, import_file};
pub use kind::Kind;
pub use kinds::{
    archive_profile_schema, attach_profile_file, delete_format, format_identifier, profile_file,
    unit_paths,
};
pub(crate) use kinds::{move_end_dates, ontology, ontology_types, rewrite_end_dates, unit_schema};
pub use lists::{
    List, access_contracts, agencies, archive_profiles, contexts, formats, griffins,
    ingest_contracts, is_imported, management_contracts, rules, scenarios, security_profiles,
    unit_profiles,
};
pub use query::{RecordPage, find_records, read_record};
pub use records::*;
pub use revision::{FieldChange, Report};
pub use settings::Settings;
pub(crate) use snapshot::Cache;
pub use stored::{audit_referential, imported_table};
pub use update::{put_record, update_record};
