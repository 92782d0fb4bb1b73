//! The inherited rules that the index keeps for each unit.

mod backlog;
mod sequences;

use serde_json::{Value, json};

use super::{
    ACCESS, ADMIN, User, access_rule, assert_refused, everything, graph_of, import_rules, names,
    search, sorted, titles, user,
};
use crate::support::{Answer, Sip, TestArchive, unit_with};

const SUMMARY: &str = "#computedInheritedRules";

fn titled(title: &str, management: &str, after: &str) -> String {
    unit_with(title, management, &format!("<Title>{title}</Title>"), after)
}

/// `units`, under a unit of the archive.
fn under(parent: &str, units: &str) -> String {
    let target = format!("<UpdateOperation><SystemId>{parent}</SystemId></UpdateOperation>");
    unit_with("parent", &target, "<Title>Stand-in</Title>", units)
}

async fn reader(archive: &TestArchive, categories: &[&str]) -> User {
    let terms = json!({
        "EveryOriginatingAgency": true, "EveryDataObjectVersion": true,
        "RuleCategoryToFilter": categories,
    });
    user(archive, &categories.concat(), terms).await
}

async fn count(archive: &TestArchive, user: &User, route: &str) -> u64 {
    let query = json!({"$filter": {"$limit": 1}, "$projection": {}});
    user.get(archive, route, query).await.json()["$hits"]["total"].as_u64().unwrap()
}

/// Starts an operation, and gives its outcome.
async fn run(archive: &TestArchive, method: &str, route: &str, body: Value) -> String {
    let answer = archive.call(method, &format!("{ACCESS}/{route}"), body).await;
    assert_eq!(answer.status, 202, "{answer:?}");
    let logbook = archive.logbook(&answer.operation()).await;
    logbook["events"].as_array().unwrap().last().unwrap()["outDetail"].as_str().unwrap().into()
}

async fn set_access_rule(archive: &TestArchive, id: &str, rule: &str) -> Answer {
    let rules = json!([{"Rule": rule, "StartDate": "2000-01-01"}]);
    let body = json!({"$action": [{"$set": {"#management.AccessRule.Rules": rules}}]});
    let answer = archive.call("PUT", &format!("{ACCESS}/units/{id}"), body).await;
    assert_eq!(answer.status, 200, "{answer:?}");
    answer
}

/// `top` has an appraisal rule and a long access rule. `heir` lies under it, and so does `freed`,
/// which lifts the long rule and has `below` under it.
async fn small_fonds(config: &str) -> TestArchive {
    let archive = TestArchive::with_config(config).await;
    import_rules(&archive).await;
    let appraisal = "<AppraisalRule><Rule>TEN</Rule><StartDate>2000-01-01</StartDate>\
        <FinalAction>Destroy</FinalAction></AppraisalRule>";
    let top = format!(
        "{appraisal}{}<NeedAuthorization>true</NeedAuthorization>",
        access_rule("LONG", "")
    );
    let sip = graph_of(&[
        ("below", String::new(), names("")),
        ("top", top, names("heir freed")),
        ("heir", access_rule("OPEN", ""), names("")),
        ("freed", access_rule("OPEN", "<RefNonRuleId>LONG</RefNonRuleId>"), names("below")),
    ]);
    archive.ingest(&sip).await.accepted();
    archive
}

#[tokio::test]
async fn the_summary_has_vitams_shape_and_shows_when_asked_for() {
    let archive = small_fonds("").await;
    let heir = archive.unit("heir").await;
    assert!(heir.get(SUMMARY).is_none());
    let fields = json!({"$fields": {SUMMARY: 1, "#validComputedInheritedRules": 1}});
    let shown = search(&archive, json!({"$roots": [heir["#id"]], "$projection": fields}))
        .await
        .results()
        .remove(0);
    let access = json!({
        "MaxEndDate": "2500-01-01", "EndDates": {"LONG": "2500-01-01", "OPEN": "2000-01-01"},
        "Rules": [{"Rule": "LONG", "EndDate": "2500-01-01"}, {"Rule": "OPEN", "EndDate": "2000-01-01"}],
        "InheritanceOrigin": "LocalAndInherited", "InheritedRuleIds": ["LONG"],
    });
    let summary = &shown[SUMMARY];
    assert_eq!((&summary["AccessRule"], &summary["HoldRule"]), (&access, &json!({})));
    assert_eq!(summary["AppraisalRule"]["FinalAction"], json!(["Destroy"]));
    assert_eq!(summary["NeedAuthorization"], json!([true]));
    assert_eq!(shown["#validComputedInheritedRules"], true);
    let for_vitam = small_fonds("vitam_answers = true").await.unit("heir").await;
    assert_eq!(for_vitam[SUMMARY]["AccessRule"], access);
}

#[tokio::test]
async fn the_queries_and_facets_of_vitams_interface_find_heirs() {
    let archive = small_fonds("").await;
    let end = format!("{SUMMARY}.AccessRule.MaxEndDate");
    let range = json!({"$from": "01/01/0001", "$to": "01/01/2100"});
    let query = json!({
        "$query": [{"$and": [
            {"$eq": {"#validComputedInheritedRules": "true"}},
            {"$eq": {format!("{SUMMARY}.AppraisalRule.InheritanceOrigin"): "Inherited"}},
            {"$lt": {format!("{SUMMARY}.AppraisalRule.EndDates.TEN"): "2011"}},
        ]}],
        "$facets": [
            {"$name": "flag", "$terms": {"$field": "#validComputedInheritedRules"}},
            {"$name": "ends", "$date_range": {"$field": end, "$format": "dd/MM/yyyy", "$ranges": [range]}},
        ],
        "$projection": {},
    });
    let answer = search(&archive, query).await;
    assert_eq!(sorted(titles(&answer)), ["below", "freed", "heir"]);
    let facets = &answer.json()["$facetResults"];
    assert_eq!(facets[0]["buckets"], json!([{"value": "true", "count": 3}]));
    assert_eq!(facets[1]["buckets"], json!([{"value": "01/01/0001-01/01/2100", "count": 2}]));
}

#[tokio::test]
async fn vitams_two_routes_need_the_right_to_write_and_leave_filters_whole() {
    let archive = small_fonds("").await;
    let public = reader(&archive, &["AccessRule"]).await;
    let (route, all) = ("units/computedInheritedRules", json!({"$query": [{"$exists": "#id"}]}));
    for (method, outcome) in
        [("POST", "COMPUTE_INHERITED_RULES.OK"), ("DELETE", "COMPUTE_INHERITED_RULES_DELETE.OK")]
    {
        let denied = public.call(&archive, method, &format!("{ACCESS}/{route}"), all.clone()).await;
        assert_refused(&denied, 401, "WRITING_DENIED");
        assert_eq!(run(&archive, method, route, all.clone()).await, outcome);
        assert_eq!(public.titles(&archive).await, ["below", "freed"]);
    }
}

#[tokio::test]
async fn a_rule_that_ended_yesterday_opens_and_one_that_ends_today_does_not() {
    let archive = TestArchive::new().await;
    import_rules(&archive).await;
    let today = chartrier_archive::Moment::now().civil().date();
    let ending =
        |day: jiff::civil::Date| access_rule("OPEN", "").replace("2000-01-01", &day.to_string());
    let units = titled("past", &ending(today.yesterday().unwrap()), "")
        + &titled("now", &ending(today), "");
    archive.ingest(&Sip::of_units(&units)).await.accepted();
    assert_eq!(reader(&archive, &["AccessRule"]).await.titles(&archive).await, ["past"]);
}

#[tokio::test]
async fn an_ingest_takes_the_rules_that_its_parent_gained_while_it_ran() {
    let archive = small_fonds("").await;
    let public = reader(&archive, &["AccessRule"]).await;
    let sip = Sip::of_units(&under(
        &archive.unit_id("below").await,
        &titled("late", "", &Sip::uses("g")),
    ))
    .with_group("g", &[("o", "BinaryMaster_1", b"Late.\n")]);
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "NEXT");
    let ingest = archive.send(request, sip.zip()).await.operation();
    let next_stage = async || {
        archive.idle().await;
        let request = archive.request("PUT", &format!("{ADMIN}/operations/{ingest}"));
        assert!(archive.send(request.header("X-Action", "NEXT"), "").await.status < 300);
        archive.idle().await;
    };
    // Up to the end of its indexing.
    for _ in 0..4 {
        next_stage().await;
    }
    set_access_rule(&archive, &archive.unit_id("freed").await, "LONG").await;
    next_stage().await;
    archive.ingested(&ingest).await.accepted();
    assert_eq!(
        (count(&archive, &public, "units").await, count(&archive, &public, "objects").await),
        (0, 0)
    );
    let closed = json!({"$eq": {format!("{SUMMARY}.AccessRule.InheritedRuleIds"): "LONG"}});
    let found = search(&archive, json!({"$query": [closed], "$projection": {}})).await;
    assert_eq!(sorted(titles(&found)), ["below", "heir", "late"]);
}
