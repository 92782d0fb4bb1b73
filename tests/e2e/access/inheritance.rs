//! The rules that reach a unit from its ancestors.

use serde_json::{Value, json};

use super::{
    ACCESS, PREVENT_INHERITANCE, access_rule, graph_of, import_agencies, import_rules, names,
};
use crate::support::{Sip, TestArchive, unit};

async fn rules_of(archive: &TestArchive, title: &str) -> Value {
    let query =
        json!({"$roots": [archive.unit_id(title).await], "$projection": {"$fields": {"#id": 1}}});
    let answer = archive.call("GET", &format!("{ACCESS}/unitsWithInheritedRules"), query).await;
    // Titles are easier to read than ids.
    let mut text = answer.results()[0]["InheritedRules"].to_string();
    for unit in archive.units().await {
        text = text.replace(unit["#id"].as_str().unwrap(), unit["Title"].as_str().unwrap());
    }
    serde_json::from_str(&text).unwrap()
}

/// Such as `LONG@top`.
fn declarations(entries: &Value, field: &str) -> Vec<String> {
    let one = |entry: &Value| format!("{}@{}", entry[field], entry["UnitId"]).replace('"', "");
    entries.as_array().unwrap().iter().map(one).collect()
}

#[tokio::test]
async fn rules_come_down_every_path_unless_blocked_or_declared_again() {
    let archive = TestArchive::new().await;
    import_rules(&archive).await;
    let both =
        access_rule("LONG", "<Rule>OPEN</Rule>") + "<NeedAuthorization>true</NeedAuthorization>";
    let sip = graph_of(&[
        ("top", both, names("left right cut again")),
        ("left", String::new(), names("bottom")),
        ("right", access_rule("", "<RefNonRuleId>OPEN</RefNonRuleId>"), names("bottom")),
        ("bottom", String::new(), names("")),
        ("cut", access_rule("", PREVENT_INHERITANCE), names("")),
        ("again", access_rule("OPEN", ""), names("")),
    ]);
    archive.ingest(&sip).await.accepted();
    let bottom = rules_of(&archive, "bottom").await;
    let expected = json!([
        {"Rule": "LONG", "StartDate": "2000-01-01", "EndDate": "2500-01-01", "UnitId": "top", "OriginatingAgency": "DEFAULT_AGENCY",
         "Paths": [["bottom", "left", "top"], ["bottom", "right", "top"]]},
        {"Rule": "OPEN", "UnitId": "top", "OriginatingAgency": "DEFAULT_AGENCY", "Paths": [["bottom", "left", "top"]]},
    ]);
    assert_eq!(bottom["AccessRule"]["Rules"], expected);
    assert_eq!(
        declarations(&bottom["GlobalProperties"], "PropertyName"),
        ["NeedAuthorization@top"]
    );
    assert_eq!(bottom["HoldRule"], json!({"Rules": [], "Properties": []}));
    assert_eq!(rules_of(&archive, "cut").await["AccessRule"]["Rules"], json!([]));
    assert_eq!(
        declarations(&rules_of(&archive, "again").await["AccessRule"]["Rules"], "Rule"),
        ["OPEN@again", "LONG@top"]
    );
}

#[tokio::test]
async fn an_agency_that_decided_nothing_keeps_its_units() {
    let archive = TestArchive::new().await;
    import_rules(&archive).await;
    import_agencies(&archive).await;
    let destroy =
        "<AppraisalRule><Rule>TEN</Rule><FinalAction>Destroy</FinalAction></AppraisalRule>";
    let sip = graph_of(&[("port", destroy, names("quay")), ("quay", "", names(""))]);
    archive.ingest(&sip.with_agency("PORT")).await.accepted();
    let under_port = format!(
        "<ArchiveUnit id=\"known\"><Management><UpdateOperation><SystemId>{}</SystemId></UpdateOperation></Management><Content/>{}</ArchiveUnit>",
        archive.unit_id("port").await,
        unit("town", "town", "")
    );
    archive.ingest(&Sip::of_units(&under_port).with_agency("TOWN")).await.accepted();
    for (title, final_action) in [("quay", "Destroy@port"), ("town", "Keep@town")] {
        let appraisal = &rules_of(&archive, title).await["AppraisalRule"];
        assert_eq!(declarations(&appraisal["Properties"], "PropertyValue"), [final_action]);
        assert_eq!(declarations(&appraisal["Rules"], "Rule"), ["TEN@port"]);
    }
}

#[tokio::test]
async fn a_graph_with_a_trillion_paths_lists_a_few_through_each_parent() {
    let archive = TestArchive::new().await;
    import_rules(&archive).await;
    let mut units = vec![("top".to_owned(), access_rule("LONG", ""), names("a0 b0"))];
    for level in 0..=40 {
        let below = if level < 40 { names(&format!("a{0} b{0}", level + 1)) } else { names("") };
        units.extend(
            ["a", "b"].map(|side| (format!("{side}{level}"), String::new(), below.clone())),
        );
    }
    archive.ingest(&graph_of(&units)).await.accepted();
    let rule = &rules_of(&archive, "a40").await["AccessRule"]["Rules"][0];
    let paths = rule["Paths"].as_array().unwrap();
    assert_eq!((paths.len(), &rule["MorePaths"]), (101, &json!(true)));
    assert_eq!([&paths[0][1], &paths[100][1], &paths[100][41]], ["a39", "b39", "top"]);
}
