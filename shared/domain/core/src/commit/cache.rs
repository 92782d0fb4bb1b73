//! A process's copy of records that are read often and seldom change, such as the referentials.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use chartrier_ports::{Fault, RecordsExt};
use serde::de::DeserializeOwned;

use super::Table;
use crate::Core;
use crate::error::broken;
use crate::store::{blocking, decode};

/// By id, the version of an entry of [`Table::Referentials`] and what was built from it.
pub struct RecordCache<T>(Mutex<HashMap<String, (u64, Arc<T>)>>);

impl<T> Default for RecordCache<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Send + Sync + 'static> RecordCache<T> {
    /// What `build` makes of the present record, or of `None` if none was ever stored.
    /// A copy that is up to date costs one small read.
    pub async fn get<Stored: DeserializeOwned>(
        &self,
        core: &Core,
        id: &str,
        build: impl FnOnce(&Core, Option<Stored>) -> Result<T, Fault> + Send + 'static,
    ) -> Result<Arc<T>, Fault> {
        let head = core.records().get_one(&Table::head_key(id)).await?;
        let version = head.map_or(0, |head| head.version);
        if let Some((_, kept)) = self.lock().get(id).filter(|(kept, _)| *kept == version) {
            return Ok(kept.clone());
        }
        let (version, built) = if version == 0 {
            (0, build(core, None)?)
        } else {
            let key = Table::Referentials.key(core.settings().admin_tenant, id);
            let record = core.records().get_one(&key).await?;
            let record = record.ok_or_else(|| broken(format!("the record {id} is missing")))?;
            let (core, version) = (core.clone(), record.version);
            let read = move || build(&core, Some(decode(&record.body, &key.partition)?));
            (version, blocking(read).await?)
        };
        let built = Arc::new(built);
        self.lock().insert(id.into(), (version, built.clone()));
        Ok(built)
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<String, (u64, Arc<T>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
