//! Nobody is shown a link or a form that they cannot use.

use std::collections::BTreeSet;

use super::*;

/// The values of an attribute that are addresses of this site.
fn addresses(page: &str, attribute: &str) -> Vec<String> {
    let values = page.split(attribute).skip(1).filter_map(|rest| rest.split(['"', '#']).next());
    values
        .filter(|it| it.starts_with('/') && !it.starts_with("/assets"))
        .map(|it| it.replace("&amp;", "&"))
        .collect()
}

/// Links that differ only in their values lead to the same kind of page, and a search has no end of them.
fn kind(address: &str) -> String {
    let Some((path, query)) = address.split_once('?') else {
        return address
            .split_once("/referentials/")
            .and_then(|(_, rest)| rest.split_once('/'))
            .map_or(address, |it| it.0)
            .into();
    };
    let first = query.split('=').next().unwrap_or_default();
    format!("{path}?{first}")
}

/// Follows every link, sends every form empty, and gives the paths that were met.
pub(crate) async fn crawl(
    visitor: &Visitor<'_>,
    language: &str,
    mut inspect: impl FnMut(&str, &str),
) -> BTreeSet<String> {
    let (mut seen, mut forms, mut left) =
        (BTreeSet::new(), BTreeSet::new(), vec![("/".to_owned(), String::new())]);
    while let Some((address, from)) = left.pop() {
        if !seen.insert(kind(&address)) {
            continue;
        }
        let answer = visitor.browse("GET", &address, language, String::new()).await;
        assert_eq!(answer.status, 200, "{address}, from {from}");
        let page = answer.text();
        if page.starts_with("<!DOCTYPE") && !address.starts_with("/editor") {
            assert!(!page.contains("Your role does not allow"), "{address}");
            inspect(&address, &page);
            let links = [" href=\"", " src=\"", " data-branch=\""]
                .map(|attribute| addresses(&page, attribute));
            left.extend(links.concat().into_iter().map(|link| (link, address.clone())));
            forms.extend(
                addresses(&page, "method=\"post\" action=\"")
                    .into_iter()
                    .filter(|it| it.contains("shown-tenant")),
            );
        }
    }
    for form in &forms {
        let answer = visitor.browse("POST", form, "en", String::new()).await;
        assert!(answer.status != 401, "the form to {form}: {}", answer.text());
    }
    seen.into_iter().chain(forms).map(|it| it.split('?').next().unwrap().into()).collect()
}

/// Each role is crawled with no limit, with an agency and with a branch.
async fn crawl_as(role: &str, shown: &[&str], hidden: &[&str]) {
    let archive = two_agencies("").await;
    let (tides, all) = (archive.unit_id("Tides").await, json!({"$query": [{"$exists": "#id"}]}));
    archive
        .call("PUT", &format!("{UNITS}/{tides}"), json!({"$action": [{"$set": {"Tag": "sea"}}]}))
        .await;
    archive.call("POST", "/access-external/v1/dipexport", all.clone()).await;
    archive
        .call(
            "POST",
            "/access-external/v1/elimination/analysis",
            json!({"date": "2020-01-01", "dslRequest": all}),
        )
        .await;
    archive.idle().await;
    for (name, limits) in [
        ("Branch", json!({"branches": [tides]})),
        ("Agency", json!({"agencies": ["PORT"]})),
        ("Whole", json!({})),
    ] {
        let met = crawl(&archive.person(name, role, limits).await, "en", |_, _| {}).await;
        archive.idle().await;
        assert!(met.contains(&format!("/units/{tides}/objects/BinaryMaster_1")), "{met:#?}");
        assert!(!hidden.iter().any(|it| met.contains(*it)), "{name}: {met:#?}");
        assert!(name != "Whole" || shown.iter().all(|it| met.contains(*it)), "{met:#?}");
    }
}

#[tokio::test]
async fn a_reader_meets_no_refusal() {
    crawl_as(
        "reader",
        &["/search", "/account"],
        &["/deposits", "/operations", "/elimination", "/export", "/register", "/people"],
    )
    .await;
}

#[tokio::test]
async fn a_depositor_meets_no_refusal() {
    crawl_as(
        "depositor",
        &["/deposits", "/ingests"],
        &["/register", "/elimination", "/proof", "/people"],
    )
    .await;
}

#[tokio::test]
async fn an_officer_meets_no_refusal() {
    crawl_as(
        "officer",
        &["/deposits", "/register"],
        &["/elimination", "/export", "/proof", "/people"],
    )
    .await;
}

#[tokio::test]
async fn an_archivist_meets_no_refusal() {
    crawl_as(
        "archivist",
        &["/elimination", "/export", "/imports/rules", "/proof/seals"],
        &["/people", "/forms/contexts"],
    )
    .await;
}

#[tokio::test]
async fn a_controller_meets_no_refusal() {
    crawl_as(
        "controller",
        &["/operations", "/proof"],
        &["/deposits", "/elimination", "/proof/verifications"],
    )
    .await;
}

#[tokio::test]
async fn an_auditor_meets_no_refusal() {
    crawl_as(
        "auditor",
        &["/operations", "/proof/verifications"],
        &["/deposits", "/elimination", "/imports/rules"],
    )
    .await;
}

#[tokio::test]
async fn an_administrator_meets_no_refusal() {
    crawl_as("administrator", &["/people/form", "/setup", "/forms/contexts"], &[]).await;
}
