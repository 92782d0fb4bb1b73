//! Checks a stored batch: its copies, then each of its lines against the records and the index.

use std::collections::{BTreeMap, HashMap, HashSet};

use bytes::Bytes;
use chartrier_core::commit::{Line, StoredFile, Table};
use chartrier_core::error::broken;
use chartrier_core::logbook::register_type;
use chartrier_core::store::layout;
use chartrier_ports::{Fault, Key, OperationId, Record, Scope};
use chartrier_query::{Filter, Search};
use serde_json::json;

use super::Inspection;
use super::blobs::State;
use crate::copies::{intact_file, matches};
use crate::entry::{Presence, StoredLine, author};
use crate::ledger::{Ledger, whole_ledger};
use crate::messages;
use crate::safeguards::store_copies;
use crate::seal::sealed_lives;

/// A batch as each copy has it.
pub(super) struct Copies(Vec<(State, Bytes)>);

impl Copies {
    /// The intact copy on which eliminations have gone furthest.
    fn best(&self) -> Option<usize> {
        let erased =
            |batch| Line::split(batch).filter(|line| line.starts_with(b"{\"erased\"")).count();
        let intact = self.0.iter().enumerate().filter(|(_, (state, _))| *state == State::Intact);
        intact.rev().max_by_key(|(_, (_, batch))| erased(batch)).map(|(copy, _)| copy)
    }

    pub(super) fn into_best(mut self) -> Option<Bytes> {
        self.best().map(|copy| self.0.swap_remove(copy).1)
    }
}

impl Inspection<'_> {
    pub(super) async fn read_batch(
        &self,
        id: OperationId,
        file: &StoredFile,
    ) -> Result<Copies, Fault> {
        let (key, mut copies) = (layout::operation(self.tenant, id).join(&file.name), Vec::new());
        for copy in store_copies(self.core) {
            let (found, bytes) = match copy.blobs.read(&key, None).await {
                Ok(Some(bytes)) => (Ok(Some(matches(file, &bytes).await?)), bytes),
                other => (other.map(|_| None), Bytes::new()),
            };
            copies.push((State::of(found).map_err(|fault| copy.name_in(fault))?, bytes));
        }
        Ok(Copies(copies))
    }

    pub(super) async fn check_batch(
        &mut self,
        id: OperationId,
        file: &StoredFile,
    ) -> Result<(), Fault> {
        let Some(table) = file.table() else { return Ok(()) };
        let key = layout::operation(self.tenant, id).join(&file.name);
        let copies = self.read_batch(id, file).await?;
        let (best, mut trusted) = (copies.best(), true);
        self.notes.tally.files += 1;
        if let Some(best) = best {
            let lines = StoredLine::read_all(copies.0[best].1.clone()).await?;
            trusted = self.check_lines(id, table, &key, &lines).await?;
        }
        // An erasure that no elimination accounts for must not spread to the other copies.
        let from = best.filter(|_| trusted);
        for (copy, (state, bytes)) in copies.0.iter().enumerate() {
            let intact = best.map(|best| &copies.0[best].1);
            match state {
                State::Intact if Some(bytes) != intact => {
                    self.report(messages::copy_differs(), &key, copy, from);
                }
                State::Altered => match self.altered_line(id, file, bytes, intact).await? {
                    Some((line, entry)) => {
                        self.report(
                            messages::entry_altered(&entry).at_line(line),
                            &key,
                            copy,
                            from,
                        );
                        self.notes.concerning(Some(table), &entry);
                    }
                    None => self.report_state(state, &key, copy, from),
                },
                _ => self.report_state(state, &key, copy, from),
            }
        }
        Ok(())
    }

    /// The first line that differs from an intact copy, or else from its seal or its record.
    async fn altered_line(
        &self,
        id: OperationId,
        file: &StoredFile,
        altered: &Bytes,
        intact: Option<&Bytes>,
    ) -> Result<Option<(u64, String)>, Fault> {
        let found: Vec<Bytes> = Line::split(altered).collect();
        let expected: Vec<(String, String)> = match intact {
            Some(intact) => {
                let lines = StoredLine::read_all(intact.clone()).await?;
                lines.into_iter().map(|line| (line.digest(), line.id)).collect()
            }
            None => {
                let sealed = sealed_lives(self.core, self.tenant, id, &file.name).await?;
                sealed.into_iter().map(|line| (line.digest, line.id)).collect()
            }
        };
        for ((digest, entry), position) in expected.into_iter().zip(0..) {
            if found.get(position).is_none_or(|line| hex::encode(Line::digest(line)) != digest) {
                return Ok(Some((position as u64 + 1, entry)));
            }
        }
        let Some(table) = file.table() else { return Ok(None) };
        let lines = found.into_iter().zip(1..);
        let (lines, numbers): (Vec<_>, Vec<u64>) =
            lines.filter_map(|(line, number)| Some((StoredLine::read(line).ok()?, number))).unzip();
        let mut compared =
            self.records_of(table, &lines).await?.into_iter().zip(lines).zip(numbers);
        Ok(compared.find_map(|((record, line), number)| {
            record.filter(|record| record.version == line.version && record.body != line.bytes)?;
            Some((number, line.id))
        }))
    }

    async fn records_of(
        &self,
        table: Table,
        lines: &[StoredLine],
    ) -> Result<Vec<Option<Record>>, Fault> {
        let keys: Vec<_> = lines.iter().map(|line| table.key(self.tenant, &line.id)).collect();
        self.core.records().get(&keys).await
    }

    /// Tells whether every erased line is that of an entry which was eliminated.
    async fn check_lines(
        &mut self,
        id: OperationId,
        table: Table,
        key: &Key,
        lines: &[StoredLine],
    ) -> Result<bool, Fault> {
        self.notes.tally.entries += lines.len() as u64;
        let records = self.records_of(table, lines).await?;
        let gone = lines.iter().zip(&records).filter(|(line, record)| match line.presence {
            Presence::Held => record.is_none(),
            other => other == Presence::Erased,
        });
        let gone: Vec<&str> = gone.map(|(line, _)| &*line.id).collect();
        let eliminated = self.eliminated(table, &gone).await?;
        let (mut current, mut trusted) = (Vec::new(), true);
        for ((line, record), number) in lines.iter().zip(records).zip(1..) {
            let is_eliminated = eliminated.get(&line.id).is_some_and(|at| *at > line.version);
            let finding = match (line.presence, record) {
                (Presence::Erased, _) if is_eliminated => continue,
                (Presence::Erased, _) => {
                    trusted = false;
                    messages::entry_erased(&line.id)
                }
                (Presence::Deleted, None) => continue,
                (Presence::Held, None) if is_eliminated => messages::entry_not_destroyed(&line.id),
                (Presence::Held, None) => messages::record_missing(&line.id),
                (_, Some(record))
                    if record.version == line.version && record.body == line.bytes =>
                {
                    current.push(line);
                    continue;
                }
                (_, Some(record))
                    if record.version > line.version && author(&record.body) != Some(id) =>
                {
                    continue;
                }
                (_, Some(_)) => messages::record_differs(&line.id),
            };
            self.notes.add(finding.in_file(&key.path).at_line(number));
            self.notes.concerning(Some(table), &line.id);
        }
        self.check_indexed(table, key, &current).await?;
        Ok(trusted)
    }

    /// Those of `ids` that an elimination deleted, each with the version of its deletion.
    async fn eliminated(&self, table: Table, ids: &[&str]) -> Result<HashMap<String, u64>, Fault> {
        let mut deleted = HashMap::new();
        if ids.is_empty() {
            return Ok(deleted);
        }
        let eliminations =
            whole_ledger::<Vec<StoredFile>>(self.core, Ledger::Eliminations, self.tenant);
        for (elimination, files) in eliminations.await? {
            let elimination = elimination.parse().map_err(broken)?;
            for file in files.iter().filter(|file| ids.iter().any(|id| file.may_hold(table, id))) {
                let batch = intact_file(self.core, self.tenant, elimination, file).await?;
                let lines = StoredLine::read_all(batch.unwrap_or_default()).await?.into_iter();
                let lines = lines.filter(|line| line.presence == Presence::Deleted);
                deleted.extend(lines.map(|line| (line.id, line.version)));
            }
        }
        Ok(deleted)
    }

    async fn check_indexed(
        &mut self,
        table: Table,
        key: &Key,
        lines: &[&StoredLine],
    ) -> Result<(), Fault> {
        let Some(collection) = table.collection() else { return Ok(()) };
        let mut by_version: BTreeMap<u64, Vec<&str>> = BTreeMap::new();
        lines.iter().for_each(|line| by_version.entry(line.version).or_default().push(&line.id));
        for (version, ids) in by_version {
            let same = Filter::parse(&json!({"$eq": {"#version": version}}), &register_type);
            let filter = Filter::all([Filter::keywords("#id", &ids), same.map_err(broken)?]);
            let scope = Scope { tenant: self.tenant, collection };
            let search = Search { limit: ids.len(), ..Search::new(filter) };
            let hits = self.core.index().search(scope, &search).await?.hits;
            let found: HashSet<&str> = hits.iter().map(|hit| &*hit.id).collect();
            for id in ids.into_iter().filter(|id| !found.contains(id)) {
                self.notes.add(messages::not_indexed(id).in_file(&key.path));
                self.notes.concerning(Some(table), id);
            }
        }
        Ok(())
    }
}
