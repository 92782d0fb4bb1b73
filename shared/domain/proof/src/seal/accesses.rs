//! Seals the access log, whose files are written outside operations and never change.
//!
//! Names do not follow the order of writing within a day, so the recent days are listed again for
//! each seal, and a ledger tells which files are sealed already.

use chartrier_core::commit::{BATCH, Line};
use chartrier_core::store::{encode, layout};
use chartrier_core::{Core, Moment};
use chartrier_ports::{Area, BlobsExt, Fault, Key, Tenant};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::Summary;
use crate::copies::{CONCURRENCY, run_concurrently, sha512};
use crate::ledger::Ledger;

/// The keys of the files of the access log that a seal covers.
pub(super) const COVERED_ACCESSES: &str = "accesses.json";
/// How long after midnight a file of the day before may still arrive.
const GRACE_MILLIS: i64 = 3_600_000;

/// One file of the access log, as a seal has it.
#[derive(Serialize, Deserialize)]
pub(crate) struct AccessLine {
    pub(crate) key: String,
    pub(crate) sha512: String,
    size: u64,
    /// When its downloads were logged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) at: Option<Moment>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Download {
    event_date_time: Moment,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct UnsealedAccesses {
    pub(crate) keys: Vec<String>,
    /// Once these are sealed, no file up to this key is left to seal, and none can come.
    pub(super) settled: Option<String>,
}

pub(crate) fn access_log_folder(tenant: Tenant) -> Key {
    layout::tenant(tenant).join("access-log")
}

fn day_of(key: &str) -> Option<Date> {
    key.rsplit('/').nth(1)?.parse().ok()
}

/// The keys of a page of the log, each with whether it is sealed. A short page is the last.
pub(crate) async fn access_log_page(
    core: &Core,
    tenant: Tenant,
    after: Option<&str>,
) -> Result<Vec<(String, bool)>, Fault> {
    let page = core.blobs().list(&access_log_folder(tenant), after, BATCH).await?;
    let notes: Vec<_> = page.iter().map(|blob| Ledger::Accesses.key(tenant, &blob.key)).collect();
    let notes = core.records().get(&notes).await?;
    Ok(page.into_iter().zip(notes).map(|(blob, note)| (blob.key.path, note.is_some())).collect())
}

/// Up to `limit` files that no seal covers. `last` is the latest seal.
pub(crate) async fn unsealed_accesses(
    core: &Core,
    tenant: Tenant,
    last: Option<&Summary>,
    limit: usize,
) -> Result<UnsealedAccesses, Fault> {
    let first_open_day = Moment::from_millis(Moment::now().millis() - GRACE_MILLIS).civil().date();
    let mut after = last.and_then(|seal| seal.accesses_settled.clone());
    let mut found = UnsealedAccesses { keys: Vec::new(), settled: after.clone() };
    loop {
        let page = access_log_page(core, tenant, after.as_deref()).await?;
        after = page.get(BATCH - 1).map(|(key, _)| key.clone());
        for (key, is_sealed) in page {
            let Some(day) = day_of(&key) else { continue };
            if day < first_open_day {
                found.settled = Some(key.clone());
            }
            found.keys.extend((!is_sealed).then_some(key));
            if found.keys.len() == limit {
                return Ok(found);
            }
        }
        if after.is_none() {
            return Ok(found);
        }
    }
}

async fn access_line(core: &Core, key: &str) -> Result<AccessLine, Fault> {
    let bytes = core.blobs().get(&Key::new(Area::Store, key)).await?;
    let first = Line::split(&bytes).next();
    let first = first.and_then(|line| serde_json::from_slice::<Download>(&line).ok());
    Ok(AccessLine {
        key: key.into(),
        sha512: sha512(&bytes),
        size: bytes.len() as u64,
        at: first.map(|download| download.event_date_time),
    })
}

/// The lines that seal these files, as data and one by one.
pub(super) async fn access_lines(
    core: &Core,
    keys: &[String],
) -> Result<(Vec<u8>, Vec<AccessLine>), Fault> {
    let reads = keys.iter().map(|key| access_line(core, key)).collect();
    let mut lines = run_concurrently(CONCURRENCY, reads).await?;
    lines.sort_unstable_by(|a, b| a.key.cmp(&b.key));
    let mut data = Vec::new();
    for line in &lines {
        data.extend(encode(line)?);
        data.push(b'\n');
    }
    Ok((data, lines))
}
