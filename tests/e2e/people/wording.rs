//! No page shows a raw code, or a key that was not translated.

use std::collections::BTreeMap;

use serde_json::json;

use super::pages::crawl;
use crate::disposal::procedure::archive_with_requests;
use crate::support::{Sip, unit_with};

/// Names of products, places and units of measure.
const NAMES: &[&str] = &[
    "PostScript",
    "ePub",
    "ComodRivadavia",
    "KiB",
    "MiB",
    "LibreOffice",
    "ImageMagick",
    "OpenDocument",
    "FranceArchives",
    "FRAC_13001",
    "PowerPoint",
    "ClamAV",
    "WebP",
    "kB",
    "OpenID",
    "PRONOM",
];

/// The identifiers that the sample archive gives its rules.
const RULES: [&str; 4] = ["CLOSED", "FREEZE", "SECRET", "SHORT"];

/// What a reader sees, but for what the page sets apart as code or offers to type in.
fn words(page: &str) -> Vec<&str> {
    let mut hidden_by = None;
    let mut texts = Vec::new();
    for (tag, text) in page.split('<').filter_map(|part| part.split_once('>')) {
        let name = tag.split(' ').next().unwrap_or_default();
        match hidden_by {
            None if ["code", "script", "textarea", "datalist"].contains(&name) => {
                hidden_by = Some(name)
            }
            Some(open) if name.strip_prefix('/') == Some(open) => hidden_by = None,
            _ => {}
        }
        texts.extend(hidden_by.is_none().then_some(text));
    }
    texts
        .into_iter()
        .flat_map(|text| text.split(|it: char| !it.is_alphanumeric() && !"_-`".contains(it)))
        .flat_map(|word| if is_iso_date(word) { vec![word] } else { word.split('-').collect() })
        .collect()
}

fn is_iso_date(word: &str) -> bool {
    word.get(..10).is_some_and(|day| day.parse::<jiff::civil::Date>().is_ok() && day.contains('-'))
}

/// `no_lang`, `LogType`, `analysisId`, `CHECK_DIGEST`, `OPERATION` and `2011-03-13` are.
fn is_code(word: &str) -> bool {
    let has_hump = word
        .chars()
        .zip(word.chars().skip(1))
        .any(|(one, next)| one.is_lowercase() && next.is_uppercase());
    let is_id =
        word.len() == 36 && word.bytes().all(|it| it.is_ascii_lowercase() || it.is_ascii_digit());
    let is_constant = word.len() > 4 && word.bytes().all(|it| it.is_ascii_uppercase());
    (has_hump || is_id || is_constant || is_iso_date(word) || word.contains(['_', '`']))
        && !NAMES.contains(&word)
        && !RULES.contains(&word)
        && !word.starts_with("DEFAULT_")
}

async fn assert_no_raw_code(language: &str) {
    let archive = archive_with_requests().await.with_a_seal().await;
    let content = "<Title>Tides</Title><Description>Plain</Description><Description xml:lang=\"fr\">Marées</Description><TransactedDate>2011-03-13</TransactedDate>";
    archive.ingest(&Sip::of_units(&unit_with("t", "", content, ""))).await.accepted();
    archive.ingest(&Sip::sample().with_file("Content/o1.txt", b"Altered")).await;
    let (all, office) = (json!({"$query": [{"$exists": "#id"}]}), archive.unit_id("Office").await);
    let moved = json!([{"$query": [{"$eq": {"#titles": "Tides"}}], "$action": [{"$add": {"#unitups": [office]}}]}]);
    let hold = json!({"dslRequest": all, "ruleActions": {"add": [{"HoldRule": {"Rules": [{"Rule": "FREEZE"}]}}]}});
    for (route, body) in [
        (
            "/access-external/v1/units",
            json!({"$query": all["$query"], "$action": [{"$set": {"Tag": "sea"}}]}),
        ),
        ("/access-external/v1/units/rules", hold),
        ("/access-external/v1/reclassification", moved),
        ("/access-external/v1/dipexport", all.clone()),
        (
            "/access-external/v1/elimination/analysis",
            json!({"date": "2020-01-01", "dslRequest": all}),
        ),
        (
            "/access-external/v1/preservation",
            json!({"dslQuery": all, "scenarioId": "identification"}),
        ),
        ("/chartrier/v1/seals", json!({})),
        ("/chartrier/v1/verifications", json!({})),
        (
            "/admin-external/v1/audits",
            json!({"auditActions": "AUDIT_FILE_INTEGRITY", "auditType": "tenant"}),
        ),
    ] {
        assert_eq!(archive.call("POST", route, body).await.status, 202, "{route}");
        archive.idle().await;
    }
    let (administrator, mut codes) =
        (archive.person("A", "administrator", json!({})).await, BTreeMap::new());
    let met = crawl(&administrator, language, |address, page| {
        let found = words(page).into_iter().filter(|it| is_code(it));
        codes.extend(found.map(|it| (it.to_owned(), address.to_owned())));
    });
    let met = met.await;

    assert!(
        ["/certificate", "/slip", "/attestation"]
            .iter()
            .all(|end| met.iter().any(|it| it.ends_with(end))),
        "{met:#?}"
    );
    assert!(codes.is_empty(), "{codes:#?}");
}

#[tokio::test]
async fn no_page_shows_a_raw_code() {
    assert!(
        words("<p>no_lang <code>A_B</code> LogType, OPERATION on 2011-03-13</p>")
            .into_iter()
            .filter(|it| is_code(it))
            .eq(["no_lang", "LogType", "OPERATION", "2011-03-13"])
    );
    assert_no_raw_code("fr").await;
    assert_no_raw_code("en").await;
}

#[tokio::test]
async fn a_description_names_its_languages_and_keeps_its_own_labels() {
    let archive = archive_with_requests().await;
    let content = "<Title>Deed</Title><Language>fre</Language><Signature><Signer><FullName>The notary</FullName><SigningTime>2011-03-13T10:00:00.5</SigningTime></Signer>\
        <Validator><FullName>The clerk</FullName><ValidationTime>2011-03-14T09:00:00</ValidationTime></Validator>\
        <ReferencedObject><SignedObjectId>t</SignedObjectId><SignedObjectDigest algorithm=\"SHA-512\">00</SignedObjectDigest></ReferencedObject></Signature>";
    archive.ingest(&Sip::of_units(&unit_with("t", "", content, ""))).await.accepted();
    let (reader, page) = (
        archive.person("R", "reader", json!({})).await,
        format!("/units/{}", archive.unit_id("Deed").await),
    );
    for (language, shown) in [
        ("en", [">French<", ">Signer<", ">13\u{a0}Mar\u{a0}2011 10:00:00<"]),
        ("fr", [">Français<", ">Signataire<", ">13/03/2011 10:00:00<"]),
    ] {
        let text = reader.browse("GET", &page, language, String::new()).await.text();
        let description = text.split_once("<main").unwrap().1;
        assert!(shown.iter().all(|it| description.contains(it)), "{description}");
    }
}
