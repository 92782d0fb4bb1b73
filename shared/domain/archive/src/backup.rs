//! A copy of the store, taken while the archive runs.

use std::sync::Arc;

use chartrier_ports::Blobs;

pub use chartrier_proof::Backup;

use crate::Result;

/// Brings `target` up to date with `source`, eliminations included. It only reads `source`.
pub async fn back_up(source: Arc<dyn Blobs>, target: Arc<dyn Blobs>) -> Result<Backup> {
    chartrier_proof::back_up(source, target.clone(), async |elimination| {
        chartrier_disposal::destroy_stored(&target, elimination).await.map(drop)
    })
    .await
}
