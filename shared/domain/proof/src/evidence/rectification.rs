//! Vitam's rectification: repairs, from an intact copy, what an evidence audit found damaged.

use std::collections::BTreeSet;

use chartrier_core::commit::Line;
use chartrier_core::logbook::Outcome;
use chartrier_core::operation::JobRun;
use chartrier_core::store::{decode, layout};
use chartrier_core::{Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Fault, OperationId, UnitId};

use super::Verdict;
use super::audit::AUDIT;
use crate::verify::{Scope, start_verification};

const REPORT: &str = "report.jsonl";

chartrier_finding::catalogue! {
    evidence_audit_unknown(id) {
        en: "“{id}” is not an evidence audit that has ended with a report.", "Send the id of such an audit, alone.",
        fr: "« {id} » n'est pas un audit de cohérence terminé par un rapport.", "Envoyez l'identifiant d'un tel audit, seul.",
    }
}

/// Starts the rectification of the evidence audit that has this id.
pub async fn rectify(caller: &Caller, audit: &str) -> Result<()> {
    caller.operations().require_whole_tenant()?;
    let unknown = || Refusal::NotFound.with(evidence_audit_unknown(audit));
    let id = audit.parse().map_err(|_| unknown())?;
    let logbook = caller.operations().operation_if_any(id).await?.ok_or_else(unknown)?.logbook;
    if logbook.opening.code != AUDIT.code || logbook.file(REPORT).is_none() {
        return Err(unknown());
    }
    start_verification(&caller.core, caller.origin.clone(), Scope::Audited(id), true).await
}

/// The operations that stored the entries, and the files, that an evidence audit found damaged.
pub(crate) async fn damaged_operations(
    run: &JobRun,
    audit: OperationId,
) -> Result<Vec<OperationId>, Fault> {
    let logbook = run.core.operation(run.tenant(), audit).await?.map(|found| found.logbook);
    let Some(file) = logbook.as_ref().and_then(|logbook| logbook.file(REPORT)) else {
        return Ok(Vec::new());
    };
    let report = run.core.read_stored(&layout::operation(run.tenant(), audit), file).await?;
    let mut operations = BTreeSet::new();
    for line in Line::split(&report).skip(1) {
        let verdict: Verdict = decode(&line, REPORT)?;
        let keys = verdict.findings.iter().filter_map(|finding| finding.place.file.as_deref());
        let ids = keys.flat_map(|key| key.split('/')).chain([&*verdict.id]);
        // Every kind of id gives its origin in the same way.
        let origins = ids.filter_map(|id| id.parse::<UnitId>().ok()).map(|id| id.origin());
        operations.extend(origins.filter(|_| verdict.status == Outcome::Ko));
    }
    Ok(operations.into_iter().collect())
}
