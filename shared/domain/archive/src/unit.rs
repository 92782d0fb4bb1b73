//! Units, object groups and the accession register.

#[doc(inline)]
pub use chartrier_holdings::unit::{
    Accession, Group, Lineage, Object, StoredObject, Tally, Totals, Unit, UnitKind, Usage,
};
