//! `check` tells beforehand what ingest refuses.

use serde_json::Value;

use super::*;
use crate::support::{Chartrier, unit, unit_with};

/// The codes of the errors and of the warnings.
fn checked(sip: &Sip) -> Vec<String> {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", sip.zip());
    let ran = chartrier.run(&["check", "sip.zip", "--json"]);
    let report: Value = serde_json::from_str(&ran.out).unwrap();
    let findings =
        ["errors", "warnings"].into_iter().flat_map(|list| report[list].as_array().unwrap());
    findings.map(|finding| finding["code"].as_str().unwrap().into()).collect()
}

fn with_attachment(attachment: &str) -> Sip {
    Sip::of_units(&unit("u", "Report", &Sip::uses("g")))
        .with_group("g", &[("o1", "BinaryMaster_1", b"A report.\n")])
        .replace("<Uri>Content/o1.txt</Uri>", attachment)
}

#[tokio::test]
async fn what_ingest_refuses_without_a_referential_is_reported() {
    let plain = || Sip::of_units(&unit("u", "Note", ""));
    let existing = |id: &str| {
        let target = format!("<UpdateOperation><SystemId>{id}</SystemId></UpdateOperation>");
        unit_with("old", &target, "<Title>Old</Title>", "")
    };
    let archive = TestArchive::new().await;
    archive.ingest(&plain()).await.accepted();
    let moved = unit("u", "New", &existing(&archive.unit_id("Note").await));
    let late = "<AccessRule><Rule>A</Rule><StartDate>9999-01-01</StartDate></AccessRule>";
    let link = |n: usize| {
        format!("<ArchiveUnit id=\"l{n}\"><ArchiveUnitRefId>u{n}</ArchiveUnitRefId></ArchiveUnit>")
    };
    let chain: String = (0..1001).map(|n| unit(&format!("u{n}"), "Deep", &link(n + 1))).collect();
    for (sip, code) in [
        (
            plain().replace("<ArchivalAgreement>DEFAULT_INGEST_CONTRACT</ArchivalAgreement>", ""),
            "CONTRACT_MISSING",
        ),
        (
            plain().replace(
                "<OriginatingAgencyIdentifier>DEFAULT_AGENCY</OriginatingAgencyIdentifier>",
                "",
            ),
            "AGENCY_MISSING",
        ),
        (Sip::of_units(&existing("nothing")), "ATTACHMENT_ID_MALFORMED"),
        (Sip::of_units(&moved), "EXISTING_UNIT_MOVED"),
        (
            plain().replace("</ManagementMetadata>", &format!("{late}</ManagementMetadata>")),
            "RULE_DATE_INVALID",
        ),
        (Sip::of_units(&(chain + &unit("u1001", "Deep", ""))), "TREE_TOO_DEEP"),
        (with_attachment("<Attachment filename=\"other.txt\"/>"), "ATTACHMENT_EMPTY"),
    ] {
        let codes = checked(&sip);
        assert!(codes.iter().any(|found| found == code), "{code}: {codes:?}");
        assert_eq!(archive.ingest(&sip).await.outcome(), "KO", "{code}");
    }
}

#[tokio::test]
async fn an_empty_attachment_stands_for_the_file_that_it_names() {
    for attribute in
        ["filename=\"Content/o1.txt\"", "filename=\"o1.txt\"", "uri=\"Content/o1.txt\""]
    {
        let sip = with_attachment(&format!("<Attachment {attribute}/>"));
        assert_eq!(checked(&sip), [""; 0]);
        let archive = TestArchive::new().await;
        archive.ingest(&sip).await.accepted();
        assert_eq!(master(&archive, "Report").await, b"A report.\n");
    }
}
