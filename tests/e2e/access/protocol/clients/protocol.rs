//! Headers, statuses, permissions and the routes that describe the API.

use std::io::Write;

use super::*;
use crate::support::{Chartrier, Server, material};

#[test]
fn the_server_writes_headers_in_the_case_that_the_java_client_looks_up() {
    let chartrier = Chartrier::new();
    let server = chartrier.serve(&[]);
    let exchange = |line: &str, body: &[u8]| {
        let mut stream =
            std::net::TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
        let (token, length) = (Server::TOKEN, body.len());
        let head = format!(
            "{line} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {token}\r\nX-Tenant-Id: 0\r\n\
             Content-Length: {length}\r\nConnection: close\r\n\r\n"
        );
        stream.write_all(&[head.as_bytes(), body].concat()).unwrap();
        std::io::read_to_string(stream).unwrap()
    };
    let started = exchange("POST /ingest-external/v1/ingests", &Sip::sample().zip());
    let id = started.lines().find_map(|line| line.strip_prefix("X-Request-Id: ")).expect(&started);
    let polled = exchange(&format!("HEAD {ADMIN}/operations/{id}"), b"");
    for name in ["X-Global-Execution-State", "X-Global-Execution-Status", "X-Context-Id"] {
        assert!(polled.contains(&format!("\n{name}: ")), "{polled}");
    }
}

#[tokio::test]
async fn workflows_and_statuses_have_all_that_the_client_parses() {
    for (config, message) in [("", "PROCESS_SIP_UNITARY"), (VITAM, "")] {
        let (archive, ingest) = holding_sample(config).await;
        let status = admin(&archive, "GET", &format!("operations/{ingest}"), Value::Null).await;
        let expected = json!({
            "itemId": ingest, "message": message, "globalStatus": "OK", "globalState": "COMPLETED",
            "statusMeter": [0, 0, 0, 1, 0, 0, 0], "data": {}, "itemsStatus": {}, "subTaskStatus": {},
            "lifecycleEnable": true,
        });
        assert_eq!(status.results(), [expected]);
        let workflow = admin(&archive, "GET", "workflows", Value::Null).await.results().remove(0);
        assert!(workflow["name"].is_string() && workflow["comment"].is_string());
        let steps = workflow["steps"].as_array().unwrap();
        assert!(steps.iter().all(|step| step["distribution"] == json!({"kind": "REF"})));
        assert_eq!(
            steps[0]["actions"][0],
            json!({"action": {"actionKey": "SANITY_CHECK_SIP", "behavior": "BLOCKING"}})
        );
        assert_eq!(
            [&steps[0]["behavior"], &steps[steps.len() - 1]["behavior"]],
            ["BLOCKING", "FINALLY"]
        );
    }
}

/// The method, the path and the permission of each route that `OPTIONS` lists.
async fn listed_routes(archive: &TestArchive) -> Vec<[String; 3]> {
    let mut routes = Vec::new();
    for root in
        ["/ingest-external/v1", ACCESS, "/access-external/v2", ADMIN, crate::collect::COLLECT]
    {
        let listed = archive.call("OPTIONS", root, Value::Null).await.json();
        for route in listed.as_array().unwrap() {
            assert!(route["consumedMediaTypes"].is_array() && route["description"].is_string());
            routes.push(
                ["verb", "endpoint", "permission"]
                    .map(|key| route[key].as_str().unwrap().to_owned()),
            );
        }
    }
    routes
}

/// Calls a route as Vitam's client would for this permission, as a context that has only `granted`.
async fn status_with(
    archive: &TestArchive,
    user: &User,
    granted: &str,
    [method, path, permission]: &[String; 3],
) -> Answer {
    let only = json!({"$action": [{"$set": {"Permissions": [granted]}}]});
    let updated = admin(archive, "PUT", "securityprofiles/ONE", only).await;
    assert_eq!(updated.status, 200, "{updated:?}");
    let is_binary = permission.ends_with(":binary")
        || permission.ends_with(":binaire")
        || permission == "ingests:create";
    let kind = if is_binary { "application/octet-stream" } else { "application/json" };
    let path: Vec<_> =
        path.split('/').map(|part| if part.starts_with('{') { "x" } else { part }).collect();
    let request =
        user.request(method, &path.join("/")).header("Accept", kind).header("Content-Type", kind);
    archive.send(request, "[").await
}

async fn user_of_one_permission(archive: &TestArchive) -> User {
    import(
        archive,
        "securityprofiles",
        json!({"Identifier": "ONE", "Name": "One", "Permissions": ["job:read"]}),
    )
    .await;
    import(archive, "contexts", record("ONE", json!({"SecurityProfile": "ONE"}))).await;
    let contract = chartrier_archive::referential::BUILT_IN_ACCESS_CONTRACT.into();
    User { token: token_for(archive, "ONE").await, tenant: 0, contract }
}

#[tokio::test]
async fn each_route_of_vitam_is_served_and_granted_by_its_permission() {
    let Some(table) = material("conformance/routes.tsv") else { return };
    let archive = TestArchive::with_config(STRICT).await;
    let (user, listed) = (user_of_one_permission(&archive).await, listed_routes(&archive).await);
    let elsewhere = ["preservation", "griffin", "deleteGotVersions"];
    let table = std::fs::read_to_string(table).unwrap();
    for line in
        table.lines().skip(1).filter(|line| !elsewhere.iter().any(|word| line.contains(word)))
    {
        let route: [String; 3] =
            Vec::from_iter(line.split('\t').map(str::to_owned)).try_into().unwrap();
        let other = status_with(&archive, &user, "reindex:create", &route).await;
        if route[2] == "-" {
            assert!(other.status < 300, "{line}: {other:?}");
            continue;
        }
        assert_eq!(other.status, 401, "{line}");
        assert!(listed.iter().any(|it| it[0] == route[0] && it[2] == route[2]), "{line}");
        let answer = status_with(&archive, &user, &route[2], &route).await;
        assert!(
            answer.status != 401 && !answer.text().contains("UNKNOWN_ROUTE"),
            "{line}: {answer:?}"
        );
    }
}

#[tokio::test]
async fn a_permission_for_one_kind_of_body_does_not_grant_the_other() {
    let archive = TestArchive::with_config(STRICT).await;
    let user = user_of_one_permission(&archive).await;
    let route =
        |permission: &str| ["POST", "/ingest-external/v1/ingests", permission].map(str::to_owned);
    let local = "ingests:local:create";
    assert_eq!(status_with(&archive, &user, local, &route(local)).await.status, 400);
    assert_eq!(status_with(&archive, &user, local, &route("ingests:create")).await.status, 401);
    assert!(listed_routes(&archive).await.contains(&route(local)));
    for (permission, status) in [("probativevalue:check", 201), ("units:check", 400)] {
        let profile = json!([{"Name": "Other", "Permissions": [permission]}]);
        assert_eq!(admin(&archive, "POST", "securityprofiles", profile).await.status, status);
    }
}

#[tokio::test]
async fn a_caller_is_told_the_tenants_that_it_may_use() {
    let archive = TestArchive::with_config("tenants = [0, 4]").await;
    assert_eq!(admin(&archive, "GET", "tenants", Value::Null).await.json(), json!([0, 4]));
    let reader = user(&archive, "READER", json!({})).await;
    assert_eq!(reader.get(&archive, "tenants", Value::Null).await.json(), json!([0]));
}

#[tokio::test]
async fn every_file_is_online_so_there_is_no_access_request() {
    let (archive, _) = holding_sample("").await;
    let ask = async |title| {
        let route = format!("units/{}/objects/accessRequests", archive.unit_id(title).await);
        access(&archive, "POST", &route, Value::Null).await
    };
    assert!(ask("Budget").await.results().is_empty());
    assert_eq!(ask("Council").await.status, 404);
    let one = json!({"accessRequestId": "a", "storageStrategyId": "default"});
    for (method, body, status) in [
        ("GET", json!([one]), 406),
        ("GET", json!([]), 412),
        ("GET", json!([one, one]), 412),
        ("DELETE", one.clone(), 406),
    ] {
        assert_eq!(access(&archive, method, "accessRequests", body).await.status, status);
    }
}
