//! The end of a SIP that is imported into a collect transaction: once checked, its units and
//! objects are handed over instead of being stored.

use std::collections::HashMap;

use async_trait::async_trait;
use bytes::Bytes;
use chartrier_container::Entry;
use chartrier_core::commit::Line;
use chartrier_core::error::broken;
use chartrier_core::logbook::Origin;
use chartrier_core::store::decode;
use chartrier_core::{Core, Error, Result};
use chartrier_holdings::unit::{Group, Unit};
use chartrier_ports::{BlobsExt, Fault, Key, ObjectId, OperationId};
use chartrier_seda::DataObject;
use serde::de::DeserializeOwned;

use crate::batch::{Batch, Note};
use crate::plan::{Plan, PlannedGroup};
use crate::spool::ItemKind;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{IngestCapability, Transfer};

/// Whatever keeps imported SIPs, which this crate does not know.
#[async_trait]
pub trait Collector: Send + Sync {
    /// It may be called twice for one package. It may move the container away.
    async fn take(&self, package: &CheckedPackage<'_>) -> Result<()>;
}

/// A SIP that has passed every check.
pub struct CheckedPackage<'a> {
    pub core: &'a Core,
    pub origin: &'a Origin,
    pub transaction: OperationId,
    pub container: &'a Key,
    transfer: &'a Transfer,
}

/// Units and groups as an ingest would have stored them, and where their files are.
#[derive(Default)]
pub struct CheckedBatch {
    pub units: Vec<Unit>,
    pub groups: Vec<Group>,
    pub entries: HashMap<ObjectId, Entry>,
    pub inline: HashMap<ObjectId, Bytes>,
}

impl CheckedPackage<'_> {
    pub fn batches(&self) -> u32 {
        self.transfer.ingest.batches.described().count() as u32
    }

    pub async fn batch(&self, number: u32) -> Result<CheckedBatch, Fault> {
        let batch = self.transfer.ingest.batches.nth(number);
        let (note, mut checked) = (self.transfer.note(batch).await?, CheckedBatch::default());
        if let Batch::Units(_) = batch {
            checked.units = self.entries_of(&note).await?;
            self.leave_contract_parent(&mut checked.units).await?;
            return Ok(checked);
        }
        checked.groups = self.entries_of(&note).await?;
        checked.groups.extend(note.additions.into_iter().filter(|it| !it.objects.is_empty()));
        let plan: Plan<PlannedGroup> = self.core.get_json(&self.transfer.plan_key(batch)).await?;
        let objects = plan.items.into_iter().flat_map(|group| group.objects);
        let (filed, others): (Vec<_>, Vec<_>) = objects.partition(|(.., entry)| entry.is_some());
        checked.entries.extend(filed.into_iter().filter_map(|(id, _, entry)| Some((id, entry?))));
        let locations = others.iter().map(|(_, location, _)| *location).collect();
        let lines = self.transfer.fetch(ItemKind::Objects, locations).await?;
        for (id, location, _) in others {
            let attachment = lines.get::<DataObject>(location)?.attachment;
            checked.inline.extend(attachment.map(|bytes| (id, bytes.into())));
        }
        Ok(checked)
    }

    async fn entries_of<T: DeserializeOwned>(&self, note: &Note) -> Result<Vec<T>, Fault> {
        let Some(staged) = note.files.iter().find(|staged| staged.file.table().is_some()) else {
            return Ok(Vec::new());
        };
        let key = self.transfer.staged(&staged.file.name);
        Line::split(&self.core.blobs().get(&key).await?).map(|line| decode(&line, &key)).collect()
    }

    /// The contract of the real ingest will say where the roots go.
    async fn leave_contract_parent(&self, units: &mut [Unit]) -> Result<(), Fault> {
        let contract = self.transfer.contract().await?;
        if let Some(top) = contract.and_then(|contract| contract.link_parent_id) {
            for unit in units {
                unit.lineage.parents.retain(|parent| parent.as_str() != top);
            }
        }
        Ok(())
    }
}

pub(crate) async fn hand_over(
    transfer: &Transfer,
    transaction: OperationId,
    verdicts: &mut Verdicts,
) -> Result<(), Fault> {
    let Transfer { core, origin, ingest } = transfer;
    let (container, _) =
        ingest.container.as_ref().ok_or_else(|| broken("no container was checked"))?;
    let package = CheckedPackage { core, origin, transaction, container, transfer };
    match IngestCapability::of(core).collector.take(&package).await {
        Ok(()) => {
            verdicts.all_ran(&[Task::CollectStorage, Task::GroupIndexing, Task::UnitIndexing])
        }
        Err(Error::Refused(_, findings)) => {
            for finding in findings {
                verdicts.refuse(Task::UnitIndexing, finding);
            }
        }
        Err(Error::Fault(fault)) => return Err(fault),
    }
    Ok(())
}
