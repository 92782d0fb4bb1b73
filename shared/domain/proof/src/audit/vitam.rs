//! The report of an audit of objects, in Vitam's shape: a line for each damaged group.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::Result;
use chartrier_core::commit::Change;
use chartrier_core::logbook::Outcome;
use chartrier_core::operation::JobRun;
use chartrier_core::vitam_report::{Counts, VitamReport};
use chartrier_holdings::unit::{Group, Object};
use chartrier_ports::OperationId;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::report::Problem;
use crate::safeguards::store_copies;
use crate::selection::{kept_request, vitam_lines_key};

#[derive(Serialize, Deserialize)]
struct AuditedGroup {
    ingest: OperationId,
    agency: String,
    objects: Vec<Outcome>,
    /// Only if it is damaged.
    params: Option<Value>,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
struct Results {
    object_groups_count: Counts,
    objects_count: Counts,
}

fn status(is_damaged: bool) -> Outcome {
    if is_damaged { Outcome::Ko } else { Outcome::Ok }
}

fn audited(run: &JobRun, group: &Group, problems: &[Problem]) -> AuditedGroup {
    let version = |object: &Object| {
        let is_about = |it: &&Problem| {
            it.finding.place.file.as_ref().is_some_and(|key| key.ends_with(object.id.as_str()))
        };
        let damaged: Vec<_> =
            problems.iter().filter(is_about).map(|problem| &problem.copy).collect();
        let copies = store_copies(&run.core).iter();
        let offers = copies.map(
            |copy| json!({"id": copy.offer(), "status": status(damaged.contains(&&copy.replica))}),
        );
        let outcome = status(!damaged.is_empty());
        let shown = json!({
            "id": object.id, "opi": object.id.origin(), "qualifier": object.usage, "version": object.version(),
            "strategyId": "default", "offerIds": Value::from_iter(offers), "status": outcome,
        });
        (outcome, shown)
    };
    let files = group.objects.iter().filter(|object| object.file.is_some());
    let (objects, versions): (Vec<_>, Vec<_>) = files.map(version).unzip();
    let params = objects.contains(&Outcome::Ko).then(|| {
        json!({
            "id": group.id, "status": Outcome::Ko, "opi": group.id.origin(), "originatingAgency": group.agency,
            "parentUnitIds": group.units, "objectVersions": versions,
        })
    });
    AuditedGroup {
        ingest: group.id.origin(),
        agency: group.agency.clone().unwrap_or_default(),
        objects,
        params,
    }
}

pub(super) async fn stage_lines(
    run: &JobRun,
    batch: u32,
    ids: &[String],
    problems: &[Problem],
) -> Result<()> {
    if !run.core.settings().vitam_answers {
        return Ok(());
    }
    let groups =
        chartrier_policy::caller_of(&run.core, &run.origin).await?.read().groups(ids).await?;
    let groups: Vec<_> = groups.iter().map(|group| audited(run, group, problems)).collect();
    Ok(run.core.put_json(vitam_lines_key(run, batch), &groups).await?)
}

pub(super) async fn attach_report(run: &JobRun, change: &mut Change, action: &str) -> Result<()> {
    let Some(request) = kept_request(run).await? else { return Ok(()) };
    let (mut report, mut ingests) = (VitamReport::new("AUDIT"), BTreeSet::new());
    let (mut all, mut agencies) = (Results::default(), BTreeMap::<String, Results>::new());
    for batch in 0..run.batches {
        for group in run.core.get_json::<Vec<AuditedGroup>>(&vitam_lines_key(run, batch)).await? {
            ingests.insert(group.ingest);
            for results in [&mut all, agencies.entry(group.agency).or_default()] {
                results.object_groups_count.add(status(group.params.is_some()));
                group.objects.iter().for_each(|outcome| results.objects_count.add(*outcome));
            }
            if let Some(params) = group.params {
                report
                    .add(json!({"outcome": action, "detailType": "objectGroup", "params": params}));
            }
        }
    }
    (report.results, report.context) = (all.object_groups_count, request);
    report.extended_info = json!({
        "nbObjectGroups": all.object_groups_count.total(), "nbObjects": all.objects_count.total(),
        "opis": ingests, "globalResults": all, "originatingAgencyResults": agencies,
    });
    Ok(report.attach(change).await?)
}
