//! Packages as people really make them give the same archive as a clean one.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use super::master;
use crate::support::{Sip, TestArchive, unit, unit_with};

const BYTES: &[u8] = b"The budget is voted.\n";
const TITLE: &str = "Délibération à 5 €";

fn clean() -> Sip {
    Sip::of_units(&unit("u", TITLE, &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster", BYTES)])
}

/// The clean package with its file under another name and `Uri`.
fn renamed(entry: &str, uri: &str) -> Vec<u8> {
    Sip { files: Vec::new(), ..clean() }.replace("Content/o.txt", uri).with_file(entry, BYTES).zip()
}

fn with_manifest(name: &str, bytes: Vec<u8>) -> Vec<u8> {
    Sip::zip_of(&[(name.into(), bytes), clean().files.remove(0)])
}

/// Replaces the byte `~` of an entry's name, and clears the flag that says that names are UTF-8.
fn in_code_page(uri: &str, bytes: &[u8]) -> Vec<u8> {
    let name = format!("Content/{}.txt", "~".repeat(bytes.len()));
    let mut zip = renamed(&name, uri);
    for (signature, flags, name_at) in [(b"PK\x03\x04", 7, 30), (b"PK\x01\x02", 9, 46)] {
        let start = (0..zip.len())
            .find(|at| {
                zip[*at..].starts_with(signature)
                    && zip[at + name_at..].starts_with(name.as_bytes())
            })
            .unwrap();
        zip[start + flags] &= !0x08;
        zip[start + name_at + 8..][..bytes.len()].copy_from_slice(bytes);
    }
    zip
}

async fn each_gives_the_clean_archive(packages: Vec<(&str, Vec<u8>)>) {
    for (form, package) in packages {
        let archive = TestArchive::new().await;
        assert_eq!(
            archive.ingest_as("DEFAULT_WORKFLOW", package).await.problems(),
            [""; 0],
            "{form}"
        );
        assert_eq!(master(&archive, TITLE).await, BYTES, "{form}");
    }
}

#[tokio::test]
async fn entry_names_and_uris_in_any_spelling() {
    let wrapped = |prefix: &str| {
        Sip::zip_of(
            &clean()
                .entries()
                .into_iter()
                .map(|(name, bytes)| (format!("{prefix}{name}"), bytes))
                .collect::<Vec<_>>(),
        )
    };
    let with_system_files = clean()
        .with_file("__MACOSX/Content/._o.txt", b"x")
        .with_file(".DS_Store", b"x")
        .with_file("Content/Thumbs.db", b"x");
    each_gives_the_clean_archive(vec![
        ("UTF-8", renamed("Content/été.txt", "Content/été.txt")),
        ("UTF-8 without the flag", in_code_page("Content/été.txt", "été".as_bytes())),
        ("CP437", in_code_page("Content/été.txt", b"\x82t\x82")),
        ("CP850", in_code_page("Content/À.txt", b"\xb7")),
        ("decomposed", renamed("Content/e\u{301}te\u{301}.txt", "Content/été.txt")),
        ("backslashes", renamed("Content\\a\\o.txt", "Content\\a\\o.txt")),
        ("lower case folder", renamed("content/o.txt", "Content/o.txt")),
        ("literal", renamed("Content/a b+c 5%.txt", "Content/a b+c 5%.txt")),
        ("literal hash", renamed("Content/n#1.txt", "Content/n#1.txt")),
        ("percent-encoded", renamed("Content/a b#é%.txt", "Content/a%20b%23%C3%A9%25.txt")),
        ("dot prefix", wrapped("./")),
        ("wrapping folder", wrapped("Transfer 12/")),
        ("system files", with_system_files.zip()),
    ])
    .await;
}

#[tokio::test]
async fn manifests_in_any_encoding_and_style() {
    let text = clean().manifest;
    let declared = |encoding| text.replace("UTF-8", encoding);
    let utf16 = format!("\u{feff}{}", declared("UTF-16"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let single_bytes =
        |text: String| text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
    let prefixed = text
        .replace("</", "\0")
        .replace('<', "<s:")
        .replace("<s:?", "<?")
        .replace('\0', "</s:")
        .replace("xmlns=", "xmlns:s=");
    let digest = hex::encode(Sha512::digest(BYTES));
    each_gives_the_clean_archive(vec![
        ("BOM", with_manifest("manifest.xml", format!("\u{feff}{text}").into())),
        ("UTF-16", with_manifest("manifest.xml", utf16)),
        (
            "ISO-8859-1",
            with_manifest(
                "manifest.xml",
                single_bytes(declared("ISO-8859-1").replace('€', "&#8364;")),
            ),
        ),
        ("Windows-1252", with_manifest("manifest.xml", single_bytes(declared("windows-1252")))),
        ("prefix", with_manifest("manifest.xml", prefixed.into())),
        ("capital", with_manifest("Manifest.xml", text.clone().into())),
        ("longer name", with_manifest("mairie_manifest.xml", text.clone().into())),
        (
            "CDATA and comment",
            clean().replace(TITLE, "<![CDATA[Délibération]]><!-- sic --> à 5 €").zip(),
        ),
        (
            "padding",
            clean()
                .replace(TITLE, &format!("\n  {TITLE} "))
                .replace("Content/o.txt", " Content/o.txt\n")
                .replace(&digest, &format!(" {digest} "))
                .zip(),
        ),
        ("upper-case digest", clean().replace(&digest, &digest.to_uppercase()).zip()),
        (
            "base64 digest",
            clean().replace(&digest, &BASE64_STANDARD.encode(Sha512::digest(BYTES))).zip(),
        ),
        ("sha512", clean().replace("SHA-512", "sha512").zip()),
    ])
    .await;
}

#[tokio::test]
async fn a_file_of_zero_bytes_is_kept_with_or_without_its_size() {
    let empty = Sip::of_units(&unit("u", "Empty", &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster", b"")]);
    for sip in [empty.clone().replace("<FileInfo>", "<Size>0</Size><FileInfo>"), empty] {
        let archive = TestArchive::new().await;
        assert_eq!(archive.ingest(&sip).await.problems(), [""; 0]);
        assert_eq!(master(&archive, "Empty").await, b"");
    }
}

#[tokio::test]
async fn every_form_of_date_is_kept_as_written_and_found_as_a_date() {
    let archive = TestArchive::new().await;
    let dates =
        ["1987", "1987-06", "1987-06-05+02:00", "1987-06-05Z", "1987-06-05T10:00:00", "1988"];
    let dated = |(n, date)| {
        unit_with(
            &format!("u{n}"),
            "",
            &format!("<Title>Dated</Title><CreatedDate>{date}</CreatedDate>"),
            "",
        )
    };
    archive
        .ingest(&Sip::of_units(&dates.iter().enumerate().map(dated).collect::<String>()))
        .await
        .accepted();
    let query = json!({"$query": [{"$range": {"CreatedDate": {"$gte": "1987-01-01", "$lt": "1988-01-01"}}}], "$projection": {}});
    let found = archive.call("GET", "/access-external/v1/units", query).await.results();
    assert_eq!(
        found.iter().map(|unit| unit["CreatedDate"].clone()).collect::<Vec<Value>>(),
        dates[..5]
    );
}

#[tokio::test]
async fn strict_refuses_harmless_names_as_vitam_does() {
    let archive = TestArchive::with_config("strict = true").await;
    super::refused(&archive, renamed("Content/été.txt", "Content/été.txt"), "UPLOAD_SIP.KO").await;
}
