//! The statuses, steps and reports of batch updates.

use super::*;

fn setting(mut selection: Value, fields: Value) -> Value {
    selection["$action"] = json!([{"$set": fields}]);
    selection
}

#[tokio::test]
async fn a_mass_update_answers_as_vitam_only_when_asked() {
    let emptied = setting(titled(&["Budget"]), json!({"Title": ""}));
    let (archive, _) = holding_sample("").await;
    let started = access(&archive, "POST", "units", emptied.clone()).await;
    assert_eq!(
        (started.status, &report(&archive, &started).await[0]["type"]),
        (202, &json!("summary"))
    );

    let (archive, _) = holding_sample(VITAM).await;
    let started = access(&archive, "POST", "units", emptied).await;
    let lines = report(&archive, &started).await;
    assert_eq!((started.status, lines.len()), (200, 4));
    assert_eq!(lines[0]["outDetail"], "MASS_UPDATE_FINALIZE.WARNING");
    assert_eq!(lines[1]["vitamResults"], json!({"OK": 0, "WARNING": 0, "KO": 1, "total": 1}));
    assert_eq!((lines[1].get("extendedInfo"), &lines[2]), (None, &json!({})));
    let line = ["id", "detailType", "resultKey", "outcome"].map(|key| &lines[3][key]);
    assert_eq!(
        json!(line),
        json!([
            archive.unit_id("Budget").await,
            "UPDATE_UNIT",
            "CHECK_UNIT_SCHEMA",
            "MASS_UPDATE_UNITS.KO"
        ])
    );
    let own = archive
        .download(&format!("{ADMIN}/batchreport/{}?shape=chartrier", started.operation()))
        .await;
    assert!(own.text().starts_with(r#"{"type":"summary""#), "{own:?}");
}

#[tokio::test]
async fn the_report_of_a_bulk_update_has_every_query_worst_first() {
    let (archive, _) = holding_sample(VITAM).await;
    let queries = [
        setting(titled(&["Budget"]), json!({"Description": "Voted"})),
        setting(titled(&["Nowhere"]), json!({"Description": "Lost"})),
        setting(titled(&["Budget", "Harbour"]), json!({"Description": "Both"})),
        setting(titled(&["Council"]), json!({"#opi": "mine"})),
        setting(titled(&["Council"]), json!({"Title": "Council"})),
        setting(titled(&["Harbour"]), json!({"Title": ""})),
    ];
    let lines = report(
        &archive,
        &access(&archive, "POST", "units/bulk", json!({"queries": queries})).await,
    )
    .await;
    let told: Vec<_> = lines[3..]
        .iter()
        .map(|line| json!([line["id"], line["resultKey"], line.get("unitId").is_some()]))
        .collect();
    let expected = json!([
        ["5", "CHECK_UNIT_SCHEMA", true],
        ["1", "UNIT_NOT_FOUND", false],
        ["2", "TOO_MANY_UNITS_FOUND", false],
        ["3", "INVALID_DSL_QUERY", false],
        ["4", "UNIT_METADATA_NO_NEW_DATA", true],
        ["0", "UNIT_METADATA_UPDATE", true],
    ]);
    assert_eq!(json!(told), expected);
    assert_eq!(in_string(&lines[3]["query"]), queries[5]);
}

#[tokio::test]
async fn an_update_over_its_threshold_still_logs_its_last_step() {
    let (archive, _) = holding_sample("").await;
    let mut both = setting(titled(&["Budget", "Harbour"]), json!({"Description": "Both"}));
    let bulk = json!({"threshold": 1, "queries": [both, both]});
    both["$threshold"] = 1.into();
    for (route, body, task) in [
        ("units", both, "MASS_UPDATE_FINALIZE"),
        ("units/bulk", bulk, "BULK_ATOMIC_UPDATE_FINALIZE"),
    ] {
        let started = access(&archive, "POST", route, body).await;
        assert!(details(&archive, &started).await.contains(&format!("{task}.WARNING")));
        assert_eq!(outcome(&archive, &started).await, "KO");
    }
}

#[tokio::test]
async fn a_selection_may_have_a_depth_without_roots() {
    let (archive, _) = holding_sample("").await;
    let selection = json!({"$query": [{"$eq": {"Title": "Budget"}, "$depth": 1}]});
    let audit =
        json!({"auditActions": "AUDIT_FILE_EXISTING", "auditType": "dsl", "query": selection});
    assert_eq!(outcome(&archive, &admin(&archive, "POST", "audits", audit).await).await, "OK");
    let update =
        access(&archive, "POST", "units", setting(selection, json!({"Description": "Voted"})))
            .await;
    assert_eq!(report(&archive, &update).await[0]["units"], json!({"UPDATED": 1}));
}

#[tokio::test]
async fn an_unfitting_final_action_fails_unit_by_unit_as_in_vitam() {
    for (config, expected) in [("", "KO"), (VITAM, "WARNING")] {
        let (archive, _) = holding_sample(config).await;
        for actions in [
            json!({"AppraisalRule": {"FinalAction": "Copy"}}),
            json!({"AccessRule": {"FinalAction": "Keep"}}),
        ] {
            let body =
                json!({"dslRequest": titled(&["Budget"]), "ruleActions": {"add": [actions]}});
            let started = access(&archive, "POST", "units/rules", body).await;
            assert_eq!(outcome(&archive, &started).await, expected, "{actions}");
            if config == VITAM {
                assert_eq!(
                    report(&archive, &started).await[3]["outcome"],
                    "MASS_UPDATE_UNITS_RULES.KO"
                );
            }
        }
        assert_eq!(archive.unit("Budget").await["#version"], 0);
    }
}
