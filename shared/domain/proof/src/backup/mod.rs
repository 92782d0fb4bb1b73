//! Copies a store while it is in use, with no lock.
//!
//! An operation is copied once its logbook is there, and it only depends on earlier commits. Only
//! an elimination alters what is stored, so the copy goes on until it has met every elimination
//! that could have done so, and then carries those out itself.

mod copy;

use std::sync::Arc;

use chartrier_core::logbook::Logbook;
use chartrier_core::store::{COMMITS_PER_FOLDER, Commit, Format, encode, layout};
use chartrier_core::{Refusal, Result};
use chartrier_finding::Finding;
use chartrier_ports::{Area, Blobs, BlobsExt, Fault, Key, OperationId, Tenant};
use serde::{Deserialize, Serialize};

use crate::copies::{Children, folder_of, operation_parents, tenants_in};
use crate::messages;
use copy::Copier;

type Named = (Tenant, OperationId);

/// What a backup did.
#[derive(Default, Serialize)]
pub struct Backup {
    pub operations: u64,
    pub files: u64,
    pub bytes: u64,
    /// Files that are missing or altered in the source. The next backup tries them again.
    pub findings: Vec<Finding>,
}

/// Where the next backup goes on from. Without it, every operation is looked at again.
#[derive(Default, Serialize, Deserialize)]
struct Progress {
    commit: u64,
    /// The operations up to that commit that had no logbook yet, or had a damaged file.
    unfinished: Vec<Named>,
}

fn progress_key() -> Key {
    Key::new(Area::Staging, "backup.json")
}

/// Brings `target` up to date. `destroy` carries out in it what a committed elimination lists.
pub async fn back_up(
    source: Arc<dyn Blobs>,
    target: Arc<dyn Blobs>,
    destroy: impl AsyncFn(&Logbook) -> Result<(), Fault>,
) -> Result<Backup> {
    check_pair(&*source, &*target).await?;
    let saved = target.read(&progress_key(), None).await?;
    let saved: Option<Progress> = saved.and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let mut copier = Copier::new(source.clone(), target.clone());
    copier.copy_file(&layout::format()).await?;
    let is_first = saved.is_none();
    let mut progress = saved.unwrap_or_default();
    copier.copy_again(&progress.unfinished);
    let mut eliminations: Vec<Logbook> = Vec::new();
    // Operations from format 1 are in no list of commits.
    if is_first {
        copy_listed_operations(&mut copier, &*source, &mut eliminations).await?;
    }
    loop {
        let mut next = std::mem::take(&mut progress.unfinished);
        for number in progress.commit + 1..=Commit::last(&*source, progress.commit).await? {
            next.extend(copier.copy_commit(number).await?);
            progress.commit = number;
            if number % COMMITS_PER_FOLDER == 0 {
                next = copy_operations(&mut copier, next, &mut eliminations).await?;
            }
        }
        progress.unfinished = copy_operations(&mut copier, next, &mut eliminations).await?;
        if !has_new_elimination(&copier, &progress).await? {
            break;
        }
    }
    eliminations.sort_by_key(crate::ledger::ended_at);
    for elimination in &eliminations {
        destroy(elimination).await?;
    }
    for tenant in tenants_in(&*source).await? {
        copier.copy_other_folders(tenant).await?;
    }
    let (done, damaged) = copier.finish();
    progress.unfinished.extend(damaged);
    target.sync().await?;
    target.put_one(progress_key(), encode(&progress)?).await?;
    Ok(done)
}

/// Returns those that have no logbook.
async fn copy_operations(
    copier: &mut Copier,
    operations: Vec<Named>,
    eliminations: &mut Vec<Logbook>,
) -> Result<Vec<Named>, Fault> {
    let mut unfinished = Vec::new();
    for operation in operations {
        match copier.copy_operation(operation).await? {
            Some(logbook) if destroys(&logbook) && !eliminations.contains(&logbook) => {
                eliminations.push(logbook);
            }
            Some(_) => {}
            None => unfinished.push(operation),
        }
    }
    copier.write_logbooks().await.map(|()| unfinished)
}

fn destroys(logbook: &Logbook) -> bool {
    logbook.process.destroys() && logbook.is_committed()
}

/// Whether an elimination that the copy lacks may have altered what was copied.
async fn has_new_elimination(copier: &Copier, progress: &Progress) -> Result<bool, Fault> {
    let mut later = progress.unfinished.clone();
    for number in progress.commit + 1..=Commit::last(copier.source(), progress.commit).await? {
        later.extend(
            Commit::read(copier.source(), number).await?.map(|it| (it.tenant, it.operation)),
        );
    }
    for operation in later {
        if copier.read_logbook(operation).await?.is_some_and(|(logbook, _)| destroys(&logbook)) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A backup only ever follows the archive that it was first made from.
async fn check_pair(source: &dyn Blobs, target: &dyn Blobs) -> Result<()> {
    let archive = Format::read(source).await?.and_then(|format| format.archive);
    let archive = archive.ok_or_else(messages::backup_without_source)?;
    let is_own = match Format::read(target).await? {
        Some(format) => format.archive == Some(archive),
        None => tenants_in(target).await?.is_empty(),
    };
    if !is_own {
        return Err(Refusal::Conflict.with(messages::backup_foreign()));
    }
    let last = Commit::last(target, 0).await?;
    let copied = Commit::read(target, last).await?;
    if copied.is_some() && copied != Commit::read(source, last).await? {
        return Err(Refusal::Conflict.with(messages::backup_ahead()));
    }
    Ok(())
}

async fn copy_listed_operations(
    copier: &mut Copier,
    source: &dyn Blobs,
    eliminations: &mut Vec<Logbook>,
) -> Result<(), Fault> {
    for tenant in tenants_in(source).await? {
        let [folder, _] = operation_parents(tenant);
        let mut children = Children::of(source, &folder);
        while let Some(names) = children.next_page().await? {
            let operations = names.iter().filter_map(|name| Some((tenant, folder_of(name)?)));
            copy_operations(copier, operations.collect(), eliminations).await?;
        }
    }
    Ok(())
}
