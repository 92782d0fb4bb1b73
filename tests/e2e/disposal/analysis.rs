//! What an analysis says, and why.

use serde_json::{Value, json};

use super::*;

async fn verdict(archive: &TestArchive, ended: &Ended, title: &str) -> Value {
    ended.line(&archive.unit_id(title).await)["analysis"].clone()
}

#[tokio::test]
async fn a_unit_is_destroyable_the_day_after_its_last_rule_ends() {
    let archive = holding(&Sip::of_units(&ruled("Bills", &expired(), ""))).await;
    for (date, status) in [
        ("2001-01-01", "GLOBAL_STATUS_KEEP"),
        ("2001-01-02", "DESTROYABLE"),
        ("2999-01-01", "DESTROYABLE"),
    ] {
        let body = json!({"date": date, "dslRequest": everything()});
        let ended = client(&archive).run(ANALYSIS, body).await.ended("OK");
        assert_eq!(ended.report[0]["units"], json!({status: 1}), "{date}");
    }
    let noted = archive.unit("Bills").await["#elimination"].clone();
    assert_eq!(noted.as_array().unwrap().len(), 2, "only what is not simply kept is noted");
    assert_eq!(noted[0]["GlobalStatus"], "DESTROY");
}

#[tokio::test]
async fn each_unit_gets_the_status_that_its_rules_and_children_give_it() {
    let undated =
        "<AppraisalRule><Rule>SHORT</Rule><FinalAction>Destroy</FinalAction></AppraisalRule>";
    let ruleless = "<AppraisalRule><PreventInheritance>true</PreventInheritance><FinalAction>Destroy</FinalAction></AppraisalRule>";
    let lifted = "<HoldRule><Rule>FREEZE</Rule><HoldEndDate>2019-12-31</HoldEndDate></HoldRule>";
    let last_day = "<HoldRule><Rule>FREEZE</Rule><HoldEndDate>2020-01-01</HoldEndDate></HoldRule>";
    let children = [
        plain("Inherits", ""),
        ruled("Longer", &appraisal("LONG", "Destroy"), ""),
        ruled("Historic", &appraisal("SHORT", "Keep"), &link("Torn")),
        ruled("Undated", undated, ""),
        ruled("Ruleless", ruleless, ""),
        ruled("Held", FREEZE, &plain("UnderHold", "")),
        ruled("Lifted", lifted, ""),
        ruled("LastDay", last_day, ""),
        plain("Torn", ""),
    ];
    let archive = holding(&Sip::of_units(&ruled("Series", &expired(), &children.concat()))).await;
    let ended = client(&archive).run(ANALYSIS, dated(everything())).await.ended("OK");
    for (status, titles) in [
        ("DESTROYABLE", &["Inherits", "Lifted"][..]),
        ("GLOBAL_STATUS_KEEP", &["Longer", "Historic", "Undated", "Ruleless"]),
        ("GLOBAL_STATUS_CONFLICT", &["Held", "UnderHold", "LastDay", "Torn"]),
        ("NON_DESTROYABLE_HAS_CHILD_UNITS", &["Series"]),
    ] {
        for title in titles {
            assert_eq!(ended.line(&archive.unit_id(title).await)["status"], status, "{title}");
        }
    }
    assert_eq!(
        verdict(&archive, &ended, "UnderHold").await["ExtendedInfo"],
        json!([{"ExtendedInfoType": "BLOCKED_BY_HOLD_RULE", "ExtendedInfoDetails": {"HoldRuleIds": ["FREEZE"]}}])
    );
    assert_eq!(
        verdict(&archive, &ended, "Torn").await["ExtendedInfo"][0]["ExtendedInfoType"],
        "FINAL_ACTION_INCONSISTENCY"
    );
    assert_eq!(archive.units().await.len(), 11);
    let early = client(&archive)
        .run(ANALYSIS, json!({"date": "2000-06-01", "dslRequest": everything()}))
        .await;
    assert_eq!(early.report[0]["units"], json!({"GLOBAL_STATUS_KEEP": 11}));
}

#[tokio::test]
async fn producers_who_disagree_are_named_with_the_link_that_joins_them() {
    let town =
        Sip::of_units(&ruled("Works", &appraisal("LONG", "Destroy"), "")).with_agency("TOWN");
    let archive = holding(&town).await;
    let file = ruled("Quay", &expired(), &plain("Plan", ""));
    let port = Sip::of_units(&existing(&archive.unit_id("Works").await, &file)).with_agency("PORT");
    archive.ingest(&port).await.accepted();
    let ended = client(&archive).run(ANALYSIS, dated(everything())).await.ended("OK");
    assert_eq!(
        verdict(&archive, &ended, "Quay").await,
        json!({
            "GlobalStatus": "CONFLICT",
            "DestroyableOriginatingAgencies": ["PORT"],
            "NonDestroyableOriginatingAgencies": ["TOWN"],
            "ExtendedInfo": [{"ExtendedInfoType": "KEEP_ACCESS_SP"}],
        })
    );
    assert_eq!(
        verdict(&archive, &ended, "Plan").await["ExtendedInfo"][1]["ExtendedInfoDetails"],
        json!({
            "ParentUnitId": archive.unit_id("Quay").await,
            "DestroyableOriginatingAgencies": ["PORT"],
            "NonDestroyableOriginatingAgencies": ["TOWN"],
        })
    );
    client(&archive).run(ACTION, dated(everything())).await.ended("WARNING");
    assert_eq!(titles(&archive).await, ["Plan", "Quay", "Works"]);
}
