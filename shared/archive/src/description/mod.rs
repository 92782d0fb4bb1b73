//! What a description must be: its types, its profile, its scheme and its rules.

use chartrier_finding::Finding;
use chartrier_ports::{Fault, Tenant};
use serde_json::{Map, Value};

use crate::unit::Unit;
use crate::{Archive, Config};

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {}

/// What a process keeps between requests.
#[derive(Default)]
pub(crate) struct State {}

/// The checks of a unit, in the order of the logbook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum UnitCheck {
    Schema,
    Profile,
    Classification,
    Rules,
}

/// Why a unit cannot be kept as it is.
#[derive(Clone, Debug)]
pub(crate) struct Objection {
    pub(crate) check: UnitCheck,
    /// Such as `INVALID_UNIT`.
    pub(crate) variant: Option<&'static str>,
    /// Names the field. The caller adds the file and the line.
    pub(crate) finding: Finding,
}

/// Holds all that units are checked against, so that checking asks nothing of a port.
pub(crate) struct UnitChecker {}

impl Archive {
    pub(crate) async fn unit_checker(&self, _tenant: Tenant) -> Result<UnitChecker, Fault> {
        // SKELETON
        Ok(UnitChecker {})
    }
}

impl UnitChecker {
    /// Makes only the checks that need no archive.
    pub(crate) fn standalone(_config: &Config) -> Self {
        // SKELETON
        Self {}
    }

    /// Gives the unit's values their types and its rules their end dates.
    pub(crate) fn check(&self, _unit: &mut Unit) -> Vec<Objection> {
        // SKELETON
        Vec::new()
    }

    /// The same for the technical metadata of an object.
    pub(crate) fn check_object(&self, _metadata: &mut Map<String, Value>) -> Vec<Finding> {
        // SKELETON
        Vec::new()
    }
}
