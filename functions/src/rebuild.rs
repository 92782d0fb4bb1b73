//! The steps of `infra/rebuild.asl.json`: close the archive, let its work end, rebuild, reopen.

use std::time::Duration;

use chartrier_archive::proof::Rebuild;
use chartrier_archive::{Archive, Error};
use chartrier_aws::S3Blobs;
use chartrier_ports::{Area, Blobs, BlobsExt, Fault, Key, OperationId, Service};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::cache::REFRESH_INTERVAL;
use crate::queue::START_GRACE;
use crate::stack::Stack;

pub(crate) const CLOSED: &str =
    "the archive is closed while its records and index are rebuilt; try again later";
/// Leaves a third of the function's time for the batch that is under way.
const STEP: Duration = Duration::from_secs(600);
/// In bytes. The progress holds findings, and with them could outgrow a state's 256 KB.
const LONGEST_PROBLEMS: usize = 100_000;

/// Tells every process of the stack of the latest rebuild.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Notice {
    id: OperationId,
    ended: bool,
}

fn key(name: &str) -> Key {
    Key::new(Area::Staging, format!("rebuild/{name}.json"))
}

async fn load<T: serde::de::DeserializeOwned>(
    blobs: &S3Blobs,
    name: &str,
) -> Result<Option<T>, Fault> {
    let unreadable = |error| Fault::permanent(Service::Store, format!("{}: {error}", key(name)));
    let bytes = blobs.read(&key(name), None).await?;
    bytes.map(|bytes| serde_json::from_slice(&bytes).map_err(unreadable)).transpose()
}

async fn save(blobs: &S3Blobs, name: &str, value: &impl Serialize) -> Result<(), Fault> {
    blobs.put_one(key(name), json!(value).to_string().into()).await
}

impl Notice {
    pub(crate) async fn read(blobs: &S3Blobs) -> Result<Option<Self>, Fault> {
        load(blobs, "notice").await
    }

    async fn post(blobs: &S3Blobs, ended: bool) -> Result<(), Fault> {
        save(blobs, "notice", &Self { id: OperationId::generate(), ended }).await
    }

    pub(crate) fn closes_the_archive(&self) -> bool {
        !self.ended
    }
}

#[derive(Deserialize)]
#[serde(tag = "step", rename_all = "lowercase")]
pub(crate) enum Step {
    Close { machine: String },
    Work,
}

pub(crate) async fn handle(stack: &Stack, archive: &Archive, step: Step) -> Result<Value, Fault> {
    match step {
        Step::Close { machine } => close(stack, &machine).await,
        Step::Work if !is_idle(stack).await? => Ok(json!({"status": "wait"})),
        Step::Work => work(&stack.blobs, archive).await,
    }
}

/// The schedule is suspended, so this also keeps the queues moving.
async fn is_idle(stack: &Stack) -> Result<bool, Fault> {
    stack.queue.recover(START_GRACE).await?;
    Ok(stack.queue.is_empty().await? && stack.runner.is_idle().await?)
}

async fn close(stack: &Stack, machine: &str) -> Result<Value, Fault> {
    if stack.runner.count_running(machine, 2).await? > 1 {
        return Err(Fault::permanent(Service::Runner, "another rebuild is running"));
    }
    save(&stack.blobs, "progress", &Rebuild::default()).await?;
    Notice::post(&stack.blobs, false).await?;
    tokio::time::sleep(REFRESH_INTERVAL).await;
    Ok(json!({"status": "closed"}))
}

async fn work(blobs: &S3Blobs, archive: &Archive) -> Result<Value, Fault> {
    let closed = Notice::read(blobs).await?.map(|notice| notice.closes_the_archive());
    let progress: Rebuild = match load(blobs, "progress").await? {
        Some(progress) if closed == Some(true) || Rebuild::is_done(&progress) => progress,
        _ => return Err(Fault::permanent(Service::Runner, "no rebuild has closed the archive")),
    };
    let progress = match archive.rebuild(progress, STEP).await {
        Ok(progress) => progress,
        Err(Error::Fault(fault)) => return Err(fault),
        // A refusal comes before anything is touched.
        Err(refusal) => {
            Notice::post(blobs, true).await?;
            return Err(Fault::permanent(Service::Archive, refusal));
        }
    };
    save(blobs, "progress", &progress).await?;
    if !progress.is_done() {
        return Ok(json!({"status": "work", "operations": progress.operations()}));
    }
    Notice::post(blobs, true).await?;
    Ok(outcome(&progress))
}

fn outcome(progress: &Rebuild) -> Value {
    let mut length = 0;
    let problems = progress.problems().iter().map(ToString::to_string).take_while(|problem| {
        length += json!(problem).to_string().len();
        length < LONGEST_PROBLEMS
    });
    json!({
        "status": "done",
        "outcome": if progress.problems().is_empty() { "OK" } else { "KO" },
        "operations": progress.operations(),
        "problems": problems.collect::<Vec<_>>(),
    })
}
