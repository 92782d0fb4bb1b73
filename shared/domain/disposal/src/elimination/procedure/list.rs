//! The units of a request, and where each one stands. The list has no title, as it outlives them.

use std::collections::{BTreeMap, HashMap, HashSet};

use chartrier_core::store::{blocking, decode};
use chartrier_core::{Core, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Fault, OperationId, Tenant, UnitId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::papers::stored_file;
use super::{Act, EliminationRequest, Extent, request};
use crate::request::select_at_most;

pub(super) const LIST: &str = "list.json";
/// By id, why each unit that had its visa was not destroyed.
pub(super) const SPARED: &str = "spared.json";
const LARGEST_PAGE: usize = 1000;

#[derive(Serialize, Deserialize)]
pub(super) struct Item {
    pub(super) id: UnitId,
    pub(super) parents: Vec<UnitId>,
    /// A group that several units share counts under the first.
    pub(super) objects: u64,
    pub(super) bytes: u64,
    pub(super) dates: Option<(String, String)>,
    /// Why the rules do not let it go, although it is due.
    pub(super) obstacle: Option<String>,
}

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "camelCase")]
pub enum Standing {
    /// To be destroyed.
    Listed,
    Destroyed,
    /// It could not be listed.
    Blocked,
    TakenOut,
    RefusedByProducer,
    RefusedByController,
    /// It stays for a unit under it that does.
    AboveKept,
    /// It had its visa, but could no longer be destroyed.
    Spared,
}

pub(super) struct List {
    /// In the order of their ids.
    pub(super) items: Vec<Item>,
    parents: Vec<Vec<usize>>,
    children: Vec<Vec<usize>>,
}

impl List {
    pub(super) fn new(items: Vec<Item>) -> Self {
        let places: HashMap<UnitId, usize> = items.iter().map(|item| item.id).zip(0..).collect();
        let within =
            |item: &Item| item.parents.iter().filter_map(|id| places.get(id).copied()).collect();
        let (parents, mut children): (Vec<Vec<usize>>, _) =
            (items.iter().map(within).collect(), vec![Vec::new(); items.len()]);
        for (child, parents) in parents.iter().enumerate() {
            parents.iter().for_each(|&parent| children[parent].push(child));
        }
        Self { items, parents, children }
    }

    pub(super) async fn of(
        core: &Core,
        tenant: Tenant,
        request: OperationId,
    ) -> Result<Self, Fault> {
        let bytes = stored_file(core, tenant, request, LIST).await?;
        blocking(move || decode(&bytes, LIST).map(Self::new)).await
    }

    pub(super) fn place(&self, id: &UnitId) -> Option<usize> {
        self.items.binary_search_by_key(id, |item| item.id).ok()
    }

    /// After the steps up to this act, the destruction aside.
    pub(super) fn standings(&self, request: &EliminationRequest, through: Act) -> Vec<Standing> {
        let first = |item: &Item| {
            if item.obstacle.is_some() { Standing::Blocked } else { Standing::Listed }
        };
        let mut standings = Vec::from_iter(self.items.iter().map(first));
        for step in &request.steps {
            let standing = match step.act {
                Act::Agreement => Standing::RefusedByProducer,
                Act::Visa => Standing::RefusedByController,
                _ => Standing::TakenOut,
            };
            self.take_out(&mut standings, &step.taken_out, standing);
            if step.act == through {
                break;
            }
        }
        standings
    }

    /// What lies under these units goes with them, and what lies above any of those must stay too.
    pub(super) fn take_out(&self, standings: &mut [Standing], ids: &[UnitId], standing: Standing) {
        let picked = Vec::from_iter(ids.iter().filter_map(|id| self.place(id)));
        let below = spread(standings, picked, &self.children, standing);
        let above = below.iter().flat_map(|&place| self.parents[place].iter().copied()).collect();
        spread(standings, above, &self.parents, Standing::AboveKept);
    }

    pub(super) fn listed<'a>(
        &'a self,
        standings: &'a [Standing],
    ) -> impl Iterator<Item = &'a Item> {
        self.items
            .iter()
            .zip(standings)
            .filter(|(_, it)| **it == Standing::Listed)
            .map(|(item, _)| item)
    }

    /// Each highest listed unit, with the places of all that it covers. No unit is under two.
    pub(super) fn files(&self, standings: &[Standing]) -> Vec<Vec<usize>> {
        let mut left = standings.to_vec();
        let tops = (0..self.items.len()).filter(|&place| self.is_top(place, standings));
        tops.map(|top| spread(&mut left, vec![top], &self.children, Standing::Destroyed))
            .filter(|it| !it.is_empty())
            .collect()
    }

    fn is_top(&self, place: usize, standings: &[Standing]) -> bool {
        self.parents[place].iter().all(|&parent| standings[parent] != standings[place])
    }
}

/// Gives the standing to all that is listed and can be reached, and returns those places.
fn spread(
    standings: &mut [Standing],
    mut left: Vec<usize>,
    links: &[Vec<usize>],
    standing: Standing,
) -> Vec<usize> {
    let mut reached = Vec::new();
    while let Some(place) = left.pop() {
        if standings[place] == Standing::Listed {
            standings[place] = standing;
            reached.push(place);
            left.extend(&links[place]);
        }
    }
    reached
}

impl<'a> FromIterator<&'a Item> for Extent {
    fn from_iter<I: IntoIterator<Item = &'a Item>>(items: I) -> Self {
        items.into_iter().fold(Self::default(), |sum, item| Self {
            units: sum.units + 1,
            objects: sum.objects + item.objects,
            bytes: sum.bytes + item.bytes,
        })
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct ListQuery {
    standing: Option<Standing>,
    /// Leaves out a unit that stands as its parent does.
    tops_only: bool,
    /// A selection of units, to which the list is narrowed.
    dsl_request: Option<Value>,
    offset: usize,
    /// At most 1,000, which is the default.
    limit: Option<usize>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct ListedUnit {
    pub id: String,
    pub standing: Standing,
    /// The code of why it is blocked or spared.
    pub reason: Option<String>,
    pub children: u64,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
pub struct ListPage {
    pub total: u64,
    /// Of the whole list.
    pub counts: BTreeMap<Standing, u64>,
    pub units: Vec<ListedUnit>,
}

pub(super) async fn spared(
    core: &Core,
    tenant: Tenant,
    destruction: OperationId,
) -> Result<BTreeMap<UnitId, String>, Fault> {
    decode(&stored_file(core, tenant, destruction, SPARED).await?, SPARED)
}

pub async fn listed_units(caller: &Caller, id: OperationId, query: ListQuery) -> Result<ListPage> {
    let (core, tenant, request) = (&caller.core, caller.tenant(), request(caller, id).await?);
    let list = List::of(core, tenant, id).await?;
    let (mut standings, mut reasons) = (list.standings(&request, Act::Visa), BTreeMap::new());
    if let Some(destruction) = request.step(Act::Destruction) {
        reasons = spared(core, tenant, destruction.operation).await?;
        for (item, standing) in
            list.items.iter().zip(&mut standings).filter(|(_, it)| **it == Standing::Listed)
        {
            *standing =
                if reasons.contains_key(&item.id) { Standing::Spared } else { Standing::Destroyed };
        }
    }
    let found: Option<HashSet<UnitId>> = match &query.dsl_request {
        Some(selection) => {
            Some(select_at_most(caller, selection, u64::MAX).await?.into_iter().collect())
        }
        None => None,
    };
    let matching = (0..list.items.len()).filter(|&place| {
        query.standing.is_none_or(|wanted| standings[place] == wanted)
            && (!query.tops_only || list.is_top(place, &standings))
            && found.as_ref().is_none_or(|found| found.contains(&list.items[place].id))
    });
    let mut page = ListPage { total: matching.clone().count() as u64, ..ListPage::default() };
    standings.iter().for_each(|standing| *page.counts.entry(*standing).or_default() += 1);
    for place in
        matching.skip(query.offset).take(query.limit.unwrap_or(LARGEST_PAGE).min(LARGEST_PAGE))
    {
        let item = &list.items[place];
        page.units.push(ListedUnit {
            id: item.id.to_string(),
            standing: standings[place],
            reason: item.obstacle.as_ref().or(reasons.get(&item.id)).cloned(),
            children: list.children[place].len() as u64,
        });
    }
    Ok(page)
}
