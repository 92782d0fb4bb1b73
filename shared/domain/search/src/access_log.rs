//! Reading the access log.

use chartrier_core::Result;
use chartrier_core::commit::Line;
use chartrier_core::store::{decode, layout};
use chartrier_policy::Caller;
use chartrier_ports::BlobsExt;
use serde_json::{Value, json};

use crate::messages;

/// The most requests, and roughly the most lines, in one page of the log.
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
    let after = after.map(|name| folder.join(name).path);
    let blobs = caller.core.blobs();
    let listed = blobs.list(&folder, after.as_deref(), PAGE).await?;
    let (mut lines, mut read) = (Vec::new(), 0);
    for blob in &listed {
        for line in Line::split(&blobs.get(&blob.key).await?) {
            let line: Value = decode(&line, &blob.key)?;
            read += 1;
            if caller.sees_everything()
                || line["contractId"] == json!(caller.origin.access_contract)
            {
                lines.push(line);
            }
        }
        if read >= PAGE {
            return Ok((lines, Some(blob.key.name().into())));
        }
    }
    Ok((lines, None))
}
