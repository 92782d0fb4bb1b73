//! Writes the SIP of a transaction, inside `blocking`: its manifest, then its files.

use std::collections::BTreeMap;
use std::io::{BufWriter, Read, Write};

use chartrier_container::{Compression, ZipWriter};
use chartrier_core::store::{BlobWriter, layout};
use chartrier_core::{Moment, Result};
use chartrier_finding::Finding;
use chartrier_ports::{Key, UnitId};
use chartrier_seda::{
    self as seda, DataObject, ExistingUnit, Message, ObjectKind, ObjectReference, PackageWriter,
    SedaVersion, UpdateOperation, WriteError,
};
use serde_json::Value;
use tokio::runtime::Handle;

use crate::draft::Draft;
use crate::messages;
use crate::staged::{StagedGroup, StagedObject, StagedUnit, title_of};
use crate::tree::Tree;

/// A file up to this size is written with its size ahead, as readers that stream need.
const SMALL: u64 = 4 << 20;
const LISTED_FAULTS: usize = 100;

/// `draft` has all its units loaded. Returns the size of the zip.
pub(crate) fn write(draft: &Draft, key: Key) -> Result<u64> {
    let mut zip = ZipWriter::new(draft.workspace.core.writer(key));
    zip.set_modified(Moment::now().millis() / 1000);
    zip.start_file(layout::MANIFEST, Compression::Deflated)?;
    write_manifest(draft, BufWriter::with_capacity(256 << 10, &mut zip))?;
    write_files(draft, &mut zip)?;
    Ok(zip.finish()?.finish()?.size)
}

/// One page at a time, as the groups weigh more than the units.
fn each_group(draft: &Draft, mut take: impl FnMut(StagedGroup) -> Result<()>) -> Result<()> {
    for page in draft.groups.numbers() {
        Handle::current()
            .block_on(draft.groups.read(page))?
            .into_values()
            .try_for_each(&mut take)?;
    }
    Ok(())
}

fn write_files(draft: &Draft, zip: &mut ZipWriter<BlobWriter>) -> Result<()> {
    let (mut opener, mut bytes) = (draft.workspace.opener(draft.id()), Vec::new());
    each_group(draft, |group| {
        for object in &group.objects {
            let Some(file) = &object.file else { continue };
            let mut reader = opener.open(&file.source)?;
            if file.source.size() <= SMALL {
                bytes.clear();
                reader.read_to_end(&mut bytes)?;
                zip.add_file(&object.uri()?, Compression::Stored, &bytes)?;
            } else {
                zip.start_file(&object.uri()?, Compression::Deflated)?;
                std::io::copy(&mut std::io::BufReader::with_capacity(256 << 10, reader), zip)?;
            }
        }
        Ok(())
    })
}

/// What cannot be written in SEDA, gathered so that it can be corrected all at once.
#[derive(Default)]
struct Faults(Vec<Finding>);

impl Faults {
    fn note(&mut self, written: Result<(), WriteError>, name: &str) -> Result<()> {
        match written {
            Err(WriteError::Unfit(finding)) => self.0.push(finding.in_file(name)),
            Err(WriteError::Io(error)) => return Err(error.into()),
            Ok(()) => {}
        }
        if self.0.len() < LISTED_FAULTS { Ok(()) } else { Err(std::mem::take(&mut self.0).into()) }
    }
}

fn refusal(error: WriteError) -> chartrier_core::Error {
    match error {
        WriteError::Io(error) => error.into(),
        WriteError::Unfit(finding) => finding.into(),
    }
}

/// The latest that a unit was described in. Those that no manifest brought count as the default.
fn version(draft: &Draft) -> Result<SedaVersion> {
    #[derive(serde::Deserialize)]
    struct Described {
        seda_version: Option<SedaVersion>,
    }
    draft.units.iter().try_fold(SedaVersion::V2_1, |latest, unit| {
        Ok(latest.max(unit.description.unpack::<Described>()?.seda_version.unwrap_or_default()))
    })
}

fn write_manifest(draft: &Draft, sink: impl Write) -> Result<()> {
    let (header, version) = (draft.transaction.terms.header(draft.id()), version(draft)?);
    let mut writer =
        PackageWriter::new(sink, version, Message::Transfer, &header).map_err(refusal)?;
    let mut faults = Faults::default();
    each_group(draft, |StagedGroup { id, objects, logbook }| {
        let name = objects.first().map(StagedObject::file_name).transpose()?.unwrap_or_default();
        if let Some(lacking) = objects.iter().find(|it| it.file.is_none() && !it.is_physical) {
            let finding = messages::staged_file_missing(lacking.version());
            return faults.note(Err(finding.into()), &lacking.file_name()?);
        }
        let objects = objects.iter().map(data_object).collect::<Result<Vec<_>>>()?;
        let group = seda::Group { id: id.to_string(), line: 0, logbook };
        faults.note(writer.group(&group, &objects), &name)
    })?;
    let (tree, mut attached) = (Tree::of(draft), BTreeMap::<UnitId, Vec<String>>::new());
    for unit in draft.units.iter() {
        let (mut item, outside) = archive_unit(draft, unit)?;
        item.seda_version.get_or_insert(version);
        for parent in outside {
            attached.entry(parent).or_default().push(item.id.clone());
        }
        let children: Vec<_> = tree.children(unit.id).iter().map(UnitId::to_string).collect();
        faults
            .note(writer.unit(&item, &children), unit.path.as_deref().unwrap_or(title_of(&item)))?;
    }
    for (parent, children) in attached {
        writer.unit(&stand_in(parent), &children).map_err(refusal)?;
    }
    if !faults.0.is_empty() {
        return Err(faults.0.into());
    }
    Ok(writer.finish().map_err(refusal)?.flush()?)
}

fn data_object(object: &StagedObject) -> Result<DataObject> {
    let mut item = DataObject {
        id: object.id.to_string(),
        kind: ObjectKind::Physical,
        version: Some(object.version()),
        metadata: object.metadata.unpack()?,
        ..DataObject::default()
    };
    if let Some(file) = &object.file {
        (item.kind, item.uri) = (ObjectKind::Binary, Some(object.uri()?));
        (item.size, item.digest) = (Some(file.source.size()), Some(file.sha512.clone()));
        item.algorithm = Some("SHA-512".into());
    }
    Ok(item)
}

/// With the units of the archive that it goes under.
fn archive_unit(draft: &Draft, unit: &StagedUnit) -> Result<(seda::Unit, Vec<UnitId>)> {
    let mut item = seda::Unit { id: unit.id.to_string(), ..unit.item()? };
    item.references.extend(unit.group.map(|id| match id.origin() == draft.id() {
        true => ObjectReference::Group(id.to_string()),
        false => ObjectReference::ExistingGroup(id.to_string()),
    }));
    if let Some(target) = item.management.other.get("UpdateOperation").and_then(existing_unit) {
        item.management.other.shift_remove("UpdateOperation");
        item.update_operation = Some(naming(target));
    }
    let mut outside = unit.parents.clone();
    outside.retain(|parent| parent.origin() != draft.id());
    if unit.parents.is_empty() && item.update_operation.is_none() {
        let terms = &draft.transaction.terms;
        outside = terms.parents_for(&unit.members()?.into());
        let is_dated = ["StartDate", "EndDate"].iter().any(|name| item.content.contains_key(*name));
        for (name, date) in [("StartDate", &terms.start_date), ("EndDate", &terms.end_date)] {
            let date = date.clone().filter(|_| !is_dated && unit.group.is_none());
            item.content.extend(date.map(|date| (name.into(), date.into())));
        }
    }
    Ok((item, outside))
}

fn existing_unit(operation: &Value) -> Option<ExistingUnit> {
    if let Some(id) = operation["SystemId"].as_str() {
        return Some(ExistingUnit::SystemId(id.into()));
    }
    let text = |name: &str| operation["ArchiveUnitIdentifierKey"][name].as_str().map(str::to_owned);
    Some(ExistingUnit::Metadata { name: text("MetadataName")?, value: text("MetadataValue")? })
}

fn naming(target: ExistingUnit) -> UpdateOperation {
    UpdateOperation { target, to_delete: Vec::new(), full_update: false }
}

/// The ingest turns it into a link to the unit of the archive.
fn stand_in(parent: UnitId) -> seda::Unit {
    let content = [("DescriptionLevel", "Series"), ("Title", parent.as_str())];
    seda::Unit {
        id: format!("parent-{parent}"),
        content: content.into_iter().map(|(name, text)| (name.into(), text.into())).collect(),
        update_operation: Some(naming(ExistingUnit::SystemId(parent.to_string()))),
        ..seda::Unit::default()
    }
}
