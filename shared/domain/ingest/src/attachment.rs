//! Finds the units and groups of the archive that a package attaches to, and checks that it may.

use std::collections::{BTreeMap, HashMap};

use chartrier_core::Result;
use chartrier_finding::Finding;
use chartrier_holdings::referential::{CheckParentLink, IngestContract};
use chartrier_holdings::unit::{self, Group, Lineage, Unit, Usage};
use chartrier_policy::{GroupLink, LinkDecision, LinkScope};
use chartrier_ports::{Collection, GroupId, UnitId};
use chartrier_query::{Filter, Search, SingleQuery};
use chartrier_seda::ExistingUnit;
use serde_json::json;

use crate::graph::{Graph, Uses};
use crate::outline::{Name, Outline};
use crate::task::Task;
use crate::{Transfer, messages};

const UNAUTHORIZED: &str = "UNAUTHORIZED_ATTACHMENT";
const TOO_MANY: &str = "TOO_MANY_FOUND_ATTACHMENT";
const NOT_FOUND: &str = "NOT_FOUND_ATTACHMENT";

type Found<T> = Result<T, (&'static str, Finding)>;

#[derive(Default)]
pub(crate) struct Anchors {
    /// What each stand-in stands for, by its index in the outline.
    pub(crate) units: HashMap<u32, UnitId>,
    /// The contract's parent for the roots.
    pub(crate) top: Option<UnitId>,
    pub(crate) lineages: BTreeMap<UnitId, Lineage>,
    /// The groups that units name by their id in the archive.
    pub(crate) named_groups: HashMap<Name, GroupId>,
    /// The declared groups whose objects go to a group of the archive.
    pub(crate) extended_groups: HashMap<u32, GroupId>,
}

pub(crate) struct Attachment<'a, 'b> {
    pub(crate) transfer: &'a Transfer,
    pub(crate) contract: &'a IngestContract,
    pub(crate) scope: &'a LinkScope<'a>,
    pub(crate) graph: &'a Graph,
    pub(crate) outline: &'a mut Outline<'b>,
}

impl Attachment<'_, '_> {
    pub(crate) async fn resolve(mut self) -> Result<Anchors> {
        let mut anchors = Anchors::default();
        self.outline.verdicts.ran(Task::Attachment);
        for index in 0..self.outline.units.len() as u32 {
            let line = self.outline.units[index as usize].line;
            if let Err((variant, finding)) = self.resolve_unit(index, &mut anchors).await? {
                self.outline.refuse(Task::Graph, Some(variant), line, finding);
            }
        }
        let has_stand_in = self.outline.units.iter().any(|unit| unit.stands_for.is_some());
        if self.contract.check_parent_link == CheckParentLink::Required && !has_stand_in {
            self.outline.refuse(
                Task::Graph,
                Some("ATTACHMENT_REQUIRED"),
                1,
                messages::attachment_required(&self.contract.identifier),
            );
        }
        if let Some(id) = self.contract.link_parent_id.as_deref().filter(|id| !id.is_empty()) {
            match self.by_id(id).await?.and_then(|unit| self.admits_kind(unit)) {
                Ok(unit) => {
                    anchors.top =
                        Some(*anchors.lineages.entry(unit.id).insert_entry(unit.lineage).key())
                }
                Err((variant, finding)) => {
                    self.outline.refuse(Task::Graph, Some(variant), 1, finding)
                }
            }
        }
        self.check_groups(&anchors);
        Ok(anchors)
    }

    async fn resolve_unit(&self, index: u32, anchors: &mut Anchors) -> Result<Found<()>> {
        let (node, uses) = (&self.outline.units[index as usize], self.graph.uses[index as usize]);
        if let Some(Uses::Existing(name)) = uses.filter(|_| node.stands_for.is_none())
            && !anchors.named_groups.contains_key(&name)
        {
            if let Err(refusal) = self.check_links_allowed() {
                return Ok(Err(refusal));
            }
            let group = self.existing_group(self.outline.id(name)).await?;
            return Ok(group.map(|group| anchors.named_groups.extend([(name, group)])));
        }
        let Some(target) = &node.stands_for else { return Ok(Ok(())) };
        let id = self.outline.id(node.name);
        if let Err(refusal) = self.check_links_allowed() {
            return Ok(Err(refusal));
        }
        let found = match &**target {
            ExistingUnit::SystemId(id) => self.by_id(id).await?,
            ExistingUnit::Metadata { name, value } => self.by_field(name, value).await?,
        };
        // Before anything that would tell whether the unit has a group, or which.
        if let Some(unit) = found.as_ref().ok().filter(|_| uses.is_some()) {
            match self.may_extend(unit).await? {
                LinkDecision::Allowed => {}
                LinkDecision::Denied => return Ok(Err((UNAUTHORIZED, messages::link_denied(id)))),
                LinkDecision::Hidden => return Ok(Err(not_found(target))),
            }
        }
        Ok(found.and_then(|unit| self.admits_kind(unit)).and_then(|unit| {
            self.within_contract(
                unit.id.as_str(),
                unit.lineage.ancestors.keys().chain([&unit.id]),
            )?;
            if self
                .graph
                .parents(index)
                .any(|parent| self.outline.units[parent as usize].stands_for.is_none())
            {
                return Err((UNAUTHORIZED, messages::existing_unit_moved(id)));
            }
            match (uses, unit.group) {
                (None, _) => {}
                (Some(Uses::Declared(declared)), Some(own))
                    if *anchors.extended_groups.entry(declared).or_insert(own) == own => {}
                (Some(Uses::Existing(name)), Some(own))
                    if self.outline.id(name) == own.as_str() => {}
                _ => return Err(("EXISTING_OG_NOT_DECLARED", messages::existing_unit_group(id))),
            }
            anchors.units.insert(index, unit.id);
            anchors.lineages.insert(unit.id, unit.lineage);
            Ok(())
        }))
    }

    fn check_links_allowed(&self) -> Found<()> {
        match self.contract.check_parent_link {
            CheckParentLink::Unauthorized => {
                Err((UNAUTHORIZED, messages::attachment_forbidden(&self.contract.identifier)))
            }
            _ => Ok(()),
        }
    }

    async fn may_extend(&self, unit: &Unit) -> Result<LinkDecision> {
        let (core, tenant) = (&self.transfer.core, self.transfer.tenant());
        let decision = self.scope.unit(unit).await?;
        let group = core.load::<Group>(tenant, unit.group.as_slice()).await?.pop();
        let Some(group) = group.filter(|_| decision == LinkDecision::Allowed) else {
            return Ok(decision);
        };
        let is_allowed = self.scope.group(&group, GroupLink::Extend).await? == decision;
        Ok(if is_allowed { decision } else { LinkDecision::Denied })
    }

    async fn by_id(&self, id: &str) -> Result<Found<Unit>> {
        if id.parse::<UnitId>().is_err() {
            return Ok(Err(("INVALID_GUID_ATTACHMENT", messages::attachment_id_malformed(id))));
        }
        let unit = self.transfer.core.load_one(self.transfer.tenant(), id).await?;
        Ok(unit.ok_or_else(|| (NOT_FOUND, messages::attachment_not_found("#id", id))))
    }

    async fn by_field(&self, name: &str, value: &str) -> Result<Found<Unit>> {
        let (core, tenant) = (&self.transfer.core, self.transfer.tenant());
        let not_found = || (NOT_FOUND, messages::attachment_not_found(name, value));
        let types = unit::field_types(core, Collection::Units).await?;
        let Ok(query) = SingleQuery::parse(&json!({"$query": {"$eq": {name: value}}}), &*types)
        else {
            return Ok(Err(not_found()));
        };
        // On a full-text field, a unit that has exactly this value goes before those that have its words.
        let exact = Filter::all([query.search.filter.clone(), Filter::exact_text(name, value)]);
        // The units that the sender knows of come first, and no other is counted in a refusal.
        let known = self.scope.known_units().await?;
        let others = (!known.is_everything()).then(|| (Filter::everything(), false));
        for (among, may_count) in [(known, true)].into_iter().chain(others) {
            for filter in [&exact, &query.search.filter] {
                let search = Search {
                    limit: 1,
                    ..Search::new(Filter::all([filter.clone(), among.clone()]))
                };
                let found = core.search(tenant, Collection::Units, search).await?;
                match (found.total, found.hits.first()) {
                    (0, _) => {}
                    (1, Some(hit)) => {
                        return Ok(core.load_one(tenant, &hit.id).await?.ok_or_else(not_found));
                    }
                    (count, _) if may_count => {
                        return Ok(Err((
                            TOO_MANY,
                            messages::attachment_ambiguous(count, name, value),
                        )));
                    }
                    _ => return Ok(Err(not_found())),
                }
            }
        }
        Ok(Err(not_found()))
    }

    async fn existing_group(&self, id: &str) -> Result<Found<GroupId>> {
        let not_found = || Ok(Err((NOT_FOUND, messages::existing_group_not_found(id))));
        let group = self.transfer.core.load_one::<Group>(self.transfer.tenant(), id).await?;
        let Some(group) = group else { return not_found() };
        match self.scope.group(&group, GroupLink::Use).await? {
            LinkDecision::Hidden => not_found(),
            LinkDecision::Denied => Ok(Err((UNAUTHORIZED, messages::link_denied(id)))),
            LinkDecision::Allowed => {
                Ok(self.within_contract(id, group.ancestors.iter()).map(|()| group.id))
            }
        }
    }

    fn admits_kind(&self, parent: Unit) -> Found<Unit> {
        match parent.kind <= self.transfer.ingest.workflow.kind() {
            true => Ok(parent),
            false => Err((UNAUTHORIZED, messages::schemes_nested_wrongly(parent.id))),
        }
    }

    fn within_contract<'u>(
        &self,
        id: &str,
        mut ancestors: impl Iterator<Item = &'u UnitId>,
    ) -> Found<()> {
        let allowed = &self.contract.check_parent_id;
        match allowed.is_empty()
            || ancestors.any(|ancestor| allowed.iter().any(|allowed| allowed == ancestor.as_str()))
        {
            true => Ok(()),
            false => Err((
                UNAUTHORIZED,
                messages::attachment_outside_contract(id, &self.contract.identifier),
            )),
        }
    }

    fn check_groups(&mut self, anchors: &Anchors) {
        let (contract, takes_objects) =
            (self.contract, self.transfer.ingest.workflow.takes_objects());
        if !takes_objects && (!self.outline.groups.is_empty() || !anchors.named_groups.is_empty()) {
            let line = self.outline.groups.first().map_or(1, |group| group.line);
            return self.outline.refuse(Task::Graph, None, line, messages::scheme_with_objects());
        }
        for index in 0..self.outline.groups.len() {
            let (outline, group) = (&*self.outline, &self.outline.groups[index]);
            let (id, line) = (outline.id(group.name), group.line);
            let mut usages =
                group.objects.iter().map(|object| outline.objects[*object as usize].version.0);
            let (task, variant, finding) = if anchors.extended_groups.contains_key(&(index as u32))
            {
                let is_allowed = |usage: &Usage| {
                    contract.every_data_object_version
                        || contract.data_object_version.contains(usage)
                };
                let Some(usage) = usages.find(|usage| !is_allowed(usage)) else { continue };
                (
                    Task::Attachment,
                    None,
                    messages::usage_not_in_contract(usage, &contract.identifier),
                )
            } else if contract.master_mandatory && !usages.any(|usage| usage <= Usage::BinaryMaster)
            {
                (
                    Task::Graph,
                    Some("MASTER_MANDATORY_REQUIRED"),
                    messages::master_missing(id, &contract.identifier),
                )
            } else {
                continue;
            };
            self.outline.refuse(task, variant, line, finding);
        }
    }
}

fn not_found(target: &ExistingUnit) -> (&'static str, Finding) {
    let finding = match target {
        ExistingUnit::SystemId(id) => messages::attachment_not_found("#id", id),
        ExistingUnit::Metadata { name, value } => messages::attachment_not_found(name, value),
    };
    (NOT_FOUND, finding)
}
