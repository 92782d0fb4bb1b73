//! One revision of a transaction with its content, to read or to change as a whole.

use chartrier_core::{Moment, Refusal, Result};
use chartrier_ports::{Fault, GroupId, ObjectId, OperationId, UnitId};
use serde::{Deserialize, Serialize};
use tokio::sync::OwnedMutexGuard;

use crate::pages::{PageIndex, Pages};
use crate::staged::{StagedGroup, StagedUnit};
use crate::workspace::unknown;
use crate::{CollectCapability, Status, Transaction, Workspace, messages, revisions};

/// A request may read all the units of a transaction, so their number is bounded.
const MOST_UNITS: u64 = 300_000;
const REMEMBERED_UPLOADS: usize = 100;

#[derive(Serialize, Deserialize)]
pub(crate) struct Stored {
    pub(crate) transaction: Transaction,
    units: PageIndex,
    groups: PageIndex,
    objects: u64,
    uploads: Vec<OperationId>,
}

impl Stored {
    pub(crate) fn new(transaction: Transaction) -> Self {
        let (units, groups) = (PageIndex::default(), PageIndex::default());
        Self { transaction, units, groups, objects: 0, uploads: Vec::new() }
    }
}

/// The ids of its units, groups and objects derive from the transaction's, so each leads back to it.
pub(crate) struct Draft {
    pub(crate) workspace: Workspace,
    pub(crate) transaction: Transaction,
    pub(crate) units: Pages<StagedUnit>,
    pub(crate) groups: Pages<StagedGroup>,
    objects: u64,
    /// The latest operations that added content, as their last stage may run twice.
    uploads: Vec<OperationId>,
    next_revision: u64,
    queue: Option<OwnedMutexGuard<()>>,
}

impl Workspace {
    pub(crate) async fn find(&self, id: OperationId) -> Result<Option<Draft>, Fault> {
        let latest = revisions::latest::<Stored>(&self.core, &self.transaction_folder(id)).await?;
        let Some((mut stored, next_revision)) = latest else { return Ok(None) };
        stored.transaction.status = self.current_status(&stored.transaction).await?;
        let folder = self.content(id).join("pages");
        Ok(Some(Draft {
            workspace: self.clone(),
            transaction: stored.transaction,
            units: Pages::new(&self.core, folder.clone(), stored.units),
            groups: Pages::new(&self.core, folder, stored.groups),
            objects: stored.objects,
            uploads: stored.uploads,
            next_revision,
            queue: None,
        }))
    }

    pub(crate) async fn read(&self, id: OperationId) -> Result<Draft> {
        self.find(id).await?.ok_or_else(|| unknown(id))
    }

    /// Change the draft and save it, in a loop until that succeeds.
    pub(crate) async fn edit(&self, id: OperationId) -> Result<Draft> {
        let queues = &CollectCapability::of(&self.core).edit_queues;
        let queue = queues[id.unix_millis() as usize % queues.len()].clone().lock_owned().await;
        Ok(Draft { queue: Some(queue), ..self.read(id).await? })
    }

    pub(crate) async fn edit_content(&self, id: OperationId) -> Result<Draft> {
        let draft = self.edit(id).await?;
        draft.transaction.require(&[Status::Open]).map(|()| draft)
    }

    /// The same for the operation that adds an upload. `None` if it has already.
    pub(crate) async fn edit_once(&self, id: OperationId) -> Result<Option<Draft>> {
        let mut draft = self.edit(id).await?;
        if draft.uploads.contains(&self.origin.id) {
            return Ok(None);
        }
        draft.transaction.require(&[Status::Open])?;
        draft.uploads.insert(0, self.origin.id);
        draft.uploads.truncate(REMEMBERED_UPLOADS);
        Ok(Some(draft))
    }
}

impl Draft {
    pub(crate) fn id(&self) -> OperationId {
        self.transaction.id
    }

    /// A loaded unit. One of the archive is never found.
    pub(crate) fn unit(&self, id: UnitId) -> Option<&StagedUnit> {
        self.units.get(id.position()).filter(|unit| unit.id == id)
    }

    pub(crate) fn unit_mut(&mut self, id: UnitId) -> Result<&mut StagedUnit> {
        self.units.get_mut(id.position()).filter(|unit| unit.id == id).ok_or_else(|| unknown(id))
    }

    pub(crate) async fn load_unit(&mut self, id: UnitId) -> Result<&StagedUnit> {
        self.units.load(vec![id.position()]).await?;
        self.unit(id).ok_or_else(|| unknown(id))
    }

    pub(crate) async fn load_group(&mut self, id: GroupId) -> Result<&StagedGroup> {
        self.groups.load(vec![id.position()]).await?;
        self.groups.get(id.position()).filter(|group| group.id == id).ok_or_else(|| unknown(id))
    }

    pub(crate) fn next_unit_id(&self) -> UnitId {
        UnitId::at(self.id(), self.units.next_position())
    }

    pub(crate) fn next_group_id(&self) -> GroupId {
        GroupId::at(self.id(), self.groups.next_position())
    }

    pub(crate) fn new_object_id(&mut self) -> ObjectId {
        self.objects += 1;
        ObjectId::at(self.id(), self.objects)
    }

    /// Refuses ahead of time, where that saves work.
    pub(crate) fn admit(&self, more_units: usize) -> Result<()> {
        match self.units.index.count + more_units as u64 > MOST_UNITS {
            true => Err(Refusal::TooLarge.with(messages::transaction_too_large(MOST_UNITS))),
            false => Ok(()),
        }
    }

    /// `None` if another revision came first, and nothing was changed.
    pub(crate) async fn save(mut self) -> Result<Option<Transaction>> {
        self.admit(0)?;
        self.units.flush().await?;
        self.groups.flush().await?;
        let Self { workspace, mut transaction, units, groups, objects, uploads, .. } = self;
        transaction.last_update = Moment::now();
        let folder = workspace.transaction_folder(transaction.id);
        let replaced = [units.replaced, groups.replaced].concat();
        let stored =
            Stored { transaction, units: units.index, groups: groups.index, objects, uploads };
        let is_saved =
            revisions::append(&workspace.core, &folder, self.next_revision, &stored, replaced)
                .await?;
        drop(self.queue);
        Ok(is_saved.then_some(stored.transaction))
    }
}
