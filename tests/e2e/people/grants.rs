//! What a grant opens, and who may give it.

use super::*;
use crate::support::Chartrier;

#[tokio::test]
async fn a_change_of_rights_holds_at_the_next_request() {
    let archive = two_agencies("").await;
    let reader = archive.person("Reader", "reader", json!({"agencies": ["PORT"]})).await;
    assert_eq!(titles(&reader).await, ["Harbour", "Tides"]);
    let rename = json!({"$action": [{"$set": {"Title": "Tide tables"}}]});
    let tides = archive.unit_id("Tides").await;
    reader
        .call("PUT", &format!("{UNITS}/{tides}"), rename.clone())
        .await
        .is_refused_as("ROLE_DENIED");
    let wider = archive.signed_in(&reader.token, "DEFAULT_ACCESS_CONTRACT").await;
    wider.call("GET", UNITS, json!({})).await.is_refused_as("ACCESS_CONTRACT_NOT_IN_CONTEXT");

    change(&archive, "reader", json!({"name": "Reader", "role": "archivist", "branches": [tides]}))
        .await;
    assert_eq!(reader.call("PUT", &format!("{UNITS}/{tides}"), rename).await.status, 200);
    assert_eq!(titles(&reader).await, ["Tide tables"]);

    change(&archive, "reader", json!({"name": "Reader", "role": "reader", "disabled": true})).await;
    assert!(!reader.is_in().await);
    assert_eq!(sign_in(&archive, "reader", PASSWORD, "").await.unwrap_err(), "SIGN_IN_REFUSED");
    change(&archive, "reader", json!({"name": "Reader", "role": "reader"})).await;
    assert!(!reader.is_in().await, "an ended session must not come back");
    assert_eq!(titles(&sign_in(&archive, "reader", PASSWORD, "").await.unwrap()).await.len(), 3);
}

#[tokio::test]
async fn nobody_grants_more_than_they_hold() {
    let archive = two_agencies("tenants = [0, 1]").await;
    archive.person("Chief", "administrator", json!({})).await;
    let local = archive
        .person("Local", "administrator", json!({"tenants": [0], "agencies": ["PORT"]}))
        .await;
    let form = |role: &str, tenants: &[u32], agencies: &[&str]| json!({"name": "New", "role": role, "tenants": tenants, "agencies": agencies});
    for wider in [
        form("reader", &[0], &[]),
        form("reader", &[0], &["PORT", "TOWN"]),
        form("reader", &[], &["PORT"]),
        form("reader", &[1], &["PORT"]),
        form("administrator", &[], &[]),
    ] {
        local.call("POST", "people", wider).await.is_refused_as("GRANT_NOT_HELD");
    }
    assert_eq!(local.call("POST", "people", form("archivist", &[0], &["PORT"])).await.status, 201);
    local
        .call("PUT", "people/new", form("archivist", &[0], &[]))
        .await
        .is_refused_as("GRANT_NOT_HELD");
    local
        .call("PUT", "people/local", form("reader", &[0], &["PORT"]))
        .await
        .is_refused_as("PERSON_IS_YOURSELF");
    local
        .call("POST", "people/chief/invitation", Value::Null)
        .await
        .is_refused_as("NO_SUCH_PERSON");
    let listed = local.call("GET", "people", Value::Null).await.json();
    assert_eq!(
        Vec::from_iter(listed.as_array().unwrap().iter().map(|it| &it["login"])),
        ["local", "new"]
    );
    for route in [
        "credentials",
        "/admin-external/v1/contexts",
        "/admin-external/v1/accesscontracts",
        "/admin-external/v1/ingestcontracts",
    ] {
        local.call("POST", route, json!([])).await.is_refused_as("ROLE_DENIED");
    }

    let profile = json!([{"Identifier": "INVITER", "Name": "Inviter", "Permissions": ["people:create", "units:read"]}]);
    assert_eq!(
        archive.call("POST", "/admin-external/v1/securityprofiles", profile).await.status,
        201
    );
    let context = json!([{"Identifier": "PORTAL", "Name": "Portal", "Status": "ACTIVE", "SecurityProfile": "INVITER"}]);
    assert_eq!(archive.call("POST", "/admin-external/v1/contexts", context).await.status, 201);
    let token = archive
        .call("POST", "/chartrier/v1/credentials", json!({"context": "PORTAL"}))
        .await
        .json();
    let portal = archive.visitor(token["token"].as_str().unwrap());
    portal
        .call("POST", "people", form("reader", &[0], &["PORT"]))
        .await
        .is_refused_as("GRANT_NOT_HELD");
}

#[tokio::test]
async fn a_depositor_deposits_for_their_own_agency_and_under_no_contract_that_opens_another() {
    let archive = two_agencies("").await;
    let linking = json!([{"Identifier": "LINKING", "Name": "Linking", "Status": "ACTIVE", "CheckParentId": [archive.unit_id("Council").await]}]);
    assert_eq!(
        archive.call("POST", "/admin-external/v1/ingestcontracts", linking).await.status,
        201
    );
    let depositor = archive.person("Depositor", "depositor", json!({"agencies": ["PORT"]})).await;
    let send = async |sip: Sip| {
        archive
            .ingested(
                &depositor.send("POST", "/ingest-external/v1/ingests", sip.zip()).await.operation(),
            )
            .await
    };
    send(Sip::sample().with_agency("PORT")).await.accepted();
    assert!(
        send(Sip::sample().with_agency("TOWN"))
            .await
            .problems()
            .concat()
            .contains("vos propres services")
    );
    assert!(
        send(Sip::sample().with_agency("PORT").with_contract("LINKING"))
            .await
            .problems()
            .concat()
            .contains("CONTRACT_NOT_IN_CONTEXT")
    );
}

#[tokio::test]
async fn each_permission_of_a_role_is_that_of_a_route() {
    let archive = TestArchive::new().await;
    let document = archive.call("GET", "/openapi.json", Value::Null).await.text();
    let widest = archive.person("Widest", "administrator", json!({"tenants": [0]})).await;
    let session = widest.call("GET", "session", Value::Null).await.json();
    let unknown = session["permissions"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| !document.contains(&it.to_string()));
    assert_eq!(Value::from_iter(unknown.cloned()), json!([]));
}

#[tokio::test]
async fn a_faulty_form_is_refused_at_its_field() {
    let archive = two_agencies("").await;
    let invite = async |mut form: Value| {
        form["role"] = "reader".into();
        archive.call("POST", "/chartrier/v1/people", form).await
    };
    assert_eq!(invite(json!({"name": " Anne-Zoé  d'Été "})).await.json()["login"], "anne-zoe.dete");
    for (form, code) in [
        (json!({"name": "Other", "login": "Anne-Zoe.Dete"}), "LOGIN_TAKEN"),
        (json!({"name": " "}), "NAME_INVALID"),
        (json!({"name": "Two\nlines"}), "NAME_INVALID"),
        (json!({"name": "文書"}), "LOGIN_INVALID"),
        (json!({"name": "A", "login": "openid:1"}), "LOGIN_INVALID"),
        (json!({"name": "A", "tenants": [7]}), "GRANT_TENANT_UNKNOWN"),
        (json!({"name": "A", "agencies": ["NONE"]}), "GRANT_AGENCY_UNKNOWN"),
        (json!({"name": "A", "branches": ["none"]}), "GRANT_BRANCH_UNKNOWN"),
        (json!({"name": "A", "agencies": vec!["PORT"; 501]}), "GRANT_TOO_LONG"),
        (json!({"name": "A", "agency": ["PORT"]}), "BODY_UNEXPECTED"),
    ] {
        invite(form).await.is_refused_as(code);
    }
}

#[test]
fn the_command_invites_changes_and_disables() {
    let chartrier = Chartrier::new();
    let link = chartrier.succeed(&[
        "user",
        "invite",
        "Desk One",
        "--role",
        "reader",
        "--agency",
        "DEFAULT_AGENCY",
    ]);
    assert!(link.starts_with("/invitation?key=") && link.trim().ends_with("desk.one"), "{link}");
    let changed = chartrier.json(&["user", "change", "desk.one", "--role", "auditor"]);
    assert_eq!(
        json!([changed["role"], changed["agencies"]]),
        json!(["auditor", ["DEFAULT_AGENCY"]])
    );
    assert_eq!(
        chartrier.json(&["user", "change", "desk.one", "--unlimited"])["agencies"],
        json!([])
    );
    assert_ne!(chartrier.succeed(&["user", "reset", "desk.one"]), link);
    chartrier.succeed(&["user", "disable", "desk.one"]);
    assert!(chartrier.succeed(&["user", "list"]).contains("auditor        disabled  Desk One"));
    assert_eq!(chartrier.run(&["user", "enable", "nobody"]).code, 2);
}
