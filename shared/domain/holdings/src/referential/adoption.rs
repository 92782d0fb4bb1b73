//! Adding the agencies, the contract and the rules that a package names and the archive lacks.

use chartrier_core::Result;
use chartrier_core::logbook::{Logbook, Origin, Process};
use chartrier_finding::Language;
use chartrier_ports::OperationId;
use chartrier_seda::seda1::{Period, StandardRule};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::built_in::{agency, open_ingest_contract};
use super::import::{ImportOptions, revise};
use super::read::Reading;
use super::review::Mode;
use super::row::to_input;
use super::snapshot::current_referential;
use super::{Kind, Measurement, Row, RuleRecord};
use crate::Requester;

chartrier_finding::catalogue! {
    rule_not_standard(id) {
        en: "The id {id} does not define a rule, as AR038 to AR062 and APP-P10Y do.", "Import the rule.",
        fr: "L'identifiant {id} ne définit pas une règle, comme le font AR038 à AR062 et APP-P10Y.", "Importez la règle.",
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Adoption {
    pub agencies: Vec<String>,
    pub contract: Option<String>,
    /// Rules that their id defines: SEDA 1's access codes, and durations such as `APP-P10Y`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rules: Vec<String>,
}

/// Imports what is missing, one operation for each referential, and returns what was.
pub async fn adopt(requester: &Requester, wanted: Adoption) -> Result<Adoption> {
    if let Some(id) = wanted.rules.iter().find(|id| StandardRule::of(id.trim()).is_none()) {
        return Err(rule_not_standard(id).into());
    }
    let language = requester.core.settings().language;
    let rule = |id: &str| standard_rule(id, language).unwrap_or_default();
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
    if !contracts.is_empty() {
        origin.id = OperationId::generate();
    }
    let rules = add_missing(requester, &origin, Kind::Rules, wanted.rules, rule).await?;
    Ok(Adoption { agencies, contract: contracts.pop(), rules })
}

fn standard_rule(id: &str, language: Language) -> Option<Row> {
    let StandardRule { category, period, name } = StandardRule::of(id)?;
    let (duration, measurement) = match period {
        Period::Years(count) => (count.to_string(), Measurement::Year),
        Period::Months(count) => (count.to_string(), Measurement::Month),
        Period::Days(count) => (count.to_string(), Measurement::Day),
        Period::Unlimited => ("unlimited".into(), Measurement::Year),
    };
    Some(to_input(&RuleRecord {
        rule_id: id.into(),
        rule_type: Some(category),
        rule_value: name.get(language).into(),
        rule_duration: Some(duration),
        rule_measurement: Some(measurement),
        ..RuleRecord::default()
    }))
}

async fn add_missing(
    requester: &Requester,
    origin: &Origin,
    kind: Kind,
    mut names: Vec<String>,
    record: impl Fn(&str) -> Row,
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
