//! Where finished packages wait for their download, and how they go.

use std::collections::BTreeSet;

use chartrier_core::store::decode;
use chartrier_core::{Core, Moment};
use chartrier_ports::{Area, BlobsExt, Fault, Key, OperationId, Tenant, UnitId};

use crate::DisposalCapability;

const DAY_MS: i64 = 24 * 60 * 60 * 1000;

fn exports_folder(tenant: Tenant) -> Key {
    Key::new(Area::Staging, format!("exports/{tenant}"))
}

pub(super) fn folder(tenant: Tenant, export: OperationId) -> Key {
    exports_folder(tenant).join(export)
}

pub(super) fn package(tenant: Tenant, export: OperationId) -> Key {
    folder(tenant, export).join("package.zip")
}

/// The ids of the package's units. It is written first, so that no package is without one.
pub(super) fn contents(tenant: Tenant, export: OperationId) -> Key {
    folder(tenant, export).join("units.json")
}

pub(crate) async fn delete_package(
    core: &Core,
    tenant: Tenant,
    export: OperationId,
) -> Result<(), Fault> {
    core.blobs().delete_folder(&folder(tenant, export)).await
}

pub(super) fn has_expired(export: OperationId, days: u32) -> bool {
    Moment::now().millis() - export.unix_millis() as i64 > i64::from(days) * DAY_MS
}

async fn stored_exports(core: &Core, tenant: Tenant) -> Result<Vec<OperationId>, Fault> {
    let blobs = core.blobs().list_all(&exports_folder(tenant)).await?;
    let owners = blobs.iter().filter_map(|blob| blob.key.path.split('/').nth(2)?.parse().ok());
    Ok(owners.collect::<BTreeSet<_>>().into_iter().collect())
}

/// Removes the packages that are past their time, and what failed exports left.
pub(crate) async fn expire_exports(core: &Core) -> Result<(), Fault> {
    let days = DisposalCapability::of(core).settings.days;
    for &tenant in &core.settings().tenants {
        let stored = stored_exports(core, tenant).await?;
        let mut wanted = core.operations(tenant, &stored).await?;
        wanted.retain(|export| {
            let logbook = &export.logbook;
            logbook.closing.is_none() || (logbook.is_committed() && !has_expired(export.id(), days))
        });
        let wanted: BTreeSet<_> = wanted.iter().map(|export| export.id()).collect();
        for export in stored.into_iter().filter(|export| !wanted.contains(export)) {
            core.blobs().delete_folder(&folder(tenant, export)).await?;
        }
    }
    Ok(())
}

/// Removes the packages that hold one of these units, or whose list of units is lost.
pub(crate) async fn withdraw_exports(
    core: &Core,
    tenant: Tenant,
    units: &BTreeSet<UnitId>,
) -> Result<(), Fault> {
    for export in stored_exports(core, tenant).await? {
        let listed = core.blobs().read(&contents(tenant, export), None).await?;
        let listed = listed.and_then(|bytes| decode::<Vec<UnitId>>(&bytes, export).ok());
        if listed.is_none_or(|listed| listed.iter().any(|unit| units.contains(unit))) {
            core.blobs().delete_folder(&folder(tenant, export)).await?;
        }
    }
    Ok(())
}
