//! Checks that each replica is a copy of this store, and that it has got no further.

use chartrier_core::position::StoreState;
use chartrier_core::store::{Commit, Format};
use chartrier_core::{Core, Error, Result};
use chartrier_ports::Blobs;

use crate::messages;
use crate::safeguards::store_copies;

pub(crate) async fn check_replicas(core: &Core, state: StoreState) -> Result<()> {
    let [store, replicas @ ..] = store_copies(core) else { return Ok(()) };
    for replica in replicas {
        let name = replica.replica.as_deref().unwrap_or_default();
        check(&*store.blobs, &*replica.blobs, name, state).await.map_err(|error| match error {
            Error::Fault(fault) => replica.name_in(fault).into(),
            refusal => refusal,
        })?;
    }
    Ok(())
}

async fn check(
    store: &dyn Blobs,
    replica: &dyn Blobs,
    name: &str,
    state: StoreState,
) -> Result<()> {
    // A damaged one is left to a repair.
    let format = match Format::read(replica).await {
        Err(fault) if fault.service == chartrier_ports::Service::Archive => None,
        read => read?,
    };
    let is_other =
        |format: Format| state.is_new || format.archive.is_some_and(|id| id != state.archive);
    if format.is_some_and(is_other) {
        return Err(messages::replica_foreign(name).into());
    }
    // The store gets each commit first, so it is read second.
    let last = Commit::last(replica, state.commit).await?;
    match Commit::read(replica, last).await? {
        Some(commit) if commit.archive != state.archive => {
            Err(messages::replica_foreign(name).into())
        }
        Some(commit) => match store.read(&Commit::key(last), None).await? {
            Some(bytes) if Commit::parse(&bytes, last).is_none_or(|own| own == commit) => Ok(()),
            _ => Err(messages::replica_ahead(name).into()),
        },
        None => {
            if last > 0 {
                tracing::warn!(
                    "the replica {name} is behind; run `chartrier verify --repair --all-tenants`"
                );
            }
            Ok(())
        }
    }
}
