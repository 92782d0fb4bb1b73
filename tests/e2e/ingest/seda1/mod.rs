//! Transfers in SEDA 1.0 and 0.2.

mod commands;
mod delivery;
mod mapping;
mod official;
mod redaction;

use serde_json::json;
use sha2::{Digest, Sha256};

use crate::support::{Ingested, Sip, TestArchive};

const FILES: [(&str, &str); 4] = [
    ("deed.txt", "The quay is sold.\n"),
    ("annexes/plan é.txt", "North of the lock.\n"),
    ("annexes/price.txt", "4,000 francs.\n"),
    ("receipt.txt", "Received.\n"),
];

fn digest(file: usize) -> String {
    hex::encode(Sha256::digest(FILES[file].1))
}

/// `Sale` holds `Annexes`, which has two documents and rules of its own, and `Receipt`, which has
/// one. It also has one document itself. Each part starts a line.
fn message_1_0() -> String {
    let document = |file: usize, description: &str| {
        format!(
            "<Document><Attachment filename=\"{}\"/><Description>{description}</Description>\
             <Integrity algorithme=\"http://www.w3.org/2001/04/xmlenc#sha256\">{}</Integrity>\
             <Size unitCode=\"AD\">{}</Size><Type>CDO</Type></Document>",
            FILES[file].0,
            digest(file),
            FILES[file].1.len()
        )
    };
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v1.0">
<Date>2020-03-04T10:00:00</Date><TransferIdentifier>sale-1</TransferIdentifier>
<ArchivalAgency><Identification>ARCHIVES</Identification></ArchivalAgency>
<TransferringAgency><Identification>TOWN</Identification></TransferringAgency>
<Archive><ArchivalAgreement>DEEDS</ArchivalAgreement><DescriptionLanguage>fra</DescriptionLanguage><Name>Sale</Name>
<ContentDescription><Description>A quay &amp; a lock</Description><DescriptionLevel>recordgrp</DescriptionLevel><Language>fra</Language>
<LatestDate>2001-12-31</LatestDate><OldestDate>2000-01-01</OldestDate><Keyword><KeywordContent>harbour</KeywordContent><KeywordType>subject</KeywordType></Keyword>
<OriginatingAgency><Identification>PORT</Identification><Name>Port office</Name></OriginatingAgency></ContentDescription>
<AccessRestrictionRule><Code>AR048</Code><StartDate>2001-12-31</StartDate></AccessRestrictionRule>
<AppraisalRule><Code>conserver</Code><Duration>P10Y</Duration><StartDate>2001-12-31</StartDate></AppraisalRule>
<ArchiveObject><Name>Annexes</Name>
<AccessRestrictionRule><Code>AR038</Code><StartDate>2001-12-31</StartDate></AccessRestrictionRule>
<AppraisalRule><Code>detruire</Code><Duration>P1Y6M</Duration><StartDate>2001-12-31</StartDate></AppraisalRule>
{}
{}</ArchiveObject>
<ArchiveObject><Name>Receipt</Name>{}</ArchiveObject>
{}</Archive>
</ArchiveTransfer>
"#,
        document(1, "Survey"),
        document(2, "Estimate"),
        document(3, "Stamped"),
        document(0, "Signed"),
    )
}

/// The same transfer, with its digests in the header.
fn message_0_2() -> String {
    let code = |name: &str, value: &str| {
        format!("<{name} listVersionID=\"edition 2009\">{value}</{name}>")
    };
    let document = |file: usize, description: &str| {
        let (name, kind) = (FILES[file].0, code("Type", "CDO"));
        format!(
            "<Document><Attachment filename=\"{name}\"/><Description>{description}</Description>{kind}</Document>"
        )
    };
    let digests = [0, 1, 2, 3].map(|file| {
        let (value, name) = (digest(file), FILES[file].0);
        format!("<Integrity><Contains>{value}</Contains><UnitIdentifier>{name}</UnitIdentifier></Integrity>")
    });
    let rules = |action: &str, duration: &str, access: &str| {
        let (start, action, access) =
            ("<StartDate>2001-12-31</StartDate>", code("Code", action), code("Code", access));
        format!(
            "<Appraisal>{action}<Duration>{duration}</Duration>{start}</Appraisal><AccessRestriction>{access}{start}</AccessRestriction>"
        )
    };
    let level = |value| code("DescriptionLevel", value);
    [
        r#"<ArchiveTransfer xmlns="fr:gouv:ae:archive:draft:standard_echange_v0.2">"#,
        "<Date>2020-03-04T10:00:00</Date><TransferIdentifier>sale-1</TransferIdentifier>",
        "<TransferringAgency><Identification>TOWN</Identification></TransferringAgency>",
        "<ArchivalAgency><Identification>ARCHIVES</Identification></ArchivalAgency>",
        &digests.concat(),
        "<Contains><ArchivalAgreement>DEEDS</ArchivalAgreement>",
        &(code("DescriptionLanguage", "fr") + &level("recordgrp")),
        "<Name>Sale</Name><ContentDescription><Description>A quay &amp; a lock</Description>",
        &code("Language", "fr"),
        "<LatestDate>2001-12-31</LatestDate><OldestDate>2000-01-01</OldestDate>",
        "<OriginatingAgency><Identification>PORT</Identification></OriginatingAgency>",
        "<ContentDescriptive><KeywordContent>harbour</KeywordContent></ContentDescriptive></ContentDescription>",
        &(rules("conserver", "P10Y", "AR048") + &document(0, "Signed")),
        &format!("<Contains>{}<Name>Annexes</Name>{}", level("file"), rules("detruire", "P1Y6M", "AR038")),
        &format!("{}{}</Contains>", document(1, "Survey"), document(2, "Estimate")),
        &format!("<Contains>{}<Name>Receipt</Name>{}</Contains>", level("item"), document(3, "Stamped")),
        "</Contains></ArchiveTransfer>",
    ]
    .join("\n")
}

fn files_in(folder: &str) -> Vec<(String, Vec<u8>)> {
    FILES.iter().map(|(name, text)| (format!("{folder}{name}"), text.as_bytes().into())).collect()
}

fn beside(name: &str, message: &str, mut files: Vec<(String, Vec<u8>)>) -> Vec<u8> {
    files.push((name.into(), message.into()));
    Sip::zip_of(&files)
}

fn package(message: &str) -> Vec<u8> {
    beside("bordereau.xml", message, files_in(""))
}

/// An archive that knows what the two messages name.
async fn prepared() -> TestArchive {
    let archive = TestArchive::with_config("language = \"en\"").await;
    let rules = ["AR038", "AR048", "APP-P10Y", "APP-P18M"];
    let wanted = json!({"agencies": ["PORT", "TOWN"], "contract": "DEEDS", "rules": rules});
    let answer = archive.call("POST", "/chartrier/v1/adoptions", wanted).await;
    assert_eq!(answer.status, 200, "{}", answer.text());
    archive
}

async fn ingest(archive: &TestArchive, package: Vec<u8>) -> Ingested {
    archive.ingest_as("DEFAULT_WORKFLOW", package).await
}

async fn stored_message(archive: &TestArchive, operation: &str) -> String {
    archive.download(&format!("/ingest-external/v1/ingests/{operation}/manifests")).await.text()
}
