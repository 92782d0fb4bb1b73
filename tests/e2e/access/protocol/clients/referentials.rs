//! The table, the report and the audit of a referential.

use super::*;
use crate::support::files_under;

const HEADER: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n";

async fn import_of(archive: &TestArchive, rules: &str) -> (String, Value) {
    let id =
        archive.post_file(&format!("{ADMIN}/rules"), format!("{HEADER}{rules}")).await.operation();
    let report = archive.download(&format!("{ADMIN}/rulesreport/{id}")).await.json();
    (id, report)
}

#[tokio::test]
async fn the_last_import_is_found_and_gives_its_table_back() {
    let archive = TestArchive::new().await;
    let table = "Identifier;Name;Description\r\nPORT;Port;\r\n";
    import_csv(&archive, "agencies", table).await;
    let query = json!({"$query": {"$in": {"events.outDetail": ["IMPORT_AGENCIES.OK"]}}});
    let id = access(&archive, "GET", "logbookoperations", query).await.results()[0]["#id"].take();
    let fetch =
        async |kind, id: &str| archive.download(&format!("{ADMIN}/{kind}referential/{id}")).await;
    assert_eq!(fetch("agencies", id.as_str().unwrap()).await.text(), table);
    assert_refused(&fetch("rules", id.as_str().unwrap()).await, 404, "NOT_AN_IMPORT_OF");
    let adopted = archive
        .post_file(&format!("{ADMIN}/rules"), format!("{HEADER}A,AccessRule,A,,1,YEAR\n"))
        .await;
    assert!(fetch("rules", &adopted.operation()).await.text().ends_with("A,,1,YEAR\n"));
}

#[tokio::test]
async fn the_report_of_rules_names_changes_faults_and_rules_in_use() {
    let archive = TestArchive::with_config(VITAM).await;
    let (id, report) =
        import_of(&archive, "OPEN,AccessRule,Open,,0,YEAR\nOLD,AccessRule,Old,,1,YEAR\n").await;
    assert_eq!(
        (&report["Operation"]["evId"], &report["insertedRules"]),
        (&json!(id), &json!(["OPEN", "OLD"]))
    );
    assert_eq!(report.as_object().unwrap().len(), 2, "{report}");
    archive.ingest(&graph_of(&[("Deed", access_rule("OPEN", ""), vec![])])).await.accepted();

    let (_, report) = import_of(&archive, "OPEN,AccessRule,Open,,5,YEAR\n").await;
    let lists =
        ["updatedRules", "deletedRules", "usedRulesWithDurationModeUpdate"].map(|key| &report[key]);
    assert_eq!(json!(lists), json!([["OPEN"], ["OLD"], ["OPEN"]]));
    let (_, report) = import_of(&archive, "NEW,AccessRule,New,,5,YEAR\n").await;
    assert_eq!(in_string(&report["usedFileRulesToDelete"][0])["RuleId"], "OPEN");

    let rules = "A,Sometimes,A,,1,YEAR\nB,AccessRule,B,,1,WEEK\nC,AccessRule,C,,many,YEAR\n\
        D,AccessRule,D,,1000,YEAR\nE,AccessRule,,,1,YEAR\nD,AccessRule,D,,1,YEAR\n";
    let errors = import_of(&archive, rules).await.1["error"].take();
    let causes = "WRONG_RULETYPE_UNKNOW WRONG_RULEMEASUREMENT WRONG_RULEDURATION WRONG_TOTALDURATION MISSING_INFORMATION RULEID_DUPLICATION";
    for (line, cause) in (2..).zip(causes.split(' ')) {
        assert_eq!(
            errors[format!("line {line}")][0]["Code"],
            format!("STP_IMPORT_RULES_{cause}.KO"),
            "{errors}"
        );
    }
    assert_eq!(errors["line 4"][0]["Information additionnelle"], "many");
}

#[tokio::test]
async fn a_referential_is_compared_with_its_last_stored_copy() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    let audit = async |archive: &TestArchive, name| {
        admin(archive, "POST", "audits/referential", json!({"collectionName": name})).await
    };
    import_rules(&archive).await;
    import_agencies(&archive).await;
    let last = archive
        .post_file(&format!("{ADMIN}/agencies"), "Identifier,Name,Description\nPORT,Quay,\n")
        .await;
    for name in ["RULES", "agencies", "Access_Contract", "ONTOLOGY"] {
        assert!(audit(&archive, name).await.results().is_empty(), "{name}");
    }
    assert_refused(&audit(&archive, "SHIPS").await, 400, "REFERENTIAL_UNKNOWN");
    let mut files = files_under(&archive.path("store")).into_iter();
    let copy =
        files.find(|key| key.contains(&last.operation()) && key.contains("referentials")).unwrap();
    let copy = archive.path("store").join(copy);
    let altered = std::fs::read_to_string(&copy).unwrap().replace("Quay", "Pier");
    std::fs::remove_file(&copy).unwrap();
    std::fs::write(&copy, altered).unwrap();
    assert_refused(&audit(&archive, "AGENCIES").await, 400, "REFERENTIAL_DIFFERS");
    archive.tenant = 1;
    assert_eq!(
        (audit(&archive, "FORMATS").await.status, audit(&archive, "RULES").await.status),
        (400, 200)
    );
}
