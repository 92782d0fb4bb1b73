//! The types that logbooks and the accession register are indexed with.

use chartrier_query::FieldType;

/// The types of the fields of logbooks and of the accession register, which no import changes.
pub fn register_type(path: &str) -> FieldType {
    match path.rsplit('.').next().unwrap_or(path) {
        "evDateTime" | "#lastPersistedDate" | "StartDate" | "EndDate" | "CreationDate" => {
            FieldType::Date
        }
        "#tenant" | "#version" | "ingested" | "deleted" | "remained" => FieldType::Long,
        "obIdIn" | "outMessg" | "Comment" | "Name" | "AcquisitionInformation" | "EvDetailReq" => {
            FieldType::Text
        }
        _ => FieldType::Keyword,
    }
}
