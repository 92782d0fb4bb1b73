//! Transfers and their replies, and the reports of eliminations.

use super::*;
use crate::support::files_under;

async fn transfer(archive: &TestArchive, titles: &[&str]) -> Answer {
    let started = access(archive, "POST", "transfers", json!({"dslRequest": titled(titles)})).await;
    archive.idle().await;
    started
}

fn reply_to(transfer: &str, code: &str) -> String {
    format!(
        "<ArchiveTransferReply><ReplyCode>{code}</ReplyCode><MessageRequestIdentifier>{transfer}</MessageRequestIdentifier></ArchiveTransferReply>"
    )
}

async fn acknowledge(archive: &TestArchive, reply: String) -> Answer {
    archive.post_file(&format!("{ACCESS}/transfers/reply"), reply).await
}

/// The status of each line that follows the heading, in alphabetical order.
fn statuses(lines: &[Value]) -> Vec<String> {
    let text = |line: &Value, key: &str| line["params"][key].as_str().unwrap().to_owned();
    sorted(lines[3..].iter().map(|line| text(line, "type") + " " + &text(line, "status")).collect())
}

#[tokio::test]
async fn a_transfer_marks_its_units_and_a_dip_has_no_report() {
    for (config, again) in [("", "OK"), (VITAM, "WARNING")] {
        let (archive, _) = holding_sample(config).await;
        let (first, second) = (
            transfer(&archive, &["Budget"]).await,
            transfer(&archive, &["Budget", "Harbour"]).await,
        );
        assert_eq!(
            [outcome(&archive, &first).await, outcome(&archive, &second).await],
            ["OK", again]
        );
        assert_eq!(
            archive.unit("Budget").await["#opts"],
            json!([first.operation(), second.operation()])
        );
        let marked = json!({"$query": [{"$eq": {"#opts": first.operation()}}], "$projection": {}});
        assert_eq!(titles(&search(&archive, marked).await), ["Budget"]);
        let dip = access(&archive, "POST", "dipexport", titled(&["Budget"])).await;
        archive.idle().await;
        let of_dip = archive.download(&format!("{ADMIN}/batchreport/{}", dip.operation())).await;
        assert_eq!(of_dip.status, if config == VITAM { 404 } else { 200 });
        if config == VITAM {
            let expected = json!([
                {}, {"dslQuery": titled(&["Budget", "Harbour"])},
                {"id": archive.unit_id("Budget").await, "status": "ALREADY_IN_TRANSFER"},
                {"id": archive.unit_id("Harbour").await, "status": "OK"},
            ]);
            assert_eq!(json!(report(&archive, &second).await), expected);
        }
    }
}

#[tokio::test]
async fn the_reply_of_the_other_archive_erases_the_units_that_it_took() {
    let ((archive, ingest), other) = (holding_sample(VITAM).await, TestArchive::new().await);
    let retitle = json!({"$action": [{"$set": {"Description": "Zanzibar"}}]});
    access(&archive, "PUT", &format!("units/{}", archive.unit_id("Budget").await), retitle).await;
    let sent = transfer(&archive, &["Council", "Budget"]).await.operation();
    let package = async || archive.download(&format!("{ACCESS}/transfers/{sent}/sip")).await;
    let reply =
        other.ingest_as("DEFAULT_WORKFLOW", package().await.body.into()).await.accepted().reply;

    for wrong in [
        reply_to(&sent, "KO"),
        reply_to(&ingest, "OK"),
        reply_to("x", "OK"),
        "<a/>".into(),
        reply[..300].into(),
    ] {
        assert_eq!(outcome(&archive, &acknowledge(&archive, wrong).await).await, "KO");
    }
    let reader = user(&archive, "READER", json!({"EveryOriginatingAgency": true})).await;
    let request = reader.request("POST", &format!("{ACCESS}/transfers/reply"));
    assert_eq!(archive.send(request, reply.clone()).await.status, 401);
    assert_eq!(archive.units().await.len(), 3);

    let obeyed = acknowledge(&archive, reply.clone()).await;
    let lines = report(&archive, &obeyed).await;
    assert_eq!(lines[1]["reportType"], "TRANSFER_REPLY");
    assert_eq!(
        statuses(&lines),
        ["ObjectGroup DELETED", "Unit DELETED", "Unit NON_DESTROYABLE_HAS_CHILD_UNITS"]
    );
    assert_eq!(archive.logbook(&obeyed.operation()).await["evTypeProc"], "TRANSFER_REPLY");
    assert!(archive.left_by(&obeyed.operation()).contains(&"transfer-reply.xml".into()));
    assert_eq!((archive.units().await.len(), package().await.status), (2, 404));
    for key in files_under(&archive.path("store")) {
        let stored = std::fs::read(archive.path("store").join(&key)).unwrap();
        let stored = String::from_utf8_lossy(&stored);
        assert!(!stored.contains("Zanzibar") && !stored.contains("budget is voted"), "{key}");
    }
    let again = report(&archive, &acknowledge(&archive, reply).await).await;
    assert_eq!(statuses(&again), ["Unit ALREADY_DELETED", "Unit NON_DESTROYABLE_HAS_CHILD_UNITS"]);
    let verified = archive.call("POST", "/chartrier/v1/verifications", json!({})).await;
    assert_eq!(outcome(&archive, &verified).await, "OK");
}

#[tokio::test]
async fn a_held_unit_names_its_agencies_and_an_elimination_reports_as_vitam() {
    let archive = TestArchive::with_config(VITAM).await;
    let rules = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\nTEN,AppraisalRule,Ten,,10,YEAR\nHOLD,HoldRule,Hold,,,\n";
    import_csv(&archive, "rules", rules).await;
    let due = "<AppraisalRule><Rule>TEN</Rule><StartDate>1990-01-01</StartDate><FinalAction>Destroy</FinalAction></AppraisalRule>";
    let sip = Sip::sample()
        .replace("\"budget\">", &format!("\"budget\"><Management>{due}</Management>"))
        .replace(
            "\"harbour\">",
            &format!(
                "\"harbour\"><Management>{due}<HoldRule><Rule>HOLD</Rule></HoldRule></Management>"
            ),
        );
    let ingest = archive.ingest(&sip).await.accepted().operation;
    let (budget, body) = (
        archive.unit("Budget").await,
        json!({"date": "2020-01-01", "dslRequest": titled(&["Council", "Budget", "Harbour"])}),
    );
    report(&archive, &access(&archive, "POST", "elimination/analysis", body.clone()).await).await;
    let held = archive.unit("Harbour").await["#elimination"][0].take();
    let told =
        ["GlobalStatus", "DestroyableOriginatingAgencies", "NonDestroyableOriginatingAgencies"]
            .map(|key| &held[key]);
    assert_eq!(json!(told), json!(["CONFLICT", ["DEFAULT_AGENCY"], []]));

    let lines = report(&archive, &access(&archive, "POST", "elimination/action", body).await).await;
    assert_eq!(
        statuses(&lines),
        [
            "ObjectGroup DELETED",
            "Unit DELETED",
            "Unit GLOBAL_STATUS_CONFLICT",
            "Unit GLOBAL_STATUS_KEEP"
        ]
    );
    assert_eq!(lines[1]["vitamResults"]["total"], 1);
    let group = &lines[6]["params"];
    assert_eq!(
        (&group["id"], &group["deletedParentUnitIds"]),
        (&budget["#object"], &json!([budget["#id"]]))
    );
    assert_eq!(
        group["objectVersions"],
        json!([{"opi": ingest, "size": 21, "version": "BinaryMaster_1", "usage": "BinaryMaster"}])
    );
}
