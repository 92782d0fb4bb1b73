//! The extraction of text, and searches inside documents.

use chartrier_ports::{Fault, Service};

use super::*;
use crate::support::Injection;

fn codes(logbook: &Value) -> Vec<String> {
    let events = logbook["events"].as_array().unwrap().iter();
    let findings =
        events.flat_map(|event| event["findings"].as_array().cloned().unwrap_or_default());
    sorted(findings.map(|finding| finding["code"].as_str().unwrap().into()).collect())
}

#[tokio::test]
async fn a_word_inside_each_format_is_found_with_its_passage_and_survives_an_update() {
    let samples = samples::all();
    let archive = holding(&Vec::from_iter(samples.iter().map(|it| (it.0, it.2.clone())))).await;
    assert_eq!(found(&archive, inside("dragage")).await, [""; 0], "an ingest does not extract");
    assert_eq!(extract(&archive, json!({})).await["closing"]["outcome"], "OK");
    let others = [("Mail", "piscine"), ("Mail", "décision")];
    for (title, word) in samples.iter().map(|it| (it.0, it.1)).chain(others) {
        let answer = find(&archive, inside(word)).await;
        assert_eq!(titles(&answer), [title], "{word}");
        assert!(matches(&answer.results()[0])[0].to_lowercase().contains(&format!("[{word}]")));
        assert_eq!(titles(&find(&archive, word.into()).await), [""; 0], "{word}, without contents");
    }
    assert_eq!(found(&archive, inside("alert")).await, [""; 0]);
    assert_eq!(find(&archive, inside("dragaeg")).await.json()["$context"]["$corrected"], "dragage");
    let rename = json!({"$action": [{"$set": {"Title": "Fontaine"}}]});
    let path = format!("{ACCESS}/units/{}", archive.unit_id("PDF").await);
    assert_eq!(archive.call("PUT", &path, rename).await.status, 200);
    assert_eq!(found(&archive, inside("\"dragage du port\"")).await, ["Fontaine"]);
    assert_eq!(found(&archive, inside("fontaine")).await, ["Fontaine", "OpenDocument"]);
}

#[tokio::test]
async fn a_file_that_is_damaged_encrypted_or_beyond_a_limit_is_noted_and_skipped() {
    let limits = "[contents]\nseconds = 1\nfile_bytes = 9000000\nmemory_bytes = 500000000";
    let archive = TestArchive::with_config(limits).await;
    let mut vast = samples::tiff(&[0]);
    let tags = vast.len() - 4 - 8 * 12;
    // Its width, its height and the rows of its one strip.
    for tag in [0, 1, 6] {
        vast[tags + tag * 12 + 8..][..4].copy_from_slice(&40_000_u32.to_le_bytes());
    }
    let files = [
        ("Sound", samples::pdf("dragage")),
        ("Damaged", samples::docx("cut")[..90].into()),
        ("Encrypted", samples::encrypted_pdf()),
        ("Endless", samples::pdf_with("/X Do", &"/X Do ".repeat(50), "")),
        ("Vast", vast),
        ("Large", [samples::pdf("large"), vec![b' '; 9_000_000]].concat()),
        ("Other", b"\0\x01\x02".into()),
    ];
    archive.ingest(&package(&files)).await.accepted();
    let logbook = extract(&archive, json!({})).await;
    let expected = ["DAMAGED", "ENCRYPTED", "TOO_LARGE", "TOO_MUCH_MEMORY", "TOO_SLOW"];
    assert_eq!(codes(&logbook), expected.map(|code| format!("CONTENTS_{code}")));
    assert_eq!(logbook["closing"]["outcome"], "WARNING");
    assert_eq!(found(&archive, inside("dragage")).await, ["Sound"]);
    assert_eq!(codes(&extract(&archive, json!({})).await), [""; 0], "they are tried once");

    let (directory, mut config) = archive.close().await;
    config.contents.file_bytes *= 2;
    let archive = TestArchive::open(directory, config);
    extract(&archive, json!({"retry": true})).await;
    let answer = find(&archive, inside("large")).await;
    assert!(matches(&answer.results()[0]).contains(&"#contents: [large]".into()));
}

#[tokio::test]
async fn words_and_thumbnails_are_only_for_those_who_may_download_their_usage() {
    let archive = TestArchive::new().await;
    let scan = samples::tiff(&[0]);
    let objects: [(&str, &str, &[u8]); 3] = [
        ("scan", "BinaryMaster_1", &scan),
        ("copy", "Dissemination_1", b"A lighthouse.\n"),
        ("transcript", "TextContent_1", b"A lighthouse in Zanzibar.\n"),
    ];
    let sip = Sip::of_units(&unit("u", "Letter", &Sip::uses("g"))).with_group("g", &objects);
    archive.ingest(&sip).await.accepted();
    extract(&archive, json!({})).await;
    let all = reader(&archive).await;
    let copies = user(
        &archive,
        "COPIES",
        json!({"EveryOriginatingAgency": true, "DataObjectVersion": ["Dissemination"]}),
    )
    .await;
    let profile = json!({"Identifier": "LOOK", "Name": "LOOK", "FullAccess": false, "Permissions": ["units:read"]});
    import(&archive, "securityprofiles", profile).await;
    import(
        &archive,
        "contexts",
        record(
            "LOOK",
            json!({"SecurityProfile": "LOOK", "EnableControl": false, "Permissions": []}),
        ),
    )
    .await;
    let looker = User { token: token_for(&archive, "LOOK").await, ..all.clone() };
    let thumbnail =
        format!("{OWN}/units/{}/objects/BinaryMaster_1/thumbnail", archive.unit_id("Letter").await);
    for (user, may) in [(&all, true), (&copies, false), (&looker, false)] {
        for words in ["zanzibar", "zanzibra", "zanz*", "lighthouse", "letter", "transcript"] {
            let answer =
                user.call(&archive, "GET", &format!("{OWN}/search"), request(inside(words))).await;
            let results = json!(answer.results()).to_string();
            assert_eq!(results.contains("#thumbnail"), may, "{words}: {results}");
            assert!(may || !results.contains("Zanzibar") && !results.contains("transcript"));
            assert!(may || !answer.text().contains("$corrected"));
        }
        assert_eq!(user.call(&archive, "GET", &thumbnail, Value::Null).await.status == 200, may);
    }
    let seen =
        copies.call(&archive, "GET", &format!("{OWN}/search"), request(inside("lighthouse"))).await;
    assert_eq!(matches(&seen.results()[0]), ["#contents: A [lighthouse]."]);
}

#[tokio::test]
async fn where_it_runs_by_itself_it_takes_up_older_holdings_and_follows_each_ingest() {
    let archive = holding(&[("Old", samples::pdf("dragage"))]).await;
    archive.archive.extract_by_itself(true).await.unwrap();
    archive.idle().await;
    archive.ingest(&package(&[("New", samples::odt("dragage"))])).await.accepted();
    assert_eq!(found(&archive, inside("dragage")).await, ["Old", "New"]);

    let off = TestArchive::with_config("[contents]\nextract = false").await;
    off.archive.extract_by_itself(true).await.unwrap();
    off.ingest(&package(&[("New", samples::odt("dragage"))])).await.accepted();
    assert_eq!(found(&off, inside("dragage")).await, [""; 0]);
    assert_refused(
        &off.call("POST", &format!("{OWN}/extractions"), json!({})).await,
        409,
        "EXTRACTION_IS_OFF",
    );
}

#[test]
fn the_command_extracts_what_is_pending_and_a_rebuild_brings_it_back() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", package(&[("Port", samples::pdf("Le dragage du port"))]).zip());
    chartrier.succeed(&["ingest", "sip.zip"]);
    assert!(chartrier.succeed(&["extract"]).starts_with("OK: 1 file read"));
    assert_eq!(chartrier.json(&["extract"])["summary"]["filesRead"], 0);
    for command in ["verify", "rebuild", "verify"] {
        chartrier.succeed(&[command]);
        assert!(
            chartrier
                .succeed(&["search", "--contents", "dragage"])
                .contains("o0.txt: Le dragage du port")
        );
    }
    let server: Server = chartrier.serve(&[]);
    chartrier.succeed(&["--url", &server.url, "ingest", "sip.zip"]);
    let total = || {
        chartrier.json(&["--url", &server.url, "search", "--contents", "dragage"])["$hits"]["total"]
            .clone()
    };
    assert!((0..300).any(|_| total() == 2), "serve extracts by itself");
}

#[tokio::test]
async fn an_extraction_needs_every_usage_as_it_counts_all_files() {
    let archive = TestArchive::new().await;
    let limits = json!({"EveryOriginatingAgency": true, "DataObjectVersion": ["Dissemination"]});
    let path = format!("{OWN}/extractions");
    let limited = user(&archive, "COPIES", limits).await;
    let refused = limited.call(&archive, "POST", &path, json!({})).await;
    assert!(refused.text().contains("EveryDataObjectVersion"), "{refused:?}");
    assert_eq!(reader(&archive).await.call(&archive, "POST", &path, json!({})).await.status, 202);
}

#[tokio::test]
async fn an_ingest_that_is_about_to_end_counts_when_an_extraction_is_considered() {
    let archive = TestArchive::new().await;
    // This ingest commits, and is left just before it would show as ended.
    archive.faults.set(|call| {
        let fault = || Injection::Before(Fault::permanent(Service::Index, "unplugged"));
        (call.service == Service::Index && call.method == "put" && call.subject == "operations")
            .then(fault)
    });
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "RESUME");
    let sip = package(&[("Letter", b"The channel was dredged.\n".into())]);
    let ingest = archive.send(request, sip.zip()).await.operation();
    archive.idle().await;
    archive.faults.clear();
    let state =
        archive.call("HEAD", &format!("/admin-external/v1/operations/{ingest}"), Value::Null).await;
    assert_eq!(state.status, 202);

    archive.archive.extract_by_itself(true).await.unwrap();
    let query = json!({"$query": {"$eq": {"evTypeProc": "TEXT_EXTRACTION"}}, "$projection": {}});
    let started = archive.call("GET", "/access-external/v1/logbookoperations", query).await;
    assert_eq!(started.results().len(), 1);
    archive.archive.recover().await.unwrap();
    archive.idle().await;
    assert_eq!(found(&archive, inside("dredged")).await, ["Letter"]);
}
