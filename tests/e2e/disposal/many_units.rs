//! Eliminations of more units than one batch holds, and their limit.

use super::*;

const UNITS: usize = 1300;

#[tokio::test]
async fn a_report_too_long_for_memory_is_stored_whole_and_leads_the_elimination() {
    let archive = empty_archive("vitam_answers = true").await;
    let items: String = (1..UNITS).map(|number| plain(&format!("Item-{number}"), "")).collect();
    let units = ruled("Invoices", &expired(), &items) + &plain("Charter", "");
    archive.ingest(&Sip::of_units(&units)).await.accepted();
    // With Vitam's answers, a job starts with 200.
    let run = async |route, body| {
        let started = client(&archive).post(route, &body).await;
        client(&archive).ended(&started.operation()).await.ended("OK")
    };
    let analysis = run(ANALYSIS, dated(everything())).await;
    let ids = analysis.report[1..].iter().map(|line| line["id"].as_str().unwrap());
    assert_eq!(ids.collect::<std::collections::BTreeSet<_>>().len(), UNITS + 1);
    assert_eq!(analysis.report[0]["units"]["DESTROYABLE"], UNITS);
    assert!(json!(analysis.report).to_string().len() > 256 << 10, "it fits in one part");

    let action = run(ACTION, json!({"analysisId": analysis.operation})).await;
    let deleted = action.report.iter().filter(|line| line["params"]["status"] == "DELETED");
    assert_eq!(deleted.count(), UNITS);
    assert_eq!(titles(&archive).await, ["Charter"]);
    assert_eq!(files_under(&archive.path("staging")), [""; 0]);
    let verification = archive.call("POST", "/chartrier/v1/verifications", json!({})).await;
    assert_eq!(archive.logbook(&verification.operation()).await["#outcome"], "OK");
}

#[tokio::test]
async fn a_selection_beyond_the_limit_is_refused() {
    let archive = empty_archive("limits.selected_units = 4").await;
    archive.ingest(&office()).await.accepted();
    client(&archive).run(ANALYSIS, dated(everything())).await.refused("DISPOSAL_TOO_MANY_UNITS");
    let mut update = everything();
    update["$action"] = json!([{"$set": {"Description": "Revised"}}]);
    client(&archive).run("v1/units", update.clone()).await.refused("THRESHOLD_EXCEEDED");
    update["$threshold"] = 5.into();
    client(&archive).run("v1/units", update).await.ended("OK");
}
