//! A finding aid: the descriptions of a selection, in the order of its tree.

mod ead;

use std::collections::HashMap;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_holdings::unit::Unit;
use chartrier_holdings::{inheritance, referential};
use chartrier_policy::Caller;
use chartrier_ports::UnitId;
use chartrier_seda::RuleCategory;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::messages;
use crate::request::select_at_most;

const MOST_UNITS: u64 = 100_000;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct FindingAidRequest {
    dsl_request: Value,
    /// By default, that of the first unit.
    title: Option<String>,
    /// Its `eadid`. By default, the id of the first unit.
    identifier: Option<String>,
    /// The archive that holds the records.
    repository: Option<String>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct FindingAid {
    pub title: String,
    pub identifier: String,
    pub repository: Option<String>,
    /// Each is followed by all that lies under it. A unit with several parents is under the first.
    pub components: Vec<Component>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Component {
    pub id: String,
    /// From 0.
    pub depth: usize,
    pub level: Option<String>,
    pub title: String,
    pub reference_code: Option<String>,
    pub dates: Option<(String, String)>,
    pub description: Vec<String>,
    pub keywords: Vec<String>,
    /// Its name, unless it is that of the unit above.
    pub producer: Option<String>,
    /// The last day of its access rules.
    pub closed_until: Option<String>,
}

fn texts(value: Option<&Value>) -> Vec<String> {
    match value {
        Some(Value::String(text)) if !text.trim().is_empty() => vec![text.clone()],
        Some(Value::Array(items)) => items.iter().flat_map(|item| texts(Some(item))).collect(),
        _ => Vec::new(),
    }
}

fn describe(
    unit: &Unit,
    rules: &inheritance::InheritedRules,
    producer: Option<String>,
) -> Component {
    let field = |name: &str| unit.content.get(name);
    let translations =
        field("Description_").and_then(Value::as_object).into_iter().flat_map(|all| all.values());
    let mut description = Vec::from_iter(
        [field("Description")].into_iter().chain(translations.map(Some)).flat_map(texts),
    );
    description.dedup();
    let keywords = field("Keyword")
        .and_then(Value::as_array)
        .into_iter()
        .flatten()
        .map(|it| it.get("KeywordContent"));
    let access = rules.categories.get(&RuleCategory::Access).into_iter().flat_map(|it| &it.rules);
    Component {
        id: unit.id.to_string(),
        depth: 0,
        level: texts(field("DescriptionLevel")).pop(),
        title: unit.title().unwrap_or_default().into(),
        reference_code: unit.reference_code().map(Into::into),
        dates: unit.period(),
        description,
        keywords: keywords.chain([field("Tag")]).flat_map(texts).collect(),
        producer,
        closed_until: access.filter_map(|it| it.value.end_date.clone()).max(),
    }
}

pub async fn finding_aid(caller: &Caller, request: FindingAidRequest) -> Result<FindingAid> {
    let (core, tenant) = (&caller.core, caller.tenant());
    let ids = select_at_most(caller, &request.dsl_request, MOST_UNITS).await?;
    let agencies = referential::agencies(core, tenant).await?;
    let mut children = HashMap::<Option<UnitId>, Vec<(UnitId, Component)>>::new();
    for batch in ids.chunks(BATCH) {
        let units = caller.read().units(batch).await?;
        for (unit, rules) in
            units.iter().zip(inheritance::inherited_rules(core, tenant, &units).await?)
        {
            let parent =
                unit.lineage.parents.iter().copied().find(|id| ids.binary_search(id).is_ok());
            let producer =
                unit.agency.as_ref().map(|id| agencies.get(id).map_or(id, |it| &it.name).clone());
            children.entry(parent).or_default().push((unit.id, describe(unit, &rules, producer)));
        }
    }
    let components = in_tree_order(children);
    let first = components
        .first()
        .ok_or_else(|| messages::disposal_nothing_selected().at_field("dslRequest"))?;
    Ok(FindingAid {
        title: request.title.unwrap_or_else(|| first.title.clone()),
        identifier: request.identifier.unwrap_or_else(|| first.id.clone()),
        repository: request.repository,
        components,
    })
}

/// Siblings keep the order in which they came in.
fn in_tree_order(
    mut children: HashMap<Option<UnitId>, Vec<(UnitId, Component)>>,
) -> Vec<Component> {
    let (mut ordered, mut open) =
        (Vec::new(), vec![(children.remove(&None).unwrap_or_default().into_iter(), None)]);
    while let Some((siblings, above)) = open.last_mut() {
        let Some((id, mut component)) = siblings.next() else {
            open.pop();
            continue;
        };
        let producer = component.producer.clone();
        component.producer.take_if(|name| Some(&*name) == above.as_ref());
        component.depth = open.len() - 1;
        ordered.push(component);
        open.push((children.remove(&Some(id)).unwrap_or_default().into_iter(), producer));
    }
    ordered
}
