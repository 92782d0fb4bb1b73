//! The referentials: all that an ingest or a request is checked against.

#[doc(inline)]
pub use chartrier_holdings::referential::{
    ADMINISTRATOR_CONTEXT, Adoption, BUILT_IN_ACCESS_CONTRACT, BUILT_IN_AGENCY,
    BUILT_IN_INGEST_CONTRACT, FieldChange, Kind, LARGEST_FILE, Permissions, RecordPage, Report,
    Settings, Submission,
};
