//! The report of an evidence audit, in Vitam's shape: a line for each entry that is not proved.

use std::collections::{BTreeMap, HashMap};

use chartrier_core::Result;
use chartrier_core::commit::{Change, Table};
use chartrier_core::logbook::Outcome;
use chartrier_core::operation::JobRun;
use chartrier_core::store::layout;
use chartrier_core::vitam_report::{Counts, VitamReport};
use chartrier_policy::ReadScope;
use chartrier_ports::{Fault, Key, RecordsExt};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::copies::permanent_as_none;
use crate::entry::{StoredLine, author};
use crate::evidence::Verdict;
use crate::safeguards::store_copies;
use crate::selection::{kept_request, vitam_lines_key};

#[derive(Serialize, Deserialize)]
struct AuditedEntry {
    status: Outcome,
    /// `None` for a unit.
    objects: Option<Vec<Outcome>>,
    line: Option<Value>,
}

/// The digests of the lines of the batches that were read: by batch, by entry, then by copy.
#[derive(Default)]
struct Digests(HashMap<Key, HashMap<String, BTreeMap<String, String>>>);

impl Digests {
    /// The digest of the entry's latest line in each copy that has one.
    async fn of(&mut self, run: &JobRun, table: Table, id: &str) -> Result<Value, Fault> {
        let record = run.core.records().get_one(&table.key(run.tenant(), id)).await?;
        let authors = Vec::from_iter(record.and_then(|record| author(&record.body)));
        for operation in run.core.operations(run.tenant(), &authors).await? {
            for file in operation.logbook.files.iter().filter(|file| file.may_hold(table, id)) {
                let key = layout::operation(run.tenant(), operation.id()).join(&file.name);
                if !self.0.contains_key(&key) {
                    self.read(run, &key).await?;
                }
                if let Some(found) = self.0[&key].get(id) {
                    return Ok(json!(found));
                }
            }
        }
        Ok(json!({}))
    }

    async fn read(&mut self, run: &JobRun, key: &Key) -> Result<(), Fault> {
        let entries = self.0.entry(key.clone()).or_default();
        for copy in store_copies(&run.core) {
            let batch = permanent_as_none(copy.blobs.read(key, None).await)?.unwrap_or_default();
            for line in StoredLine::read_all(batch).await.unwrap_or_default() {
                entries
                    .entry(line.id.clone())
                    .or_default()
                    .insert(copy.offer().into(), line.digest());
            }
        }
        Ok(())
    }
}

pub(super) async fn stage_lines(
    run: &JobRun,
    batch: u32,
    scope: ReadScope<'_>,
    verdicts: &[Verdict],
) -> Result<()> {
    if !run.core.settings().vitam_answers {
        return Ok(());
    }
    let (mut digests, mut entries) = (Digests::default(), Vec::new());
    for verdict in verdicts {
        let (table, kind) = if verdict.kind == "unit" {
            (Table::Units, "UNIT")
        } else {
            (Table::Groups, "OBJECTGROUP")
        };
        let mut entry = AuditedEntry { status: verdict.status, objects: None, line: None };
        if table == Table::Groups {
            let damaged =
                || verdict.findings.iter().filter_map(|finding| finding.place.file.as_ref());
            let objects =
                scope.groups(&[&verdict.id]).await?.into_iter().flat_map(|group| group.objects);
            let statuses = objects.filter(|object| object.file.is_some()).map(|object| {
                let is_damaged = damaged().any(|key| key.ends_with(object.id.as_str()));
                match verdict.status {
                    Outcome::Ko if !is_damaged => Outcome::Ok,
                    status => status,
                }
            });
            entry.objects = Some(statuses.collect());
        }
        if let Some(finding) = verdict.findings.last() {
            entry.line = Some(json!({
                "identifier": verdict.id, "status": if verdict.status == Outcome::Ko { "KO" } else { "WARN" },
                "objectType": kind, "message": finding.render(run.core.settings().language),
                "strategyId": "default", "offersHashes": (digests.of(run, table, &verdict.id).await?),
            }));
        }
        entries.push(entry);
    }
    Ok(run.core.put_json(vitam_lines_key(run, batch), &entries).await?)
}

pub(super) async fn attach_report(run: &JobRun, change: &mut Change) -> Result<()> {
    let Some(query) = kept_request(run).await? else { return Ok(()) };
    let mut report = VitamReport::new("EVIDENCE_AUDIT");
    let [mut units, mut groups, mut objects] = [Counts::default(); 3];
    for batch in 0..run.batches {
        for entry in run.core.get_json::<Vec<AuditedEntry>>(&vitam_lines_key(run, batch)).await? {
            report.results.add(entry.status);
            let counts = if entry.objects.is_some() { &mut groups } else { &mut units };
            counts.add(entry.status);
            entry.objects.into_iter().flatten().for_each(|status| objects.add(status));
            entry.line.into_iter().for_each(|line| report.add(line));
        }
    }
    report.context = json!({"query": query});
    report.extended_info = json!({
        "nbObjectGroups": groups.total(), "nbArchiveUnits": units.total(), "nbObjects": objects.total(),
        "globalResults": {"objectGroupsCount": groups, "archiveUnitsCount": units, "objectsCount": objects},
    });
    Ok(report.attach(change).await?)
}
