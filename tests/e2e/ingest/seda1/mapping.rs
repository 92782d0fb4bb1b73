//! From a message to units, rules and a reply.

use chartrier_seda::seda1::{Located, Message, Options, Period, StandardRule};
use chartrier_seda::{ReadOptions, SedaVersion, Verdict, validate_manifest};

use super::super::master;
use super::*;

#[tokio::test]
async fn both_versions_give_the_same_units_and_a_reply_in_their_own_version() {
    for (message, root) in [
        (
            message_1_0(),
            "<ArchiveTransferReply xmlns=\"fr:gouv:culture:archivesdefrance:seda:v1.0\"",
        ),
        (
            message_0_2(),
            "<ArchiveTransferAcceptance xmlns=\"fr:gouv:ae:archive:draft:standard_echange_v0.2\"",
        ),
    ] {
        let archive = prepared().await;
        let ingested = ingest(&archive, package(&message)).await.accepted();
        assert_eq!(ingested.problems(), [""; 0]);
        assert_eq!(stored_message(&archive, &ingested.operation).await, message);
        assert!(ingested.reply.contains(root) && ingested.reply.contains(">000</ReplyCode>"));
        let units = archive.units().await;
        assert_eq!(units.len(), 5);
        assert!(units.iter().all(|unit| ingested.reply.contains(unit["#id"].as_str().unwrap())));
        for (title, (_, text)) in ["Sale", "plan é.txt", "price.txt", "Receipt"].iter().zip(FILES)
        {
            assert_eq!(master(&archive, title).await, text.as_bytes());
        }
        let (sale, annexes) = (archive.unit("Sale").await, archive.unit("Annexes").await);
        let fields =
            ["DescriptionLevel", "Description", "StartDate", "EndDate", "#originating_agency"];
        let values = ["RecordGrp", "A quay & a lock", "2000-01-01", "2001-12-31", "PORT"];
        for (field, value) in fields.into_iter().zip(values) {
            assert!(sale[field].as_str().unwrap().starts_with(value), "{field}: {sale}");
        }
        assert_eq!(sale["OtherDescription"], json!(["Signed"]));
        assert_eq!(sale["Keyword"][0]["KeywordContent"], "harbour");
        assert_eq!(sale["#management"]["AccessRule"]["Rules"][0]["EndDate"], "2051-12-31");
        let appraisal = &annexes["#management"]["AppraisalRule"];
        assert_eq!(appraisal["Rules"][0]["EndDate"], "2003-06-30");
        assert_eq!(appraisal["FinalAction"], "Destroy");
        assert_eq!(appraisal["Inheritance"]["PreventInheritance"], true);
        assert_eq!(archive.unit("price.txt").await["#unitups"], json!([annexes["#id"]]));
    }
}

#[tokio::test]
async fn ordinary_flaws_are_warnings() {
    let archive = prepared().await;
    let restricted =
        "</KeywordType><AccessRestrictionRule><Code>AR061</Code></AccessRestrictionRule>";
    let flaws = [
        (
            ">DEEDS</ArchivalAgreement>",
            "/><ArchivalProfile>P7</ArchivalProfile>",
            "DEFAULT_INGEST_CONTRACT is used",
        ),
        (">PORT<", "><", "TOWN stands for it"),
        (">ARCHIVES<", "><", "ArchivalAgency is empty"),
        ("2020-03-04T10:00:00", "soon", "The present time"),
        ("2000-01-01", "2005-01-01", "swapped"),
        ("unitCode=\"AD\">10<", "unitCode=\"2P\">1<", "unit 2P"),
        (&digest(0), "", "has no digest"),
        ("P1Y6M", "P17M3D", "lengthened to P18M"),
        ("</KeywordType>", restricted, "hides nothing"),
        ("<Name>Receipt</Name>", "<Name>Receipt</Name><Shelf>B</Shelf>", "Shelf is not in SEDA"),
    ];
    let message = flaws.iter().fold(message_1_0(), |text, (old, new, _)| text.replace(old, new));
    let ingested = ingest(&archive, package(&message)).await.accepted();
    assert_eq!(ingested.outcome(), "WARNING");
    for told in flaws.iter().map(|flaw| flaw.2).chain(["profile P7", ">000<"]) {
        assert!(ingested.reply.contains(told), "{told}: {}", ingested.reply);
    }
    let sale = archive.unit("Sale").await;
    assert_eq!(sale["#originating_agency"], "TOWN");
    assert!(sale["EndDate"].as_str().unwrap().starts_with("2005-01-01"));
    assert_eq!(archive.unit("Receipt").await["Shelf"], json!(["B"]));
}

#[tokio::test]
async fn a_refusal_has_its_code_and_the_line_of_the_message() {
    let archive = prepared().await;
    let second =
        "<Archive><ArchivalAgreement>OTHER</ArchivalAgreement></Archive></ArchiveTransfer>";
    let deep = "<ArchiveObject>".repeat(300);
    for (old, new, code, told) in [
        (">PORT<", ">MILL<", 200, "bordereau.xml:9:"),
        (">DEEDS<", ">LEASES<", 300, "bordereau.xml:6:"),
        (digest(2).as_str(), digest(1).as_str(), 207, "bordereau.xml:16:"),
        ("annexes/price.txt", "../price.txt", 211, "bordereau.xml:16:"),
        ("2000-01-01", "long ago", 101, "bordereau.xml:8:"),
        ("AR038", "AR999", 101, "bordereau.xml:13: AR999"),
        ("AR038", "AR039", 101, "bordereau.xml:12:"),
        ("P1Y6M", "-P1Y", 101, "bordereau.xml:14: -P1Y"),
        ("detruire", "trier", 101, "bordereau.xml:14: trier"),
        ("</ArchiveTransfer>", second, 101, "DEEDS and OTHER"),
        ("</Archive>", "</Archives>", 101, "bordereau.xml:18:"),
        ("<ArchiveObject>", &deep, 101, "more than 200 deep"),
    ] {
        let refused = ingest(&archive, package(&message_1_0().replace(old, new))).await;
        let reply = &refused.reply;
        assert!(
            reply.contains(&format!(">{code}</ReplyCode>")) && reply.contains(told),
            "{new}: {reply}"
        );
        assert_eq!(archive.left_by(&refused.operation), ["logbook.json", "reply.xml"]);
    }
    let blank = archive.ingest_as("BLANK_TEST", package(&message_0_2())).await.accepted();
    assert!(blank.reply.contains("<ArchiveTransferReply") && blank.reply.contains(">000<"));
    assert!(archive.units().await.is_empty());
}

#[tokio::test]
async fn strict_refuses_both_versions_as_vitam_does() {
    let archive = TestArchive::with_config("strict = true").await;
    for message in [message_1_0(), message_0_2()] {
        let named = |name| beside(name, &message, Vec::new());
        ingest(&archive, named("manifest.xml"))
            .await
            .refused("CHECK_SEDA.UNSUPPORTED_SEDA_VERSION.KO");
        ingest(&archive, named("bordereau.xml")).await.refused("MANIFEST_FILE_NAME_CHECK.KO");
    }
}

#[tokio::test]
async fn only_a_rule_that_its_id_defines_is_adopted() {
    let archive = prepared().await;
    let adopt = |rules| archive.call("POST", "/chartrier/v1/adoptions", json!({"rules": rules}));
    assert_eq!(adopt(["AR038", "AR062"]).await.json()["rules"], json!(["AR062"]));
    assert_eq!(adopt(["AR061", "AR063"]).await.status, 400);
    assert_eq!(StandardRule::of("APP-P30D").unwrap().period, Period::Days(30));
}

#[test]
fn any_damaged_message_is_refused_or_gives_a_well_formed_manifest() {
    let mut random = fastrand::Rng::with_seed(18);
    let options =
        Options { version: SedaVersion::V2_1, agency: "A", contract: "C", marks_lines: true };
    let mut converted = 0;
    for message in [message_1_0(), message_0_2()].iter().cycle().take(200) {
        let mut pieces: Vec<&str> =
            message.split_inclusive('>').flat_map(|it| it.split_inclusive('<')).collect();
        // Texts trade places, and sometimes a tag with them.
        let texts: Vec<_> = (0..pieces.len()).filter(|at| pieces[*at].ends_with('<')).collect();
        for _ in 0..4 {
            let other = if random.u8(..10) == 0 {
                random.usize(..pieces.len())
            } else {
                texts[random.usize(..texts.len())]
            };
            pieces.swap(texts[random.usize(..texts.len())], other);
        }
        let Ok(read) = Message::read(pieces.concat().as_bytes()).unwrap() else { continue };
        let located = |name: &str, _| Ok(Located { uri: name.into(), sha512: None });
        let manifest = read.convert(&options, located).unwrap().manifest;
        let report = validate_manifest(&manifest[..], ReadOptions::default()).unwrap();
        assert!(matches!(report.verdict, Verdict::Valid | Verdict::Invalid), "{report:?}");
        converted += 1;
    }
    assert!(converted > 50, "{converted}");
}
