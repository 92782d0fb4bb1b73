//! The statement of probative value in Vitam's shape: one document, with 21 checks for each object.

use chartrier_core::commit::{Change, Table};
use chartrier_core::logbook::{Logbook, Outcome};
use chartrier_core::operation::JobRun;
use chartrier_core::store::layout;
use chartrier_core::vitam_report::{VitamReport, attach_document};
use chartrier_core::{Moment, Result};
use chartrier_finding::Language;
use chartrier_holdings::unit::{Group, Object};
use chartrier_ports::Fault;
use serde_json::{Value, json};

use super::checks::{Check, CheckedSeal, DATABASE, FILE, checked_seal};
use crate::copies::{digest, logbook_file, permanent_as_none};
use crate::entry::objects_in;
use crate::evidence::prover::Prover;
use crate::safeguards::store_copies;
use crate::seal::{LifeLine, Log, OperationLine};
use crate::selection::{kept_request, vitam_lines_key};

const CHECKS: usize = 21;

/// The entries of one batch, each with its status.
#[derive(Default)]
pub(super) struct Entries {
    entries: Vec<(Outcome, Value)>,
    operations: Option<CheckedSeal<OperationLine>>,
    lives: Option<CheckedSeal<LifeLine>>,
}

fn local(
    name: &str,
    item: &str,
    source: (&str, Option<&str>),
    destination: (&str, Option<&str>),
) -> Option<Check> {
    Some(Check::comparison(
        "LOCAL_INTEGRITY",
        name,
        item,
        (source.0, source.1?),
        (destination.0, destination.1?),
    ))
}

fn operation(logbook: &Logbook) -> Value {
    let shown = logbook.to_json(Language::Fr);
    json!({
        "id": logbook.origin.id, "evTypeProc": logbook.opening.code, "evIdAppSession": shown["evIdAppSession"],
        "rightsStatementIdentifier": shown["rightsStatementIdentifier"], "agIdApp": shown["agIdApp"],
        "evDateTime": logbook.opening.at,
    })
}

/// The digest of the first copy that differs from `expected`, or else `expected`.
async fn stored_digest(
    run: &JobRun,
    object: &Object,
    expected: &str,
) -> Result<Option<String>, Fault> {
    for copy in store_copies(&run.core) {
        let found = permanent_as_none(
            digest(&*copy.blobs, &layout::object(run.tenant(), object.id)).await,
        )?;
        if found.as_deref() != Some(expected) {
            return Ok(found);
        }
    }
    Ok(Some(expected.into()))
}

impl Entries {
    /// `verdict` is that of the archive's own checks, which the entry cannot better.
    pub(super) async fn add(
        &mut self,
        run: &JobRun,
        prover: &mut Prover<'_>,
        (group, object): (&Group, &Object),
        verdict: Outcome,
    ) -> Result<(), Fault> {
        let Some(file) = object.file.as_ref().filter(|_| run.core.settings().vitam_answers) else {
            return Ok(());
        };
        let (start, ingest, archive) =
            (Moment::now(), object.id.origin(), (&run.core, run.tenant()));
        let (line, batch) =
            prover.stored(Table::Groups, group.id.as_str(), ingest).await?.ok().unzip();
        let operations =
            checked_seal(archive, Log::Operations, (ingest, layout::LOGBOOK), &mut self.operations)
                .await?;
        let lives = checked_seal(
            archive,
            Log::Lifecycles,
            (ingest, &batch.unwrap_or_default()),
            &mut self.lives,
        )
        .await?;

        let sealed_logbook =
            operations.and_then(|seal| seal.lines.iter().find(|it| it.id == ingest));
        let sealed_group = lives.and_then(|seal| {
            seal.lines.iter().find(|it| it.id == group.id.as_str() && it.operation == ingest)
        });
        let sealed_object =
            sealed_group.and_then(|it| it.objects.iter().find(|it| it.id == object.id));
        let ingested =
            line.as_ref().map(|line| objects_in(&line.bytes)).transpose()?.unwrap_or_default();
        let ingested =
            ingested.iter().find(|(id, _)| *id == object.id).map(|(_, file)| &*file.sha512);
        let logbook = logbook_file(&run.core, run.tenant(), ingest).await?.map(|file| file.sha512);
        let (stored, line) =
            (stored_digest(run, object, &file.sha512).await?, line.map(|line| line.digest()));
        let recorded = (DATABASE, Some(&*file.sha512));
        let own = [
            local(
                "FILE_DIGEST_OFFER_DATABASE",
                "FILE_DIGEST",
                ("OFFER", stored.as_deref()),
                recorded,
            ),
            local("FILE_DIGEST_LFC_DATABASE", "FILE_DIGEST", (DATABASE, ingested), recorded),
            local(
                "FILE_DIGEST_DATABASE_TRACEABILITY",
                "FILE_DIGEST",
                recorded,
                (FILE, sealed_object.map(|it| &*it.digest)),
            ),
            local(
                "EVENTS_OPERATION_DATABASE_TRACEABILITY",
                "EVENT_OPERATION",
                (DATABASE, logbook.as_deref()),
                (FILE, sealed_logbook.map(|it| &*it.digest)),
            ),
            local(
                "EVENTS_OBJECT_GROUP_DIGEST_DATABASE_TRACEABILITY",
                "EVENT_OBJECT_GROUP",
                (DATABASE, line.as_deref()),
                (FILE, sealed_group.map(|it| &*it.digest)),
            ),
        ];
        let seals = [
            operations.map(|it| (&it.logbook, &it.checks)),
            lives.map(|it| (&it.logbook, &it.checks)),
        ];
        let of_seals = seals.iter().flatten().flat_map(|(_, checks)| checks.iter().cloned());
        let checks: Vec<Check> = own.into_iter().flatten().chain(of_seals).collect();
        let made_by = run.core.operation(run.tenant(), ingest).await?.map(|found| found.logbook);
        let logbooks = seals.iter().flatten().map(|(logbook, _)| *logbook).chain(&made_by);

        let floor = if checks.len() < CHECKS || made_by.is_none() { Outcome::Ko } else { verdict };
        let status = checks.iter().map(|check| check.status).fold(floor, Outcome::max);
        let entry = json!({
            "unitIds": group.units, "objectGroupId": group.id, "objectId": object.id,
            "usageVersion": object.version(), "evStartDateTime": start, "evEndDateTime": Moment::now(),
            "status": status, "operations": Value::from_iter(logbooks.map(operation)), "checks": checks,
        });
        self.entries.push((status, entry));
        Ok(())
    }

    pub(super) async fn stage(self, run: &JobRun, batch: u32) -> Result<(), Fault> {
        match run.core.settings().vitam_answers {
            true => run.core.put_json(vitam_lines_key(run, batch), &self.entries).await,
            false => Ok(()),
        }
    }
}

pub(super) async fn attach_report(run: &JobRun, change: &mut Change) -> Result<()> {
    let Some(request) = kept_request(run).await? else { return Ok(()) };
    let (mut report, mut entries) = (VitamReport::new("PROBATIVE_VALUE"), Vec::new());
    for batch in 0..run.batches {
        for (status, entry) in
            run.core.get_json::<Vec<(Outcome, Value)>>(&vitam_lines_key(run, batch)).await?
        {
            report.results.add(status);
            entries.push(entry);
        }
    }
    let [operation, summary] = report.summaries(change);
    let document = json!({
        "operationSummary": operation, "reportSummary": summary, "context": request,
        "ReportVersion": 2, "reportEntries": entries,
    });
    Ok(attach_document(change, document).await?)
}
