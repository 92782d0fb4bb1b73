//! What each term of an access contract opens.

use chartrier_archive::Moment;
use serde_json::{Value, json};

use super::*;
use crate::support::unit;

/// `Council` with `Budget` and `Harbour` for the town, and `Tides` for the port.
async fn two_fonds() -> TestArchive {
    let archive = TestArchive::new().await;
    import_agencies(&archive).await;
    archive.ingest(&Sip::sample().with_agency("TOWN")).await.accepted();
    let tides = Sip::of_units(&unit("tides", "Tides", &Sip::uses("g"))).with_group(
        "g",
        &[("master", "BinaryMaster_1", b"High at noon\n"), ("small", "Thumbnail_1", b"High\n")],
    );
    archive.ingest(&tides.with_agency("PORT")).await.accepted();
    archive
}

#[tokio::test]
async fn agencies_and_subtrees_bound_searches_counts_facets_reads_and_life_cycles() {
    let archive = two_fonds().await;
    let (council, harbour) = (archive.unit_id("Council").await, archive.unit_id("Harbour").await);
    for (name, terms, expected) in [
        ("NONE", json!({}), ""),
        ("PORT", json!({"OriginatingAgencies": ["PORT"]}), "Tides"),
        (
            "ROOT",
            json!({"EveryOriginatingAgency": true, "RootUnits": [council]}),
            "Budget Council Harbour",
        ),
        (
            "LESS",
            json!({"EveryOriginatingAgency": true, "ExcludedRootUnits": [harbour]}),
            "Budget Council Tides",
        ),
        ("BOTH", json!({"OriginatingAgencies": ["PORT"], "RootUnits": [council]}), ""),
    ] {
        let (user, expected) = (user(&archive, name, terms).await, names(expected));
        assert_eq!(user.titles(&archive).await, expected, "{name}");
        let facets = json!([{"$name": "titles", "$terms": {"$field": "Title", "$size": 9, "$order": "DESC"}}]);
        let counted =
            user.get(&archive, "units", json!({"$facets": facets, "$projection": {}})).await.json();
        assert_eq!(counted["$hits"]["total"], expected.len());
        assert_eq!(
            counted["$facetResults"][0]["buckets"].as_array().unwrap().len(),
            expected.len()
        );
        let groups = user.get(&archive, "objects", everything()).await.results();
        for unit in archive.units().await {
            let visible = expected.iter().any(|title| unit["Title"] == **title);
            let id = unit["#id"].as_str().unwrap();
            let mut routes = vec![format!("units/{id}"), format!("logbookunitlifecycles/{id}")];
            if let Some(group) = unit["#object"].as_str() {
                routes.extend([
                    format!("units/{id}/objects"),
                    format!("logbookobjectslifecycles/{group}"),
                ]);
                assert_eq!(groups.iter().any(|found| found["#id"] == group), visible);
            }
            for route in routes {
                let status = user.get(&archive, &route, everything()).await.status;
                assert_eq!(status, if visible { 200 } else { 404 }, "{name} {route}");
            }
        }
    }
}

#[tokio::test]
async fn a_holding_scheme_shows_to_every_agency() {
    let archive = two_fonds().await;
    let scheme = Sip::of_units(&unit("series", "Series", ""));
    archive.ingest_as("HOLDING_SCHEME", scheme.zip()).await.accepted();
    let route = format!("units/{}", archive.unit_id("Series").await);
    let port = user(&archive, "PORT", json!({"OriginatingAgencies": ["PORT"]})).await;
    assert_eq!(port.titles(&archive).await, ["Series", "Tides"]);
    assert_eq!(port.get(&archive, &route, everything()).await.status, 200);
    let nobody = user(&archive, "NONE", json!({})).await;
    assert_eq!(nobody.get(&archive, &route, everything()).await.status, 404);
}

#[tokio::test]
async fn logbooks_and_the_register_show_only_whole_fonds() {
    let archive = two_fonds().await;
    let tides = archive.unit("Tides").await;
    let port = user(&archive, "PORT", json!({"OriginatingAgencies": ["PORT"]})).await;
    let part = user(
        &archive,
        "PART",
        json!({"OriginatingAgencies": ["PORT"], "RootUnits": [tides["#id"]]}),
    )
    .await;
    for (user, seen) in [(port, vec![tides["#opi"].clone()]), (part, vec![])] {
        let ids = |answer: Answer| {
            answer.results().iter().map(|one| one["#id"].clone()).collect::<Vec<_>>()
        };
        assert_eq!(ids(user.get(&archive, "logbookoperations", json!({})).await), seen);
        let register =
            async |route| user.call(&archive, "GET", &format!("{ADMIN}/{route}"), json!({})).await;
        assert_eq!(ids(register("accessionregisterdetails").await), seen);
        assert_eq!(register("accessionregisters").await.results().len(), seen.len());
        let own = user
            .get(
                &archive,
                &format!("logbookoperations/{}", tides["#opi"].as_str().unwrap()),
                json!({}),
            )
            .await;
        assert_eq!(own.status, if seen.is_empty() { 404 } else { 200 });
    }
}

#[tokio::test]
async fn usages_bound_downloads_and_each_download_is_logged_if_the_contract_asks() {
    let archive = two_fonds().await;
    let tides = archive.unit_id("Tides").await;
    let terms = json!({"EveryOriginatingAgency": true, "DataObjectVersion": ["Thumbnail"], "AccessLog": "ACTIVE"});
    let logged = user(&archive, "LOGGED", terms).await;
    let quiet = user(
        &archive,
        "QUIET",
        json!({"OriginatingAgencies": ["PORT"], "EveryDataObjectVersion": true}),
    )
    .await;
    assert_refused(&logged.download(&archive, &tides, "BinaryMaster").await, 401, "USAGE_DENIED");
    let group = logged.get(&archive, &format!("units/{tides}/objects"), everything()).await;
    assert!(group.text().contains("small.txt") && !group.text().contains("master.txt"));
    let given = logged.download(&archive, &tides, "Thumbnail").await;
    assert_eq!(given.text(), "High\n");
    assert_eq!(quiet.download(&archive, &tides, "BinaryMaster").await.text(), "High at noon\n");

    let path = format!("/chartrier/v1/accesslog/{}", Moment::now().civil().date());
    let log = archive.call("GET", &path, Value::Null).await.json();
    let [line] = &log["accesses"].as_array().unwrap()[..] else { panic!("{log}") };
    let facts = ["xRequestId", "contextId", "archivesId", "qualifier"]
        .map(|key| line[key].as_str().unwrap());
    assert_eq!(facts, [&given.operation(), "LOGGED", &tides, "Thumbnail"]);
    assert_eq!(quiet.call(&archive, "GET", &path, Value::Null).await.json()["accesses"], json!([]));

    archive.faults.set(|call| {
        let fault = chartrier_ports::Fault::transient(call.service, "unavailable");
        call.subject.contains("access-log").then_some(crate::support::Injection::Before(fault))
    });
    assert_refused(&logged.download(&archive, &tides, "Thumbnail").await, 503, "SERVICE_FAULT");
}

#[tokio::test]
async fn a_rule_filter_opens_only_what_no_rule_holds_back() {
    let archive = TestArchive::new().await;
    import_rules(&archive).await;
    let sip = graph_of(&[
        ("open", access_rule("OPEN", ""), names("heir sealed cut shared")),
        ("heir", String::new(), names("")),
        ("sealed", access_rule("LONG", ""), names("")),
        ("cut", access_rule("", PREVENT_INHERITANCE), names("")),
        ("closed", access_rule("LONG", ""), names("shared added freed")),
        ("shared", String::new(), names("")),
        ("added", access_rule("OPEN", ""), names("")),
        ("freed", access_rule("OPEN", PREVENT_INHERITANCE), names("")),
        ("undated", access_rule("OPEN", "<Rule>LONG</Rule>"), names("")),
        ("ruleless", String::new(), names("")),
    ]);
    archive.ingest(&sip).await.accepted();
    let public = user(
        &archive,
        "PUBLIC",
        json!({"EveryOriginatingAgency": true, "RuleCategoryToFilter": ["AccessRule"]}),
    )
    .await;
    assert_eq!(public.titles(&archive).await, ["freed", "heir", "open"]);
    for (title, status) in [("heir", 200), ("added", 404)] {
        let route = format!("units/{}", archive.unit_id(title).await);
        assert_eq!(public.get(&archive, &route, everything()).await.status, status);
    }
}

#[tokio::test]
async fn a_context_needs_its_permission_its_tenant_and_an_active_contract_of_its_own() {
    let archive = TestArchive::with_config("tenants = [0, 1]").await;
    let mut reader = user(&archive, "READER", json!({"EveryOriginatingAgency": true})).await;
    let set = async |route: &str, fields: Value| {
        let answer = archive
            .call("PUT", &format!("{ADMIN}/{route}"), json!({"$action": [{"$set": fields}]}))
            .await;
        assert_eq!(answer.status, 200, "{answer:?}");
    };
    let ask = async |user: &User| user.get(&archive, "units", everything()).await;
    assert_eq!(ask(&reader).await.status, 200);
    for tenant in [1, 7] {
        assert_refused(&ask(&User { tenant, ..reader.clone() }).await, 401, "TENANT_DENIED");
    }
    for (contract, code) in [
        ("", "ACCESS_CONTRACT_MISSING"),
        ("DEFAULT_ACCESS_CONTRACT", "ACCESS_CONTRACT_NOT_IN_CONTEXT"),
    ] {
        assert_refused(
            &ask(&User { contract: contract.into(), ..reader.clone() }).await,
            401,
            code,
        );
    }
    let ingest = reader.call(&archive, "POST", "/ingest-external/v1/ingests", Value::Null).await;
    assert_refused(&ingest, 401, "NO_INGEST_CONTRACT");
    let session = reader.call(&archive, "GET", "/chartrier/v1/session", Value::Null).await.json();
    let contract = json!({"Identifier": "READER", "Name": "READER", "WritingPermission": false, "WritingRestrictedDesc": false,
 "WholeTenant": true, "WholeFonds": false});
    assert_eq!(session["tenants"], json!([{"tenant": 0, "accessContracts": [contract]}]));

    import(&archive, "securityprofiles", json!({"Identifier": "SEARCH", "Name": "Search", "FullAccess": false, "Permissions": ["units:read"]})).await;
    set("contexts/READER", json!({"SecurityProfile": "SEARCH", "EnableControl": false})).await;
    assert_eq!(ask(&reader).await.status, 200);
    assert_refused(&reader.get(&archive, "objects", everything()).await, 401, "PERMISSION_DENIED");
    set("accesscontracts/READER", json!({"Status": "INACTIVE"})).await;
    assert_refused(&ask(&reader).await, 401, "ACCESS_CONTRACT_INACTIVE");
    reader.contract = String::new();
    assert_refused(&ask(&reader).await, 401, "ACCESS_CONTRACT_MISSING");
    set("contexts/READER", json!({"Status": "INACTIVE"})).await;
    assert_refused(&ask(&reader).await, 401, "CONTEXT_INACTIVE");
}
