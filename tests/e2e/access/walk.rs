//! Every route of the table, tried by callers who must get nothing from it.

use axum::http::Request;
use axum::http::request::Builder;
use serde_json::{Value, json};

use super::{
    ACCESS, ADMIN, User, import, import_agencies, persistent_identifier, record, token_for, user,
};
use crate::support::{Answer, Sip, TestArchive, unit, unit_with};

const SECRET: &str = "Zanzibar";
const ARK: &str = "ark:/99999/hidden";

/// A fonds of the town, of which every text holds [`SECRET`], beside an ordinary one of the port.
struct Fixture {
    archive: TestArchive,
    /// What may stand for a parameter of a path.
    ids: Vec<String>,
    unit: Value,
    /// Each method and path, with its description.
    routes: Vec<(String, String, Value)>,
}

impl Fixture {
    async fn new() -> Self {
        let archive = TestArchive::with_config("tenants = [0, 1]").await;
        import_agencies(&archive).await;
        let ark = persistent_identifier(ARK);
        let sip = Sip::of_units(&unit_with(
            "u",
            "",
            &format!("<Title>{SECRET}</Title>{ark}"),
            &Sip::uses("g"),
        ))
        .with_group("g", &[(SECRET, "BinaryMaster_1", SECRET.as_bytes())])
        .replace("<Uri>", &format!("{ark}<Uri>"))
        .replace("seda:v2.2", "seda:v2.3")
        .replace("transfer-1", SECRET);
        let ingest = archive.ingest(&sip.with_agency("TOWN")).await.accepted().operation;
        archive
            .ingest(&Sip::of_units(&unit("tides", "Tides", "")).with_agency("PORT"))
            .await
            .accepted();
        let unit = archive.unit(SECRET).await;
        let text = |key: &str| unit[key].as_str().unwrap().to_owned();
        let mut ids = vec![text("#id"), text("#object"), ingest, ARK.into(), "TOWN".into()];
        let selection = json!({"$query": [{"$eq": {"#id": unit["#id"]}}]});
        for (path, body) in [
            ("/access-external/v2/dipexport".into(), json!({"dslRequest": selection})),
            (
                format!("{ACCESS}/elimination/analysis"),
                json!({"date": "2020-01-01", "dslRequest": selection}),
            ),
            (
                format!("{ADMIN}/audits"),
                json!({"auditActions": "AUDIT_FILE_INTEGRITY", "auditType": "tenant", "objectId": "0"}),
            ),
            ("/chartrier/v1/seals".into(), Value::Null),
        ] {
            let started = archive.call("POST", &path, body).await;
            assert_eq!(started.status, 202, "{path}: {started:?}");
            ids.push(started.operation());
            archive.idle().await;
        }
        let document = archive.call("GET", "/openapi.json", Value::Null).await.json();
        let mut routes = Vec::new();
        for (path, methods) in document["paths"]
            .as_object()
            .unwrap()
            .iter()
            .filter(|(path, _)| !path.ends_with("/status"))
        {
            let methods = methods.as_object().unwrap().iter();
            routes.extend(
                methods.map(|(method, about)| (method.to_uppercase(), path.clone(), about.clone())),
            );
        }
        Self { unit: archive.unit(SECRET).await, archive, ids, routes }
    }

    /// The answers to a route, with each id in its path, each kind of body and each `Accept`.
    async fn attempts(
        &self,
        method: &str,
        path: &str,
        start: impl Fn(&str, &str) -> Builder,
    ) -> Vec<(String, Answer)> {
        // A `{name}` is of the caller's choosing: an id given there would come back as its own input.
        let path = path.replace("{name}", "field");
        let fill = |id: &String| {
            path.split('/')
                .map(|part| if part.starts_with('{') { id } else { part })
                .collect::<Vec<_>>()
                .join("/")
        };
        let mut paths: Vec<String> = self.ids.iter().map(fill).collect();
        paths.dedup();
        let all = json!([{"$exists": "#id"}]);
        let rename = json!([{"$set": {"Description": "Defaced"}}]);
        let selects_units =
            [ACCESS, "dipexport", "audit", "probative"].iter().any(|part| path.contains(*part));
        let bodies = match method {
            "POST" | "PUT" if selects_units => vec![
                json!({"$action": rename}),
                json!({"$query": all, "$action": rename}),
                json!({"queries": [{"$query": [{"$exists": "#object"}], "$action": rename}]}),
                json!({"dslRequest": {"$query": all}}),
                json!({"dslRequest": {"$query": all}, "date": "2020-01-01"}),
                json!({"dslQuery": {"$query": all}, "usage": "BinaryMaster", "version": "1"}),
                json!({"$query": all, "$projection": {}}),
                json!({"auditActions": "AUDIT_FILE_INTEGRITY", "auditType": "originatingagency", "objectId": "TOWN"}),
            ],
            _ => vec![json!({"$projection": {}})],
        };
        let mut answers = Vec::new();
        for (path, body) in
            paths.iter().flat_map(|path| bodies.iter().map(move |body| (path, body)))
        {
            for accept in ["application/json", "application/octet-stream"]
                .iter()
                .take(if method == "GET" { 2 } else { 1 })
            {
                let request = start(method, path)
                    .header("Accept", *accept)
                    .header("Content-Type", "application/json");
                answers.push((path.clone(), self.archive.send(request, body.to_string()).await));
            }
        }
        answers
    }

    /// Whether an answer leaks something of the hidden fonds that was not in its request.
    fn leaks(&self, path: &str, answer: &Answer) -> bool {
        let text = format!("{} {:?}", answer.text(), answer.headers);
        let unasked = self.ids[..2].iter().filter(|id| !path.contains(*id));
        answer.body.starts_with(b"PK\x03\x04")
            || text.contains(SECRET)
            || unasked.into_iter().any(|id| text.contains(id))
    }

    /// The routes from which this user learns something, at once or in a report.
    async fn telling_routes(&self, user: &User, methods: &[&str]) -> Vec<String> {
        let mut telling = Vec::new();
        for (method, path, _) in
            self.routes.iter().filter(|(method, ..)| methods.contains(&method.as_str()))
        {
            for (asked, mut answer) in
                self.attempts(method, path, |method, path| user.request(method, path)).await
            {
                if answer.status == 202 {
                    self.archive.idle().await;
                    let report = format!("{ADMIN}/batchreport/{}", answer.operation());
                    answer = user.call(&self.archive, "GET", &report, Value::Null).await;
                }
                assert!(answer.status < 500, "{method} {asked}: {answer:?}");
                telling.extend(self.leaks(&asked, &answer).then(|| format!("{method} {path}")));
            }
        }
        telling.dedup();
        telling
    }
}

#[tokio::test]
async fn no_route_answers_an_anonymous_caller_or_a_context_without_its_permission() {
    let fixture = Fixture::new().await;
    let archive = &fixture.archive;
    import(archive, "securityprofiles", json!({"Identifier": "IDLE", "Name": "Idle", "FullAccess": false, "Permissions": ["workflows:read"]})).await;
    import(
        archive,
        "contexts",
        record("IDLE", json!({"SecurityProfile": "IDLE", "Permissions": []})),
    )
    .await;
    let idle = User {
        token: token_for(archive, "IDLE").await,
        tenant: 0,
        contract: "DEFAULT_ACCESS_CONTRACT".into(),
    };
    let forged = User { token: format!("{}x", idle.token), ..idle.clone() };
    assert!(fixture.routes.len() > 80);
    let open = ["site", "sessions/password", "sessions/provider", "sessions/invitation"]
        .map(|it| format!("/chartrier/v1/{it}"));
    for (method, path, about) in &fixture.routes {
        if open.contains(path) && about["x-permissions"] == json!([]) {
            continue;
        }
        let path = &path.replace(['{', '}'], "");
        let bare = Request::builder().method(method.as_str()).uri(path).header("X-Tenant-Id", 0);
        let mut requests = vec![bare, forged.request(method, path)];
        if ![json!([]), json!(["workflows:read"])].contains(&about["x-permissions"]) {
            requests.push(idle.request(method, path));
        }
        for request in requests {
            assert_eq!(archive.send(request, "{}").await.status, 401, "{method} {path}");
        }
    }
}

#[tokio::test]
async fn no_route_leaks_to_another_tenant_or_a_narrow_contract() {
    let fixture = Fixture::new().await;
    let archive = &fixture.archive;
    let contract = "DEFAULT_ACCESS_CONTRACT";
    let administrator =
        User { token: token_for(archive, "CT-000001").await, tenant: 0, contract: contract.into() };
    let telling = fixture.telling_routes(&administrator, &["GET"]).await;
    assert!(telling.len() >= 20, "the walk sees too little: {telling:#?}");

    // Every permission but those that manage access itself, with which anybody can widen theirs.
    let permissions = fixture.routes.iter().flat_map(|(method, _, about)| {
        let all =
            about["x-permissions"].as_array().unwrap().iter().map(|one| one.as_str().unwrap());
        all.filter(move |one| {
            method == "GET"
                || !["contexts", "securityprofiles", "credentials", "accesscontracts"]
                    .iter()
                    .any(|kind| one.starts_with(kind))
        })
    });
    let permissions: std::collections::BTreeSet<&str> = permissions.collect();
    import(archive, "securityprofiles", json!({"Identifier": "MOST", "Name": "Most", "FullAccess": false, "Permissions": permissions})).await;
    let terms = json!({"OriginatingAgencies": ["PORT"], "EveryDataObjectVersion": true, "WritingPermission": true});
    let narrow = user(archive, "NARROW", terms).await;
    let action = json!({"$action": [{"$set": {"SecurityProfile": "MOST"}}]});
    assert_eq!(archive.call("PUT", &format!("{ADMIN}/contexts/NARROW"), action).await.status, 200);
    let on_other_tenant = json!([{"tenant": 1, "AccessContracts": [contract], "IngestContracts": ["DEFAULT_INGEST_CONTRACT"]}]);
    import(archive, "contexts", record("OTHER", json!({"SecurityProfile": "MOST", "EnableControl": true, "Permissions": on_other_tenant}))).await;
    let other =
        User { token: token_for(archive, "OTHER").await, tenant: 1, contract: contract.into() };

    for user in [User { tenant: 0, ..other.clone() }, other, narrow.clone()] {
        let telling =
            fixture.telling_routes(&user, &["GET", "HEAD", "POST", "PUT", "DELETE"]).await;
        assert_eq!(telling, [""; 0], "tenant {}, {}", user.tenant, user.contract);
    }
    assert_eq!(archive.unit(SECRET).await, fixture.unit);
    assert_eq!(
        narrow.get(archive, "units", json!({"$projection": {}})).await.results()[0]["Description"],
        "Defaced"
    );
}
