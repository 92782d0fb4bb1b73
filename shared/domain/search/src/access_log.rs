//! Reading the access log.

use std::collections::BTreeMap;

use chartrier_container::{Compression, ZipWriter};
use chartrier_core::commit::Line;
use chartrier_core::operation::Download;
use chartrier_core::store::{blocking, decode, layout};
use chartrier_core::{Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{BlobsExt, Key};
use futures_util::future::try_join_all;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use crate::messages;
use crate::operations::read_day;

/// Roughly the most lines in one page of the log.
const PAGE: usize = 500;

/// A page of one day's log, oldest first, and what to give as `after` for the next one.
/// A contract that hides units shows only the accesses made under it.
pub async fn read_access_log(
    caller: &Caller,
    day: &str,
    after: Option<&str>,
) -> Result<(Vec<Value>, Option<String>)> {
    let folder = layout::access_log(
        caller.tenant(),
        day.parse().map_err(|_| messages::day_unreadable(day))?,
    );
    let (blobs, mut after) = (caller.core.blobs(), after.map(|name| folder.join(name).path));
    let mut lines = Vec::new();
    loop {
        let listed = blobs.list(&folder, after.as_deref(), PAGE).await?;
        for blob in &listed {
            for line in Line::split(&blobs.get(&blob.key).await?) {
                let line: Value = decode(&line, &blob.key)?;
                lines.extend(caller.read().has_access(&line).then_some(line));
            }
            // The cursor names an object, so a page must end on a line that the caller may see.
            if lines.len() >= PAGE {
                return Ok((lines, Some(blob.key.name().into())));
            }
        }
        match listed.get(PAGE - 1) {
            Some(last) => after = Some(last.key.path.clone()),
            None => return Ok((lines, None)),
        }
    }
}

/// The most requests, and bytes, in one zip of the log.
const MOST_ZIPPED_FILES: usize = 10_000;
const MOST_ZIPPED_BYTES: u64 = 64 << 20;
const READ_AT_ONCE: usize = 16;

/// The first and the last day of a part of the log.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
pub struct LogPeriod {
    start_date: Option<String>,
    end_date: Option<String>,
}

/// A zip with a file for each day of the period that has an access which the caller may see.
pub async fn zip_access_log(caller: &Caller, period: &LogPeriod) -> Result<Download> {
    let (blobs, mut days) = (caller.core.blobs(), BTreeMap::<String, Vec<u8>>::new());
    for keys in files_within(caller, period).await?.chunks(READ_AT_ONCE) {
        for (key, file) in
            keys.iter().zip(try_join_all(keys.iter().map(|key| blobs.get(key))).await?)
        {
            for line in Line::split(&file) {
                if caller.read().has_access(&decode(&line, key)?) {
                    days.entry(day_of(key).into()).or_default().extend([&line[..], b"\n"].concat());
                }
            }
        }
    }
    let tenant = caller.tenant();
    blocking(move || {
        let mut zip = ZipWriter::new(Vec::new());
        for (day, lines) in days {
            zip.add_file(&format!("{tenant}_{day}.log"), Compression::Deflated, &lines)?;
        }
        Ok(Download::of(zip.finish()?.into()))
    })
    .await
}

fn day_of(key: &Key) -> &str {
    key.path.rsplit('/').nth(1).unwrap_or_default()
}

async fn files_within(caller: &Caller, period: &LogPeriod) -> Result<Vec<Key>> {
    let first = period.start_date.as_deref().map(read_day).transpose()?;
    let last = period.end_date.as_deref().map(read_day).transpose()?.map(|day| day.to_string());
    let folder = layout::tenant(caller.tenant()).join("access-log");
    let mut after = first.map(|day| layout::access_log(caller.tenant(), day).path);
    let (mut keys, mut bytes) = (Vec::new(), 0);
    loop {
        let mut listed = caller.core.blobs().list(&folder, after.as_deref(), PAGE).await?;
        listed.retain(|blob| last.as_deref().is_none_or(|last| day_of(&blob.key) <= last));
        after = listed.get(PAGE - 1).map(|blob| blob.key.path.clone());
        bytes += listed.iter().map(|blob| blob.size).sum::<u64>();
        keys.extend(listed.into_iter().map(|blob| blob.key));
        if keys.len() > MOST_ZIPPED_FILES || bytes > MOST_ZIPPED_BYTES {
            let finding = messages::log_period_too_long(MOST_ZIPPED_FILES, MOST_ZIPPED_BYTES >> 20);
            return Err(Refusal::TooLarge.with(finding));
        }
        if after.is_none() {
            return Ok(keys);
        }
    }
}
