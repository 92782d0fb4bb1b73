//! Applies the rows of a spreadsheet: their descriptions and rules, and the parents and the
//! objects that Resip's columns give them.

use std::collections::BTreeSet;

use chartrier_core::Result;
use chartrier_finding::Finding;
use chartrier_holdings::unit::Usage;
use chartrier_ports::UnitId;
use chartrier_sheet::{Options, Sheet, SheetRow, object_names};
use serde_json::json;

use crate::draft::Draft;
use crate::messages;
use crate::metadata::{Faults, Paths};
use crate::staged::{MANAGEMENT, Packed, StagedUnit};
use crate::tree::Tree;

impl Draft {
    /// Returns the warnings.
    pub(crate) async fn apply_sheet(
        &mut self,
        bytes: &[u8],
        paths: &Paths,
    ) -> Result<Vec<Finding>> {
        let sheet =
            Sheet::read(bytes, Options { ignore_unknown_columns: true, ..Options::default() })?;
        let (parents, mut faults, mut ids) = (sheet.parents()?, Faults::default(), Vec::new());
        let mut emptied = BTreeSet::new();
        for row in &sheet.rows {
            let applied = self.apply_row(row, paths, &mut emptied).await;
            ids.extend(faults.keep(applied, row.line)?);
        }
        faults.finish()?;
        for ((row, id), parent) in sheet.rows.iter().zip(&ids).zip(parents) {
            let is_named = row.parent_id.is_some() || row.parent_file.is_some();
            if is_named || self.unit(*id).is_some_and(|unit| unit.path.is_none()) {
                self.unit_mut(*id)?.parents = parent.map(|place| ids[place]).into_iter().collect();
            }
        }
        // This refuses a cycle, and a tree that is too deep.
        Tree::of(self).lineages()?;
        for id in &ids {
            emptied.remove(id);
        }
        self.remove(emptied).await.map(|_| sheet.warnings)
    }

    /// `emptied` gains the units whose file has become an object of the row's unit.
    async fn apply_row(
        &mut self,
        row: &SheetRow,
        paths: &Paths,
        emptied: &mut BTreeSet<UnitId>,
    ) -> Result<UnitId> {
        let holders = row.object_files.iter().map(|path| paths.find(path));
        let holders = holders.collect::<Result<Vec<_>, _>>()?;
        let id = match (row.file.as_deref().map(|file| paths.find(file)), holders.first()) {
            (Some(Ok(id)), _) => id,
            (_, Some(first)) => *first,
            (Some(Err(unknown)), None) if row.id.is_none() => return Err(unknown.into()),
            // With ids, a row may describe a unit that is neither a file nor a folder.
            _ => {
                let id = self.next_unit_id();
                let item = row.clone().into_unit(row.file.as_deref().unwrap_or_default(), false)?;
                self.units.push(StagedUnit::new(id, Vec::new(), &item)?);
                id
            }
        };
        let mut given = row.unit.content.clone();
        given.extend(row.unit.profile.clone().map(|it| ("ArchiveUnitProfile".into(), it.into())));
        if !row.unit.management.is_empty() {
            given.insert(MANAGEMENT.into(), json!(row.unit.management));
        }
        self.replace_members(id, given)?;
        if !holders.is_empty() {
            self.gather_objects(id, &holders).await?;
            emptied.extend(holders);
        }
        Ok(id)
    }

    /// Gives `id` the files of `holders`, under the usages that their names say.
    async fn gather_objects(&mut self, id: UnitId, holders: &[UnitId]) -> Result<()> {
        let mut objects = Vec::new();
        for &unit in [id].iter().chain(holders.iter().filter(|holder| **holder != id)) {
            match self.load_unit(unit).await?.group {
                Some(group) => objects.extend(self.load_group(group).await?.objects.clone()),
                None if unit == id && !holders.contains(&id) => {}
                None => {
                    return Err(messages::metadata_object_is_folder()
                        .at_field("ObjectFiles")
                        .into());
                }
            }
        }
        let names =
            objects.iter().map(|object| object.file_name()).collect::<Result<Vec<_>, _>>()?;
        for (object, named) in objects.iter_mut().zip(object_names(&names)) {
            let version = named.version.split_once('_');
            let version =
                version.and_then(|(usage, rank)| Usage::parse(usage).zip(rank.parse().ok()));
            (object.usage, object.rank) = version.unwrap_or((object.usage, object.rank));
            object.metadata = Packed::of(&json!({"FileInfo": {"Filename": named.name}}))?;
            object.id = self.new_object_id();
        }
        self.group_for(id).await?.objects = objects;
        Ok(())
    }
}
