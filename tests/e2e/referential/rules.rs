//! Management rules, and through them the mechanism that all referentials share.

use chartrier_ports::{Fault, Service};

use super::*;
use crate::support::Injection;

fn rules(rows: &str) -> String {
    format!("{RULES_HEADER}{rows}")
}

const TWO: &str =
    "A1,AccessRule,Vie privée,,50,YEAR\nD1,AppraisalRule,Factures,Code de commerce,10,YEAR\n";

fn under_rule(title: &str, rule: &str, start: &str) -> Sip {
    let rule =
        format!("<AccessRule><Rule>{rule}</Rule><StartDate>{start}</StartDate></AccessRule>");
    described(title, &rule, "")
}

async fn end_date(archive: &TestArchive, title: &str) -> Value {
    archive.unit(title).await["#management"]["AccessRule"]["Rules"][0]["EndDate"].take()
}

#[tokio::test]
async fn an_import_is_logged_and_its_rules_are_found_on_their_tenant_alone() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    let answer = import(&archive, "rules", rules(TWO)).await;
    let (events, message) = logged(&archive, &answer).await;
    assert_eq!(events, ["CHECK_RULES.OK", "BACKUP_RULES.OK", "STP_IMPORT_RULES.OK"]);
    assert_eq!(
        message,
        "Import initial des règles de gestion : fichier list valide et importé avec succès"
    );
    let rule = record(&archive, "rules/D1").await;
    assert_eq!(
        (&rule["RuleDuration"], &rule["#tenant"], &rule["#version"]),
        (&json!("10"), &json!(0), &json!(0))
    );
    assert_eq!(rule["CreationDate"].as_str().unwrap().len(), "2026-01-01T00:00:00.000".len());
    let by_word = json!({"$query": {"$match": {"RuleValue": "facture"}}});
    assert_eq!(found(&archive, "rules", "RuleId", by_word).await, ["D1"]);
    let last = json!({"$filter": {"$orderby": {"RuleId": -1}, "$limit": 1}});
    assert_eq!(found(&archive, "rules", "RuleId", last).await, ["D1"]);
    assert_eq!(archive.download(&route("rules/A2")).await.status, 404);
    archive.tenant = 1;
    assert!(found(&archive, "rules", "RuleId", json!({})).await.is_empty());
}

#[tokio::test]
async fn every_fault_is_listed_by_row_and_field_and_nothing_is_imported() {
    let archive = TestArchive::new().await;
    let file = rules(
        "A1,AccessRule,\"Two\nlines\",,50,YEAR\nA1,Secret,,,ten,YEAR\nA3,AccessRule,Long,,1000,YEAR\n\
         A4,AccessRule,Open,,,\nH1,HoldRule,Half,,,YEAR\nA6,AccessRule,Short\nA7,AccessRule,Week,,2,WEEK\n\
         A8,AccessRule,Which,,1.000,DAY\nH2,HoldRule,Open,,,\n",
    );
    let expected = [
        "4 RuleType VALUE_NOT_ALLOWED",
        "4 RuleValue VALUE_MISSING",
        "4 RuleDuration DURATION_UNREADABLE",
        "4 RuleId IDENTIFIER_REPEATED",
        "5 RuleDuration DURATION_TOO_LONG",
        "6 RuleDuration DURATION_INCOMPLETE",
        "7 RuleDuration DURATION_INCOMPLETE",
        "8 CELL_COUNT_WRONG",
        "9 RuleMeasurement VALUE_NOT_ALLOWED",
        "10 RuleDuration DURATION_UNREADABLE",
    ];
    assert_eq!(faults(&dry_run(&archive, "rules", file.clone()).await), expected);
    let answer = import(&archive, "rules", file).await;
    assert_eq!(faults(&answer), expected);
    let (events, message) = logged(&archive, &answer).await;
    assert_eq!(events, ["CHECK_RULES.INVALID_CSV.KO", "STP_IMPORT_RULES.KO"]);
    assert!(message.contains("fichier list mal formé"), "{message}");
    let report = archive.download(&route(&format!("rulesreport/{}", answer.operation()))).await;
    assert_eq!(report.text().lines().count(), expected.len());
    let answer = import(&archive, "rules", rules("A1,AccessRule,Name,,-1,YEAR")).await;
    assert!(logged(&archive, &answer).await.1.contains("comporte des valeurs invalides"));
    assert!(found(&archive, "rules", "RuleId", json!({})).await.is_empty());
}

#[tokio::test]
async fn a_dry_run_shows_the_difference_and_replacing_can_be_withheld() {
    let archive = TestArchive::new().await;
    imported(&archive, "rules?replace=false", rules(TWO)).await;
    let next = rules("A1,AccessRule,Vie privée,,75,YEAR\nA2,AccessRule,Secret,,25,YEAR\n");
    let answer = dry_run(&archive, "rules", next.clone()).await;
    let change = json!({"A1": [{"field": "RuleDuration", "from": "50", "to": "75"}]});
    let expected = json!({
        "added": ["A2"], "changed": ["A1"], "removed": ["D1"], "unchanged": 0, "stored": 2,
        "changes": change, "warnings": [],
    });
    assert_eq!(answer.json(), expected);
    let opening = archive.logbook(&answer.operation()).await["outMessg"].take();
    assert!(opening.as_str().unwrap().contains("soumission du fichier list pour vérification"));
    let answer = import(&archive, "rules?replace=false", next.clone()).await;
    assert_eq!((answer.status, faults(&answer)), (409, vec!["REFERENTIAL_EXISTS".to_owned()]));
    assert!(logged(&archive, &answer).await.1.contains("un référentiel de gestion existe déjà"));
    let before = record(&archive, "rules/A1").await;
    assert_eq!(before["RuleDuration"], "50");
    assert_eq!(imported(&archive, "rules", next).await, expected);
    let after = record(&archive, "rules/A1").await;
    assert_eq!((&after["#version"], &after["CreationDate"]), (&json!(1), &before["CreationDate"]));
    assert_eq!(after["#id"], before["#id"]);
}

#[tokio::test]
async fn each_version_stays_in_the_store_and_the_last_outlives_a_restart() {
    let archive = TestArchive::new().await;
    let first = import(&archive, "rules", rules(TWO)).await.operation();
    imported(&archive, "rules", rules("A9,AccessRule,Other,,1,DAY")).await;
    let archive = archive.reopen().await;
    assert_eq!(found(&archive, "rules", "RuleId", json!({})).await, ["A9"]);
    let copy =
        archive.path(&format!("store/tenants/0/operations/{first}/referentials-000000.jsonl"));
    let copy: Value = serde_json::from_slice(&std::fs::read(copy).unwrap()).unwrap();
    assert_eq!((&copy["version"], &copy["records"][1]["RuleId"]), (&json!(1), &json!("D1")));
}

#[tokio::test]
async fn a_fault_of_the_store_leaves_the_earlier_rules() {
    let archive = TestArchive::new().await;
    imported(&archive, "rules", rules(TWO)).await;
    archive.faults.set(|call| {
        let fault = Injection::Before(Fault::permanent(Service::Store, "disk full"));
        call.subject.contains("referentials-").then_some(fault)
    });
    let answer = import(&archive, "rules", rules("A9,AccessRule,Other,,1,DAY")).await;
    archive.faults.clear();
    assert_eq!(answer.status, 500);
    let (events, message) = logged(&archive, &answer).await;
    assert_eq!(events, ["CHECK_RULES.OK", "BACKUP_RULES.KO", "STP_IMPORT_RULES.KO"]);
    assert!(
        message
            .starts_with("Échec de l'import des règles de gestion suite à un problème technique")
    );
    assert_eq!(found(&archive, "rules", "RuleId", json!({})).await, ["A1", "D1"]);
}

#[tokio::test]
async fn a_rule_that_a_unit_bears_or_blocks_keeps_its_place_and_its_type() {
    let archive = TestArchive::new().await;
    imported(&archive, "rules", rules(TWO)).await;
    let blocking = "<AppraisalRule><RefNonRuleId>D1</RefNonRuleId><FinalAction>Keep</FinalAction></AppraisalRule>";
    archive.ingest(&under_rule("Letter", "A1", "2000-01-01")).await.accepted();
    archive.ingest(&described("Bill", blocking, "")).await.accepted();
    let answer = import(&archive, "rules", rules("A9,AccessRule,Other,,1,DAY")).await;
    assert_eq!(faults(&answer), ["RULE_IN_USE", "RULE_IN_USE"]);
    assert_eq!(logged(&archive, &answer).await.0[1], "STP_IMPORT_RULES.DELETION.KO");
    let moved = rules(&TWO.replace("AccessRule", "ReuseRule"));
    assert_eq!(faults(&dry_run(&archive, "rules", moved).await), ["RULE_CATEGORY_IN_USE"]);
    assert_eq!(record(&archive, "rules/A1").await["RuleType"], "AccessRule");
}

#[tokio::test]
async fn a_new_duration_moves_the_end_dates_that_depend_on_it() {
    let archive = TestArchive::new().await;
    let with = |duration: &str| {
        rules(&format!("A1,AccessRule,One,,{duration}\nA2,AccessRule,Two,,1,YEAR\n"))
    };
    imported(&archive, "rules", with("4,YEAR")).await;
    archive.ingest(&under_rule("Leap", "A1", "2020-02-29")).await.accepted();
    archive.ingest(&under_rule("Other", "A2", "2020-01-31")).await.accepted();
    assert_eq!(end_date(&archive, "Leap").await, "2024-02-29");
    let warning =
        dry_run(&archive, "rules", with("1,YEAR")).await.json()["warnings"][0]["code"].take();
    assert_eq!(
        (warning, end_date(&archive, "Leap").await),
        (json!("END_DATES_CHANGE"), json!("2024-02-29"))
    );
    for (duration, end) in [
        ("1,YEAR", json!("2021-02-28")),
        ("unlimited,YEAR", json!(null)),
        ("2,DAY", json!("2020-03-02")),
    ] {
        let answer = import(&archive, "rules", with(duration)).await;
        assert_eq!(logged(&archive, &answer).await.0.last().unwrap(), "STP_IMPORT_RULES.WARNING");
        assert_eq!(end_date(&archive, "Leap").await, end);
    }
    let due = json!({"$lt": {"#management.AccessRule.Rules.EndDate": "2020-12-31"}});
    assert_eq!(titles(&archive, due).await, ["Leap"]);
    assert_eq!(archive.unit("Other").await["#version"], 0);
    let life =
        archive.read(&format!("logbookunitlifecycles/{}", archive.unit_id("Leap").await)).await;
    let last = life["events"].as_array().unwrap().last().unwrap();
    assert_eq!(last["evType"], "LFC.UPDATE_UNIT_RULES");
    assert!(last["evDetData"].as_str().unwrap().contains("2020-03-02"));
}

#[tokio::test]
async fn an_open_hold_in_use_cannot_be_given_a_duration() {
    let archive = TestArchive::new().await;
    imported(&archive, "rules", rules("H1,HoldRule,Trial,,,")).await;
    let hold = "<HoldRule><Rule>H1</Rule><HoldEndDate>2040-01-01</HoldEndDate></HoldRule>";
    archive.ingest(&described("Exhibit", hold, "")).await.accepted();
    let answer = import(&archive, "rules", rules("H1,HoldRule,Trial,,1,YEAR")).await;
    assert_eq!(faults(&answer), ["OPEN_HOLD_IN_USE"]);
}

#[tokio::test]
async fn no_rule_goes_while_an_ingest_is_under_way_but_one_may_come() {
    let archive = TestArchive::new().await;
    imported(&archive, "rules", rules(TWO)).await;
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "NEXT");
    archive.send(request, under_rule("Letter", "A1", "2000-01-01").zip()).await;
    archive.idle().await;
    let added = "A9,AccessRule,Other,,1,DAY";
    assert_eq!(faults(&import(&archive, "rules", rules(added)).await), ["INGEST_UNDER_WAY"]);
    assert_eq!(imported(&archive, "rules", rules(TWO) + added).await["added"], json!(["A9"]));
}
