//! Destroying what has its visa and may still go. The certificate is part of the same commit.

use std::collections::{BTreeMap, HashSet};

use chartrier_core::Result;
use chartrier_core::commit::Change;
use chartrier_core::error::broken;
use chartrier_core::store::encode;
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{OperationId, UnitId};
use schemars::JsonSchema;
use serde::Deserialize;

use super::list::{List, SPARED};
use super::papers::{self, CERTIFICATE};
use super::{Act, EliminationRequest, Extent, Standing, State, Step, request, steps};
use crate::DisposalJob;
use crate::elimination::status::EliminationStatus;
use crate::elimination::{ACTION, Candidates, Request, logbook_of};
use crate::holds::today;
use crate::request::start_disposal;

/// Why a unit that no analysis found is not destroyed by this request.
const GONE: &str = "ALREADY_DELETED";

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Destruction {
    version: u64,
    #[serde(default)]
    redact_manifests: bool,
}

pub async fn destroy(caller: &Caller, id: OperationId, wanted: Destruction) -> Result<()> {
    caller.write(Alteration::Content)?;
    let approved = steps::current(caller, id, wanted.version).await?;
    approved.require(State::AwaitsDestruction)?;
    let units = Candidates::Approved { request: id, drafted: approved.steps[0].at };
    let request = Request { date: today(), units, redact_manifests: wanted.redact_manifests };
    start_disposal(caller, logbook_of(caller, ACTION, &request), DisposalJob::Elimination, &request)
        .await
}

pub(in crate::elimination) async fn approved_units(
    caller: &Caller,
    id: OperationId,
) -> Result<Vec<UnitId>> {
    let approved = request(caller, id).await?;
    approved.require(State::AwaitsDestruction)?;
    let list = List::of(&caller.core, caller.tenant(), id).await?;
    Ok(list.listed(&list.standings(&approved, Act::Visa)).map(|item| item.id).collect())
}

/// Refuses, and so undoes the whole operation, if the request was withdrawn or carried out meanwhile.
pub(in crate::elimination) async fn certify(
    change: &mut Change,
    id: OperationId,
    done: &EliminationStatus,
) -> Result<()> {
    let (core, tenant) = (&change.core().clone(), change.tenant());
    let mut request = EliminationRequest::load(core, tenant, &[id])
        .await?
        .pop()
        .ok_or_else(|| broken("the request is lost"))?;
    request.require(State::AwaitsDestruction)?;
    let (list, destroyed) =
        (List::of(core, tenant, id).await?, HashSet::<UnitId>::from_iter(done.units()));
    let (mut standings, mut spared) = (list.standings(&request, Act::Visa), BTreeMap::new());
    for (item, standing) in list.items.iter().zip(&mut standings) {
        if *standing == Standing::Listed && !destroyed.contains(&item.id) {
            *standing = Standing::Spared;
            spared.insert(item.id, done.reasons.get(&item.id).map_or(GONE, String::as_str));
        }
    }
    let (objects, bytes) = done.objects_and_bytes();
    let extent = Extent { units: destroyed.len() as u64, objects, bytes };
    request.steps.push(Step::new(Act::Destruction, &change.logbook.origin, extent));
    request.state = State::Destroyed;
    let certificate = papers::narrowed(core, tenant, &request, &list, &standings).await?;
    change.attach(SPARED, encode(&spared)?).await?;
    change.attach(CERTIFICATE, encode(&certificate)?).await?;
    Ok(request.save(change).await?)
}
