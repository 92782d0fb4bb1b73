//! Changing, moving and removing the staged units that a query selects.

use std::collections::{BTreeSet, HashSet};

use chartrier_core::logbook::{Label, Logbook, Outcome, Process};
use chartrier_core::{Error, Result};
use chartrier_finding::Finding;
use chartrier_ports::{OperationId, UnitId};
use chartrier_query::{Actions, Mode};
use serde::Serialize;
use serde_json::{Value, json};

use crate::draft::Draft;
use crate::staged::MANAGEMENT;
use crate::tree::Tree;
use crate::workspace::parse_id;
use crate::{Status, Workspace, messages};

const MOST_QUERIES: usize = 1000;
const PARENTS: &str = "#unitups";

const RECLASSIFICATION: Label =
    Label::new("COLLECT_RECLASSIFICATION", "Move within a deposit", "Déplacement dans un dépôt");
const DELETION: Label =
    Label::new("COLLECT_DELETION_ACTION", "Removal from a deposit", "Retrait d'un dépôt");

/// What became of one query of a bulk update.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct BulkResult {
    status: Outcome,
    #[serde(skip_serializing_if = "Option::is_none")]
    updated_unit_id: Option<UnitId>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_details: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    findings: Vec<Finding>,
}

fn queries<'a>(list: &'a Value, name: &str) -> Result<&'a [Value]> {
    let queries = list.as_array().filter(|all| (1..=MOST_QUERIES).contains(&all.len()));
    Ok(queries.ok_or_else(|| messages::staged_queries(MOST_QUERIES).at_field(name))?)
}

impl Draft {
    fn update(&mut self, id: UnitId, actions: &Actions) -> Result<UnitId> {
        let is_system =
            |field: &&str| field.starts_with(['#', '_']) && !field.starts_with(MANAGEMENT);
        if let Some(field) = actions.fields().into_iter().find(is_system) {
            return Err(messages::staged_field_reserved(field).into());
        }
        let unit = self.unit_mut(id)?;
        let mut members = unit.members()?;
        actions.apply(&mut members)?;
        unit.set_members(members).map(|()| id)
    }

    fn relink(&mut self, id: UnitId, actions: &Actions) -> Result<()> {
        if let Some(field) = actions.fields().into_iter().find(|field| *field != PARENTS) {
            return Err(messages::staged_move_only(field).into());
        }
        let earlier = self.unit_mut(id)?.parents.clone();
        let mut links = serde_json::Map::from_iter([(PARENTS.into(), json!(earlier))]);
        actions.apply(&mut links)?;
        let parents: BTreeSet<UnitId> =
            serde_json::from_value(links.remove(PARENTS).unwrap_or(json!([])))
                .map_err(|error| messages::collect_bad_value(error).at_field(PARENTS))?;
        if let Some(stray) =
            parents.iter().find(|id| !earlier.contains(id) && self.unit(**id).is_none())
        {
            return Err(messages::collect_unknown(stray).at_field(PARENTS).into());
        }
        self.unit_mut(id)?.parents = parents.into_iter().collect();
        Ok(())
    }

    /// Removes units, the descendants that have no other parent, and the groups left without a unit.
    pub(crate) async fn remove(&mut self, mut ids: BTreeSet<UnitId>) -> Result<usize> {
        let (tree, mut bereaved) = (Tree::of(self), Vec::new());
        for id in tree.top_down()? {
            let parents = tree.parents(id);
            match parents.iter().filter(|parent| ids.contains(parent)).count() {
                0 => {}
                lost if lost == parents.len() => drop(ids.insert(id)),
                _ => bereaved.push(id),
            }
        }
        for id in bereaved {
            self.unit_mut(id)?.parents.retain(|parent| !ids.contains(parent));
        }
        let mut groups: HashSet<_> = ids.iter().filter_map(|id| self.unit(*id)?.group).collect();
        ids.iter().for_each(|id| self.units.remove(id.position()));
        for kept in self.units.iter().filter_map(|unit| unit.group) {
            groups.remove(&kept);
        }
        let own = groups.iter().filter(|group| group.origin() == self.id());
        let positions: Vec<_> = own.map(|group| group.position()).collect();
        self.groups.load(positions.clone()).await?;
        positions.into_iter().for_each(|position| self.groups.remove(position));
        Ok(ids.len())
    }
}

#[derive(Serialize)]
pub(crate) struct TransactionDetail {
    #[serde(rename = "TransactionId")]
    pub(crate) transaction: OperationId,
}

#[derive(Serialize)]
struct UnitCount {
    units: usize,
}

impl Workspace {
    pub(crate) fn logbook(&self, label: Label, transaction: OperationId) -> Logbook {
        Logbook::open(self.origin.clone(), Process::Collect, label)
            .with_detail(TransactionDetail { transaction })
    }

    /// Runs `work`, which counts the units that it changed, as an operation of the logbook.
    pub(crate) async fn logged(
        &self,
        label: Label,
        transaction: OperationId,
        work: impl Future<Output = Result<usize>>,
    ) -> Result<()> {
        self.read(transaction).await?.transaction.require(&[Status::Open])?;
        let mut change = self.core.begin(self.logbook(label, transaction)).await?;
        let result = work.await;
        if let Ok(units) = result {
            let closing = change.logbook.closing_event(Outcome::Ok);
            change.logbook.closing = Some(closing.with_detail(UnitCount { units }));
        }
        change.end(result).await.map(drop)
    }

    /// Each query must select one unit. One that fails does not stop the others.
    pub async fn update_units(&self, transaction: &str, body: &Value) -> Result<Vec<BulkResult>> {
        let (id, queries) = (parse_id(transaction)?, queries(&body["queries"], "queries")?);
        loop {
            let mut draft = self.edit_content(id).await?;
            let mut finder = draft.finder().await?;
            let mut select = |body| {
                let query = finder.parse(body, Mode::Selection)?;
                Ok::<_, Error>((finder.only(&query)?, query.actions))
            };
            let selected: Vec<_> = queries.iter().map(&mut select).collect();
            let mut results = Vec::new();
            for selection in selected {
                let (updated_unit_id, findings) =
                    match selection.and_then(|(id, actions)| draft.update(id, &actions)) {
                        Ok(id) => (Some(id), Vec::new()),
                        Err(Error::Refused(_, findings)) => (None, findings),
                        Err(fault) => return Err(fault),
                    };
                let error_details = findings.first().map(Finding::to_string);
                let status = if findings.is_empty() { Outcome::Ok } else { Outcome::Ko };
                results.push(BulkResult { status, updated_unit_id, error_details, findings });
            }
            if draft.save().await?.is_some() {
                return Ok(results);
            }
        }
    }

    pub async fn reclassify(&self, transaction: &str, body: &Value) -> Result<()> {
        let (id, queries) = (parse_id(transaction)?, queries(body, "")?);
        let work = async {
            loop {
                let mut draft = self.edit_content(id).await?;
                let (mut finder, mut moves) = (draft.finder().await?, Vec::new());
                for body in queries {
                    let query = finder.parse(body, Mode::Selection)?;
                    moves.push((finder.select(&query)?, query.actions));
                }
                for (units, actions) in &moves {
                    units.iter().try_for_each(|unit| draft.relink(*unit, actions))?;
                }
                // This refuses a cycle, and a tree that is too deep.
                Tree::of(&draft).lineages()?;
                if draft.save().await?.is_some() {
                    return Ok(moves.iter().map(|(units, _)| units.len()).sum());
                }
            }
        };
        self.logged(RECLASSIFICATION, id, work).await
    }

    pub async fn delete_units(&self, transaction: &str, body: &Value) -> Result<()> {
        let id = parse_id(transaction)?;
        let work = async {
            loop {
                let mut draft = self.edit_content(id).await?;
                let mut finder = draft.finder().await?;
                let selected =
                    finder.select(&finder.parse(selection_in(body)?, Mode::Selection)?)?;
                let count = draft.remove(selected).await?;
                if draft.save().await?.is_some() {
                    return Ok(count);
                }
            }
        };
        self.logged(DELETION, id, work).await
    }
}

pub(crate) fn selection_in(body: &Value) -> Result<&Value> {
    Ok(body.get("dslRequest").ok_or_else(|| messages::collect_member_missing("dslRequest"))?)
}
