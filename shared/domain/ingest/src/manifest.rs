//! The second stage: reads the manifest once, checks all that needs no object, and plans the batches.

use chartrier_container::{Package, list};
use chartrier_core::error::broken;
use chartrier_core::store::{BlobReader, blocking, layout};
use chartrier_core::{Error, Result};
use chartrier_finding::Text;
use chartrier_policy::LinkScope;
use chartrier_ports::{Fault, Stage};
use chartrier_seda::{
    Item, ManifestReport, ReadError, ReadOptions, Verdict, read_manifest, rewrite_references,
};
use tokio::runtime::Handle;

use crate::attachment::{Anchors, Attachment};
use crate::graph::Graph;
use crate::outline::Outline;
use crate::plan::Planner;
use crate::spool::{ItemKind, Location, Spool};
use crate::state::Counts;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{Transfer, antivirus, citations, existing, header, messages};

/// The lineages of the units that the package attaches to, as they were read.
pub(crate) const ANCHORS: &str = "anchors.json";

impl Transfer {
    pub(crate) fn manifest_reader(&self) -> Result<BlobReader, Fault> {
        let staged =
            self.ingest.manifest.as_ref().ok_or_else(|| broken("the manifest was not staged"))?;
        Ok(self.core.download_sized(self.staged(layout::MANIFEST), staged.checksum.size).reader())
    }
}

pub(crate) async fn check(mut transfer: Transfer) -> Result<()> {
    transfer.core.await_referentials().await?;
    let transfer = blocking(move || examine(&mut transfer).map(|()| transfer)).await?;
    let record = transfer.record(Stage::Manifest, |ingest, logbook| {
        *ingest = transfer.ingest.clone();
        if ingest.version.is_some() {
            header::log(&ingest.header, logbook);
        }
    });
    Ok(record.await?)
}

fn examine(transfer: &mut Transfer) -> Result<()> {
    let (core, name) = (transfer.core.clone(), transfer.ingest.manifest_name.clone());
    let (config, runtime) = (core.settings(), Handle::current());
    let entries = list(transfer.container()?, config.strict)?;
    let package = match &transfer.ingest.seda1 {
        Some(delivery) => delivery.package(entries),
        None => Package::new(entries, config.strict)?,
    };
    let mut outline = Outline::new(config, Some(&package), &name);
    // A second try starts from what the first stage left.
    transfer.ingest.verdicts.forget_from(Task::Seda);
    transfer.ingest.batches = Default::default();
    if let Some(report) = read(transfer, &package, &mut outline)? {
        outline.conclude(&report);
        (transfer.ingest.version, transfer.ingest.header) = (report.version, report.header);
        transfer.ingest.header_lines = report.header_lines;
        transfer.ingest.header.other.clear();
        if report.verdict == Verdict::Valid {
            runtime.block_on(check_and_plan(transfer, &mut outline, &package))?;
        }
    }
    transfer.ingest.batches.scans = if outline.verdicts.is_refusal() {
        // What lies outside the folder of objects is scanned too.
        let entries = list(transfer.container()?, config.strict)?;
        runtime.block_on(antivirus::plan_scans(transfer, entries.iter()))?
    } else {
        runtime.block_on(antivirus::plan_scans(transfer, outline.undeclared()))?
    };
    transfer.ingest.verdicts.merge(outline.verdicts);
    Ok(())
}

/// `None` for a manifest that is over the limit, or cannot be converted from SEDA 1.
fn read(
    transfer: &Transfer,
    package: &Package,
    outline: &mut Outline,
) -> Result<Option<ManifestReport>> {
    let Some(manifest) = transfer.seda2_manifest(package, &mut outline.verdicts)? else {
        return Ok(None);
    };
    let (mut units, mut objects) =
        (Spool::new(transfer, ItemKind::Units), Spool::new(transfer, ItemKind::Objects));
    let options = ReadOptions { strict: transfer.core.settings().strict, ..ReadOptions::default() };
    let report = read_manifest(manifest, options, |mut item| {
        let location = match &mut item {
            Item::Unit(unit) => {
                let location = units.add(unit)?;
                rewrite_references(&mut unit.content, |id| {
                    outline.cite(ItemKind::Units, location, id)
                });
                location
            }
            Item::Object(object) => {
                let location = objects.add(object)?;
                citations::rewrite_in_object(object, &mut |id| {
                    outline.cite(ItemKind::Objects, location, id)
                });
                location
            }
            Item::Group(group) if !group.logbook.is_empty() => {
                let location = objects.add(&group.logbook)?;
                citations::rewrite_in_events(&mut group.logbook, &mut |id| {
                    outline.cite(ItemKind::Objects, location, id)
                });
                location
            }
            Item::Group(_) | Item::Link(_) => Location::default(),
        };
        Ok::<_, Error>(outline.add(&item, location)?)
    });
    match report {
        Ok(report) => Ok(units.turn_page().and(objects.turn_page()).map(|()| Some(report))?),
        Err(ReadError::Io(error)) => Err(error.into()),
        Err(ReadError::Sink(Error::Refused(_, findings))) => {
            for finding in findings {
                outline.verdicts.refuse(Task::Seda, finding);
            }
            Ok(None)
        }
        Err(ReadError::Sink(fault)) => Err(fault),
    }
}

async fn check_and_plan(
    transfer: &mut Transfer,
    outline: &mut Outline<'_>,
    package: &Package,
) -> Result<()> {
    let contract = transfer.contract().await?;
    transfer.check_header(contract.as_ref(), &mut outline.verdicts).await?;
    let graph = Graph::of(outline);
    let Some(contract) = contract else { return Ok(()) };
    let scope = LinkScope::of(&transfer.core, &transfer.origin, &contract).await?;
    let anchors =
        Attachment { transfer, contract: &contract, scope: &scope, graph: &graph, outline }
            .resolve()
            .await?;
    transfer.ingest.counts = count(outline, &anchors);
    let planner = Planner::new(transfer, outline, &graph, &anchors);
    if transfer.ingest.workflow.takes_objects() && !outline.verdicts.is_refusal() {
        check_room(transfer, &mut outline.verdicts).await?;
    }
    if outline.verdicts.is_refusal() {
        return Ok(());
    }
    let (groups, units) =
        (planner.stage_groups(outline, package).await?, planner.stage_units(outline).await?);
    (transfer.ingest.batches.groups, transfer.ingest.batches.units) = (groups, units);
    if !anchors.lineages.is_empty() {
        transfer.core.put_json(transfer.staged(ANCHORS), &anchors.lineages).await?;
        transfer.ingest.ancestry_version =
            existing::ancestry_version(transfer, &anchors.lineages).await?;
    }
    Ok(())
}

fn count(outline: &Outline, anchors: &Anchors) -> Counts {
    Counts {
        units: (outline.units.len() - anchors.units.len()) as u64,
        unit_positions: outline.units.len() as u64,
        groups: (outline.groups.len() - anchors.extended_groups.len()) as u64,
        objects: outline.objects.len() as u64,
        bytes: outline.objects.iter().map(|object| object.size).sum(),
        existing_units: anchors.lineages.len() as u64,
        existing_groups: (anchors.named_groups.len() + anchors.extended_groups.len()) as u64,
    }
}

async fn check_room(transfer: &Transfer, verdicts: &mut Verdicts) -> Result<(), Fault> {
    let (core, ingest) = (&transfer.core, &transfer.ingest);
    // Descriptions, life cycles and index take a few times the size of the manifest.
    let metadata = ingest.manifest.as_ref().map_or(0, |manifest| manifest.checksum.size * 4);
    let needed =
        (ingest.counts.bytes + metadata).saturating_add(core.settings().limits.reserve_bytes);
    verdicts.ran(Task::Availability);
    if let Some(free) = core.blobs().free_space().await?.filter(|free| *free < needed) {
        let message = Text::new(
            "The store has too little room",
            "Disponibilité de l'offre de stockage insuffisante",
        );
        verdicts.refuse(Task::Availability, messages::store_full(needed, free)).message =
            Some(message);
    }
    Ok(())
}
