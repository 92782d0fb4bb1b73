//! The conventions that every route follows.

mod clients;

use std::io::Write;

use axum::http::Request;
use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::{Value, json};

use super::{ACCESS, assert_refused, everything, search};
use crate::support::{Sip, TestArchive};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[tokio::test]
async fn a_read_may_come_as_a_post_with_a_trailing_slash_and_gzipped() {
    let archive = TestArchive::new().await;
    let ingest = archive
        .ingest_request("DEFAULT_WORKFLOW")
        .header("X-Action", "RESUME")
        .header("Content-Encoding", "gzip");
    let operation = archive.send(ingest, gzip(&Sip::sample().zip())).await.operation();
    archive.ingested(&operation).await.accepted();
    let send = async |encoding: &str, body: Vec<u8>| {
        let request = archive
            .request("POST", &format!("{ACCESS}/units/"))
            .header("X-Http-Method-Override", "GET");
        archive.send(request.header("Content-Encoding", encoding), body).await
    };
    let query = format!("\u{feff}{}", everything()).into_bytes();
    assert_eq!(send("identity", query.clone()).await.results().len(), 3);
    let packed = gzip(&query);
    assert_eq!(send("gzip", packed.clone()).await.results().len(), 3);
    for cut in 1..packed.len() {
        assert_refused(&send("gzip", packed[..cut].into()).await, 400, "BODY_NOT_GZIP");
    }
    assert_refused(&send("gzip", query.clone()).await, 400, "BODY_NOT_GZIP");
    assert_refused(&send("br", query).await, 400, "ENCODING_UNKNOWN");
    assert_refused(&send("gzip", gzip(&vec![b' '; 33 << 20])).await, 413, "BODY_TOO_LARGE");
    assert_refused(&send("identity", vec![b'['; 100_000]).await, 400, "BODY_NOT_JSON");
}

#[tokio::test]
async fn errors_have_a_request_id_the_callers_language_and_never_look_like_an_envelope() {
    let archive = TestArchive::new().await;
    let request = Request::get(format!("{ACCESS}/units")).extension(chartrier_api::Trusted);
    let answer = archive
        .send(request.header("X-Tenant-Id", "zero").header("Accept-Language", "fr-FR"), "")
        .await;
    assert_refused(&answer, 412, "TENANT_MISSING");
    assert!(answer.text().contains("numéro du tenant") && answer.operation().len() == 36);
    let answer = search(&archive, json!({"$hits": 1})).await;
    assert!(
        !answer.text().contains("$hits")
            && answer.json()["description"].as_str().unwrap().contains("$hits")
    );
    assert_refused(
        &archive.call("GET", &format!("{ACCESS}/nothing"), Value::Null).await,
        404,
        "UNKNOWN_ROUTE",
    );
    assert_eq!(archive.send(Request::get(format!("{ACCESS}/status")), "").await.status, 204);
}

#[tokio::test]
async fn only_a_strict_archive_refuses_markup() {
    let title = |text| json!({"$query": [{"$match": {"Title": text}}], "$projection": {}});
    assert_eq!(search(&TestArchive::new().await, title("<b>x</b>")).await.status, 200);
    let strict = TestArchive::with_config("strict = true").await;
    assert_eq!(search(&strict, title("1 < 2 and 3 > 2")).await.status, 200);
    let answer = search(&strict, title("<b>x</b>")).await;
    assert_refused(&answer, 412, "MARKUP_REFUSED");
    assert_eq!(answer.json()["findings"][0]["place"]["field"], "$query[0].$match.Title");
    let request =
        strict.request("GET", &format!("{ACCESS}/units")).header("X-Application-Id", "<script>");
    assert_refused(&strict.send(request, everything().to_string()).await, 412, "MARKUP_REFUSED");
}

#[tokio::test]
async fn the_openapi_document_names_each_parameter_and_every_reference_resolves() {
    let document = TestArchive::new().await.call("GET", "/openapi.json", Value::Null).await.json();
    let text = document.to_string();
    for rest in text.split("\"$ref\":\"#").skip(1) {
        let pointer = rest.split('"').next().unwrap();
        assert!(document.pointer(pointer).is_some(), "{pointer}");
    }
    for (path, methods) in document["paths"].as_object().unwrap() {
        for operation in methods.as_object().unwrap().values() {
            let parameters = operation["parameters"].as_array().into_iter().flatten();
            assert_eq!(
                parameters.filter(|one| one["in"] == "path").count(),
                path.matches('{').count(),
                "{path}"
            );
        }
    }
    let objects = &document["paths"]["/access-external/v1/units/{id}/objects"]["get"];
    assert_eq!(
        objects["x-permissions"],
        json!(["units:id:objects:read:json", "units:id:objects:read:binary"])
    );
}
