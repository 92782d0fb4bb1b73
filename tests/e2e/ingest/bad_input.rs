//! Broken and hostile packages: a quick refusal that names the cause and leaves nothing.

use super::{archived, refused};
use crate::support::{Sip, TestArchive};

#[tokio::test]
async fn a_container_that_cannot_be_read_is_refused() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample());
    let tar = |flags| {
        archived(&sip, "tar", &[flags, "../package.bin", "manifest.xml", "Content"], |_| {})
    };
    let cut =
        |mut bytes: Vec<u8>, length: usize| bytes.drain(..length.min(bytes.len() - 30)).collect();
    let encrypted = archived(&sip, "zip", &["-qr", "-P", "secret", "../package.bin", "."], |_| {});
    for package in [
        Vec::new(),
        b"%PDF-1.4 not a package".into(),
        cut(sip.zip(), 9999),
        cut(tar("-cf"), 900),
        cut(tar("-czf"), 300),
        encrypted,
    ] {
        let ingested = refused(&archive, package, "CHECK_CONTAINER.KO").await;
        assert!(ingested.reply.contains("evDetTechData"), "{}", ingested.reply);
    }
    assert_eq!(archive.ingest_as("DEFAULT_WORKFLOW", Sip::zip_of(&[])).await.outcome(), "KO");
}

#[tokio::test]
async fn a_flipped_bit_inside_an_entry_is_refused_with_its_name() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample());
    let mut stored = archived(&sip, "zip", &["-qr0", "../package.bin", "."], |_| {});
    let place = stored.windows(7).position(|window| window == b"dredged").unwrap();
    stored[place] ^= 1;
    assert!(refused(&archive, stored, "CHECK_CONTAINER.KO").await.reply.contains("Content/o2.txt"));
}

#[tokio::test]
async fn duplicates_links_and_paths_out_of_the_package_are_refused() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample());
    // The product's writer refuses such names, so a harmless one is swapped for each.
    let with = |name: &str| {
        let harmless = "q".repeat(name.len());
        let mut zip = sip.clone().with_file(&harmless, b"x").zip();
        while let Some(at) = zip.windows(name.len()).position(|bytes| bytes == harmless.as_bytes())
        {
            zip[at..][..name.len()].copy_from_slice(name.as_bytes());
        }
        zip
    };
    let link = |folder: &std::path::Path| {
        std::os::unix::fs::symlink("../manifest.xml", folder.join("Content/link")).unwrap()
    };
    for (package, name) in [
        (with("Content/o1.txt"), "Content/o1.txt"),
        (with("Content/../../outside.txt"), "outside.txt"),
        (with("/outside.txt"), "outside.txt"),
        (archived(&sip, "tar", &["-cf", "../package.bin", "."], link), "Content/link"),
        (archived(&sip, "zip", &["-qry", "../package.bin", "."], link), "Content/link"),
    ] {
        assert!(refused(&archive, package, "UPLOAD_SIP.KO").await.reply.contains(name), "{name}");
    }
}

#[tokio::test]
async fn a_dtd_or_extreme_nesting_is_refused() {
    let archive = TestArchive::new().await;
    let entity = Sip::sample()
        .replace(
            "<ArchiveTransfer ",
            "<!DOCTYPE x [<!ENTITY e SYSTEM \"Content/o1.txt\">]><ArchiveTransfer ",
        )
        .replace("Minutes", "&e;");
    let nested = Sip::sample().replace(
        "</Title>",
        &format!("</Title>{}{}", "<Deep>".repeat(50_000), "</Deep>".repeat(50_000)),
    );
    for sip in [entity, nested] {
        let ingested = archive.ingest(&sip).await;
        assert_eq!(ingested.event("CHECK_SEDA")["outcome"], "KO");
        assert_eq!(archive.left_by(&ingested.operation), ["logbook.json", "reply.xml"]);
    }
}

#[tokio::test]
async fn an_entry_that_claims_an_impossible_expansion_is_refused_unread() {
    let (archive, sip) = (TestArchive::new().await, Sip::sample());
    let mut package =
        archived(&sip, "zip", &["-qr", "../package.bin", "manifest.xml", "Content"], |_| {});
    let first_in_directory = package.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    package[first_in_directory + 24..][..4].copy_from_slice(&0xF000_0000u32.to_le_bytes());
    let ingested = archive.ingest_as("DEFAULT_WORKFLOW", package).await;
    assert_eq!(ingested.outcome(), "KO");
    assert!(
        ingested.events().iter().all(|event| event["evType"] != "CHECK_SEDA"),
        "{:?}",
        ingested.problems()
    );
}
