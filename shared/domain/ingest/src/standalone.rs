//! What ingest refuses while it consults the archive, as far as `check` can tell without one.

use std::collections::HashMap;

use chartrier_core::logbook::Outcome;
use chartrier_holdings::description::{UnitCheck, UnitChecker};
use chartrier_holdings::unit::{Lineage, MAX_DEPTH, Unit};
use chartrier_ports::{GroupId, OperationId, UnitId};
use chartrier_seda::{ExistingUnit, ManifestReport};

use crate::graph::{Graph, Uses};
use crate::messages;
use crate::outline::Outline;
use crate::plan::MOST_ANCESTORS;
use crate::task::Task;

/// Warnings, as SEDA requires neither field, and a holding scheme has no agency.
pub(crate) fn check_header(manifest: &ManifestReport, outline: &mut Outline) {
    let header = &manifest.header;
    let fields = [
        ("ArchivalAgreement", &header.archival_agreement, messages::contract_missing()),
        ("OriginatingAgencyIdentifier", &header.originating_agency, messages::agency_missing()),
    ];
    for (field, value, finding) in fields {
        if value.as_deref().is_none_or(str::is_empty) {
            let line = manifest.header_lines.get(field).copied().unwrap_or(1);
            let finding = outline.located(finding.at_field(field), line);
            outline.verdicts.note(Task::Header, Outcome::Warning, None, finding);
        }
    }
}

/// The rules of `ManagementMetadata`, which ingest checks on the units that take them.
pub(crate) fn check_rules(manifest: &ManifestReport, checker: &UnitChecker, outline: &mut Outline) {
    let mut root = chartrier_seda::Unit::default();
    root.management.categories = manifest.header.management.categories.clone();
    let (id, version) = (UnitId::at(OperationId::generate(), 0), manifest.version);
    let line = manifest.header_lines.get("ManagementMetadata").copied().unwrap_or(1);
    for objection in checker.check(&mut Unit::from_manifest(id, root, version.unwrap_or_default()))
    {
        let field = objection.finding.place.field.as_deref().unwrap_or_default();
        if objection.check != UnitCheck::Schema || field.starts_with("#management") {
            outline.refuse(Task::of_check(objection.check).0, None, line, objection.finding);
        }
    }
}

/// Links to existing units and groups that no archive could honour.
pub(crate) fn check_attachments(graph: &Graph, outline: &mut Outline) {
    for index in 0..outline.units.len() as u32 {
        let node = &outline.units[index as usize];
        let is_new = |parent: u32| outline.units[parent as usize].stands_for.is_none();
        let fault = match (node.stands_for.as_deref(), graph.uses[index as usize]) {
            (Some(ExistingUnit::SystemId(id)), _) if id.parse::<UnitId>().is_err() => {
                messages::attachment_id_malformed(id)
            }
            (Some(_), _) if graph.parents(index).any(is_new) => {
                messages::existing_unit_moved(outline.id(node.name))
            }
            (_, Some(Uses::Existing(name))) if outline.id(name).parse::<GroupId>().is_err() => {
                messages::existing_group_not_found(outline.id(name))
            }
            _ => continue,
        };
        outline.refuse(Task::Graph, None, node.line, fault);
    }
}

/// The limits of the tree, were it put at the top of the archive.
pub(crate) fn check_depth(graph: &Graph, outline: &mut Outline) {
    let operation = OperationId::generate();
    let (mut lineages, mut ancestors) = (HashMap::<u32, Lineage>::new(), 0);
    for &unit in &graph.order {
        let above = || graph.parents(unit).filter_map(|at| Some((at, lineages.get(&at)?)));
        ancestors += above().map(|(_, parent)| parent.ancestors.len() + 1).sum::<usize>();
        let node = &outline.units[unit as usize];
        let fault = if above().any(|(_, parent)| parent.max_depth >= MAX_DEPTH) {
            Some(messages::tree_too_deep(outline.id(node.name), MAX_DEPTH))
        } else {
            (ancestors > MOST_ANCESTORS).then(|| messages::graph_too_dense(MOST_ANCESTORS))
        };
        if let Some(fault) = fault {
            return outline.refuse(Task::Graph, None, node.line, fault);
        }
        if graph.has_children[unit as usize] {
            let parents = above().map(|(at, parent)| (UnitId::at(operation, at.into()), parent));
            lineages.insert(unit, Lineage::under(parents, None));
        }
    }
}
