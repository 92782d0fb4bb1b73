//! What `serve` tells a supervisor, and its bounds on clients.

use std::io::Write;
use std::net::TcpStream;

use super::*;
use crate::support::{Chartrier, Server};

fn connect(server: &Server, head: &str) -> TcpStream {
    let mut stream = TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
    stream.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
    stream.write_all(head.as_bytes()).unwrap();
    stream
}

fn head(line: &str, token: &str, more: &str) -> String {
    format!(
        "{line} HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {token}\r\nConnection: close\r\n{more}\r\n"
    )
}

/// All that comes until the server closes the connection.
fn answer(mut stream: TcpStream) -> String {
    let mut bytes = Vec::new();
    stream.read_to_end(&mut bytes).unwrap();
    String::from_utf8_lossy(&bytes).into()
}

#[test]
fn metrics_need_a_token_and_readiness_follows_the_store() {
    let chartrier = Chartrier::new();
    chartrier.write("two.toml", "tenants = [0, 1]");
    chartrier.write("sip.zip", Sip::of_units(&unit("u", "Plan", "")).zip());
    chartrier.succeed(&["--config", "two.toml", "ingest", "sip.zip"]);
    let server = chartrier.serve(&["--config", "two.toml"]);
    let get =
        |path: &str, token| answer(connect(&server, &head(&format!("GET {path}"), token, "")));
    assert!(get("/metrics", "wrong").starts_with("HTTP/1.1 401"));
    let metrics = get("/metrics", Server::TOKEN);
    for line in [
        "chartrier_units{tenant=\"0\"} 1",
        "chartrier_damage_alarm{tenant=\"0\"} 0",
        "chartrier_http_requests_total{status=\"4xx\"} 1",
        "chartrier_http_request_duration_seconds_bucket{le=\"+Inf\"} 1",
    ] {
        assert!(metrics.lines().any(|found| found == line), "{line}: {metrics}");
    }
    let other = get("/metrics?tenant=1", Server::TOKEN);
    assert!(
        other.contains("chartrier_units{tenant=\"1\"} 0") && !other.contains("_http_"),
        "{other}"
    );

    assert!(get("/chartrier/v1/ready", "").starts_with("HTTP/1.1 204"));
    std::fs::rename(chartrier.path("chartrier-data/store"), chartrier.path("unmounted")).unwrap();
    assert!(get("/chartrier/v1/ready", "").starts_with("HTTP/1.1 503"));
}

#[test]
fn a_client_that_stalls_gives_its_connection_up_to_the_next() {
    let (chartrier, size) = (Chartrier::new(), 16 << 20);
    let mut random = fastrand::Rng::with_seed(1);
    let block: Vec<u8> = (0..64 << 10).map(|_| random.u8(..)).collect();
    chartrier.write("files/large.bin", block.repeat(size / block.len()));
    chartrier.succeed(&["pack", "files", "-o", "sip.zip"]);
    chartrier.succeed(&["ingest", "sip.zip"]);
    let found = chartrier.json(&["search", "large"]);
    let unit = found["$results"][0]["#id"].as_str().expect("the unit of the file");
    let server = chartrier.serve(&["--max-connections", "1", "--client-timeout", "1"]);
    let upload = "X-Tenant-Id: 0\r\nContent-Type: application/json\r\nContent-Length: 99\r\n";
    let download = "X-Tenant-Id: 0\r\nAccept: application/octet-stream\r\n";
    for (stalled, status) in [
        ("GET /chartrier/v1/sta".into(), ""),
        (head("POST /chartrier/v1/verifications", Server::TOKEN, upload), "HTTP/1.1 4"),
        (
            head(&format!("GET /access-external/v1/units/{unit}/objects"), Server::TOKEN, download),
            "HTTP/1.1 200",
        ),
    ] {
        let stalled = connect(&server, &stalled);
        let next = answer(connect(&server, &head("GET /metrics", Server::TOKEN, "")));
        assert!(next.contains("\nchartrier_http_connections 1\n"), "{next}");
        let cut = answer(stalled);
        assert!(cut.starts_with(status) && cut.chars().count() < size / 2, "{:.300}", cut);
    }
}
