//! A referential as it is stored, and the copy that each process keeps of it.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use chartrier_core::commit::{Change, Entry, RecordCache, StoredFile, Table};
use chartrier_core::store::{blocking, layout};
use chartrier_core::{Boxed, Core};
use chartrier_finding::Finding;
use chartrier_ports::{Fault, OperationId, Tenant};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::amendments::Amendments;
use super::read::MOST_RECORDS;
use super::row::typed;
use super::{Kind, Row, built_in, messages, text};
use crate::HoldingsCapability;

/// Within what one record of the `Records` port may hold.
const LARGEST_SNAPSHOT: usize = 60 << 20;

/// All of one referential. Version 0 is the built-in one, which is not stored.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Snapshot {
    pub(super) id: String,
    pub(super) version: u64,
    /// The signature files of the formats, or the schema of each archive profile.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) files: BTreeMap<String, SourceFile>,
    pub(super) records: Vec<Row>,
}

/// A file that an operation stored as it came.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct SourceFile {
    tenant: Tenant,
    operation: OperationId,
    #[serde(flatten)]
    file: StoredFile,
}

impl Snapshot {
    /// The limit that it passes, if any.
    pub(super) fn excess(&self) -> Option<Finding> {
        let size = |row: &Row| serde_json::to_vec(row).map_or(0, |json| json.len() + 1);
        if self.records.len() > MOST_RECORDS {
            return Some(messages::too_many_records(MOST_RECORDS));
        }
        let is_too_large = self.records.iter().map(size).sum::<usize>() > LARGEST_SNAPSHOT;
        is_too_large.then(|| messages::referential_too_large(LARGEST_SNAPSHOT >> 20))
    }
}

impl Entry for Snapshot {
    const TABLE: Table = Table::Referentials;

    fn id(&self) -> &str {
        &self.id
    }

    fn version(&self) -> u64 {
        self.version
    }
}

type View = Arc<dyn Any + Send + Sync>;

/// A snapshot, with what has been computed from it.
pub(crate) struct Referential {
    pub(super) kind: Kind,
    pub(super) tenant: Tenant,
    pub(super) snapshot: Snapshot,
    positions: HashMap<String, usize>,
    /// For each type and name, the view and what else it was computed from.
    views: Mutex<HashMap<(TypeId, String), (String, View)>>,
}

impl Referential {
    fn new(kind: Kind, tenant: Tenant, snapshot: Snapshot) -> Self {
        let identifiers = snapshot.records.iter().map(|row| text(row, kind.key()).to_owned());
        let positions = identifiers.zip(0..).collect();
        Self { kind, tenant, snapshot, positions, views: Mutex::default() }
    }

    pub(super) fn records(&self) -> &[Row] {
        &self.snapshot.records
    }

    pub(super) fn get(&self, identifier: &str) -> Option<&Row> {
        self.records().get(self.position(identifier)?)
    }

    pub(super) fn position(&self, identifier: &str) -> Option<usize> {
        self.positions.get(identifier).copied()
    }

    pub(super) fn record<T: DeserializeOwned>(&self, identifier: &str) -> Result<Option<T>, Fault> {
        self.get(identifier).map(typed).transpose()
    }

    /// In the order of import.
    pub(super) fn typed_records<T: DeserializeOwned>(&self) -> Result<Vec<T>, Fault> {
        self.records().iter().map(typed).collect()
    }

    /// The next snapshot, still without records.
    pub(super) fn next(&self) -> Snapshot {
        let Snapshot { id, version, files, .. } = &self.snapshot;
        Snapshot { id: id.clone(), version: version + 1, files: files.clone(), records: Vec::new() }
    }

    pub(super) fn next_with_records(&self) -> Snapshot {
        Snapshot { records: self.records().to_vec(), ..self.next() }
    }

    /// Computes a view once for each snapshot.
    pub(super) async fn view<T: Send + Sync + 'static>(
        self: &Arc<Self>,
        make: impl FnOnce(&Self) -> Result<T, Fault> + Send + 'static,
    ) -> Result<Arc<T>, Fault> {
        let referential = self.clone();
        self.named_view("", "", blocking(move || make(&referential))).await
    }

    /// The same for one of several views of a type, computed again when `basis` changes.
    pub(super) async fn named_view<T: Send + Sync + 'static>(
        &self,
        name: &str,
        basis: &str,
        make: impl Future<Output = Result<T, Fault>>,
    ) -> Result<Arc<T>, Fault> {
        let key = (TypeId::of::<T>(), name.to_owned());
        let kept = lock(&self.views).get(&key).filter(|(from, _)| from == basis).cloned();
        if let Some(view) = kept.and_then(|(_, view)| view.downcast().ok()) {
            return Ok(view);
        }
        let view = Arc::new(make.await?);
        lock(&self.views).insert(key, (basis.into(), view.clone()));
        Ok(view)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub(crate) struct Cache {
    whole: RecordCache<Referential>,
    amendments: RecordCache<Option<Amendments>>,
}

/// The present snapshot.
pub(super) fn current_referential(
    core: &Core,
    kind: Kind,
    tenant: Tenant,
) -> Boxed<'_, Result<Arc<Referential>, Fault>> {
    Box::pin(async move {
        let whole = whole_referential(core, kind, tenant).await?;
        if !Amendments::may_apply_to(&whole) {
            return Ok(whole);
        }
        let cache = &HoldingsCapability::of(core).snapshots.amendments;
        let stored =
            cache.get(core, &Amendments::entry(kind, tenant), |_, stored| Ok(stored)).await?;
        // Read again: a whole copy and amendments to it may have been committed since.
        let whole = whole_referential(core, kind, tenant).await?;
        match stored.as_ref().as_ref().filter(|it| it.amends == whole.snapshot.version) {
            Some(amendments) => {
                let apply =
                    async { Ok(Referential::new(kind, tenant, amendments.applied_to(&whole))) };
                whole.named_view("amended", &amendments.version.to_string(), apply).await
            }
            None => Ok(whole),
        }
    })
}

/// The last whole copy, without its amendments.
pub(super) async fn whole_referential(
    core: &Core,
    kind: Kind,
    tenant: Tenant,
) -> Result<Arc<Referential>, Fault> {
    let build = move |core: &Core, stored: Option<Snapshot>| {
        let built_in = || Snapshot {
            id: kind.entry(tenant),
            records: built_in::records(kind, core),
            ..Snapshot::default()
        };
        Ok(Referential::new(kind, tenant, stored.unwrap_or_else(built_in)))
    };
    HoldingsCapability::of(core).snapshots.whole.get(core, &kind.entry(tenant), build).await
}

pub(super) async fn source_file(
    core: &Core,
    referential: &Referential,
    name: &str,
) -> Result<Option<Bytes>, Fault> {
    let Some(source) = referential.snapshot.files.get(name) else { return Ok(None) };
    let folder = layout::operation(source.tenant, source.operation);
    core.read_stored(&folder, &source.file).await.map(Some)
}

pub(super) async fn keep_source(
    change: &mut Change,
    name: &str,
    bytes: Bytes,
) -> Result<SourceFile, Fault> {
    let file = StoredFile::plain(name, &bytes);
    change.attach(name, bytes).await?;
    Ok(SourceFile { tenant: change.tenant(), operation: change.id(), file })
}
