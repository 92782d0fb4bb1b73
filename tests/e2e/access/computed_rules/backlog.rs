//! Changes that reach more units than an operation indexes again by itself.

use chartrier_ports::Fault;
use serde_json::json;

use super::{
    ACCESS, ADMIN, access_rule, count, everything, import_rules, reader, run, search,
    set_access_rule, titled,
};
use crate::support::{Injection, Sip, TestArchive};

const ITEMS: u64 = 1001;

/// A root with more than a batch of items, the first with an object, beside one open unit.
/// Returns the ids of the root and of that first item.
async fn large_fonds(of_root: &str, of_items: &str) -> (TestArchive, String, String) {
    let archive = TestArchive::new().await;
    import_rules(&archive).await;
    let item = |number| {
        titled(
            &format!("item{number}"),
            of_items,
            &if number == 0 { Sip::uses("g") } else { String::new() },
        )
    };
    let units = titled("root", of_root, &(0..ITEMS).map(item).collect::<String>())
        + &titled("apart", &access_rule("OPEN", ""), "");
    let sip = Sip::of_units(&units).with_group("g", &[("o", "BinaryMaster_1", b"First.\n")]);
    archive.ingest(&sip).await.accepted();
    let id = async |title| {
        let query = json!({"$query": [{"$eq": {"#titles": title}}], "$projection": {}});
        search(&archive, query).await.results()[0]["#id"].as_str().unwrap().to_owned()
    };
    let (root, first) = (id("root").await, id("item0").await);
    (archive, root, first)
}

fn stop_the_job(archive: &TestArchive) {
    archive.faults.set(|call| {
        let fault = Injection::Before(Fault::permanent(call.service, "disk full"));
        call.subject.ends_with("taken.json").then_some(fault)
    });
}

#[tokio::test]
async fn a_subtree_is_hidden_until_its_new_rules_are_indexed_even_across_a_restart() {
    let (archive, root, first) = large_fonds(&access_rule("OPEN", ""), "").await;
    let public = reader(&archive, &["AccessRule"]).await;
    let counts = async |archive: &TestArchive| {
        (count(archive, &public, "units").await, count(archive, &public, "objects").await)
    };
    assert_eq!(counts(&archive).await, (ITEMS + 2, 1));
    stop_the_job(&archive);
    set_access_rule(&archive, &root, "LONG").await;
    assert_eq!(counts(&archive).await, (1, 0));
    assert_eq!(public.get(&archive, &format!("units/{first}"), everything()).await.status, 404);
    let archive = archive.reopen().await;
    let closed = json!({"$eq": {"#computedInheritedRules.AccessRule.Rules.Rule": "LONG"}});
    let query = json!({"$query": [closed], "$filter": {"$limit": 1}, "$projection": {}});
    assert_eq!(search(&archive, query).await.json()["$hits"]["total"], ITEMS + 1);
    // The request waits for a job that is short.
    set_access_rule(&archive, &root, "OPEN").await;
    assert_eq!(counts(&archive).await, (ITEMS + 2, 1));
}

#[tokio::test]
async fn a_longer_duration_keeps_and_hides_units_before_a_job_rewrites_them() {
    let appraisal = "<AppraisalRule><Rule>TEN</Rule><StartDate>2000-01-01</StartDate>\
        <FinalAction>Destroy</FinalAction></AppraisalRule>";
    let (archive, _, first) = large_fonds("", appraisal).await;
    let expired = reader(&archive, &["AppraisalRule"]).await;
    assert_eq!(count(&archive, &expired, "units").await, ITEMS);
    let end_date = async || {
        archive.read(&format!("units/{first}")).await["#management"]["AppraisalRule"]["Rules"][0]["EndDate"].take()
    };
    stop_the_job(&archive);
    let csv = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
        OPEN,AccessRule,Open,,0,YEAR\nTEN,AppraisalRule,Ten,,400,YEAR\n";
    assert_eq!(archive.post_file(&format!("{ADMIN}/rules"), csv).await.status, 201);
    assert_eq!(end_date().await, "2010-01-01");
    assert_eq!(
        (count(&archive, &expired, "units").await, count(&archive, &expired, "objects").await),
        (0, 0)
    );
    let elimination =
        json!({"date": "2020-01-01", "dslRequest": {"$query": [{"$eq": {"#id": first}}]}});
    assert_eq!(
        run(&archive, "POST", "elimination/action", elimination).await,
        "ELIMINATION_ACTION.WARNING"
    );

    archive.faults.clear();
    archive.archive.maintain().await.unwrap();
    archive.idle().await;
    assert_eq!(end_date().await, "2400-01-01");
    let moved = |field: &str| json!({"$eq": {field: "2400-01-01"}});
    let both = [
        "#management.AppraisalRule.Rules.EndDate",
        "#computedInheritedRules.AppraisalRule.MaxEndDate",
    ]
    .map(moved);
    let query = json!({"$query": [{"$and": both}], "$filter": {"$limit": 1}, "$projection": {}});
    let found = archive.call("GET", &format!("{ACCESS}/units"), query).await;
    assert_eq!(found.json()["$hits"]["total"], ITEMS);
}
