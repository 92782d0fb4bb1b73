//! Who acted is in the record, and what they sign in with is not.

use std::io::{Cursor, Read};
use std::time::Duration;

use chartrier_archive::proof::Rebuild;

use super::*;
use crate::support::{Chartrier, files_under};

const CODE_SECRET: &str = "code_secret";

#[tokio::test]
async fn logbooks_life_cycles_and_the_access_log_name_the_person() {
    let archive = two_agencies("").await;
    let (archivist, tides) = (
        archive.person("Desk Officer", "archivist", json!({})).await,
        archive.unit_id("Tides").await,
    );
    let update = archivist
        .call("PUT", &format!("{UNITS}/{tides}"), json!({"$action": [{"$set": {"Tag": "sea"}}]}))
        .await;
    assert_eq!(
        archivist.page(&format!("/units/{tides}/objects/BinaryMaster_1")).await.text(),
        "High water.\n"
    );
    change(&archive, "desk.officer", json!({"name": "Renamed", "role": "archivist"})).await;

    let actor = json!({"login": "desk.officer", "name": "Desk Officer"});
    let logbook = archive.logbook(&update.operation()).await;
    assert_eq!([&logbook["#person"], &logbook["agIdApp"]], [&actor, &json!("person:desk.officer")]);
    let cycle = archive.read(&format!("logbookunitlifecycles/{tides}")).await;
    let events = cycle["events"].as_array().unwrap();
    assert_eq!([&events[0]["#person"], &events.last().unwrap()["#person"]], [&Value::Null, &actor]);
    let log = archive
        .call(
            "GET",
            &format!("/chartrier/v1/accesslog/{}", jiff::Timestamp::now().strftime("%F")),
            Value::Null,
        )
        .await;
    assert_eq!(log.json()["accesses"][0]["person"], actor);
    for page in [
        "/operations".into(),
        format!("/operations/{}", update.operation()),
        format!("/units/{tides}/life-cycle"),
    ] {
        assert!(archivist.page(&page).await.text().contains("Desk Officer"), "{page}");
    }
}

#[tokio::test]
async fn people_survive_a_rebuild_from_the_store() {
    let archive = two_agencies("").await;
    archive.person("Kept", "reader", json!({"agencies": ["TOWN"]})).await;
    archive.person("Gone", "reader", json!({})).await;
    change(&archive, "gone", json!({"name": "Gone", "role": "reader", "disabled": true})).await;
    let (directory, config) = archive.close().await;
    for derived in ["db", "index"] {
        std::fs::remove_dir_all(directory.path().join(derived)).unwrap();
    }
    let archive = TestArchive::open(directory, config);
    archive.archive.rebuild(Rebuild::default(), Duration::MAX).await.unwrap();
    assert_eq!(titles(&sign_in(&archive, "kept", PASSWORD, "").await.unwrap()).await, ["Council"]);
    assert!(sign_in(&archive, "gone", PASSWORD, "").await.is_err());
}

#[tokio::test]
async fn a_backup_has_the_people_and_only_their_own_entries_have_their_secrets() {
    let archive = TestArchive::new().await;
    let session = archive.person("Kept", "reader", json!({})).await.token;
    let listed = archive.call("GET", "/chartrier/v1/people", Value::Null).await.text();
    let (directory, _) = archive.close().await;
    let (chartrier, data) = (Chartrier::new(), directory.path().to_str().unwrap());
    std::fs::create_dir(chartrier.path("copy")).unwrap();
    for command in [&["seal"][..], &["verify"], &["backup", "copy"]] {
        chartrier.succeed(&[command, &["--data", data]].concat());
    }
    chartrier.succeed(&["rebuild", "--data", "copy"]);
    assert!(chartrier.succeed(&["user", "list", "--data", "copy"]).contains("active    Kept"));

    let (store, mut seals, mut holders) = (chartrier.path("copy/store"), 0, Vec::new());
    for name in files_under(&store) {
        let bytes = std::fs::read(store.join(&name)).unwrap();
        let mut text = String::from_utf8_lossy(&bytes).into_owned();
        if name.ends_with(".zip") {
            seals += 1;
            for entry in chartrier_container::list(Cursor::new(&bytes), false).unwrap() {
                let mut content = Vec::new();
                entry.open(Cursor::new(&bytes)).unwrap().read_to_end(&mut content).unwrap();
                text += &String::from_utf8_lossy(&content);
            }
        }
        assert!(!text.contains(PASSWORD) && !text.contains(&session), "{name}");
        holders.extend((text.contains("$argon2id$") || text.contains(CODE_SECRET)).then_some(name));
    }
    assert!(
        seals > 0
            && !holders.is_empty()
            && holders.iter().all(|name| name.contains("/referentials-")),
        "{holders:?}"
    );
    assert!(!listed.contains("argon2"));
}
