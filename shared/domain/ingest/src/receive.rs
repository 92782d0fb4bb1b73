//! Takes a package in, and later hands its reply and its manifest out.

use bytes::Bytes;
use chartrier_core::logbook::{Logbook, Origin};
use chartrier_core::operation::{Download, Operation, Work};
use chartrier_core::store::layout;
use chartrier_core::{Core, Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Area, DirectUpload, Key, OperationId, Tenant};
use futures_util::{Stream, StreamExt};
use serde::Serialize;

use crate::{Ingest, Workflow, messages, reply_file};

const LONGEST_NAME: usize = 1000;
/// Bodies arrive in pieces far too small to be written one by one.
const WRITTEN_AT_ONCE: usize = 1 << 20;

/// A package that lies in the blobs, and how to take it in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Submission {
    pub package: Key,
    pub workflow: Workflow,
    pub name: Option<String>,
    /// Pauses after each stage.
    pub step_by_step: bool,
    /// An algorithm, and the digest that the manifest must have.
    pub manifest_digest: Option<(String, String)>,
    /// The collect transaction that takes the units, for [`Workflow::CollectSip`].
    #[doc(hidden)]
    pub transaction: Option<OperationId>,
    /// Leaves the package where it is when the ingest ends.
    #[doc(hidden)]
    pub is_lent: bool,
}

impl Submission {
    /// The package is deleted when its ingest ends.
    pub fn new(package: Key) -> Self {
        Self {
            package,
            workflow: Workflow::default(),
            name: None,
            step_by_step: false,
            manifest_digest: None,
            transaction: None,
            is_lent: false,
        }
    }

    /// Where the package of this operation is put when it comes with its request.
    pub fn upload_key(tenant: Tenant, operation: OperationId) -> Key {
        layout::staging(tenant, operation).join("package")
    }
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct UploadOffer {
    pub upload: OperationId,
    /// None where the package must come with its request.
    pub direct: Option<DirectUpload>,
}

/// Starts the ingest. Doing so twice with one origin starts it once.
pub async fn receive(core: &Core, origin: Origin, submission: Submission) -> Result<()> {
    if !core.settings().tenants.contains(&origin.tenant) {
        return Err(Refusal::Denied.with(messages::tenant_unknown(origin.tenant)));
    }
    let (workflow, step_by_step) = (submission.workflow, submission.step_by_step);
    let mut logbook = Logbook::open(origin, workflow.process(), workflow.label());
    let mut ingest = Ingest::new(submission);
    ingest.name = ingest.name.map(|name| name.chars().take(LONGEST_NAME).collect());
    let vitam_answers = core.settings().vitam_answers;
    logbook.name = vitam_answers.then(|| logbook.origin.id.to_string()).or(ingest.name.clone());
    logbook.opening.add_detail(PackageDetail { name: ingest.name.as_deref() });
    Ok(core.launch(logbook, Work::long(Ingest::KIND, &ingest)?, step_by_step).await?)
}

fn admit_size(caller: &Caller, size: u64) -> Result<()> {
    let limit = caller.core.settings().limits.package_bytes;
    if size > limit {
        Err(Refusal::TooLarge.with(messages::package_too_large(limit)))
    } else {
        Ok(())
    }
}

/// Stages a package that comes with its request.
pub async fn upload(
    caller: &Caller,
    mut chunks: impl Stream<Item = Result<Bytes>> + Unpin,
) -> Result<Key> {
    caller.core.open().await?;
    let key = Submission::upload_key(caller.tenant(), caller.origin.id);
    let (mut upload, mut size, mut pending) =
        (caller.core.blobs().upload(&key).await?, 0, Vec::new());
    while let Some(chunk) = chunks.next().await.transpose()? {
        size += chunk.len() as u64;
        admit_size(caller, size)?;
        pending.extend_from_slice(&chunk);
        if pending.len() >= WRITTEN_AT_ONCE {
            upload.write(std::mem::take(&mut pending).into()).await?;
        }
    }
    upload.write(pending.into()).await?;
    upload.finish().await?;
    Ok(key)
}

fn direct_key(caller: &Caller, upload: OperationId) -> Key {
    Key::new(Area::Staging, format!("uploads/{}/{upload}", caller.tenant()))
}

/// Lets the client send a package straight to the store, where the store allows it.
pub async fn offer_upload(caller: &Caller, size: u64) -> Result<UploadOffer> {
    admit_size(caller, size)?;
    let upload = caller.origin.id;
    Ok(UploadOffer {
        upload,
        direct: caller.core.blobs().begin_direct(&direct_key(caller, upload), size).await?,
    })
}

impl UploadOffer {
    /// New URLs for an upload whose own have expired.
    #[doc(hidden)]
    pub async fn renewed(caller: &Caller, upload: OperationId, ticket: &str) -> Result<Self> {
        match caller.core.blobs().renew_direct(&direct_key(caller, upload), ticket).await? {
            None => Err(Refusal::NotFound.with(messages::upload_unknown(upload))),
            direct => Ok(Self { upload, direct }),
        }
    }
}

/// The origin of the URLs of an area, which a page must be allowed to reach.
pub async fn store_origin(caller: &Caller, area: Area) -> Result<Option<String>> {
    let url = caller.core.blobs().download_url(&Key::new(area, "any"), "").await?;
    Ok(url.map(|url| url.splitn(4, '/').take(3).collect::<Vec<_>>().join("/")))
}

pub async fn finish_upload(caller: &Caller, upload: OperationId, ticket: &str) -> Result<Key> {
    let key = direct_key(caller, upload);
    match caller.core.blobs().finish_direct(&key, ticket).await? {
        true => Ok(key),
        false => Err(messages::upload_incomplete(upload).into()),
    }
}

/// A package that was put in the tenant's folder of the inbox.
pub async fn inbox_package(caller: &Caller, path: &str) -> Result<Key> {
    let key = Key::new(Area::Inbox, format!("{}/{path}", caller.tenant()));
    let is_plain = path.len() <= LONGEST_NAME
        && path.split('/').all(|part| !matches!(part, "" | "." | "..") && !part.contains('\0'));
    if is_plain && caller.core.blobs().size(&key).await?.is_some() {
        return Ok(key);
    }
    Err(Refusal::NotFound.with(messages::not_in_inbox(path, caller.tenant())))
}

pub async fn ingest_status(caller: &Caller, id: OperationId) -> Result<Operation> {
    only_ingest(caller.operations().operation(id).await?)
}

fn only_ingest(operation: Operation) -> Result<Operation> {
    match Workflow::ALL
        .iter()
        .any(|workflow| workflow.label().code == operation.logbook.opening.code)
    {
        true => Ok(operation),
        false => {
            Err(Refusal::NotFound.with(chartrier_core::messages::unknown_operation(operation.id())))
        }
    }
}

pub async fn transfer_reply(caller: &Caller, id: OperationId) -> Result<Download> {
    let Operation { logbook, progress, .. } =
        only_ingest(caller.operations().operation_with_objects(id).await?)?;
    match progress.as_ref().and_then(Ingest::recorded_in) {
        // The store was unavailable when the ingest failed.
        Some(ingest) if logbook.closing.is_some() && logbook.file(layout::REPLY).is_none() => {
            Ok(Download::of(reply_file::brief(&ingest, &logbook, caller.core.settings().language)?))
        }
        _ => caller.core.operation_file(&logbook, layout::REPLY).await,
    }
}

pub async fn transfer_manifest(caller: &Caller, id: OperationId) -> Result<Download> {
    let ingest = only_ingest(caller.operations().operation_with_objects(id).await?)?;
    caller.core.operation_file(&ingest.logbook, layout::MANIFEST).await
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct PackageDetail<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
}
