//! Requests that are refused before any operation starts.

use serde_json::json;

use super::*;

#[tokio::test]
async fn a_bad_request_is_refused_with_its_cause_and_its_place() {
    let archive = TestArchive::new().await;
    let all = everything();
    let moving = |action| json!([{"$query": [{"$exists": "#id"}], "$action": action}]);
    for (route, body, code, field) in [
        (ANALYSIS, json!([]), "DISPOSAL_NOT_AN_OBJECT", ""),
        (ANALYSIS, json!({"dslRequest": all}), "DISPOSAL_MISSING_MEMBER", "date"),
        (ACTION, json!({"date": DATE}), "DISPOSAL_MISSING_MEMBER", "dslRequest"),
        (ACTION, json!({"date": "01/02/2020", "dslRequest": all}), "ELIMINATION_BAD_DATE", "date"),
        (ACTION, json!({"date": "2020-02-30", "dslRequest": all}), "ELIMINATION_BAD_DATE", "date"),
        (ACTION, json!({"date": "20-02-03", "dslRequest": all}), "ELIMINATION_BAD_DATE", "date"),
        (
            ACTION,
            json!({"date": DATE, "dslRequest": all, "dryRun": true}),
            "DISPOSAL_UNKNOWN_MEMBER",
            "dryRun",
        ),
        (
            ACTION,
            json!({"analysisId": "a", "dslRequest": all}),
            "DISPOSAL_UNKNOWN_MEMBER",
            "dslRequest",
        ),
        (ACTION, dated(json!({})), "DISPOSAL_SELECTION_IS_BLANK", "$query"),
        (
            ACTION,
            dated(json!({"$roots": [], "$query": []})),
            "DISPOSAL_SELECTION_IS_BLANK",
            "$query",
        ),
        (
            ACTION,
            dated(moving(json!([{"$unset": ["Title"]}]))[0].clone()),
            "DISPOSAL_SELECTION_HAS_ACTIONS",
            "$action",
        ),
        (RECLASSIFICATION, json!([]), "RECLASSIFICATION_NOT_A_LIST", ""),
        (RECLASSIFICATION, json!([all]), "RECLASSIFICATION_WITHOUT_PARENTS", "[0].$action"),
        (
            RECLASSIFICATION,
            moving(json!([{"$set": {}}])),
            "DISPOSAL_UNKNOWN_MEMBER",
            "[0].$action.$set",
        ),
        (
            RECLASSIFICATION,
            moving(json!([{"$add": {"#unitups": 3}}])),
            "DISPOSAL_BAD_MEMBER",
            "[0].$action.$add.#unitups",
        ),
        (
            DIP,
            json!({"dslRequest": all, "sedaVersion": "2.0"}),
            "EXPORT_BAD_VERSION",
            "sedaVersion",
        ),
        (
            DIP,
            json!({"dslRequest": all, "maxSizeThreshold": -1}),
            "DISPOSAL_BAD_MEMBER",
            "maxSizeThreshold",
        ),
        (
            TRANSFER,
            json!({"dslRequest": all, "transferRequestParameters": {"agency": "A"}}),
            "DISPOSAL_BAD_MEMBER",
            "transferRequestParameters",
        ),
    ] {
        let answer = client(&archive).post(route, &body).await;
        let finding = &answer.json()["findings"][0];
        let place = finding["place"]["field"].as_str().unwrap_or_default();
        assert_eq!(
            (answer.status, finding["code"].as_str(), place),
            (400, Some(code), field),
            "{body}"
        );
    }
    assert_eq!(files_under(&archive.path("staging")), [""; 0]);
}

#[tokio::test]
async fn only_a_contract_that_may_change_management_eliminates_or_reclassifies() {
    let archive = holding(&office()).await;
    let reader = client_under(&archive, "READER", json!({"WritingPermission": false})).await;
    let describer =
        client_under(&archive, "DESCRIBER", json!({"WritingRestrictedDesc": true})).await;
    let order = json!([reclassification::order(&archive, &["Charter"], &[], &["Office"]).await]);
    for client in [reader, describer] {
        assert_eq!(client.post(ACTION, &dated(everything())).await.status, 401);
        assert_eq!(client.post(RECLASSIFICATION, &order).await.status, 401);
    }
    assert_eq!(reader.post(ANALYSIS, &dated(everything())).await.status, 401);
    describer.run(ANALYSIS, dated(everything())).await.ended("OK");
}

#[tokio::test]
async fn a_selection_above_its_threshold_fails() {
    let archive = holding(&office()).await;
    let mut query = everything();
    query["$threshold"] = 4.into();
    client(&archive).run(ACTION, dated(query.clone())).await.ended("KO");
    client(&archive).run(DIP, json!({"dslRequest": query})).await.ended("KO");
    assert_eq!(archive.units().await.len(), 5);
}
