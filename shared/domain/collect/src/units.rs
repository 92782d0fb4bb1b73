//! Staged units one at a time, in the shape of the access API.

use chartrier_core::Result;
use chartrier_holdings::unit::{Lineage, MAX_DEPTH, Unit};
use chartrier_ports::{Fault, UnitId};
use serde_json::{Value, json};

use crate::draft::Draft;
use crate::staged::StagedUnit;
use crate::tree::Tree;
use crate::workspace::parse_id;
use crate::{Workspace, messages};

impl Draft {
    pub(crate) fn agency_of<'a>(&'a self, unit: &'a StagedUnit) -> Option<&'a str> {
        unit.agency.as_deref().or(self.transaction.terms.originating_agency_identifier.as_deref())
    }

    /// The unit as the archive would hold it.
    pub(crate) fn placed(&self, staged: &StagedUnit, lineage: Lineage) -> Result<Unit, Fault> {
        let item = staged.item()?;
        let version = item.seda_version.unwrap_or_default();
        let mut unit = Unit::from_manifest(staged.id, item, version);
        unit.agency = self.agency_of(staged).map(str::to_owned);
        (unit.group, unit.lineage) = (staged.group, lineage);
        Ok(unit)
    }

    pub(crate) fn shown(&self, staged: &StagedUnit, lineage: Lineage) -> Result<Value, Fault> {
        let mut json = self.placed(staged, lineage)?.to_json(self.workspace.tenant());
        json["#opi"] = json!(self.id());
        json["#operations"] = json!([self.id()]);
        json["#unitups"] = json!(staged.parents);
        if let Some(path) = &staged.path {
            json["#uploadPath"] = path.as_str().into();
        }
        Ok(json)
    }

    /// The same for one unit, for which only the pages of its ancestors are read.
    async fn show_one(&mut self, id: UnitId) -> Result<Value> {
        let (mut level, mut depth) = (vec![self.load_unit(id).await?.id], 0);
        while !level.is_empty() {
            depth += 1;
            if depth > MAX_DEPTH {
                return Err(messages::staged_too_deep(MAX_DEPTH).into());
            }
            let above = level.iter().filter_map(|id| self.unit(*id)).flat_map(|unit| &unit.parents);
            level = above.copied().filter(|parent| parent.origin() == self.id()).collect();
            level.sort_unstable();
            level.dedup();
            self.units.load(level.iter().map(UnitId::position).collect()).await?;
        }
        let lineage = Tree::above(self, id).lineage(id)?;
        let unit = self.load_unit(id).await?.clone();
        Ok(self.shown(&unit, lineage)?)
    }
}

impl Workspace {
    pub async fn add_unit(&self, transaction: &str, body: &Value) -> Result<Value> {
        let members = body.as_object().ok_or_else(messages::collect_not_an_object)?;
        let parents: Option<Vec<UnitId>> = serde_json::from_value(body["#unitups"].clone())
            .map_err(|error| messages::collect_bad_value(error).at_field("#unitups"))?;
        let mut parents = parents.unwrap_or_default();
        parents.sort_unstable();
        parents.dedup();
        loop {
            let mut draft = self.edit_content(parse_id(transaction)?).await?;
            draft.units.load(parents.iter().map(UnitId::position).collect()).await?;
            if let Some(stray) = parents.iter().find(|id| draft.unit(**id).is_none()) {
                return Err(messages::collect_unknown(stray).at_field("#unitups").into());
            }
            let id = draft.next_unit_id();
            let mut unit = StagedUnit::new(id, parents.clone(), &Default::default())?;
            unit.set_members(members.clone())?;
            draft.units.load_tail().await?;
            draft.units.push(unit);
            let shown = draft.show_one(id).await?;
            if draft.save().await?.is_some() {
                return Ok(shown);
            }
        }
    }

    pub async fn unit(&self, id: &str) -> Result<Value> {
        let id: UnitId = parse_id(id)?;
        self.read(id.origin()).await?.show_one(id).await
    }
}
