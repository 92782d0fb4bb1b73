//! Removes the content of the transactions that were archived or given up. Their record stays.

use chartrier_core::logbook::Origin;
use chartrier_core::store::encode;
use chartrier_core::{Core, Error, Moment, Result};
use chartrier_ports::{Area, Fault, Key, OperationId};

use crate::pages::PageIndex;
use crate::{Status, Workspace};

const AT_A_TIME: usize = 100;

/// The transactions to look at, oldest first, each with its owner.
fn schedule() -> Key {
    Key::new(Area::Staging, "collect/purges")
}

pub(crate) async fn purge_due(core: &Core, delay_minutes: u32) -> Result<(), Fault> {
    let due = Moment::now().millis() - i64::from(delay_minutes) * 60_000;
    let due = format!("{:016}~", due.max(0));
    for mark in core.blobs().list(&schedule(), None, AT_A_TIME).await? {
        if mark.key.name() > due.as_str() {
            break;
        }
        let (origin, transaction): (Origin, OperationId) = core.get_json(&mark.key).await?;
        let workspace = Workspace::of_operation(core, &origin);
        workspace.purge(transaction).await.map_err(Error::into_fault)?;
        core.blobs().delete(vec![mark.key]).await?;
    }
    Ok(())
}

impl Workspace {
    /// Comes before the change of state, so that no crash leaves content behind for good.
    pub(crate) async fn schedule_purge(&self, transaction: OperationId) -> Result<(), Fault> {
        let name = format!("{:016}-{}", Moment::now().millis(), OperationId::generate());
        let mark = encode(&(&self.origin, transaction))?;
        self.core.blobs().put_new(&schedule().join(name), mark).await.map(drop)
    }

    async fn purge(&self, id: OperationId) -> Result<()> {
        while let Some(mut draft) = self.find(id).await? {
            match draft.transaction.status {
                Status::AckOk | Status::AckWarning | Status::Aborted => {}
                Status::Validated | Status::Sending | Status::Sent => {
                    return Ok(self.schedule_purge(id).await?);
                }
                _ => return Ok(()),
            }
            (draft.units.index, draft.groups.index) = (PageIndex::default(), PageIndex::default());
            draft.transaction.notes.clear();
            if draft.save().await?.is_some() {
                return Ok(self.core.blobs().delete_folder(&self.content(id)).await?);
            }
        }
        Ok(self.core.blobs().delete_folder(&self.transaction_folder(id)).await?)
    }
}
