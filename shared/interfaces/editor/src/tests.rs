use axum::Router;
use axum::body::{Body, to_bytes};
use axum::http::{HeaderMap, Request, StatusCode};
use chartrier_container::{Compression, ZipWriter};
use chartrier_profile::field::{Cardinality, Field, FieldType};
use serde_json::{Value, json};
use tower::ServiceExt;

use crate::{Options, router, standalone};

const MANIFEST: &str = r#"<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.1">
<Comment>Été</Comment><Date>2024-05-06T07:08:09</Date></ArchiveTransfer>"#;

async fn send(app: Router, request: Request<Body>) -> (StatusCode, HeaderMap, Value) {
    let (head, body) = app.oneshot(request).await.unwrap().into_parts();
    let body = to_bytes(body, usize::MAX).await.unwrap();
    (
        head.status,
        head.headers,
        serde_json::from_slice(&body).unwrap_or(String::from_utf8_lossy(&body).into()),
    )
}

async fn get(app: Router, path: &str, host: &str) -> (StatusCode, HeaderMap, Value) {
    send(app, Request::get(path).header("host", host).body(Body::empty()).unwrap()).await
}

async fn post(path: &str, body: impl Into<Body>) -> Value {
    let request =
        Request::post(path).header("x-requested-with", "chartrier").body(body.into()).unwrap();
    send(router(Options::default()), request).await.2
}

#[tokio::test]
async fn alone_it_answers_only_to_loopback_names() {
    for (host, status) in [
        ("localhost:80", 200),
        ("127.0.0.1:9", 200),
        ("[::1]:9", 200),
        ("localhost.example", 421),
        ("", 421),
    ] {
        assert_eq!(get(standalone(Options::default()), "/", host).await.0, status, "{host}");
    }
    let unmarked = Request::post("/api/open").body("{}".into()).unwrap();
    assert_eq!(send(router(Options::default()), unmarked).await.0, 403);
}

#[tokio::test]
async fn nested_it_serves_every_file_under_a_strict_policy() {
    let app = Router::new().nest_service("/ui/editor", router(Options::default()));
    assert_eq!(get(app.clone(), "/ui/editor?lang=fr", "").await.1["location"], "./editor/?lang=fr");
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/page")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap().replace("index.html", "");
        let (status, headers, _) = get(app.clone(), &format!("/ui/editor/{name}"), "").await;
        assert_eq!(status, 200, "{name}");
        assert!(
            headers["content-security-policy"].to_str().unwrap().starts_with("default-src 'none'")
        );
    }
}

#[tokio::test]
async fn the_model_offers_the_custom_fields() {
    let options =
        Options::default().fields(vec![Field::new("Ledger", FieldType::Keyword, Cardinality::One)]);
    let (_, _, model) = get(router(options), "/api/model/unit/2.3", "").await;
    assert!(
        model["offers"].as_array().unwrap().iter().any(|offer| offer["node"]["name"] == "Ledger")
    );
}

#[tokio::test]
async fn a_sip_is_drafted_from_and_checked() {
    let utf16: Vec<u8> =
        format!("\u{feff}{MANIFEST}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut zip = ZipWriter::new(Vec::new());
    zip.add_file("manifest.xml", Compression::Deflated, &utf16).unwrap();
    assert_eq!(post("/api/manifest", zip.finish().unwrap()).await, MANIFEST);
    assert_eq!(post("/api/manifest", utf16).await, MANIFEST);
    let draft = post("/api/infer/archive", MANIFEST).await;
    let faults = post(
        "/api/check",
        json!({"draft": draft, "manifest": MANIFEST.replace("T07", "T27")}).to_string(),
    )
    .await;
    assert_eq!(
        (&faults[0]["node"], &faults[0]["finding"]["code"]),
        (&json!([1]), &json!("PROFILE_VALUE_REFUSED"))
    );
}

#[tokio::test]
async fn bad_input_is_refused_with_its_cause() {
    for (path, body, code) in [
        ("/api/open", "a;b".into(), "DRAFT_UNKNOWN_FILE"),
        ("/api/open", " ".repeat(5 << 20), "EDITOR_TOO_LARGE"),
        ("/api/write", "[".repeat(10_000), "EDITOR_BAD_DRAFT"),
        ("/api/manifest", "plain words".into(), "CONTAINER_UNKNOWN"),
        ("/api/infer/archive", "<html/>".into(), "DRAFT_NOT_A_MANIFEST"),
    ] {
        assert_eq!(post(path, body).await[0]["finding"]["code"], code);
    }
}
