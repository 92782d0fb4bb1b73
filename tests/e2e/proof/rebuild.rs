use chartrier_ports::{Fault, Service};

use super::*;
use crate::support::{Injection, copy_folder};

const CONFIG: &str = "tenants = [0, 3]";

async fn answers(archive: &mut TestArchive) -> Vec<Value> {
    let search = |query: Value| json!({"$query": [query], "$projection": {}});
    let mut answers = Vec::new();
    for tenant in [3, 0] {
        archive.tenant = tenant;
        let mut requests = vec![
            ("/access-external/v1/units".to_owned(), everything()),
            ("/access-external/v1/units".into(), search(json!({"$match": {"Title": "accounts"}}))),
            ("/access-external/v1/units".into(), search(json!({"$gt": {"Berths": 9}}))),
            ("/access-external/v1/objects".into(), everything()),
            (
                "/access-external/v1/logbookoperations".into(),
                json!({"$query": {"$exists": "evType"}, "$projection": {}}),
            ),
            ("/chartrier/v1/proof".into(), Value::Null),
            ("/chartrier/v1/seals".into(), Value::Null),
        ];
        for list in ["rules", "agencies", "ontologies", "accesscontracts", "accessionregisters"] {
            requests.push((format!("/admin-external/v1/{list}"), json!({"$projection": {}})));
        }
        for unit in archive.units().await {
            let id = unit["#id"].as_str().unwrap();
            requests.push((
                format!("/access-external/v1/logbookunitlifecycles/{id}"),
                json!({"$projection": {}}),
            ));
        }
        for (path, body) in requests {
            let answer = archive.call("GET", &path, body).await;
            assert_eq!(answer.status, 200, "{path}: {answer:?}");
            answers.push(answer.json());
        }
    }
    answers
}

/// Imports, ingests, updates, an elimination, a refusal, a seal and a verification, on two tenants.
async fn eventful() -> TestArchive {
    let mut archive = started(CONFIG, None).await;
    let term = json!([{"Identifier": "Berths", "Type": "LONG", "Origin": "EXTERNAL", "Collections": ["Unit"]}]);
    assert!(archive.call("POST", "/admin-external/v1/ontologies", term).await.status < 300);
    archive.import_short_rule().await;
    let longer = RULES.to_owned() + "LONG,AppraisalRule,Eighty years,,80,YEAR\n";
    assert_eq!(archive.post_file("/admin-external/v1/rules", longer).await.status, 201);
    archive.ingest(&expiring()).await.accepted();
    archive
        .ingest(&Sip::sample().replace("Harbour</Title>", "Harbour</Title><Berths>12</Berths>"))
        .await
        .accepted();
    archive.ingest(&Sip::sample().with_file("Content/o1.txt", b"Not what was declared")).await;
    let budget = archive.unit_id("Budget").await;
    for title in ["Draft", "Accounts"] {
        assert_eq!(archive.retitle(&budget, title).await, 200);
    }
    archive.sealed().await;
    archive.eliminate_invoices().await;
    archive.assert_sound("before").await;
    archive.tenant = 3;
    archive.ingest(&Sip::sample()).await.accepted();
    archive
}

/// Another data folder, with nothing but a copy of the store.
fn moved(archive: &TestArchive) -> TestArchive {
    let directory = tempfile::tempdir().unwrap();
    copy_folder(&archive.path("store"), &directory.path().join("store"));
    guarded(directory, archive.archive.config().clone(), None)
}

#[tokio::test]
async fn the_store_alone_gives_the_same_answers() {
    let mut archive = eventful().await;
    let before = answers(&mut archive).await;
    assert_eq!(before[17]["$hits"]["total"], 1, "a search that depends on the ontology");
    let mut copy = moved(&archive);
    assert!(copy.archive.open().await.unwrap_err().cause.contains("chartrier rebuild"));
    let rebuild = copy.rebuilt_in_steps().await;
    assert_eq!(rebuild.problems(), []);
    let logbooks =
        files_under(&copy.path("store")).into_iter().filter(|key| key.ends_with("logbook.json"));
    assert_eq!(rebuild.operations(), logbooks.count() as u64);
    assert_eq!(answers(&mut copy).await, before);
    assert!(!json!(before).to_string().contains("Invoices"));

    assert_eq!(copy.retitle(&copy.unit_id("Accounts").await, "Ledger").await, 200);
    copy.sealed().await;
    assert_eq!(copy.assert_sound("after").await["seals"], 6);

    archive.rebuilt().await;
    assert_eq!(answers(&mut archive).await, before, "over its own records");
}

#[tokio::test]
async fn a_rebuild_that_was_cut_short_keeps_the_archive_closed() {
    let (archive, _) = holding_sample(None).await;
    archive.faults.set(|call| {
        let full = Fault::permanent(Service::Records, "no room");
        (call.method == "put" && call.subject.starts_with("0/units"))
            .then_some(Injection::Before(full))
    });
    assert!(archive.archive.rebuild(Rebuild::default(), Duration::MAX).await.is_err());
    let (directory, config) = archive.close().await;
    let archive = guarded(directory, config, None);
    assert!(archive.archive.open().await.is_err());
    archive.rebuilt().await;
    assert_eq!(archive.units().await.len(), 3);
}

#[tokio::test]
async fn a_rebuild_rolls_back_what_was_never_committed_and_keeps_what_lost_its_logbook() {
    let (archive, lost) = holding_sample(None).await;
    let mut down = false;
    archive.faults.set(move |call| {
        down |= call.method == "put_new";
        down.then(|| Injection::Before(Fault::permanent(call.service, "power cut")))
    });
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "RESUME");
    let cut_short = archive.send(request, Sip::sample().zip()).await.operation();
    archive.idle().await;
    archive.faults.clear();
    assert!(!archive.left_by(&cut_short).is_empty());
    let logbook = archive.stored_key(&[&lost, "logbook"]);
    std::fs::remove_file(archive.in_store(&logbook)).unwrap();
    let kept =
        files_under(&archive.path("store")).into_iter().filter(|key| key.contains(&lost)).count();

    let rebuild = archive.rebuilt().await;
    let named: Vec<_> =
        rebuild.problems().iter().map(|problem| problem.place.to_string()).collect();
    assert_eq!(named, [logbook]);
    assert_eq!((archive.left_by(&cut_short).len(), archive.left_by(&lost).len()), (0, kept));
}

#[tokio::test]
async fn a_rebuild_reads_a_damaged_batch_from_the_replica_and_refuses_an_empty_store() {
    let (archive, ingest) = holding_sample(Some(Arc::default())).await;
    flip_in(&archive.in_store(&archive.stored_key(&[&ingest, "units-"])), "Budget");
    assert_eq!(archive.rebuilt().await.problems(), []);
    archive.unit("Budget").await;

    std::fs::rename(archive.path("store"), archive.path("unmounted")).unwrap();
    let refusal = archive.archive.rebuild(Rebuild::default(), Duration::MAX).await.unwrap_err();
    assert!(refusal.to_string().contains("holds no archive"));
    std::fs::rename(archive.path("unmounted"), archive.path("store")).unwrap();
    assert_eq!(archive.units().await.len(), 3);
}
