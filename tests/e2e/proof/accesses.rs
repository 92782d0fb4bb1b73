//! Seals of the access log.

use chartrier_ports::{Record, RecordKey, RecordsExt};

use super::*;

const OLD_DAY: &str = "tenants/0/access-log/2020-03-04";

async fn logging_archive(replica: Option<Arc<Faults>>) -> TestArchive {
    let archive = started("", replica).await;
    archive.import_short_rule().await;
    archive.ingest(&expiring()).await.accepted();
    let contract = json!([{
        "Identifier": "LOGGED", "Name": "Logged", "Status": "ACTIVE", "AccessLog": "ACTIVE",
        "EveryOriginatingAgency": true, "EveryDataObjectVersion": true,
    }]);
    let imported = archive.call("POST", "/admin-external/v1/accesscontracts", contract).await;
    assert!(imported.status < 300, "{imported:?}");
    archive
}

/// Returns the key of the file that logs it.
async fn download(archive: &TestArchive) -> String {
    let path = format!("/access-external/v1/units/{}/objects", archive.unit_id("Charter").await);
    let request = archive.request("GET", &path).header("Accept", "application/octet-stream");
    let answer = archive.send(request.header("X-Access-Contract-Id", "LOGGED"), "").await;
    archive.stored_key(&["access-log", &answer.operation()])
}

async fn sealed_keys(archive: &TestArchive, seal: &Value) -> Vec<String> {
    let zip = archive.seal_zip(seal, "accesses-000.zip").await;
    let lines = json_lines(&unzipped(&zip)[0].1);
    lines.iter().map(|line| line["key"].as_str().unwrap().into()).collect()
}

#[tokio::test]
async fn each_download_is_sealed_once_and_a_change_to_its_log_is_found_and_repaired() {
    let archive = logging_archive(Some(Arc::default())).await;
    let first = download(&archive).await;
    assert_eq!(sealed_keys(&archive, &archive.sealed().await).await, [&*first]);
    archive.rebuilt().await;
    let second = download(&archive).await;
    assert_eq!(sealed_keys(&archive, &archive.sealed().await).await, [&*second]);
    assert!(!archive.sealed().await.to_string().contains("accesses"));
    archive.assert_sound("sealed").await;

    flip_in(&archive.in_store(&first), "LOGGED");
    std::fs::remove_file(archive.in_store(&second)).unwrap();
    let found = archive.verified().await;
    assert_eq!(found.problems(), [("FILE_ALTERED", &*first), ("FILE_MISSING", &*second)]);
    assert_eq!(archive.repaired().await.outcome, "WARNING");
    archive.assert_sound("repaired").await;
}

#[tokio::test]
async fn an_older_log_is_sealed_too_and_nothing_can_be_slipped_into_it() {
    let archive = logging_archive(None).await;
    std::fs::create_dir_all(archive.in_store(OLD_DAY)).unwrap();
    let [forged, old] = ["a.jsonl", "b.jsonl"].map(|name| format!("{OLD_DAY}/{name}"));
    std::fs::write(archive.in_store(&old), "{}\n").unwrap();
    assert_eq!(sealed_keys(&archive, &archive.sealed().await).await, [old]);
    std::fs::write(archive.in_store(&forged), "{}\n").unwrap();
    assert!(!archive.sealed().await.to_string().contains("accesses"));
    assert_eq!(archive.verified().await.problems(), [("FILE_STRAY", &*forged)]);
}

#[tokio::test]
async fn a_download_alone_calls_for_a_scheduled_seal() {
    let archive = logging_archive(None).await;
    let first = archive.sealed().await["id"].take();
    let records = archive.folder.ports(None).records;
    let note = records.list_all("proof/0/seals").await.unwrap().remove(0);
    let mut summary: Value = serde_json::from_slice(&note.body).unwrap();
    summary["at"] = "2020-01-01T00:00:00.000".into();
    records.put(vec![Record { body: summary.to_string().into(), ..note }]).await.unwrap();
    let after_a_period = async || {
        records.delete(vec![RecordKey::within("proof/0/results", "accesses")]).await.unwrap();
        archive.archive.maintain().await.unwrap();
        archive.idle().await;
        archive.proof_status().await["lastSeal"].take()
    };
    assert_eq!(after_a_period().await["id"], first);
    let key = download(&archive).await;
    assert_eq!(sealed_keys(&archive, &after_a_period().await).await, [key]);
}
