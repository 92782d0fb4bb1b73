//! The rules that a unit declares.

use serde_json::json;

use super::{INVALID, refused_at, update};
use crate::support::{Sip, TestArchive, unit_with};

const RULES: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
Y1,AccessRule,A year,,1,YEAR
Y999,AccessRule,Very long,,999,YEAR
M1,AccessRule,A month,,1,MONTH
D60,AccessRule,Sixty days,,60,DAY
NOW,AccessRule,At once,,0,YEAR
EVER,AccessRule,For ever,,unlimited,YEAR
REUSE,ReuseRule,Reuse,,1,YEAR
TIMED,HoldRule,Timed hold,,2,YEAR
OPEN,HoldRule,Open hold,,,
";

async fn with_rules(config: &str) -> TestArchive {
    let archive = TestArchive::with_config(config).await;
    assert_eq!(archive.post_file("/admin-external/v1/rules", RULES).await.status, 201);
    archive
}

fn ruled(title: &str, category: &str, rules: &str) -> String {
    let management = format!("<{category}>{rules}</{category}>");
    unit_with(title, &management, &format!("<Title>{title}</Title>"), "")
}

fn sip(category: &str, rules: &str) -> Sip {
    Sip::of_units(&ruled("u", category, rules))
}

fn from(rule: &str, start: &str) -> String {
    format!("<Rule>{rule}</Rule><StartDate>{start}</StartDate>")
}

#[tokio::test]
async fn a_rule_ends_by_the_calendar_and_an_update_leaves_its_end_alone() {
    let archive = with_rules("").await;
    let until = "<HoldEndDate>2031-05-05</HoldEndDate>";
    let cases = [
        ("AccessRule", from("Y1", "2024-02-29"), json!("2025-02-28")),
        ("AccessRule", from("M1", "2024-01-31"), json!("2024-02-29")),
        ("AccessRule", from("M1", "2100-01-31"), json!("2100-02-28")),
        ("AccessRule", from("D60", "2023-12-31"), json!("2024-02-29")),
        ("AccessRule", from("NOW", "2024-03-01+09:00"), json!("2024-03-01")),
        ("AccessRule", from("Y999", "8999-12-31"), json!("9998-12-31")),
        ("AccessRule", from("EVER", "2024-01-01"), json!(null)),
        ("AccessRule", "<Rule>Y1</Rule>".into(), json!(null)),
        ("HoldRule", from("TIMED", "2024-01-01"), json!("2026-01-01")),
        ("HoldRule", from("OPEN", "2024-01-01"), json!(null)),
        ("HoldRule", format!("<Rule>OPEN</Rule>{until}"), json!("2031-05-05")),
    ];
    let units = cases.iter().enumerate().map(|(n, case)| ruled(&format!("u{n}"), case.0, &case.1));
    archive.ingest(&Sip::of_units(&units.collect::<String>())).await.accepted();
    for (rank, (category, rules, end)) in cases.iter().enumerate() {
        let title = format!("u{rank}");
        let before = archive.unit(&title).await["#management"].clone();
        assert_eq!(before[category]["Rules"][0]["EndDate"], *end, "{rules}");
        assert_eq!(update(&archive, &title, json!({"$set": {"Tag": "x"}})).await.status, 200);
        assert_eq!(archive.unit(&title).await["#management"], before);
    }
}

#[tokio::test]
async fn a_rule_must_be_known_in_its_category_and_dated_before_the_year_9000() {
    let archive = with_rules("").await;
    let (access, hold) =
        (|rules: &str| sip("AccessRule", rules), |rules: &str| sip("HoldRule", rules));
    let late = vec![(access(&from("Y1", "9000-01-01")), "AccessRule.Rules.0.StartDate")];
    refused_at(&archive, INVALID, late).await;
    let unknown = vec![
        (access("<Rule>Y1</Rule><Rule>Y2</Rule>"), "AccessRule.Rules.1.Rule"),
        (access("<RefNonRuleId>Y2</RefNonRuleId>"), "PreventRulesId.0"),
    ];
    refused_at(&archive, "UNITS_RULES_COMPUTE.UNKNOWN.KO", unknown).await;
    let until = "<HoldEndDate>2020-01-01</HoldEndDate>";
    let inconsistent = vec![
        (access("<Rule>REUSE</Rule>"), "AccessRule.Rules.0.Rule"),
        (hold(&(from("TIMED", "2019-01-01") + until)), "HoldEndDate"),
        (hold(&(from("OPEN", "2020-01-02") + until)), "HoldEndDate"),
    ];
    refused_at(&archive, "UNITS_RULES_COMPUTE.CONSISTENCY.KO", inconsistent).await;
    let blocked = vec![(access("<RefNonRuleId>REUSE</RefNonRuleId>"), "PreventRulesId.0")];
    refused_at(&archive, "UNITS_RULES_COMPUTE.REF_INCONSISTENCY.KO", blocked).await;
}

#[tokio::test]
async fn a_classification_level_must_be_one_of_those_configured_if_any_is() {
    let classified = |level: &str| {
        let owner = "<ClassificationOwner>Navy</ClassificationOwner>";
        sip(
            "ClassificationRule",
            &format!("<ClassificationLevel>{level}</ClassificationLevel>{owner}"),
        )
    };
    TestArchive::new().await.ingest(&classified("Hush")).await.accepted();
    let archive = TestArchive::with_config("classification_levels = ['Très Secret']").await;
    archive.ingest(&classified("Très Secret")).await.accepted();
    let cases = vec![(classified("Hush"), "ClassificationLevel")];
    refused_at(&archive, "CHECK_CLASSIFICATION_LEVEL.KO", cases).await;
}
