//! Whatever is done to the store, the records or the index, a verification names it.

use chartrier_ports::{Collection, Record, RecordKey, RecordsExt, Scope, Tenant};
use chartrier_query::{Document, FieldType};
use sha2::{Digest, Sha512};

use super::*;

#[tokio::test]
async fn one_flipped_bit_in_any_stored_file_is_named() {
    let (archive, _) = holding_sample(None).await;
    archive.import_short_rule().await;
    archive.sealed().await;
    let mut random = fastrand::Rng::with_seed(8);
    let keys = files_under(&archive.path("store"));
    assert!(keys.len() > 15);
    for key in keys.iter().filter(|key| *key != "format.json") {
        let path = archive.in_store(key);
        let position = random.usize(..std::fs::metadata(&path).unwrap().len() as usize);
        flip_bit(&path, position);
        let checked = archive.verified().await;
        let named: Vec<_> = checked.problems().into_iter().map(|(_, file)| file).collect();
        assert_eq!((&*checked.outcome, named), ("KO", vec![&**key]), "byte {position}");
        flip_bit(&path, position);
    }
    assert_eq!(archive.proof_status().await["lastAlarm"]["outcome"], "KO");
    archive.assert_sound("all put back").await;
    assert_eq!(archive.proof_status().await["lastAlarm"], Value::Null);
}

#[tokio::test]
async fn an_object_that_has_grown_or_shrunk_is_named() {
    let (archive, _) = holding_sample(None).await;
    let key = archive.stored_key(&["objects/"]);
    let bytes = std::fs::read(archive.in_store(&key)).unwrap();
    for altered in [&[&bytes[..], b"\0"].concat(), &bytes[..bytes.len() - 1]] {
        std::fs::write(archive.in_store(&key), altered).unwrap();
        assert_eq!(archive.verified().await.problems(), [("FILE_ALTERED", &*key)]);
    }
}

#[tokio::test]
async fn an_altered_description_is_named_by_its_unit_and_line_sealed_or_not() {
    let (archive, ingest) = holding_sample(None).await;
    let (budget, path) = (
        archive.unit_id("Budget").await,
        archive.in_store(&archive.stored_key(&[&ingest, "units-"])),
    );
    let batch = std::fs::read_to_string(&path).unwrap();
    let line = batch.lines().position(|line| line.contains("Budget")).unwrap() + 1;
    for sealed in [false, true] {
        if sealed {
            archive.retitle(&budget, "Accounts").await;
            archive.sealed().await;
        }
        flip_in(&path, "Budget");
        let finding = archive.verified().await.lines.remove(0)["finding"].take();
        assert_eq!(
            (&finding["code"], &finding["place"]["line"]),
            (&json!("ENTRY_ALTERED"), &json!(line))
        );
        assert!(finding["cause"]["en"].as_str().unwrap().contains(&budget));
        flip_in(&path, "Cudget");
    }
}

#[tokio::test]
async fn missing_and_stray_files_are_named() {
    let (archive, ingest) = holding_sample(None).await;
    let import = archive.post_file("/admin-external/v1/rules", RULES).await.operation();
    let (object, logbook) =
        (archive.stored_key(&["objects/"]), archive.stored_key(&[&import, "logbook"]));
    let mut expected: Vec<_> = files_under(&archive.path("store"));
    expected.retain(|key| key.contains(&import) || *key == object);
    std::fs::remove_file(archive.in_store(&object)).unwrap();
    std::fs::remove_dir_all(archive.in_store(&logbook).parent().unwrap()).unwrap();
    let mut expected: Vec<_> = expected.into_iter().map(|key| ("FILE_MISSING", key)).collect();
    let unknown = chartrier_ports::OperationId::generate();
    for stray in [
        "notes.txt".into(),
        "tenants/0/operations/notes.txt".into(),
        format!("tenants/0/operations/{ingest}/units-000009.jsonl"),
        format!("tenants/0/objects/{unknown}/0000/plan"),
        format!("{object}.bak"),
    ] {
        std::fs::create_dir_all(archive.in_store(&stray).parent().unwrap()).unwrap();
        std::fs::write(archive.in_store(&stray), "stray").unwrap();
        expected.push(("FILE_STRAY", stray));
    }
    let checked = archive.repaired().await;
    let mut found: Vec<_> =
        checked.problems().into_iter().map(|(code, key)| (code, key.to_owned())).collect();
    found.sort();
    expected.sort();
    assert_eq!((&*checked.outcome, found), ("KO", expected));
    assert!(archive.in_store("notes.txt").exists(), "a repair removes nothing");
}

#[tokio::test]
async fn records_and_index_are_checked_against_the_store_and_a_rebuild_repairs_them() {
    let (archive, _) = holding_sample(None).await;
    let ports = archive.folder.ports(None);
    let key = |id: &str| RecordKey::single(format!("0/units/{id}"));
    let [budget, council, harbour] = [
        archive.unit_id("Budget").await,
        archive.unit_id("Council").await,
        archive.unit_id("Harbour").await,
    ];
    let record = ports.records.get_one(&key(&budget)).await.unwrap().unwrap();
    let body = String::from_utf8_lossy(&record.body).replace("Budget", "Cudget").into();
    let (ghost, phantom) = ("b".repeat(36), "c".repeat(36));
    let forged = vec![Record { key: key(&ghost), ..record.clone() }, Record { body, ..record }];
    ports.records.put(forged).await.unwrap();
    ports.records.delete(vec![key(&council)]).await.unwrap();
    let units = Scope { tenant: Tenant(0), collection: Collection::Units };
    let document = Document::new(phantom.clone(), 0, &json!({}), &|_: &str| FieldType::Keyword);
    ports.index.put(units, vec![document]).await.unwrap();
    ports.index.delete(units, vec![harbour.clone()]).await.unwrap();
    ports.index.flush().await.unwrap();

    let checked = archive.verified().await;
    let expected = [
        ("RECORD_DIFFERS", &budget),
        ("RECORD_MISSING", &council),
        ("RECORD_STRAY", &ghost),
        ("INDEX_STRAY", &council),
        ("INDEX_STRAY", &phantom),
        ("NOT_INDEXED", &harbour),
    ];
    for (code, id) in expected {
        let names = |line: &Value| line["finding"]["code"] == code && line.to_string().contains(id);
        assert!(checked.lines.iter().any(names), "no {code} in {:?}", checked.problems());
    }
    assert_eq!(checked.lines.len(), expected.len());
    archive.rebuilt().await;
    archive.assert_sound("rebuilt").await;
}

/// The digest that a logbook lists for a batch.
fn batch_digest(batch: &str) -> String {
    let lines = batch.lines().map(Sha512::digest);
    hex::encode(lines.fold(Sha512::new(), Digest::chain_update).finalize())
}

#[tokio::test]
async fn a_description_rewritten_with_its_logbook_is_detected_by_the_seal_alone() {
    let (archive, ingest) = holding_sample(None).await;
    let budget = archive.unit_id("Budget").await;
    archive.sealed().await;
    let [batch, logbook] =
        ["units-", "logbook"].map(|name| archive.in_store(&archive.stored_key(&[&ingest, name])));
    let true_batch = std::fs::read_to_string(&batch).unwrap();
    let false_batch = true_batch.replace("Budget", "Picnic");
    let text = std::fs::read_to_string(&logbook).unwrap();
    std::fs::write(logbook, text.replace(&batch_digest(&true_batch), &batch_digest(&false_batch)))
        .unwrap();
    std::fs::write(batch, false_batch).unwrap();

    assert_eq!(archive.rebuilt().await.problems()[0].code, "NOT_AS_SEALED");
    assert_eq!(archive.unit_id("Picnic").await, budget);
    let checked = archive.verified().await;
    let codes: Vec<_> = checked.problems().into_iter().map(|(code, _)| code).collect();
    assert_eq!(codes, ["FILE_ALTERED", "NOT_AS_SEALED"]);
    assert!(checked.lines[1].to_string().contains(&budget));
}

#[tokio::test]
async fn a_seal_removed_from_the_chain_is_reported_even_after_a_rebuild() {
    let (archive, _) = holding_sample(None).await;
    let first = archive.sealed().await["id"].as_str().unwrap().to_owned();
    archive.sealed().await;
    std::fs::remove_dir_all(archive.in_store(&format!("tenants/0/operations/{first}"))).unwrap();
    archive.rebuilt().await;
    let checked = archive.verified().await;
    assert!(
        checked.problems().iter().any(|(code, _)| *code == "EARLIER_SEAL_LOST"),
        "{:?}",
        checked.problems()
    );
}

#[tokio::test]
async fn an_erased_line_is_sound_only_after_an_elimination() {
    let archive = started("", None).await;
    archive.import_short_rule().await;
    let ingest = archive.ingest(&expiring()).await.accepted().operation;
    archive.sealed().await;
    archive.eliminate_invoices().await;
    archive.sealed().await;
    assert_eq!(archive.assert_sound("after an elimination").await["objects"], 1);

    let (charter, key) =
        (archive.unit_id("Charter").await, archive.stored_key(&[&ingest, "units-"]));
    let batch = std::fs::read_to_string(archive.in_store(&key)).unwrap();
    let line = batch.lines().find(|line| line.contains("Charter")).unwrap();
    let erased =
        json!({"erased": charter, "version": 0, "sha512": hex::encode(Sha512::digest(line))});
    std::fs::write(archive.in_store(&key), batch.replace(line, &erased.to_string())).unwrap();
    assert_eq!(archive.verified().await.problems(), [("ENTRY_ERASED", &*key)]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn operations_under_way_are_not_taken_for_damage() {
    let archive = started("", None).await;
    archive.import_short_rule().await;
    for round in 0..4 {
        let ingest = archive.ingest(&expiring()).await.accepted().operation;
        let selection = json!({"$query": [{"$eq": {"#opi": ingest}}]});
        let elimination = json!({"date": "2020-01-01", "dslRequest": selection});
        let mut update = everything();
        update["$action"] = json!([{"$set": {"Description": format!("round {round}")}}]);
        let sample = Sip::sample();
        tokio::join!(
            archive.assert_sound("beside other operations"),
            archive.call("POST", "/access-external/v1/elimination/action", elimination),
            archive.call("POST", "/access-external/v1/units", update),
            archive.ingest(&sample),
            archive.call("POST", "/chartrier/v1/seals", Value::Null),
            archive.assert_sound("beside other operations"),
        );
    }
}
