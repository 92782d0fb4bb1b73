//! The version of the storage format, and the marks that tell a lost database from a new one.

use chartrier_ports::{Collection, Fault, Record, RecordKey, RecordsExt, Scope, Service, Tenant};
use chartrier_query::{Document, FieldType, Filter, Search};
use serde::{Deserialize, Serialize};

use super::{decode, encode, layout};
use crate::Core;

const VERSION: u32 = 1;
const MARK: &str = "format";
/// No tenant has this number, so no search finds the index's mark.
const MARK_SCOPE: Scope = Scope { tenant: Tenant(u32::MAX), collection: Collection::Accessions };

#[derive(Serialize, Deserialize)]
struct Format {
    version: u32,
}

fn needs_rebuild(service: Service) -> Fault {
    Fault::permanent(
        service,
        "the store holds an archive that is missing here; run `chartrier rebuild`",
    )
}

impl Core {
    /// Makes a new archive, or checks that this one can be used. Runs once in a process.
    pub async fn open(&self) -> Result<(), Fault> {
        self.0.format_checked.get_or_try_init(|| self.check_format()).await.copied()
    }

    async fn check_format(&self) -> Result<(), Fault> {
        let marked = self.records().get_one(&RecordKey::single(MARK)).await?.is_some();
        match self.stored_format().await {
            Ok(true) if !marked => return Err(needs_rebuild(Service::Records)),
            Ok(true) => {}
            Ok(false) => {
                self.mark_as_built().await?;
                self.blobs()
                    .put_new(&layout::format(), encode(&Format { version: VERSION })?)
                    .await?;
                return Ok(());
            }
            // A store that is unavailable must not keep the archive from logging that it is.
            Err(fault) if marked && fault.service == Service::Store => {}
            Err(fault) => return Err(fault),
        }
        match self.index().search(MARK_SCOPE, &Search::new(Filter::everything())).await {
            Ok(hits) if hits.total == 0 => Err(needs_rebuild(Service::Index)),
            _ => Ok(()),
        }
    }

    /// Whether the store holds an archive. Fails if a later release wrote it.
    pub async fn stored_format(&self) -> Result<bool, Fault> {
        let key = layout::format();
        let Some(bytes) = self.blobs().read(&key, None).await? else { return Ok(false) };
        match decode(&bytes, key)? {
            Format { version: VERSION } => Ok(true),
            Format { version } => Err(crate::error::broken(format!(
                "the store has format {version} and this release reads format {VERSION}; upgrade"
            ))),
        }
    }

    /// Closes the archive to the processes that start from now on, until it is marked as built.
    pub async fn mark_as_unbuilt(&self) -> Result<(), Fault> {
        self.records().delete(vec![RecordKey::single(MARK)]).await?;
        self.records().sync().await
    }

    /// Says that the records and the index reflect the store.
    pub async fn mark_as_built(&self) -> Result<(), Fault> {
        let mark = Document::new(MARK.into(), 0, &MARK.into(), &|_: &str| FieldType::Keyword);
        self.index().put(MARK_SCOPE, vec![mark]).await?;
        self.index().flush().await?;
        let body = encode(&Format { version: VERSION })?;
        self.records().put(vec![Record { key: RecordKey::single(MARK), version: 0, body }]).await?;
        self.records().sync().await
    }
}
