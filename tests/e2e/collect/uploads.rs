//! Folders, files and the spreadsheets that describe them.

use serde_json::{Value, json};

use super::{COLLECT, Deposit, archive_with_rules, assert_refused, id_of, ok, zip};
use crate::support::{Sip, TestArchive};

const FOLDER: [(&str, &str); 3] = [
    ("Conseil/Séances/été.TXT", "The council met.\n"),
    ("Conseil/Séances/hiver.txt", "The council did not meet.\n"),
    ("Conseil/vide.txt", ""),
];

#[tokio::test]
async fn a_folder_is_hidden_until_it_is_sent_then_lies_under_its_parent_with_its_rules() {
    let archive = archive_with_rules().await;
    archive.ingest(&Sip::of_units(&crate::support::unit("t", "Town", ""))).await.accepted();
    let rules = json!({"AccessRule": {"Rules": [{"Rule": "OPEN", "StartDate": "2000-01-01"}]}});
    let town = archive.unit_id("Town").await;
    let deposit = Deposit::new(&archive, json!({"UnitUp": town, "Management": rules})).await;
    ok(deposit.upload(&FOLDER).await);
    let staged = deposit.unit("été.TXT").await;
    assert_eq!(staged["#uploadPath"], FOLDER[0].0);
    assert_eq!((&staged["#opi"], &staged["#max"]), (&json!(deposit.id), &json!(3)));
    assert_eq!(archive.units().await.len(), 1);
    let file = format!("{COLLECT}/units/{}/objects/BinaryMaster/1/binary", id_of(&staged));
    assert_eq!(archive.download(&file).await.text(), FOLDER[0].1);

    deposit.send().await.accepted();
    let top = archive.unit("Conseil").await;
    assert_eq!(top["#unitups"], json!([town]));
    assert_eq!(top["#management"]["AccessRule"]["Rules"][0]["EndDate"], "2025-01-01");
    assert_eq!(
        archive.unit("été.TXT").await["#unitups"],
        json!([archive.unit_id("Séances").await])
    );
    assert_eq!((archive.units().await.len(), archive.groups().await.len()), (6, 3));
}

#[tokio::test]
async fn uploads_add_up_unless_they_are_merged() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    ok(deposit.upload(&FOLDER[..1]).await);
    let again = [&FOLDER[..], &[("Conseil/.DS_Store", "junk"), ("Conseil/copie.txt", FOLDER[0].1)]]
        .concat();
    ok(archive.post_file(&deposit.path("upload?merge=true"), zip(&again)).await);
    let expected = ["Conseil", "Séances", "copie.txt", "hiver.txt", "vide.txt", "été.TXT"];
    assert_eq!(deposit.titles().await, expected);
    assert_eq!(deposit.record().await["Notes"][0]["code"], "SYSTEM_FILES_LEFT_OUT");
    let survey = deposit.own("GET", "survey").await.json();
    assert_eq!(survey["duplicates"]["nodes"][0]["title"], "copie.txt");
    assert_eq!(
        (&survey["empty"]["total"], &survey["summary"]["extent"]["files"]),
        (&json!(1), &json!(4))
    );
    ok(deposit.upload(&FOLDER[..1]).await);
    assert_eq!(deposit.units().await.len(), expected.len() + 3);
}

#[tokio::test]
async fn an_upload_in_parts_goes_on_after_a_restart() {
    let (archive, bytes) = (TestArchive::new().await, zip(&FOLDER));
    let Deposit { project, id, .. } = Deposit::new(&archive, json!({})).await;
    let part = |number: usize| format!("/chartrier/v1/deposits/{id}/parts/big/{number}");
    ok(archive.send(archive.request("PUT", &part(0)), bytes[..100].to_vec()).await);
    let archive = archive.reopen().await;
    let deposit = Deposit { archive: &archive, project, id: id.clone() };
    assert_eq!(deposit.own("GET", "parts/big").await.json()["count"], 1);
    let join = async || {
        let started = deposit.call("POST", "upload", json!({"parts": "big", "count": 2})).await;
        archive.idle().await;
        deposit.own("GET", &format!("operations/{}", ok(started).operation())).await.json()["closing"].take()
    };
    assert_eq!(join().await["findings"][0]["code"], "PART_MISSING");
    ok(archive.send(archive.request("PUT", &part(1)), bytes[100..].to_vec()).await);
    assert_eq!(join().await["outcome"], "OK");
    assert_eq!(deposit.units().await.len(), 5);
}

#[tokio::test]
async fn a_file_of_descriptions_is_applied_whole_or_not_at_all() {
    let archive = archive_with_rules().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    ok(deposit.upload(&FOLDER).await);
    let sheet =
        "File;Content.Title;Management.AccessRule.Rule;Shelf\nConseil\\vide.txt;Rien;OPEN;3\n";
    let refused = deposit.describe("csv", format!("{sheet}Conseil/absent.txt;Absent;;\n")).await;
    assert_refused(&refused, 400, "METADATA_WITHOUT_UNIT");
    assert_eq!(refused.json()["findings"][0]["place"]["line"], 3);
    assert!(deposit.titles().await.contains(&"vide.txt".into()));
    ok(deposit.describe("csv", sheet).await);
    assert_eq!(deposit.unit("Rien").await["#management"]["AccessRule"]["Rules"][0]["Rule"], "OPEN");
    assert!(deposit.record().await["Notes"].to_string().contains("Shelf"));

    let line = json!({"Selector": {"#uploadPath": "Conseil"}, "UnitContent": {"Tag": ["council"]}});
    ok(deposit.describe("jsonl", line.to_string()).await);
    assert_eq!(deposit.unit("Conseil").await["Tag"], json!(["council"]));
    for (line, code) in [
        ("", "METADATA_EMPTY"),
        ("{\"File\": \"Conseil\"", "COLLECT_BAD_VALUE"),
        (r##"{"File": "Conseil", "UnitContent": {"#id": "x"}}"##, "STAGED_FIELD_RESERVED"),
        (
            r##"{"File": "Conseil", "UnitContent": {"#management": {"AccessRule": 3}}}"##,
            "COLLECT_BAD_VALUE",
        ),
    ] {
        assert_refused(&deposit.describe("jsonl", line).await, 400, code);
    }
}

#[tokio::test]
async fn a_sheet_of_resip_gives_parents_and_gathers_objects() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    let sheet = "Id;ParentId;Content.Title;ObjectFiles\n1;;Works;\n2;1;Plan;plan.txt|__Thumbnail_1__small.txt\n";
    let files = [
        ("metadata.csv", sheet),
        ("plan.txt", "A plan.\n"),
        ("__Thumbnail_1__small.txt", "Small.\n"),
    ];
    ok(deposit.upload(&files).await);
    assert_eq!(deposit.titles().await, ["Plan", "Works"]);
    deposit.send().await.accepted();
    assert_eq!(archive.unit("Plan").await["#unitups"], json!([archive.unit_id("Works").await]));
    let groups = archive.groups().await;
    assert_eq!(groups[0]["#qualifiers"][1]["versions"][0]["FileInfo"]["Filename"], "small.txt");
    assert_eq!((groups.len(), &groups[0]["#nbobjects"]), (1, &json!(2)));
}

#[tokio::test]
async fn objects_are_declared_in_order_and_need_their_file() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    let unit = json!({"Title": "Plan", "DescriptionLevel": "Item", "#min": 1});
    let unit = id_of(&ok(deposit.call("POST", "units", unit).await).results()[0]);
    let path = |rest: &str| format!("{COLLECT}/units/{unit}/objects/{rest}");
    let info = json!({"FileInfo": {"Filename": "plan.TXT"}});
    assert_refused(
        &archive.call("POST", &path("BinaryMaster/2"), info.clone()).await,
        400,
        "STAGED_VERSION_EXPECTED",
    );
    assert_refused(
        &archive.post_file(&path("BinaryMaster/1/binary"), "Early.").await,
        404,
        "COLLECT_UNKNOWN",
    );
    let declared =
        ok(archive.call("POST", &path("BinaryMaster/1"), info).await).results().remove(0);
    let closing = ok(deposit.call("POST", "close", Value::Null).await).operation();
    archive.idle().await;
    assert_eq!(deposit.record().await["Status"], "KO");
    assert!(
        deposit
            .own("GET", &format!("operations/{closing}"))
            .await
            .text()
            .contains("STAGED_FILE_MISSING")
    );

    ok(deposit.call("PUT", "reopen", Value::Null).await);
    ok(archive.post_file(&path("BinaryMaster/1/binary"), "A plan.\n").await);
    let group = format!("{COLLECT}/objects/{}", declared["DataObjectGroupId"].as_str().unwrap());
    let object =
        archive.call("GET", &group, Value::Null).await.results()[0]["_qualifiers"][0]["versions"]
            [0]
        .take();
    assert_eq!(object["Uri"], format!("Content/{}.txt", declared["_id"].as_str().unwrap()));
    assert_eq!(object["Size"], 8);
    deposit.send().await.accepted();
}

#[tokio::test]
async fn no_damage_to_a_zip_or_to_its_lines_is_a_fault() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    let line = r#"{"File": "a/b.txt", "UnitContent": {"Title": "B", "Tag": ["x"]}}"#;
    let (whole, mut random) =
        (zip(&[("a/b.txt", "Text.\n"), ("metadata.jsonl", line)]), fastrand::Rng::with_seed(18));
    ok(archive.post_file(&deposit.path("upload"), whole.clone()).await);
    let mut damaged = |bytes: &[u8]| {
        let (mut bytes, place) = (bytes.to_vec(), random.usize(..bytes.len()));
        bytes[place] = random.u8(..);
        bytes
    };
    for _ in 0..25 {
        let uploaded = archive.post_file(&deposit.path("upload"), damaged(&whole)).await;
        let described = deposit.describe("jsonl", damaged(line.as_bytes())).await;
        assert!(uploaded.status <= 400 && described.status <= 400, "{uploaded:?} {described:?}");
    }
}
