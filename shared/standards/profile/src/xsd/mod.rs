//! All that rests on the `xsd-schema` crate: XSD profiles, and the datatypes of RELAX NG.

mod datatype;
mod schema;

pub(crate) use datatype::Datatype;
pub(crate) use schema::Schema;

pub(crate) const NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub(crate) const DATATYPE_LIBRARY: &str = "http://www.w3.org/2001/XMLSchema-datatypes";
