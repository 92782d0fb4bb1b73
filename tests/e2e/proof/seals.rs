use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_archive::Moment;
use chartrier_ports::{Record, RecordKey, RecordsExt};
use chartrier_seal::Seal;
use sha2::{Digest, Sha512};

use super::*;

const LOGS: [&str; 3] = ["operations-000.zip", "lifecycles-000.zip", "writes-000.zip"];

fn sha512(path: &Path) -> String {
    hex::encode(Sha512::digest(std::fs::read(path).unwrap()))
}

fn lines_of(zip: &[u8]) -> Vec<Value> {
    json_lines(&unzipped(zip).remove(0).1)
}

#[tokio::test]
async fn a_seal_holds_the_logbook_the_life_cycles_and_the_writes_of_what_has_ended() {
    let (archive, ingest) = holding_sample(None).await;
    let seal = archive.sealed().await;
    assert_eq!(seal["operations"], 1);
    assert_eq!(seal["parts"][0]["signer"]["ownKey"], true);

    let zip = archive.seal_zip(&seal, LOGS[0]).await;
    let names: Vec<_> = unzipped(&zip).into_iter().map(|(name, _)| name).collect();
    let five =
        "data.txt merkleTree.json token.tsp computing_information.txt additional_information.txt";
    assert_eq!(names.join(" "), five);
    let logbook = archive.in_store(&archive.stored_key(&[&ingest, "logbook.json"]));
    let line = &lines_of(&zip)[0];
    assert_eq!((&line["_id"], &line["hLogbook"]), (&json!(ingest), &json!(sha512(&logbook))));
    let vitam =
        format!("/admin-external/v1/traceability/{}/datafiles", seal["id"].as_str().unwrap());
    assert_eq!(archive.download(&vitam).await.body, zip);

    let lives = lines_of(&archive.seal_zip(&seal, LOGS[1]).await);
    let kinds: Vec<_> = lives.iter().map(|line| line["mdType"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["OBJECTGROUP", "OBJECTGROUP", "UNIT", "UNIT", "UNIT"]);
    assert!(!json!(lives).to_string().contains("Budget"), "a seal outlives descriptions");

    let mut writes = lines_of(&archive.seal_zip(&seal, LOGS[2]).await);
    let route = archive.download(&format!("/chartrier/v1/operations/{ingest}/writes")).await;
    let mut listed = json_lines(&route.body);
    for lines in [&mut writes, &mut listed] {
        lines.sort_by_key(|line| line["key"].to_string());
    }
    assert_eq!(writes, listed);
    let mut stored = files_under(&archive.path("store"));
    stored.retain(|key| key.contains(&ingest));
    assert_eq!(json!(stored), writes.iter().map(|line| line["key"].clone()).collect::<Value>());
    for line in writes.iter().filter(|line| line["kind"] != "batch") {
        assert_eq!(line["sha512"], sha512(&archive.in_store(line["key"].as_str().unwrap())));
    }
}

#[tokio::test]
async fn each_log_is_chained_to_its_last_seal_even_across_one_that_lacks_it() {
    let (archive, _) = holding_sample(None).await;
    let first = archive.sealed().await;
    archive.import_short_rule().await;
    let second = archive.sealed().await;
    assert_eq!((&second["operations"], second["parts"].as_array().unwrap().len()), (&json!(2), 2));
    archive.retitle(&archive.unit_id("Budget").await, "Accounts").await;
    let third = archive.sealed().await;
    for (log, previous) in LOGS.into_iter().zip([&second, &first, &second]) {
        let previous = Seal::read(&archive.seal_zip(previous, log).await).unwrap();
        let seal = Seal::read(&archive.seal_zip(&third, log).await).unwrap();
        assert_eq!(seal.links(), &[Some(previous.token().bytes().to_vec()), None, None]);
        let imprint = Sha512::digest([seal.root(), previous.token().bytes()].concat());
        assert_eq!(seal.token().imprint(), &imprint[..]);
    }
    assert_eq!(archive.assert_sound("three seals").await["seals"], 8);

    let page = format!("/chartrier/v1/seals?limit=1&before={}", third["at"].as_str().unwrap());
    assert_eq!(archive.call("GET", &page, Value::Null).await.json()["seals"], json!([second]));
    for wrong in ["limit=0", "limit=many", "before=yesterday"] {
        let answer =
            archive.call("GET", &format!("/chartrier/v1/seals?{wrong}"), Value::Null).await;
        assert_eq!(answer.status, 400, "{wrong}");
    }
}

/// Makes the newest seal older in the records, which is where its age is looked up.
async fn age_last_seal(archive: &TestArchive, minutes: i64) {
    let records = archive.folder.ports(None).records;
    let record = records.list_all("proof/0/seals").await.unwrap().remove(0);
    let at = Moment::now().millis() - minutes * 60_000;
    let mut summary: Value = serde_json::from_slice(&record.body).unwrap();
    summary["at"] = json!(Moment::from_millis(at));
    let key = RecordKey::within("proof/0/seals", format!("{:019}", i64::MAX - at));
    records.delete(vec![record.key]).await.unwrap();
    records.put(vec![Record { key, version: 0, body: summary.to_string().into() }]).await.unwrap();
}

#[tokio::test]
async fn a_seal_is_chained_to_a_month_old_and_a_year_old_one() {
    let (archive, _) = holding_sample(None).await;
    let mut tokens = Vec::new();
    for days in [400, 40, 10] {
        let seal = Seal::read(&archive.seal_zip(&archive.sealed().await, LOGS[0]).await).unwrap();
        tokens.insert(0, Some(seal.token().bytes().to_vec()));
        age_last_seal(&archive, days * 24 * 60).await;
    }
    let zip = archive.seal_zip(&archive.sealed().await, LOGS[0]).await;
    assert_eq!(Seal::read(&zip).unwrap().links()[..], tokens);
    let computing = String::from_utf8(unzipped(&zip).remove(3).1).unwrap();
    let year = BASE64_STANDARD.encode(tokens[2].as_ref().unwrap());
    assert!(computing.ends_with(&format!("\npreviousTimestampTokenMinusOneYear={year}\n")));
    archive.assert_sound("four seals").await;
}

#[tokio::test]
async fn seals_are_made_hourly_when_something_has_happened() {
    for (config, scheduled) in [("", true), ("[proof]\nseal_minutes = 0", false)] {
        let archive = started(config, None).await;
        let seals_after_upkeep = async || {
            archive.archive.maintain().await.unwrap();
            archive.idle().await;
            let seals = archive.call("GET", "/chartrier/v1/seals", Value::Null).await.json();
            seals["seals"].as_array().unwrap().len()
        };
        archive.import_short_rule().await;
        assert_eq!(seals_after_upkeep().await, 0);
        archive.sealed().await;
        age_last_seal(&archive, 61).await;
        assert_eq!(seals_after_upkeep().await, 1, "a seal alone calls for no other");
        age_last_seal(&archive, 59).await;
        archive.ingest(&Sip::sample()).await.accepted();
        assert_eq!(seals_after_upkeep().await, 1);
        age_last_seal(&archive, 61).await;
        assert_eq!(seals_after_upkeep().await, 1 + usize::from(scheduled));
    }
}

#[tokio::test]
async fn sealing_nothing_warns_and_two_seals_at_once_keep_one_chain() {
    let archive = started("", None).await;
    assert_eq!(archive.checked("/chartrier/v1/seals", Value::Null).await.outcome, "WARNING");
    archive.ingest(&Sip::sample()).await.accepted();
    let seal = || archive.checked("/chartrier/v1/seals", Value::Null);
    let (one, other) = tokio::join!(seal(), seal());
    assert!(one.outcome == "OK" || other.outcome == "OK");
    let next = archive.sealed().await;
    assert_eq!(archive.proof_status().await["unsealed"], 1, "{next}");
    archive.assert_sound("racing seals").await;
}

#[tokio::test]
async fn a_damaged_batch_does_not_hold_up_the_seal_of_the_rest() {
    let (archive, ingest) = holding_sample(None).await;
    let key = archive.stored_key(&[&ingest, "units-"]);
    flip_in(&archive.in_store(&key), "Budget");
    let sealing = archive.checked("/chartrier/v1/seals", Value::Null).await;
    assert_eq!(sealing.outcome, "WARNING");
    assert!(sealing.logbook.to_string().contains(&key));
    assert_eq!(archive.proof_status().await["lastSeal"]["parts"][1]["entries"], 2);
}

#[tokio::test]
async fn only_a_seal_is_downloaded_as_one() {
    let (archive, ingest) = holding_sample(None).await;
    let seal = archive.sealed().await;
    let seal = seal["id"].as_str().unwrap();
    for path in [
        format!("{ingest}/manifest.xml"),
        format!("{seal}/seal.json"),
        format!("{seal}/..%2Fx.zip"),
    ] {
        assert_eq!(
            archive.download(&format!("/chartrier/v1/seals/{path}")).await.status,
            404,
            "{path}"
        );
    }
    let contract =
        json!([{"Name": "Port", "Status": "ACTIVE", "OriginatingAgencies": ["DEFAULT_AGENCY"]}]);
    let made = archive.call("POST", "/admin-external/v1/accesscontracts", contract).await.results();
    let request = archive.request("GET", &format!("/chartrier/v1/seals/{seal}/{}", LOGS[0]));
    let request = request.header("X-Access-Contract-Id", made[0]["Identifier"].as_str().unwrap());
    assert_eq!(archive.send(request, "").await.json()["code"], "SEAL_BEYOND_CONTRACT");
}
