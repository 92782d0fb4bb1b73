//! Reading the access log.

use chartrier_core::Result;
use chartrier_core::commit::Line;
use chartrier_core::store::{decode, layout};
use chartrier_policy::Caller;
use chartrier_ports::BlobsExt;
use serde_json::Value;

use crate::messages;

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
