//! The lines of the three logs. A seal outlives what it seals, so they hold no description.

use bytes::Bytes;
use chartrier_core::commit::{Line, StoredFile, Table};
use chartrier_core::error::broken;
use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::store::{blocking, decode, layout};
use chartrier_core::{Core, Moment};
use chartrier_finding::Language;
use chartrier_ports::{Fault, ObjectId, OperationId};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::Log;
use crate::copies::{readable_file, sha512};
use crate::entry::{Presence, StoredLine, objects_in};
use crate::ledger::ended_at;

/// How the files start in which an ingest lists the objects that it wrote.
pub(crate) const OBJECT_WRITES: &str = "writes-";

/// What is read back from a line of the log of operations.
#[derive(Deserialize)]
pub(crate) struct OperationLine {
    #[serde(rename = "_id")]
    pub(crate) id: OperationId,
    #[serde(rename = "hLogbook")]
    pub(crate) digest: String,
}

/// One stored version of a unit or a group. Where Vitam has the same field, it has its name.
#[derive(Serialize, Deserialize)]
pub(crate) struct LifeLine {
    #[serde(rename = "lfcId")]
    pub(crate) id: String,
    #[serde(rename = "mdType")]
    kind: String,
    pub(crate) version: u64,
    #[serde(rename = "lEvtIdProc")]
    pub(crate) operation: OperationId,
    #[serde(rename = "lEvTypeProc")]
    process: Process,
    #[serde(rename = "lEvDTime")]
    at: Moment,
    pub(crate) file: String,
    /// Counted from 1.
    pub(crate) line: usize,
    /// Of the whole line: description and life cycle.
    #[serde(rename = "hGlobalFStorage")]
    pub(crate) digest: String,
    #[serde(rename = "hLFC", default, skip_serializing_if = "Option::is_none")]
    lifecycle: Option<String>,
    #[serde(rename = "hOGDocsStorage", default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) objects: Vec<SealedObject>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    eliminated: bool,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SealedObject {
    pub(crate) id: ObjectId,
    #[serde(rename = "hObject")]
    pub(crate) digest: String,
}

#[derive(Serialize)]
struct WriteLine<'a> {
    operation: OperationId,
    kind: &'a str,
    key: String,
    sha512: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u64>,
}

#[derive(Deserialize)]
struct ObjectWrite {
    key: String,
    size: u64,
    sha512: String,
}

#[derive(Deserialize)]
struct Life<'a> {
    #[serde(borrow)]
    lifecycle: Option<&'a RawValue>,
}

fn push(lines: &mut Vec<u8>, line: &impl Serialize) -> Result<(), Fault> {
    serde_json::to_writer(&mut *lines, line).map_err(broken)?;
    lines.push(b'\n');
    Ok(())
}

fn operation_line(logbook: &Logbook, digest: &str) -> Result<Vec<u8>, Fault> {
    let mut logbook = logbook.clone();
    // Findings may quote what an elimination must destroy. The logbook's digest vouches for them.
    let events = logbook.events.iter_mut().chain(&mut logbook.closing);
    events.for_each(|event| event.findings.clear());
    let (mut json, mut line) = (logbook.to_json(Language::Fr), Vec::new());
    for name in ["id", "tenant", "lastPersistedDate"] {
        json[format!("_{name}")] = json[format!("#{name}")].clone();
    }
    if let Some(fields) = json.as_object_mut() {
        fields.retain(|name, _| !name.starts_with('#'));
    }
    json["hLogbook"] = digest.into();
    push(&mut line, &json).map(|()| line)
}

async fn life_lines(logbook: &Logbook, file: &StoredFile, batch: Bytes) -> Result<Vec<u8>, Fault> {
    let (operation, process, at) = (logbook.origin.id, logbook.process, ended_at(logbook));
    let (name, is_group) = (file.name.clone(), file.table() == Some(Table::Groups));
    blocking(move || {
        let mut lines = Vec::new();
        for (bytes, line) in Line::split(&batch).zip(1..) {
            let stored = StoredLine::read(bytes)?;
            let Life { lifecycle } = serde_json::from_slice(&stored.bytes).map_err(broken)?;
            let objects = if is_group { objects_in(&stored.bytes)? } else { Vec::new() };
            let objects =
                objects.into_iter().map(|(id, file)| SealedObject { id, digest: file.sha512 });
            let sealed = LifeLine {
                kind: if is_group { "OBJECTGROUP" } else { "UNIT" }.into(),
                version: stored.version,
                operation,
                process,
                at,
                file: name.clone(),
                line,
                digest: stored.digest(),
                lifecycle: lifecycle.map(|steps| sha512(steps.get().as_bytes())),
                objects: objects.collect(),
                eliminated: stored.presence != Presence::Held,
                id: stored.id,
            };
            push(&mut lines, &sealed)?;
        }
        Ok(lines)
    })
    .await
}

/// All the lines of one zip of a seal.
pub(crate) fn read_lines<T: serde::de::DeserializeOwned>(
    seal: &chartrier_seal::Seal,
) -> Result<Vec<T>, Fault> {
    seal.lines().map(|line| decode(line, "a sealed line")).collect()
}

/// What a log says about one stored file, which may be the logbook itself.
/// `None` if that takes a file of which no intact copy is left.
pub(crate) async fn log_lines(
    core: &Core,
    log: Log,
    logbook: &Logbook,
    file: &StoredFile,
) -> Result<Option<Vec<u8>>, Fault> {
    let (tenant, operation) = (logbook.origin.tenant, logbook.origin.id);
    let is_logbook = file.name == layout::LOGBOOK;
    match (log, file.table()) {
        (Log::Operations, _) if is_logbook => operation_line(logbook, &file.sha512).map(Some),
        (Log::Lifecycles, Some(Table::Units | Table::Groups)) => {
            match readable_file(core, tenant, operation, file).await? {
                Some(batch) => life_lines(logbook, file, batch).await.map(Some),
                None => Ok(None),
            }
        }
        (Log::Writes, table) => {
            let plain = if is_logbook { "logbook" } else { "file" };
            let (mut lines, kind) = (Vec::new(), table.map_or(plain, |_| "batch"));
            let key = layout::operation(tenant, operation).join(&file.name).path;
            let written = WriteLine { operation, kind, key, sha512: &file.sha512, size: None };
            push(&mut lines, &written)?;
            if logbook.process.stores_objects() && file.name.starts_with(OBJECT_WRITES) {
                let Some(list) = readable_file(core, tenant, operation, file).await? else {
                    return Ok(None);
                };
                for line in Line::split(&list) {
                    let ObjectWrite { key, sha512, size } = decode(&line, &file.name)?;
                    let (kind, sha512, size) = ("object", &*sha512, Some(size));
                    push(&mut lines, &WriteLine { operation, kind, key, sha512, size })?;
                }
            }
            Ok(Some(lines))
        }
        _ => Ok(Some(Vec::new())),
    }
}

impl LifeLine {
    pub(crate) fn vouches_for(&self, line: &StoredLine) -> bool {
        (&self.id, self.version) == (&line.id, line.version) && self.digest == line.digest()
    }
}
