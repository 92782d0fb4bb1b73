//! Reads, validates and writes SEDA 2.0 to 2.3, the French standard for exchanging archives.
//!
//! One model ([`Element`]) drives the reader ([`read_manifest`]), the JSON form of descriptions,
//! the built-in ontology and the writers ([`ReplyWriter`], [`PackageWriter`]).
//!
//! # Example
//!
//! ```
//! use chartrier_seda::{ReadOptions, SedaVersion, Verdict, validate_manifest};
//!
//! let manifest = r#"<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.1">
//!   <Date>2026-03-04T10:00:00</Date>
//!   <MessageIdentifier>Minutes of 2019</MessageIdentifier>
//!   <CodeListVersions/>
//!   <ArchivalAgency><Identifier>ARCHIVES</Identifier></ArchivalAgency>
//!   <TransferringAgency><Identifier>TOWN</Identifier></TransferringAgency>
//! </ArchiveTransfer>"#;
//! let report = validate_manifest(manifest.as_bytes(), ReadOptions::default())?;
//! assert_eq!(report.verdict, Verdict::Valid);
//! assert_eq!(report.version, Some(SedaVersion::V2_1));
//!
//! let misdated = manifest.replace("2026-03-04T10:00:00", "yesterday");
//! let report = validate_manifest(misdated.as_bytes(), ReadOptions::default())?;
//! assert_eq!(report.verdict, Verdict::Invalid);
//! assert_eq!(report.findings[0].place.line, Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod date;
mod ids;
mod item;
mod json;
pub mod limits;
mod management;
mod messages;
mod model;
mod read;
mod redact;
mod validate;
mod version;
mod write;
mod xml;

#[doc(hidden)]
pub mod seda1;

pub use builder::UnitBuilder;
pub use date::parse_date;
pub use item::{
    DataObject, Event, ExistingUnit, Group, Header, Item, ObjectKind, ObjectReference, Unit,
    UnitLink, UpdateOperation,
};
pub use json::{rewrite_references, without_attributes};
pub use management::{CategoryRules, FinalAction, Inheritance, Management, Rule, RuleCategory};
pub use model::{
    Attribute, Cardinality, Choice, Element, Term, TermType, UnitPath, ValueType, ontology_terms,
    unit_paths,
};
pub use read::{ManifestReport, ReadError, ReadOptions, Verdict, read_manifest, validate_manifest};
#[doc(hidden)]
pub use redact::{ids_in_manifest, redact};
pub use version::{Dialect, SedaVersion};
#[doc(hidden)]
pub use write::{Authorization, AuthorizationMessage, AuthorizationReply};
pub use write::{
    Message, PackageWriter, REPLY_OUTCOME_XSD, Reply, ReplyCode, ReplyGroup, ReplyObject,
    ReplyUnit, ReplyWriter, WriteError,
};
pub use xml::utf8_reader;
