//! The third stage, for a batch of groups: checks each object and writes the groups as they will be stored.

use std::collections::HashMap;
use std::sync::Arc;

use chartrier_core::commit::StoredFile;
use chartrier_core::error::broken;
use chartrier_core::logbook::Outcome;
use chartrier_core::store::{blocking, layout};
use chartrier_core::{Moment, Result};
use chartrier_finding::Finding;
use chartrier_holdings::description::{self, UnitChecker};
use chartrier_holdings::referential::{self, FormatRecord, IngestContract, List};
use chartrier_holdings::unit::{Group, LifeEvent, LifeStep, LifeTask, Object, StoredObject};
use chartrier_ports::{Fault, ObjectId};
use chartrier_pronom::{Format, Identifier};
use chartrier_seda::{DataObject, ObjectKind, ReplyGroup, ReplyObject};
use serde::Serialize;
use serde_json::{Value, json};

use crate::batch::{Batch, Checked, TaskIssues};
use crate::digest::Algorithm;
use crate::objects::{ObjectReader, Reading};
use crate::persistent::Naming;
use crate::plan::{Plan, PlannedGroup};
use crate::spool::{ItemKind, Lines};
use crate::task::Task;
use crate::{Transfer, citations, declaration, messages};

/// Each check of an object: its task, and the events of the group and of the object.
const CHECKS: [(Task, Option<LifeTask>, LifeTask); 4] = [
    (Task::Digests, Some(LifeTask::Digests), LifeTask::Digest),
    (Task::Sizes, None, LifeTask::Size),
    (Task::Formats, Some(LifeTask::Formats), LifeTask::Format),
    (Task::GroupSchema, None, LifeTask::GroupSchema),
];

struct Work {
    transfer: Transfer,
    batch: Batch,
    contract: IngestContract,
    checker: UnitChecker,
    formats: Arc<List<FormatRecord>>,
    naming: Naming,
    checked: Checked,
    /// The lines of the write log.
    writes: Vec<u8>,
}

pub(crate) async fn check(transfer: Transfer, batch: Batch) -> Result<()> {
    let core = &transfer.core;
    let plan: Plan<PlannedGroup> = core.get_json(&transfer.plan_key(batch)).await?;
    let locations = plan
        .items
        .iter()
        .flat_map(|group| group.objects.iter().map(|object| object.1).chain(group.logbook));
    let lines = transfer.fetch(ItemKind::Objects, locations.collect()).await?;
    let contract = transfer.contract().await?.ok_or_else(messages::contract_missing)?;
    let (checker, identifier) = (
        description::unit_checker(core, transfer.tenant()).await?,
        referential::format_identifier(core).await?,
    );
    let (naming, checked, writes) =
        (transfer.naming(&contract).await?, Checked::default(), Vec::new());
    let formats = referential::formats(core).await?;
    let work = Work {
        transfer: transfer.clone(),
        batch,
        contract,
        checker,
        formats,
        naming,
        checked,
        writes,
    };
    let checked = blocking(move || work.run(&plan, &lines, &identifier)).await?;
    Ok(transfer.leave(batch, checked).await?)
}

impl Work {
    fn run(
        mut self,
        plan: &Plan<PlannedGroup>,
        lines: &Lines,
        identifier: &Identifier,
    ) -> Result<Checked, Fault> {
        let mut read = self.read_objects(plan, lines, identifier)?;
        let mut groups = Vec::with_capacity(plan.items.len());
        for planned in &plan.items {
            let mut group = Group::new(planned.id, self.transfer.agency());
            for (unit, parents) in &planned.units {
                group.attach(*unit, &plan.lineage_under(parents, self.transfer.agency()));
            }
            group.prior_events = planned
                .logbook
                .map(|location| lines.get(location))
                .transpose()?
                .unwrap_or_default();
            citations::rewrite_in_events(&mut group.prior_events, &mut |id| {
                plan.citations.get(id).cloned()
            });
            let objects = planned.objects.iter().filter_map(|(id, ..)| {
                read.remove(id).map(|(object, reading)| (*id, object, reading))
            });
            self.describe(&mut group, &planned.name, objects)?;
            if planned.id.origin() == self.transfer.id() {
                groups.push(group)
            } else {
                self.checked.note.additions.push(group)
            }
        }
        self.checked.add_entries(self.batch, &groups)?;
        if !self.writes.is_empty() {
            let file = StoredFile::plain(layout::write_log(self.batch.number()), &self.writes);
            self.checked.add_file(file, self.writes.into());
        }
        Ok(self.checked)
    }

    /// In the order of the container, which is then read through once.
    fn read_objects<'a>(
        &mut self,
        plan: &Plan<PlannedGroup>,
        lines: &Lines,
        identifier: &'a Identifier,
    ) -> Result<HashMap<ObjectId, (DataObject, Option<Reading<'a>>)>, Fault> {
        let mut planned: Vec<_> = plan.items.iter().flat_map(|group| &group.objects).collect();
        planned.sort_by_key(|(.., entry)| entry.as_ref().map(|entry| entry.offset()));
        let (mut reader, mut read) =
            (ObjectReader::new(&self.transfer, self.batch, identifier)?, HashMap::new());
        for (id, location, entry) in planned {
            let mut object: DataObject = lines.get(*location)?;
            let verdicts = &mut self.checked.note.verdicts;
            let reading = match object.kind {
                ObjectKind::Binary => {
                    reader.read(&object, entry.as_ref(), algorithm(&object), *id, verdicts)?
                }
                ObjectKind::Physical => None,
            };
            object.attachment = None;
            citations::rewrite_in_object(&mut object, &mut |id| plan.citations.get(id).cloned());
            read.insert(*id, (object, reading));
        }
        self.checked.note.bundles = reader.finish()?;
        Ok(read)
    }

    fn describe<'a>(
        &mut self,
        group: &mut Group,
        name: &str,
        objects: impl Iterator<Item = (ObjectId, DataObject, Option<Reading<'a>>)>,
    ) -> Result<(), Fault> {
        let mut answer = ReplyGroup {
            id: name.into(),
            system_id: Some(group.id.to_string()),
            ..ReplyGroup::default()
        };
        let mut found = Vec::new();
        for (id, declared, reading) in objects {
            let (name, kind) = (declared.id.clone(), declared.kind);
            let object = self.check_object(id, declared, reading, &mut found)?;
            answer.objects.push(ReplyObject {
                id: name,
                kind,
                system_id: Some(id.to_string()),
                version: Some(object.version()),
            });
            group.objects.push(object);
        }
        group.objects.sort_by_key(|object| (object.usage, object.rank));
        self.naming.name_objects(&mut group.objects);
        let (events, issues) = life_events(found);
        let (operation, process) = (self.transfer.id(), self.transfer.ingest.workflow.process());
        group.lifecycle.steps.push(LifeStep { operation, process, at: Moment::now(), events });
        // An object that has no group lends its id to the one that is made for it, and must keep it.
        if answer.objects.iter().any(|object| object.id == name) {
            answer.id = format!("group-of-{name}");
        }
        if !answer.objects.is_empty() {
            self.checked.answers.groups.push((answer, issues));
        }
        Ok(())
    }

    fn check_object(
        &mut self,
        id: ObjectId,
        mut declared: DataObject,
        reading: Option<Reading>,
        events: &mut Vec<LifeEvent>,
    ) -> Result<Object, Fault> {
        let (usage, rank) =
            declaration::version(&declared).map_err(|(_, finding)| broken(finding))?;
        let first = events.len();
        let mut note = |task, fault: Option<(Outcome, Option<&str>, Finding)>| {
            let mut event = LifeEvent { object: Some(id), ..LifeEvent::ok(task) };
            if let Some((outcome, variant, finding)) = fault {
                (event.outcome, event.variant, event.findings) =
                    (outcome, variant.map(str::to_owned), vec![finding]);
            }
            events.push(event);
        };
        for finding in self.checker.check_object(&mut declared.metadata) {
            note(LifeTask::GroupSchema, Some((Outcome::Ko, None, finding)));
        }
        let mut file = None;
        if let Some(Reading { checksum, digested, format }) = reading {
            let algorithm = algorithm(&declared);
            if let Some(finding) = declaration::size_fault(&declared, checksum.size) {
                note(LifeTask::Size, Some((Outcome::Warning, None, finding)));
            }
            note(LifeTask::Format, self.check_format(&mut declared, format, checksum.size));
            note(
                LifeTask::Digest,
                declaration::digest_fault(&declared, algorithm, &digested)
                    .map(|finding| (Outcome::Ko, None, finding)),
            );
            if let Some(event) = events.pop_if(|_| algorithm != Algorithm::Sha512) {
                events.push(event.with_detail(DigestDetail {
                    algorithm: algorithm.name(),
                    message_digest: &digested.computed(),
                }));
            }
            let key = layout::object(self.transfer.tenant(), id).path;
            self.writes.extend(
                format!(
                    "{}\n",
                    json!({"id": id, "key": key, "size": checksum.size, "sha512": digested.sha512})
                )
                .bytes(),
            );
            self.checked.note.objects.push((id, checksum));
            file = Some(StoredObject::new(checksum.size, digested.sha512));
        }
        for event in &mut events[first..] {
            let Some(finding) = event.findings.pop() else { continue };
            let finding =
                finding.in_file(&self.transfer.ingest.manifest_name).at_line(declared.line);
            self.checked.note.verdicts.note(task_of(event), event.outcome, None, finding.clone());
            event.findings.push(finding);
        }
        declared.metadata.extend(declared.uri.map(|uri| ("Uri".into(), uri.into())));
        Ok(Object::new(id, usage, rank, file, declared.metadata))
    }

    /// Records the format that was found in place of the declared one.
    fn check_format(
        &self,
        object: &mut DataObject,
        found: Option<&Format>,
        size: u64,
    ) -> Option<(Outcome, Option<&'static str>, Finding)> {
        let (name, contract) =
            (declaration::uri(object).unwrap_or(&object.id).to_owned(), &self.contract);
        let block = object.metadata.entry("FormatIdentification").or_insert(json!({}));
        if !block.is_object() {
            *block = json!({});
        }
        let declared = block
            .get("FormatId")
            .and_then(Value::as_str)
            .filter(|puid| !puid.is_empty())
            .map(str::to_owned);
        let Some(format) = found else {
            block["FormatId"] = "unknown".into();
            return match contract.format_unidentified_authorized {
                // An empty file has no format to find.
                _ if size == 0 && contract.every_format_type => None,
                true => Some((Outcome::Warning, None, messages::format_unidentified_kept(name))),
                false => Some((
                    Outcome::Ko,
                    Some("UNKNOWN"),
                    messages::format_unidentified(name, &contract.identifier),
                )),
            };
        };
        (block["FormatId"], block["FormatLitteral"]) =
            (format.puid.as_str().into(), format.name.as_str().into());
        if let Some(mime_type) = &format.mime_type {
            block["MimeType"] = mime_type.as_str().into();
        }
        if self.formats.get(&format.puid).is_none() {
            return Some((
                Outcome::Ko,
                Some("UNCHARTED"),
                messages::format_uncharted(name, &format.puid),
            ));
        }
        if !contract.every_format_type && !contract.format_type.contains(&format.puid) {
            return Some((
                Outcome::Ko,
                Some("REJECTED"),
                messages::format_rejected(name, &format.puid, &contract.identifier),
            ));
        }
        let declared = declared.filter(|declared| *declared != format.puid)?;
        Some((
            Outcome::Warning,
            None,
            messages::format_corrected(name, declared, &format.puid, &format.name),
        ))
    }
}

/// The manifest's stage has refused any other.
fn algorithm(object: &DataObject) -> Algorithm {
    declaration::algorithm(object, false).unwrap_or(Algorithm::Sha512)
}

fn task_of(event: &LifeEvent) -> Task {
    CHECKS.iter().find(|check| check.2 == event.task).map_or(Task::GroupSchema, |check| check.0)
}

/// The life cycle of a group, given what was found of its objects. It is stored only if all goes well.
fn life_events(mut found: Vec<LifeEvent>) -> (Vec<LifeEvent>, TaskIssues) {
    let mut events =
        [LifeTask::Manifest, LifeTask::Creation, LifeTask::Consistency].map(LifeEvent::ok).to_vec();
    let mut issues = TaskIssues::new();
    for (task, of_group, of_object) in CHECKS {
        let own: Vec<_> = found.extract_if(.., |event| event.task == of_object).collect();
        let worst = own.iter().map(|event| event.outcome).max();
        let first = events.len();
        events.extend(
            of_group
                .zip(worst)
                .map(|(task, worst)| LifeEvent::new(task, worst))
                .into_iter()
                .chain(own),
        );
        issues.extend(
            events[first..]
                .iter()
                .filter(|event| event.outcome != Outcome::Ok)
                .map(|event| (task, event.clone())),
        );
    }
    events.extend([LifeTask::ObjectStorage, LifeTask::GroupIndexing].map(LifeEvent::ok));
    (events, issues)
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct DigestDetail<'a> {
    algorithm: &'a str,
    message_digest: &'a str,
}
