//! The slip (bordereau d'élimination) and the certificate. They name the highest units of the
//! request, and those descriptions are kept for good.

use std::collections::{BTreeSet, HashMap};

use bytes::Bytes;
use chartrier_core::commit::BATCH;
use chartrier_core::error::broken;
use chartrier_core::store::{Download, decode, layout};
use chartrier_core::{Core, Error, Refusal, Result};
use chartrier_holdings::inheritance;
use chartrier_holdings::referential::{self, ManagementRule, RuleDuration};
use chartrier_policy::Caller;
use chartrier_ports::{Fault, OperationId, Tenant};
use chartrier_seda::RuleCategory;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::list::List;
use super::{Act, EliminationRequest, Extent, Standing, State, messages, request};

pub(super) const SLIP: &str = "slip.json";
pub(super) const CERTIFICATE: &str = "certificate.json";
pub(super) const SIGNED: &str = "signed-paper";

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Paper {
    pub request: EliminationRequest,
    pub articles: Vec<Article>,
}

/// A unit, with all that the request covers under it.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Article {
    pub id: String,
    pub title: String,
    pub reference_code: Option<String>,
    pub dates: Option<(String, String)>,
    /// The title of each of its retention rules, with its duration as in `P10Y`.
    pub rules: BTreeSet<(String, String)>,
    pub retention_end: Option<String>,
    pub requested: Extent,
    /// What is left after the refusals; in a certificate, what was destroyed.
    pub retained: Extent,
}

pub(super) async fn stored_file(
    core: &Core,
    tenant: Tenant,
    operation: OperationId,
    name: &str,
) -> Result<Bytes, Fault> {
    let logbook = core.known_operation(tenant, operation).await.map_err(Error::into_fault)?.logbook;
    let file = logbook.file(name).ok_or_else(|| broken(format!("{operation} has no {name}")))?;
    core.read_stored(&layout::operation(tenant, operation), file).await
}

pub(super) async fn draw_up(
    caller: &Caller,
    request: &EliminationRequest,
    list: &List,
) -> Result<Paper> {
    let (core, tenant) = (&caller.core, caller.tenant());
    let (known, mut articles) = (referential::rules(core, tenant).await?, Vec::new());
    for files in list.files(&list.standings(request, Act::Submission)).chunks(BATCH) {
        let units = caller
            .read()
            .units(&Vec::from_iter(files.iter().map(|file| list.items[file[0]].id)))
            .await?;
        let rules = inheritance::inherited_rules(core, tenant, &units).await?;
        let described: HashMap<_, _> = units.iter().zip(&rules).map(|it| (it.0.id, it)).collect();
        for file in files {
            let (items, id) =
                (file.iter().map(|&place| &list.items[place]), list.items[file[0]].id);
            let (unit, rules) = described.get(&id).copied().unzip();
            let rules = rules
                .and_then(|it| it.categories.get(&RuleCategory::Appraisal))
                .map_or(&[][..], |it| &it.rules);
            let (starts, ends): (Vec<_>, Vec<_>) =
                items.clone().filter_map(|item| item.dates.clone()).unzip();
            let requested = items.collect();
            articles.push(Article {
                id: id.to_string(),
                title: unit.and_then(|unit| unit.title()).unwrap_or_default().into(),
                reference_code: unit.and_then(|unit| unit.reference_code()).map(Into::into),
                dates: starts.into_iter().min().zip(ends.into_iter().max()),
                rules: rules
                    .iter()
                    .map(|it| title_and_duration(&it.value.rule, known.get(&it.value.rule)))
                    .collect(),
                retention_end: rules.iter().filter_map(|it| it.value.end_date.clone()).max(),
                requested,
                retained: requested,
            });
        }
    }
    Ok(Paper { request: request.clone(), articles })
}

/// The slip as it was submitted, with what is still listed of each article.
pub(super) async fn narrowed(
    core: &Core,
    tenant: Tenant,
    request: &EliminationRequest,
    list: &List,
    standings: &[Standing],
) -> Result<Paper, Fault> {
    let submission =
        request.step(Act::Submission).ok_or_else(|| broken("the request has no slip"))?;
    let Paper { mut articles, .. } =
        decode(&stored_file(core, tenant, submission.operation, SLIP).await?, SLIP)?;
    let is_listed =
        |place: &&usize| standings[**place] == Standing::Listed && request.state != State::Refused;
    for (article, file) in
        articles.iter_mut().zip(list.files(&list.standings(request, Act::Submission)))
    {
        article.retained = file.iter().filter(is_listed).map(|&place| &list.items[place]).collect();
    }
    Ok(Paper { request: request.clone(), articles })
}

/// The certificate for the destruction, and else the slip. That of a draft is drawn up anew.
pub async fn paper(caller: &Caller, id: OperationId, act: Act) -> Result<Paper> {
    let (core, tenant, request) = (&caller.core, caller.tenant(), request(caller, id).await?);
    if act == Act::Destruction {
        let step = request
            .step(act)
            .ok_or_else(|| Refusal::NotFound.with(messages::elimination_paper_absent()))?;
        return Ok(decode(
            &stored_file(core, tenant, step.operation, CERTIFICATE).await?,
            CERTIFICATE,
        )?);
    }
    let list = List::of(core, tenant, id).await?;
    match request.step(Act::Submission) {
        Some(_) => {
            Ok(narrowed(core, tenant, &request, &list, &list.standings(&request, Act::Visa))
                .await?)
        }
        None => draw_up(caller, &request, &list).await,
    }
}

/// The file from which a decision was recorded, and its name.
pub async fn signed_paper(
    caller: &Caller,
    id: OperationId,
    act: Act,
) -> Result<(Download, String)> {
    let request = request(caller, id).await?;
    let found = request.step(act).and_then(|step| Some((step.operation, step.signed.as_ref()?)));
    let (operation, signed) =
        found.ok_or_else(|| Refusal::NotFound.with(messages::elimination_paper_absent()))?;
    Ok((
        Download::of(stored_file(&caller.core, caller.tenant(), operation, SIGNED).await?),
        signed.file_name.clone(),
    ))
}

fn title_and_duration(id: &str, rule: Option<&ManagementRule>) -> (String, String) {
    let duration = match rule.map(|rule| rule.duration) {
        Some(RuleDuration::Years(count)) => format!("P{count}Y"),
        Some(RuleDuration::Months(count)) => format!("P{count}M"),
        Some(RuleDuration::Days(count)) => format!("P{count}D"),
        _ => String::new(),
    };
    (rule.map_or(id, |rule| &rule.title).into(), duration)
}
