//! Adding the agencies and the contract that a package names and the archive lacks.

use chartrier_core::Result;
use chartrier_core::logbook::{Logbook, Origin, Process};
use chartrier_ports::OperationId;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::built_in::{agency, open_ingest_contract};
use super::import::{ImportOptions, revise};
use super::read::Reading;
use super::review::Mode;
use super::snapshot::current_referential;
use super::{Kind, Row};
use crate::Requester;

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Adoption {
    pub agencies: Vec<String>,
    pub contract: Option<String>,
}

/// Imports what is missing, one operation for each referential, and returns what was.
pub async fn adopt(requester: &Requester, wanted: Adoption) -> Result<Adoption> {
    let agency = |name: &str| agency(name, name);
    let contract = |name: &str| open_ingest_contract(name, name);
    let mut origin = requester.origin.clone();
    let agencies = add_missing(requester, &origin, Kind::Agencies, wanted.agencies, agency).await?;
    if !agencies.is_empty() {
        origin.id = OperationId::generate();
    }
    let contracts = wanted.contract.into_iter().collect();
    let mut contracts =
        add_missing(requester, &origin, Kind::IngestContracts, contracts, contract).await?;
    Ok(Adoption { agencies, contract: contracts.pop() })
}

async fn add_missing(
    requester: &Requester,
    origin: &Origin,
    kind: Kind,
    mut names: Vec<String>,
    record: fn(&str) -> Row,
) -> Result<Vec<String>> {
    names = names.iter().map(|name| name.trim().to_owned()).collect();
    names.sort_unstable();
    names.dedup();
    let stored = current_referential(&requester.core, kind, origin.tenant).await?;
    names.retain(|name| stored.get(name).is_none());
    if names.is_empty() {
        return Ok(names);
    }
    let logbook = Logbook::open(origin.clone(), Process::Masterdata, kind.labels().import);
    let mut change = requester.core.begin(logbook).await?;
    let result = async {
        // Another request may have imported some while this one waited for its lock.
        let stored = current_referential(&requester.core, kind, origin.tenant).await?;
        names.retain(|name| stored.get(name).is_none());
        if !names.is_empty() {
            let reading = Reading::of(names.iter().map(|name| record(name)));
            revise(&mut change, &ImportOptions::new(kind, Mode::Amend), reading).await?;
        }
        Ok(names)
    };
    let result = result.await;
    change.end(result).await
}
