//! Slows the guessing of passwords. Attempts are counted by login, whether or not it exists, in
//! records that all processes share.

use chartrier_core::error::broken;
use chartrier_core::store::decode;
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_ports::{Fault, Record, RecordKey, RecordsExt};
use serde::{Deserialize, Serialize};

use crate::messages;
use crate::secret::{digest, minutes_after};

const PARTITION: &str = "sign-in-attempts";
const FREE_ATTEMPTS: u32 = 5;
const LONGEST_WAIT_MINUTES: u32 = 15;
const REMEMBERED_MINUTES: u32 = 24 * 60;

#[derive(Default, Serialize, Deserialize)]
struct Attempts {
    failures: u32,
    last: Moment,
    /// The step of the last code that was accepted, as none may serve twice.
    code_step: i64,
}

/// Applies `edit` as one step, whatever other requests do meanwhile.
async fn update<T>(
    core: &Core,
    login: &str,
    edit: impl Fn(&mut Attempts) -> Result<T>,
) -> Result<T> {
    // What is typed as a login is sometimes a password.
    let key = RecordKey::within(PARTITION, digest(login.as_bytes()));
    loop {
        let stored = core.records().get_one(&key).await?;
        let mut attempts =
            stored.as_ref().map(|it| decode(&it.body, PARTITION)).transpose()?.unwrap_or_default();
        let outcome = edit(&mut attempts)?;
        let (expected, body) =
            (stored.map(|it| it.version), serde_json::to_vec(&attempts).map_err(broken)?);
        let record =
            Record { key: key.clone(), version: expected.unwrap_or(0) + 1, body: body.into() };
        if core.records().put_if(record, expected).await? {
            return Ok(outcome);
        }
    }
}

/// Counts an attempt as failed before it is checked, so that parallel ones gain nothing.
pub(crate) async fn count_attempt(core: &Core, login: &str) -> Result<()> {
    update(core, login, |attempts| {
        if let Some(excess) = attempts.failures.checked_sub(FREE_ATTEMPTS) {
            let wait = 2u32.saturating_pow(excess).min(LONGEST_WAIT_MINUTES);
            if Moment::now() < minutes_after(attempts.last, wait) {
                return Err(Refusal::Denied.with(messages::too_many_attempts(wait)));
            }
        }
        (attempts.failures, attempts.last) = (attempts.failures + 1, Moment::now());
        Ok(())
    })
    .await
}

pub(crate) async fn forgive(core: &Core, login: &str) -> Result<()> {
    update(core, login, |attempts| {
        attempts.failures = 0;
        Ok(())
    })
    .await
}

/// Whether the code of this step had not served yet.
pub(crate) async fn spend_code(core: &Core, login: &str, step: i64) -> Result<bool> {
    update(core, login, |attempts| {
        let is_new = step > attempts.code_step;
        attempts.code_step = attempts.code_step.max(step);
        Ok(is_new)
    })
    .await
}

pub(crate) async fn forget_old_attempts(core: &Core) -> Result<(), Fault> {
    let is_old =
        |attempts: Attempts| minutes_after(attempts.last, REMEMBERED_MINUTES) < Moment::now();
    crate::sessions::remove_where(core, PARTITION, is_old).await
}
