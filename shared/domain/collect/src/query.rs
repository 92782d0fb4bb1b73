//! Queries on the units of one transaction. They are in no index, so each is tested in turn.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use chartrier_core::Result;
use chartrier_holdings::inheritance::{InheritedRules, inherited_rules};
use chartrier_holdings::unit::field_types;
use chartrier_ports::{Collection, UnitId};
use chartrier_query::{Document, FieldTypes, Hits, Mode, MultipleQuery, Search, evaluate};
use serde_json::Value;

use crate::draft::Draft;
use crate::tree::{Lineages, Tree};
use crate::workspace::{parse_id, unknown};
use crate::{Workspace, messages};

pub(crate) struct Finder<'a> {
    draft: &'a Draft,
    pub(crate) tree: Tree<'a>,
    lineages: Lineages,
    types: Arc<dyn FieldTypes>,
    /// Made when a query first has to test the unit.
    documents: HashMap<UnitId, Document>,
}

impl Draft {
    pub(crate) async fn finder(&mut self) -> Result<Finder<'_>> {
        self.units.load_all().await?;
        let types = field_types(&self.workspace.core, Collection::Units).await?;
        let tree = Tree::of(self);
        let lineages = tree.lineages()?;
        Ok(Finder { draft: self, tree, lineages, types, documents: HashMap::new() })
    }
}

impl Finder<'_> {
    pub(crate) fn parse(&self, body: &Value, mode: Mode) -> Result<MultipleQuery> {
        Ok(MultipleQuery::parse(body, mode, &*self.types)?)
    }

    fn shown(&self, id: UnitId) -> Result<Value> {
        let unit = self.draft.unit(id).ok_or_else(|| unknown(id))?;
        Ok(self.draft.shown(unit, self.lineages.of(self.draft, unit))?)
    }

    fn prepare(&mut self, ids: &BTreeSet<UnitId>) -> Result<()> {
        for &id in ids {
            if !self.documents.contains_key(&id) {
                let document = Document::new(id.to_string(), 0, &self.shown(id)?, &*self.types);
                self.documents.insert(id, document);
            }
        }
        Ok(())
    }

    /// All that the last step finds.
    pub(crate) fn select(&mut self, query: &MultipleQuery) -> Result<BTreeSet<UnitId>> {
        let roots = query.roots.iter().filter_map(|id| id.parse().ok());
        let mut found: BTreeSet<_> = roots.filter(|id| self.draft.unit(*id).is_some()).collect();
        for step in &query.steps {
            found = match step.depth {
                None => self.draft.units.iter().map(|unit| unit.id).collect(),
                Some(0) => found,
                Some(levels) => &self.tree.reach(&found, levels) - &found,
            };
            if !step.filter.is_everything() {
                self.prepare(&found)?;
                found.retain(|id| step.filter.matches(&self.documents[id]));
            }
        }
        match query.threshold.filter(|most| found.len() as u64 > *most) {
            Some(most) => Err(messages::staged_over_threshold(found.len(), most).into()),
            None => Ok(found),
        }
    }

    pub(crate) fn only(&mut self, query: &MultipleQuery) -> Result<UnitId> {
        match Vec::from_iter(self.select(query)?)[..] {
            [id] => Ok(id),
            ref found => Err(messages::staged_not_one(found.len()).into()),
        }
    }

    /// The rules of each of `ids`, from their staged ancestors alone.
    pub(crate) async fn inherited(&self, ids: &[UnitId]) -> Result<Vec<InheritedRules>> {
        let wanted = BTreeSet::from_iter(ids.iter().copied());
        let ancestors = &self.tree.reach(&wanted, -i32::MAX) - &wanted;
        let mut family = Vec::new();
        for unit in ids.iter().chain(&ancestors).filter_map(|id| self.draft.unit(*id)) {
            family.push(self.draft.placed(unit, self.lineages.of(self.draft, unit))?);
        }
        let workspace = &self.draft.workspace;
        let mut rules = inherited_rules(&workspace.core, workspace.tenant(), &family).await?;
        rules.truncate(ids.len());
        Ok(rules)
    }
}

impl Workspace {
    /// The page that the query asks for, what it finds, and the units of that page.
    pub async fn search(
        &self,
        transaction: &str,
        body: &Value,
        with_rules: bool,
    ) -> Result<(Search, Hits, Vec<Value>)> {
        let mut draft = self.read(parse_id(transaction)?).await?;
        let mut finder = draft.finder().await?;
        let query = finder.parse(body, Mode::Search)?;
        let found = finder.select(&query)?;
        finder.prepare(&found)?;
        let hits = evaluate(&query.search, found.iter().map(|id| &finder.documents[id]));
        let ids: Vec<UnitId> = hits.hits.iter().filter_map(|hit| hit.id.parse().ok()).collect();
        let mut rules =
            if with_rules { finder.inherited(&ids).await? } else { Vec::new() }.into_iter();
        let mut units = Vec::with_capacity(ids.len());
        for id in ids {
            let mut unit = query.projection.apply(finder.shown(id)?);
            if let Some(rules) = rules.next() {
                unit["InheritedRules"] = rules.to_json();
            }
            units.push(unit);
        }
        Ok((query.search, hits, units))
    }
}
