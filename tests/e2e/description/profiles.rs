//! Unit profiles, at ingest and on update.

use serde_json::json;

use super::{AGAINST_PROFILE, fault, import, profiled, refused_at, update};
use crate::support::TestArchive;

#[tokio::test]
async fn a_unit_profile_must_exist_be_active_and_be_met() {
    let archive = TestArchive::new().await;
    let rules = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\nY1,AccessRule,A year,,1,YEAR\n";
    assert_eq!(archive.post_file("/admin-external/v1/rules", rules).await.status, 201);
    let rule = json!({"additionalProperties": false, "properties": {"Rule": {}, "StartDate": {}}});
    let schema = json!({
        "additionalProperties": false,
        "required": ["Tag"],
        "properties": {
            "ArchiveUnitProfile": {}, "DescriptionLevel": {}, "Title": {}, "Type": {},
            "Tag": {"type": "array", "items": {"pattern": "^[a-z]+$"}},
            "#management": {"properties": {"AccessRule": {"properties": {"Rules": {"items": rule}}}}},
        },
    });
    let notice = |id: &str, status: &str| json!({"Identifier": id, "Name": id, "Status": status, "ControlSchema": schema.to_string()});
    let notices = json!([notice("TAGGED", "ACTIVE"), notice("ASLEEP", "INACTIVE")]);
    import(&archive, "archiveunitprofiles", notices).await;
    for (id, variant) in [("ABSENT", "NOT_FOUND"), ("ASLEEP", "INACTIVE_STATUS")] {
        let cases = vec![(profiled(id, "Wrong", "<Tag>a</Tag>"), "ArchiveUnitProfile")];
        refused_at(&archive, &format!("CHECK_ARCHIVE_UNIT_PROFILE.{variant}.KO"), cases).await;
    }
    let cases = vec![
        (profiled("TAGGED", "Wrong", ""), "Tag"),
        (profiled("TAGGED", "Wrong", "<Tag>a</Tag><Tag>B</Tag>"), "Tag.1"),
        (profiled("TAGGED", "Wrong", "<Tag>a</Tag><Status>New</Status>"), "Status"),
    ];
    refused_at(&archive, AGAINST_PROFILE, cases).await;

    // The profile names neither the attribute nor the end date, and still allows an update.
    let managed = "<Management><AccessRule><Rule>Y1</Rule><StartDate>2020-01-01</StartDate></AccessRule></Management><Content>";
    let sip = profiled("TAGGED", "Right", "<Type xml:lang=\"en\">Data</Type><Tag>a</Tag>");
    archive.ingest(&sip.replace("<Content>", managed)).await.accepted();
    assert_eq!(update(&archive, "Right", json!({"$set": {"Tag": "b"}})).await.status, 200);
    let answer = update(&archive, "Right", json!({"$unset": ["Tag"]})).await;
    assert_eq!(fault(&answer), ("FIELD_MISSING".into(), "Tag".into()));

    let relaxed = json!({"$action": [{"$set": {"Status": "ACTIVE"}}]});
    let answer =
        archive.call("PUT", "/admin-external/v1/archiveunitprofiles/ASLEEP", relaxed).await;
    assert_eq!(answer.status, 200, "{answer:?}");
    archive.ingest(&profiled("ASLEEP", "Awake", "<Tag>a</Tag>")).await.accepted();
}
