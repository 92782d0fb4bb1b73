//! Ingest, from the package to its reply.

mod antivirus;
mod attachment;
mod bad_input;
mod checks;
mod commands;
mod content;
mod foretold;
mod outages;
mod real_world;
mod records;
mod samples;
mod seda1;
mod steering;

use std::path::Path;
use std::process::Command;

use crate::support::{Ingested, Sip, TestArchive};

/// Ingests a package that must be refused with this `outDetail`, and must leave nothing behind.
async fn refused(archive: &TestArchive, package: Vec<u8>, detail: &str) -> Ingested {
    let before = (archive.units().await, archive.groups().await);
    let ingested = archive.ingest_as("DEFAULT_WORKFLOW", package).await.refused(detail);
    assert_eq!(archive.left_by(&ingested.operation), ["logbook.json", "reply.xml"]);
    assert_eq!((archive.units().await, archive.groups().await), before);
    ingested
}

/// Writes a package's files in a folder and runs an archiver there, which writes `../package.bin` or its output.
fn archived(sip: &Sip, program: &str, arguments: &[&str], prepare: impl FnOnce(&Path)) -> Vec<u8> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("sip");
    for (name, bytes) in sip.entries() {
        std::fs::create_dir_all(folder.join(&name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), bytes).unwrap();
    }
    prepare(&folder);
    let ran = Command::new(program).args(arguments).current_dir(&folder).output();
    let ran = ran.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
    assert!(ran.status.success(), "{program}: {ran:?}");
    std::fs::read(scratch.path().join("package.bin")).unwrap_or(ran.stdout)
}

/// The bytes of the master of the unit of this title.
async fn master(archive: &TestArchive, title: &str) -> Vec<u8> {
    let path = format!("/access-external/v1/units/{}/objects", archive.unit_id(title).await);
    let request = archive.request("GET", &path).header("Accept", "application/octet-stream");
    let answer = archive
        .send(request.header("X-Qualifier", "BinaryMaster").header("X-Version", "1"), "")
        .await;
    assert_eq!(answer.status, 200, "{answer:?}");
    answer.body.into()
}

async fn import(archive: &TestArchive, kind: &str, records: serde_json::Value) {
    let answer = archive.call("POST", &format!("/admin-external/v1/{kind}"), records).await;
    assert_eq!(answer.status, 201, "{}", answer.text());
}

/// Imports an active ingest contract with these options.
async fn import_contract(archive: &TestArchive, id: &str, mut options: serde_json::Value) {
    (options["Identifier"], options["Name"]) = (id.into(), id.into());
    options.as_object_mut().unwrap().entry("Status").or_insert("ACTIVE".into());
    import(archive, "ingestcontracts", [options].into()).await;
}
