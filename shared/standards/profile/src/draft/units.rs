use std::io::Read;

use chartrier_finding::Finding;
use chartrier_seda::{Item, ReadError, ReadOptions, SedaVersion, Verdict};
use serde_json::{Value, json};

use crate::field::{self, Field};
use crate::messages;
use crate::unit::MANAGEMENT;

pub(super) const PROFILE: &str = "ArchiveUnitProfile";

/// Gives each unit of a manifest as a unit profile sees it, with its line.
pub(super) fn read(
    manifest: impl Read,
    custom: &[Field],
    mut each: impl FnMut(Value, u64) -> Result<(), Finding>,
) -> Result<SedaVersion, Finding> {
    let report =
        chartrier_seda::read_manifest(manifest, ReadOptions::default(), |item| match item {
            // A unit that stands for one of the archive's is not described here.
            Item::Unit(mut unit) if unit.update_operation.is_none() => {
                chartrier_seda::without_attributes(&mut unit.content);
                let profile = unit.profile.map(|name| (PROFILE.into(), name.into()));
                let rules = (!unit.management.is_empty())
                    .then(|| (MANAGEMENT.into(), json!(unit.management)));
                let mut described = profile.into_iter().chain(rules).chain(unit.content).collect();
                field::type_values(custom, &mut described);
                each(described, unit.line)
            }
            _ => Ok(()),
        });
    let report = report.map_err(|error| match error {
        ReadError::Io(error) => messages::xml_malformed(error),
        ReadError::Sink(finding) => finding,
    })?;
    match report.version {
        Some(version) if report.verdict != Verdict::NotXml => Ok(version),
        _ => Err(report.findings.into_iter().next().unwrap_or_else(messages::xml_cut_short)),
    }
}
