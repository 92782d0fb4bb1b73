//! SEDA, the French standard for exchanging archives, in versions 2.0 to 2.3.
//!
//! One model ([`Element`]) drives the reader ([`read_manifest`]), the JSON form of descriptions,
//! the built-in ontology and the writers ([`ReplyWriter`], [`PackageWriter`]).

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
mod validate;
mod version;
mod write;
mod xml;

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
pub use version::{Dialect, SedaVersion};
pub use write::{
    Message, PackageWriter, REPLY_OUTCOME_XSD, Reply, ReplyCode, ReplyGroup, ReplyObject,
    ReplyUnit, ReplyWriter, WriteError,
};
pub use xml::utf8_reader;
