//! The holdings by format, with what needs attention, and the scenarios that can be run.

use std::collections::HashMap;

use chartrier_core::Result;
use chartrier_holdings::referential;
use chartrier_holdings::unit::Usage;
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::{Facet, FieldType, Filter, Search};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::ready;
use crate::report::VALID;

const FORMAT: &str = "#qualifiers.versions.FormatIdentification.FormatId";
const VALIDITY: &str = "#qualifiers.versions.#validity";
/// PRONOM has some 2,500.
const MOST_FORMATS: usize = 5000;
const UNKNOWN: &str = "unknown";

/// Each figure counts object groups.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PreservationOverview")]
pub struct Overview {
    /// The most frequent first. Empty for a contract that withholds a usage, as are the figures.
    pub formats: Vec<FormatShare>,
    pub unidentified: u64,
    pub invalid: u64,
    pub without_copy: u64,
    pub scenarios: Vec<ScenarioSummary>,
}

/// The groups that have a file of one format.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FormatShare {
    pub puid: String,
    pub name: String,
    pub version: Option<String>,
    pub groups: u64,
    pub invalid: u64,
    /// Those without a dissemination copy, if a ready scenario could make one.
    pub without_copy: Option<u64>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ScenarioSummary {
    pub id: String,
    pub name: String,
    pub description: String,
    pub is_ready: bool,
}

/// How many groups pass the filter, and how many of them have each format.
async fn by_format(caller: &Caller, filter: Filter) -> Result<(u64, HashMap<String, u64>)> {
    let filter = Filter::all([filter, caller.read().filter(Collection::Groups).await?]);
    let facets = vec![Facet::terms("formats", FORMAT, FieldType::Keyword, MOST_FORMATS)];
    let search = Search { limit: 0, facets, ..Search::new(filter) };
    let found = caller.core.search(caller.tenant(), Collection::Groups, search).await?;
    let buckets = found.facets.into_iter().flat_map(|facet| facet.buckets);
    Ok((found.total, buckets.map(|bucket| (bucket.value, bucket.count)).collect()))
}

pub async fn overview(caller: &Caller) -> Result<Overview> {
    let mut overview = Overview { scenarios: scenarios(caller).await?, ..Overview::default() };
    if !Usage::ALL.into_iter().all(|usage| caller.read().has_usage(usage)) {
        return Ok(overview);
    }
    let other_verdicts = [
        Filter::keyword_range(VALIDITY, ..VALID),
        Filter::keyword_range(VALIDITY, &*format!("{VALID} ")..),
    ];
    let has_copy = Filter::keyword("#qualifiers.qualifier", Usage::Dissemination.as_str());
    let ((_, mut all), (invalid, invalid_by_format), (_, uncopied)) = tokio::try_join!(
        by_format(caller, Filter::everything()),
        by_format(caller, Filter::any(other_verdicts)),
        by_format(caller, !has_copy),
    )?;
    (overview.invalid, overview.unidentified) = (invalid, all.remove(UNKNOWN).unwrap_or(0));
    let known = referential::formats(&caller.core).await?;
    let copiers = || ready::ALL.iter().filter(|ready| ready.target == Some(Usage::Dissemination));
    for (puid, groups) in all {
        let (record, count) = (known.get(&puid), |counts: &HashMap<String, u64>| {
            counts.get(&puid).copied().unwrap_or(0)
        });
        let without_copy =
            record.filter(|format| copiers().any(|it| it.treats(format))).map(|_| count(&uncopied));
        overview.without_copy += without_copy.unwrap_or(0);
        overview.formats.push(FormatShare {
            name: record.map_or(&puid, |format| &format.name).clone(),
            version: record.and_then(|format| format.version.clone()),
            groups,
            invalid: count(&invalid_by_format),
            without_copy,
            puid,
        });
    }
    overview
        .formats
        .sort_by(|one, other| (other.groups, &one.puid).cmp(&(one.groups, &other.puid)));
    Ok(overview)
}

pub async fn scenarios(caller: &Caller) -> Result<Vec<ScenarioSummary>> {
    let imported = referential::scenarios(&caller.core, caller.tenant()).await?;
    let ready =
        ready::ALL.iter().filter(|it| imported.get(it.id).is_none()).map(|it| ScenarioSummary {
            id: it.id.into(),
            name: it.name_in(caller.language).into(),
            description: caller.language.pick(it.purpose[0], it.purpose[1]).into(),
            is_ready: true,
        });
    let own = imported.iter().map(|it| ScenarioSummary {
        id: it.identifier.clone(),
        name: it.name.clone(),
        description: it.description.clone().unwrap_or_default(),
        is_ready: false,
    });
    Ok(ready.chain(own).collect())
}
