//! The antivirus, with a real clamd.

use super::refused;
use crate::support::{Chartrier, Clamd, Sip, TestArchive, eicar, unit};

async fn scanned_by(address: &str, more: &str) -> TestArchive {
    TestArchive::with_config(&format!("[antivirus]\naddress = \"{address}\"\n{more}")).await
}

fn holding(bytes: &[u8]) -> Sip {
    Sip::of_units(&unit("u", "Scanned", &Sip::uses("g")))
        .with_group("g", &[("file", "BinaryMaster", bytes)])
}

#[tokio::test]
async fn without_an_antivirus_the_logbook_says_that_nothing_was_scanned() {
    let ingested = TestArchive::new().await.ingest(&Sip::sample()).await.accepted();
    assert!(
        ingested.event("SANITY_CHECK_SIP")["outMessg"]
            .as_str()
            .unwrap()
            .contains("rien n'a été analysé")
    );
}

#[tokio::test]
async fn a_virus_is_refused_by_name_wherever_it_lies() {
    let Some(clamd) = Clamd::start("AlertExceedsMax yes") else { return };
    let archive = scanned_by(&clamd.address, "").await;
    let clean = archive.ingest(&Sip::sample()).await.accepted();
    assert_eq!(
        clean.event("SANITY_CHECK_SIP")["outMessg"],
        "Contrôle sanitaire réalisé avec succès : aucun virus détecté"
    );
    for (sip, name) in [
        (holding(&eicar()), "file.txt"),
        (holding(&eicar()).replace("</Comment>", ""), "file.txt"),
        (Sip::sample().with_file("Content/Thumbs.db", &eicar()), "Thumbs.db"),
    ] {
        let ingested = refused(&archive, sip.zip(), "SANITY_CHECK_SIP.KO").await;
        assert_eq!(ingested.event("SANITY_CHECK_SIP")["obIdIn"], name);
        assert!(
            ingested.problems()[1].contains("virus détecté SIP infecté"),
            "{:?}",
            ingested.problems()
        );
    }
}

#[tokio::test]
async fn a_file_too_large_for_clamd_is_never_clean() {
    let large = holding(&vec![b'a'; 3 << 20]);
    for (clamd, ours) in [
        ("StreamMaxLength 1M", ""),
        ("MaxFileSize 1M\nAlertExceedsMax yes", ""),
        ("MaxFileSize 1M", "max_bytes = 1048576"),
    ] {
        let Some(clamd) = Clamd::start(clamd) else { return };
        let ingested =
            refused(&scanned_by(&clamd.address, ours).await, large.zip(), "SANITY_CHECK_SIP.KO")
                .await;
        assert!(ingested.reply.contains("trop gros"), "{:?}", ingested.problems());
    }
}

#[tokio::test]
async fn a_clamd_that_is_down_is_never_clean() {
    let Some(clamd) = Clamd::start("") else { return };
    let archive = scanned_by(&clamd.address, "").await;
    drop(clamd);
    assert!(
        refused(&archive, Sip::sample().zip(), "SANITY_CHECK_SIP.KO")
            .await
            .reply
            .contains("clamd at")
    );
}

#[tokio::test]
async fn a_clamd_that_hides_partial_scans_is_named_and_so_is_a_package_left_unscanned() {
    let Some(clamd) = Clamd::start("") else { return };
    let archive = scanned_by(&clamd.address, "").await;
    for _ in 0..2 {
        let ingested = archive.ingest(&Sip::sample()).await.accepted();
        let event = ingested.event("SANITY_CHECK_SIP");
        assert!(
            event["outcome"] == "OK" && event.to_string().contains("PARTIAL_SCANS_HIDDEN"),
            "{event}"
        );
    }
    refused(&archive, holding(&eicar()).zip(), "SANITY_CHECK_SIP.KO").await;
    let unopened = refused(&archive, b"not a package".into(), "CHECK_CONTAINER.KO").await;
    assert!(unopened.event("SANITY_CHECK_SIP").to_string().contains("rien n'a été analysé"));
}

#[tokio::test]
async fn files_too_large_to_scan_may_come_in_with_a_warning_unless_their_start_is_infected() {
    let Some(clamd) = Clamd::start("AlertExceedsMax yes") else { return };
    let archive = scanned_by(&clamd.address, "max_bytes = 68\naccept_too_large = true").await;
    let ingested = archive.ingest(&holding(&[b'a'; 100])).await.accepted();
    let event = ingested.event("SANITY_CHECK_SIP");
    assert_eq!((ingested.outcome(), &event["outcome"]), ("WARNING", &"WARNING".into()));
    let told = event["evDetData"].as_str().unwrap();
    assert!(told.contains("ACCEPTED_UNSCANNED") && told.contains("file.txt"), "{told}");
    let padded = [eicar(), vec![b' '; 100]].concat();
    refused(&archive, holding(&padded).zip(), "SANITY_CHECK_SIP.KO").await;
}

#[test]
fn the_command_shows_no_success_for_a_scan_that_was_not_made() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    let said = chartrier.succeed(&["ingest", "sip.zip"]);
    let line = said.lines().find(|line| line.contains("nothing was scanned")).expect(&said);
    assert!(line.starts_with("not scanned") && !line.contains("OK"), "{line}");
    assert_eq!(chartrier.json(&["ingest", "sip.zip"])["scanned"], false);
}
