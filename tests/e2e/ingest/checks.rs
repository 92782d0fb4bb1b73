//! Each check of a package, with the code that it logs and the place that it names.

use serde_json::json;

use super::{import, import_contract, refused};
use crate::support::{Sip, TestArchive, object, unit, unit_with};

fn link(id: &str, target: &str) -> String {
    format!("<ArchiveUnit id=\"{id}\"><ArchiveUnitRefId>{target}</ArchiveUnitRefId></ArchiveUnit>")
}

async fn each_is_refused(archive: &TestArchive, cases: Vec<(Sip, &str, &str)>) {
    for (sip, detail, told) in cases {
        let ingested = refused(archive, sip.zip(), detail).await;
        assert!(ingested.reply.contains(told), "{detail}: no {told} in {}", ingested.reply);
        assert_eq!(ingested.event("ATR_NOTIFICATION")["outcome"], "OK");
    }
}

#[tokio::test]
async fn the_manifest_must_be_there_and_be_seda() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample);
    refused(&archive, Sip::zip_of(&sip().files), "MANIFEST_FILE_NAME_CHECK.KO").await;
    let cases = vec![
        (sip().replace("</Comment>", ""), "CHECK_SEDA.NOT_XML_FILE.KO", "manifest.xml:"),
        (
            sip().replace("<Date>2026-03-04T10:00:00", "<Date>Tuesday"),
            "CHECK_SEDA.NOT_XSD_VALID.KO",
            "manifest.xml:3",
        ),
        (sip().replace("seda:v2.2", "seda:v9.9"), "CHECK_SEDA.UNSUPPORTED_SEDA_VERSION.KO", "v9.9"),
        (sip().with_file("notes.txt", b"x"), "CHECK_SEDA.CONTAINER_FORMAT.FILE.KO", "notes.txt"),
        (sip().with_file("More/x.txt", b"x"), "CHECK_SEDA.CONTAINER_FORMAT.DIRECTORY.KO", "More"),
        (Sip::of_units(""), "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.KO", "aucune unité"),
    ];
    each_is_refused(&archive, cases).await;
}

#[tokio::test]
async fn the_files_must_be_those_that_are_declared() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample);
    let without_file = Sip { files: sip().files[..1].into(), ..sip() };
    let count =
        |variant| format!("CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_OBJECTNUMBER.{variant}.KO");
    let [fewer, more, wrong] =
        ["MANIFEST_SUPERIOR_BDO", "MANIFEST_INFERIOR_BDO", "INVALID_URI"].map(count);
    let cases = vec![
        (without_file, &*fewer, "Content/o2.txt"),
        (Sip { files: Vec::new(), ..sip() }, &fewer, "Content/o1.txt"),
        (sip().with_file("Content/extra.txt", b"x"), &more, "Content/extra.txt"),
        (sip().replace("Content/o1.txt", "Content/01.txt"), &wrong, "Content/01.txt"),
        (
            sip().with_file("Content/o1.txt", b"The budget is vetoed\n"),
            "CHECK_DIGEST.KO",
            "LFC.CHECK_DIGEST.CALC_CHECK.KO",
        ),
    ];
    each_is_refused(&archive, cases).await;
}

#[tokio::test]
async fn usages_versions_and_algorithms_must_be_known() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample);
    let usage =
        |variant| format!("CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_DATAOBJECT_VERSION.{variant}.KO");
    let details = [
        "INVALID_DATAOBJECTVERSION",
        "BDO_DATAOBJECTIONVERSION_PHYSICALMASTER",
        "INVALIDE_ALGO",
        "EMPTY_REQUIRED_FIELD",
    ]
    .map(usage);
    let twice = Sip::of_units(&unit("u", "Twice", &Sip::uses("g")))
        .with_group("g", &[("a", "BinaryMaster", b"a"), ("b", "BinaryMaster_1", b"b")]);
    let cases = vec![
        (
            sip().replace("BinaryMaster_1", "Original"),
            &*details[0],
            "DataObjectVersion non reconnu",
        ),
        (sip().replace("BinaryMaster_1", "PhysicalMaster_1"), &details[1], "o1"),
        (sip().replace("SHA-512", "CRC32"), &details[2], "CRC32"),
        (sip().replace("Content/o1.txt", ""), &details[3], "o1"),
        (twice, "CHECK_DATAOBJECTPACKAGE.TOO_MANY_VERSION_BY_USAGE.KO", "BinaryMaster_1"),
    ];
    each_is_refused(&archive, cases).await;
}

#[tokio::test]
async fn the_graph_must_have_no_cycle_no_orphan_and_no_loose_end() {
    let archive = TestArchive::new().await;
    let cycle = unit("a", "A", &unit("b", "B", &unit("c", "C", &link("back", "b"))));
    let chain = |length: usize| {
        (0..length)
            .map(|n| {
                unit(
                    &format!("u{n}"),
                    "Level",
                    &if n + 1 < length {
                        link(&format!("l{n}"), &format!("u{}", n + 1))
                    } else {
                        String::new()
                    },
                )
            })
            .collect::<String>()
    };
    let two_groups = Sip::sample().replace(&Sip::uses("g1"), &(Sip::uses("g1") + &Sip::uses("g2")));
    let cases = vec![
        (
            Sip::of_units(&cycle),
            "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_LOOP.KO",
            "c &gt; b &gt; c",
        ),
        (
            Sip::of_units(&unit("a", "A", &link("self", "a"))),
            "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_LOOP.KO",
            "a &gt; a",
        ),
        (
            Sip::sample().replace(&Sip::uses("g2"), ""),
            "CHECK_DATAOBJECTPACKAGE.CHECK_CONSISTENCY_ORPHAN_OBJECT.KO",
            "g2",
        ),
        (two_groups, "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.KO", "budget"),
        (Sip::of_units(&chain(1001)), "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST.KO", "1000 niveaux"),
        (
            Sip::of_units(&unit("a", "", "")),
            "CHECK_UNIT_SCHEMA.INVALID_UNIT.KO",
            "LFC.CHECK_UNIT_SCHEMA.KO",
        ),
    ];
    each_is_refused(&archive, cases).await;
}

#[tokio::test]
async fn agencies_and_contract_must_be_known_and_the_refusal_says_how_to_adopt_them() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample);
    import_contract(&archive, "ASLEEP", json!({"Status": "INACTIVE"})).await;
    let cases = vec![
        (sip().with_agency("UNREGISTERED"), "CHECK_HEADER.CHECK_AGENT.UNKNOWN.KO", "--adopt"),
        (
            sip().with_contract("UNSIGNED"),
            "CHECK_HEADER.CHECK_CONTRACT_INGEST.CONTRACT_UNKNOWN.KO",
            "--adopt",
        ),
        (sip().with_contract("ASLEEP"), "CHECK_HEADER.CONTRACT_INACTIVE.KO", "ASLEEP"),
    ];
    each_is_refused(&archive, cases).await;
    let both = archive.ingest(&sip().with_agency("UNREGISTERED").with_contract("UNSIGNED")).await;
    assert!(
        both.events().last().unwrap()["evDetData"].as_str().unwrap().contains("UNSIGNED"),
        "the later fault is told too"
    );
}

#[tokio::test]
async fn a_fault_of_the_header_has_its_line() {
    let archive = TestArchive::new().await;
    for (sip, element) in [
        (Sip::sample().with_agency("UNREGISTERED"), "<OriginatingAgencyIdentifier>"),
        (Sip::sample().with_contract("UNSIGNED"), "<ArchivalAgreement>"),
    ] {
        let sip = sip.replace(element, &format!("\n\n{element}"));
        let line = sip.manifest.lines().position(|line| line.contains(element)).unwrap() + 1;
        let reply = archive.ingest(&sip).await.reply;
        assert!(reply.contains(&format!("manifest.xml:{line}:")), "{line}: {reply}");
    }
}

#[tokio::test]
async fn the_contract_decides_on_masters_and_formats() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample);
    import_contract(&archive, "PLAIN", json!({})).await;
    import_contract(&archive, "PDF", json!({"EveryFormatType": false, "FormatType": ["fmt/18"]}))
        .await;
    let noise: &[u8] = &[0, 159, 146, 150, 1, 2, 3, 0];
    let unknown = Sip::of_units(&unit("u", "Noise", &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster", noise)]);
    let unknown = Sip { files: Vec::new(), ..unknown }
        .replace("Content/o.txt", "Content/o.qqq")
        .with_file("Content/o.qqq", noise);
    let cases = vec![
        (
            sip().with_contract("PLAIN").replace("BinaryMaster_1", "Thumbnail"),
            "CHECK_DATAOBJECTPACKAGE.MASTER_MANDATORY_REQUIRED.KO",
            "g1",
        ),
        (sip().with_contract("PDF"), "OG_OBJECTS_FORMAT_CHECK.KO", "FILE_FORMAT.REJECTED.KO"),
        (
            unknown.clone().with_contract("PLAIN"),
            "OG_OBJECTS_FORMAT_CHECK.KO",
            "FILE_FORMAT.UNKNOWN.KO",
        ),
    ];
    each_is_refused(&archive, cases).await;
    assert_eq!(
        archive.ingest(&unknown).await.event("OG_OBJECTS_FORMAT_CHECK")["outcome"],
        "WARNING"
    );
}

#[tokio::test]
async fn a_wrong_size_or_format_is_corrected_with_a_warning() {
    let archive = TestArchive::new().await;
    let declared =
        "<Size>99</Size><FormatIdentification><FormatId>fmt/18</FormatId></FormatIdentification>";
    let ingested = archive.ingest(&Sip::sample().replace("<Size>21</Size>", declared)).await;
    assert_eq!(ingested.outcome(), "WARNING");
    assert!(
        ingested.reply.contains("CHECK_OBJECT_SIZE.WARNING")
            && ingested.reply.contains("FILE_FORMAT.WARNING")
    );
    let version = &archive.groups().await[0]["#qualifiers"][0]["versions"][0];
    assert_eq!(
        (&version["Size"], &version["FormatIdentification"]["FormatId"]),
        (&json!(21), &json!("x-fmt/111"))
    );
}

#[tokio::test]
async fn a_declared_digest_of_the_manifest_is_checked() {
    use sha2::Digest;
    let (archive, sip) = (TestArchive::new().await, Sip::sample());
    for (value, outcome) in
        [(hex::encode(sha2::Sha256::digest(&sip.manifest)), "OK"), ("00".into(), "KO")]
    {
        let request =
            archive.ingest_request("DEFAULT_WORKFLOW").header("X-Manifest-Digest-Algo", "SHA-256");
        let answer =
            archive.send(request.header("X-Manifest-Digest-Value", value), sip.zip()).await;
        assert_eq!(
            archive.ingested(&answer.operation()).await.event("MANIFEST_DIGEST_CHECK")["outcome"],
            outcome
        );
    }
}

#[tokio::test]
async fn an_archive_profile_is_enforced_with_the_line_at_fault() {
    let archive = TestArchive::new().await;
    import(
        &archive,
        "profiles",
        json!([{"Identifier": "MINUTES", "Name": "Minutes", "Status": "ACTIVE", "Format": "RNG"}]),
    )
    .await;
    let profile = r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0" ns="fr:gouv:culture:archivesdefrance:seda:v2.2">
        <start><element name="ArchiveTransfer"><element name="Comment"><value>Minutes</value></element><ref name="any"/></element></start>
        <define name="any"><zeroOrMore><choice><text/><attribute><anyName/></attribute><element><anyName/><ref name="any"/></element></choice></zeroOrMore></define></grammar>"#;
    let attach = archive
        .request("PUT", "/admin-external/v1/profiles/MINUTES")
        .header("Content-Type", "application/octet-stream");
    assert!(archive.send(attach, profile).await.status < 300);
    import_contract(&archive, "PROFILED", json!({"ArchiveProfiles": ["MINUTES"]})).await;
    let named = |id| {
        Sip::sample().with_contract("PROFILED").replace(
            "<ManagementMetadata>",
            &format!("<ManagementMetadata><ArchivalProfile>{id}</ArchivalProfile>"),
        )
    };
    let cases = vec![
        (
            Sip::sample().with_contract("PROFILED"),
            "CHECK_HEADER.CHECK_IC_AP_RELATION.DIFF.KO",
            "MINUTES",
        ),
        (named("OTHER"), "CHECK_HEADER.CHECK_IC_AP_RELATION.UNKNOWN.KO", "non référencé"),
        (
            named("MINUTES").replace(">Minutes<", ">Letters<"),
            "CHECK_HEADER.CHECK_ARCHIVEPROFILE.KO",
            "manifest.xml:3",
        ),
    ];
    each_is_refused(&archive, cases).await;
    assert_eq!(
        archive.ingest(&named("MINUTES")).await.event("CHECK_HEADER.CHECK_ARCHIVEPROFILE")["outcome"],
        "OK"
    );
}

#[tokio::test]
async fn the_rules_of_the_package_reach_its_top_units_with_their_end_dates() {
    let archive = TestArchive::new().await;
    let rules = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\nOPEN,AccessRule,Open,,25,YEAR\n";
    assert_eq!(archive.post_file("/admin-external/v1/rules", rules).await.status, 201);
    let blocking = unit_with(
        "c",
        "<AccessRule><RefNonRuleId>OPEN</RefNonRuleId></AccessRule>",
        "<Title>Blocks</Title>",
        "",
    );
    let sip = |rule| {
        let rule = format!(
            "<AccessRule><Rule>{rule}</Rule><StartDate>2000-02-29</StartDate></AccessRule></ManagementMetadata>"
        );
        Sip::of_units(&(unit("a", "Top", &unit("b", "Below", "")) + &blocking))
            .replace("</ManagementMetadata>", &rule)
    };
    refused(&archive, sip("SHUT").zip(), "UNITS_RULES_COMPUTE.UNKNOWN.KO").await;
    archive.ingest(&sip("OPEN")).await.accepted();
    assert_eq!(
        archive.unit("Top").await["#management"]["AccessRule"]["Rules"][0]["EndDate"],
        "2025-02-28"
    );
    assert_eq!(archive.unit("Below").await["#management"], json!({}));
    assert_eq!(archive.unit("Blocks").await["#management"]["AccessRule"]["Rules"], json!(null));
}

#[tokio::test]
async fn each_configured_limit_is_refused_by_name() {
    let sip = Sip::sample()
        .declaring(&object("o3", "BinaryMaster", b""))
        .with_file("Content/o3.txt", b"");
    for (limit, detail, told) in [
        ("units = 2", "CHECK_SEDA.KO", "plus de 2"),
        ("object_bytes = 22", "CHECK_DATAOBJECTPACKAGE.KO", "limite de 22"),
    ] {
        let archive = TestArchive::with_config(&format!("[limits]\n{limit}")).await;
        each_is_refused(&archive, vec![(sip.clone(), detail, told)]).await;
    }
    let archive =
        TestArchive::with_config("[limits]\ncompressed_tar_bytes = 100\npackage_bytes = 5000")
            .await;
    let tar = super::archived(&sip, "tar", &["-czf", "../package.bin", "."], |_| {});
    assert!(refused(&archive, tar, "CHECK_CONTAINER.KO").await.reply.contains("100 octets"));
    assert_eq!(
        archive.send(archive.ingest_request("DEFAULT_WORKFLOW"), vec![0; 5001]).await.status,
        413
    );
}
