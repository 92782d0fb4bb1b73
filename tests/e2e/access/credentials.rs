//! Tokens: made, kept as digests, revoked, and restored from the store.

use chartrier_ports::{RecordKey, RecordsExt};
use serde_json::{Value, json};

use super::{User, assert_refused, everything, token_for};
use crate::support::{Chartrier, TestArchive, files_under};

const ROUTE: &str = "/chartrier/v1/credentials";

#[tokio::test]
async fn a_token_works_until_it_is_revoked_and_is_written_nowhere() {
    let archive = TestArchive::new().await;
    let user =
        User { token: token_for(&archive, "CT-000001").await, tenant: 0, contract: String::new() };
    assert_eq!(user.get(&archive, "units", everything()).await.status, 200);
    for file in files_under(&archive.path("")) {
        let bytes = std::fs::read(archive.path(&file)).unwrap_or_default();
        assert!(!String::from_utf8_lossy(&bytes).contains(&user.token), "{file}");
    }
    let listed = archive.call("GET", ROUTE, Value::Null).await.json();
    let id = listed[0]["id"].as_str().unwrap();
    assert_eq!(
        [&listed[0]["context"], &listed[0]["fingerprint"]],
        [&json!("CT-000001"), &Value::Null]
    );
    assert_eq!(archive.logbook(id).await["evType"], "CREATE_CREDENTIAL");
    let revoke = async || archive.call("DELETE", &format!("{ROUTE}/{id}"), Value::Null).await;
    assert_eq!(revoke().await.status, 200);
    assert_refused(&user.get(&archive, "units", everything()).await, 401, "CREDENTIAL_UNKNOWN");
    assert_refused(&revoke().await, 404, "NO_SUCH_CREDENTIAL");
}

#[tokio::test]
async fn a_credential_needs_a_known_context_and_the_administration_tenant() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    for (wanted, code) in [
        (json!({"context": "CT-9"}), "CONTEXT_UNKNOWN"),
        (json!({"context": "CT-000001", "days": 0}), "BODY_UNEXPECTED"),
        (json!({"context": "CT-000001", "certificate": "hello"}), "CERTIFICATE_UNREADABLE"),
    ] {
        assert_refused(&archive.call("POST", ROUTE, wanted).await, 400, code);
    }
    let made = archive.call("POST", ROUTE, json!({"context": "CT-000001", "days": 2})).await.json();
    let moment = |key| {
        serde_json::from_value::<chartrier_archive::Moment>(made[key].clone()).unwrap().millis()
    };
    assert_eq!(moment("expires") - moment("created"), 2 * 86_400_000);
    archive.tenant = 1;
    assert_refused(&archive.call("GET", ROUTE, Value::Null).await, 401, "NOT_ADMIN_TENANT");
}

#[test]
fn tokens_and_revocations_survive_a_rebuild_from_the_store() {
    let chartrier = Chartrier::new();
    let kept = chartrier.succeed(&["token", "create", "--name", "portal"]);
    let revoked = chartrier.json(&["token", "create"]);
    chartrier.succeed(&["token", "revoke", revoked["id"].as_str().unwrap()]);
    for folder in ["db", "index"] {
        std::fs::remove_dir_all(chartrier.path("chartrier-data").join(folder)).unwrap();
    }
    chartrier.succeed(&["rebuild"]);
    let listed = chartrier.succeed(&["token", "list"]);
    assert!(listed.lines().count() == 1 && listed.contains("portal"), "{listed}");
    let server = chartrier.serve(&[]);
    for (token, code) in [(kept.trim(), 0), (revoked["token"].as_str().unwrap(), 1)] {
        let mut search = chartrier.command(&["search", "--url", &server.url]);
        assert_eq!(
            search.env("CHARTRIER_TOKEN", token).output().unwrap().status.code(),
            Some(code)
        );
    }
}

#[tokio::test]
async fn an_expired_token_is_refused() {
    let archive = TestArchive::new().await;
    let user =
        User { token: token_for(&archive, "CT-000001").await, tenant: 0, contract: String::new() };
    let records = archive.folder.ports(None).records;
    let mut record =
        records.get_one(&RecordKey::single("referentials/credentials")).await.unwrap().unwrap();
    let mut stored: Value = serde_json::from_slice(&record.body).unwrap();
    stored["credentials"][0]["expires"] = "2020-01-01T00:00:00.000".into();
    record.body = stored.to_string().into();
    records.put(vec![record]).await.unwrap();
    assert_refused(&user.get(&archive, "units", everything()).await, 401, "CREDENTIAL_UNKNOWN");
}
