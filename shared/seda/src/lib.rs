//! SEDA, the French standard for exchanging archives, in versions 2.0 to 2.3.

mod item;
mod management;
mod version;

pub use item::{
    DataObject, Event, ExistingUnit, Group, Header, Item, ObjectKind, ObjectReference, Unit,
    UnitLink, UpdateOperation,
};
pub use management::{CategoryRules, FinalAction, Inheritance, Management, Rule, RuleCategory};
pub use version::{Dialect, SedaVersion};
