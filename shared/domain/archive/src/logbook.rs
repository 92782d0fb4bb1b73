//! The logbook of each operation, and the life cycle of each unit and group.

#[doc(inline)]
pub use chartrier_core::logbook::{Event, Logbook, Origin, Outcome, Process};
#[doc(inline)]
pub use chartrier_holdings::unit::{LifeCycle, LifeTask};
