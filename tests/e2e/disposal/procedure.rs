//! The procedure of elimination: a request, an agreement, a visa, then the destruction.

use std::time::Duration;

use serde_json::{Value, json};

use super::round_trip::schema_errors;
use super::*;
use crate::support::{Visitor, has_tool, is_whole_or_absent_after_kills, material};

/// A request, as one of the people who deal with it sees it.
struct Request<'a> {
    archive: &'a TestArchive,
    id: String,
    archivist: Visitor<'a>,
    officer: Visitor<'a>,
    controller: Visitor<'a>,
}

/// Under `Office`, the files `Bills`, `Orders` and `Wages` are due. Each has an item that inherits that.
async fn due_archive() -> TestArchive {
    let file = |title: &str| {
        ruled(title, &expired(), &plain(&format!("{title}-item"), &Sip::uses(&format!("g{title}"))))
    };
    let mut sip = Sip::of_units(&plain("Office", &["Bills", "Orders", "Wages"].map(file).concat()));
    for title in ["Bills", "Orders", "Wages"] {
        sip = sip.with_group(
            &format!("g{title}"),
            &[(&title.to_lowercase(), "BinaryMaster_1", format!("Paid: {title}.\n").as_bytes())],
        );
    }
    holding(&sip.with_agency("PORT")).await
}

async fn draft(archive: &TestArchive, visitor: &Visitor<'_>) -> String {
    let answer = visitor.call("POST", "eliminations", json!({"agency": "PORT"})).await;
    assert_eq!(answer.status, 202, "{answer:?}");
    archive.idle().await;
    answer.operation()
}

fn granted() -> Value {
    json!({"granted": true})
}

fn on_paper(signatory: &str) -> Value {
    json!({"granted": true, "paper": {"signatory": signatory, "date": "2026-01-05", "fileName": "C:\\scans\\accord é.pdf", "content": "c2lnbmVk"}})
}

fn submission() -> Value {
    json!({"archive": "Town archives", "authority": "County archives", "reason": "Circular <2009> & others"})
}

impl<'a> Request<'a> {
    async fn drafted(archive: &'a TestArchive) -> Self {
        let archivist = archive.person("The archivist", "archivist", json!({})).await;
        let officer = archive.person("The officer", "officer", json!({"agencies": ["PORT"]})).await;
        let controller = archive.person("The controller", "controller", json!({})).await;
        Self { archive, id: draft(archive, &archivist).await, archivist, officer, controller }
    }

    async fn with_visa(archive: &'a TestArchive) -> Self {
        let request = Self::drafted(archive).await;
        request.take(&request.archivist, "submission", submission()).await;
        request.take(&request.officer, "agreement", granted()).await;
        request.take(&request.controller, "visa", granted()).await;
        request
    }

    async fn get(&self, rest: &str) -> Answer {
        self.archive
            .call("GET", &format!("/chartrier/v1/eliminations/{}{rest}", self.id), Value::Null)
            .await
    }

    async fn attempt(&self, visitor: &Visitor<'_>, step: &str, mut body: Value) -> Answer {
        if body["version"].is_null() {
            body["version"] = self.get("").await.json()["version"].take();
        }
        let answer = visitor.call("POST", &format!("eliminations/{}/{step}", self.id), body).await;
        self.archive.idle().await;
        answer
    }

    async fn take(&self, visitor: &Visitor<'_>, step: &str, body: Value) {
        let answer = self.attempt(visitor, step, body).await;
        assert!(answer.status < 300, "{step}: {answer:?}");
    }

    async fn state(&self) -> Value {
        self.get("").await.json()["state"].take()
    }
}

#[tokio::test]
async fn exactly_what_all_three_approved_is_destroyed_and_the_papers_stay() {
    let archive = due_archive().await;
    let request = Request::drafted(&archive).await;
    let (orders, wage) = (archive.unit_id("Orders").await, archive.unit_id("Wages-item").await);
    assert_eq!(request.get("/units").await.json()["counts"], json!({"listed": 6}));
    request.take(&request.archivist, "amendment", json!({"takeOut": [orders]})).await;
    request.take(&request.archivist, "submission", submission()).await;
    let in_part = |comment| json!({"granted": true, "refused": [wage], "comment": comment});
    request
        .attempt(&request.officer, "agreement", in_part(""))
        .await
        .is_refused_as("ELIMINATION_TEXT_LENGTH");
    request.take(&request.officer, "agreement", in_part("Still in use")).await;
    request.take(&request.controller, "visa", granted()).await;
    assert_eq!(titles(&archive).await.len(), 7);
    request.take(&request.archivist, "destruction", json!({"redactManifests": true})).await;

    assert_eq!(titles(&archive).await, ["Office", "Orders", "Orders-item", "Wages", "Wages-item"]);
    assert!(
        files_holding(&archive, "Paid: Bills").is_empty()
            && files_holding(&archive, "Bills-item<").is_empty()
    );
    let counts = json!({"destroyed": 2, "takenOut": 2, "refusedByProducer": 1, "aboveKept": 1});
    assert_eq!(request.get("/units").await.json()["counts"], counts);
    let certificate = request.get("/certificate").await.json();
    let articles = certificate["articles"].as_array().unwrap().iter();
    let articles = Value::from_iter(
        articles.map(|it| json!([it["title"], it["requested"]["units"], it["retained"]["units"]])),
    );
    assert_eq!(articles, json!([["Bills", 2, 2], ["Wages", 2, 0]]));
    let authors = certificate["request"]["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["person"]["name"].clone());
    assert_eq!(
        Value::from_iter(authors),
        json!(["The archivist", "The archivist", "The officer", "The controller", "The archivist"])
    );

    let route = format!("/chartrier/v1/eliminations/{}/certificate", request.id);
    let archive = archive.with_a_seal().await;
    archive.archive.rebuild(Default::default(), Duration::MAX).await.unwrap();
    assert_eq!(archive.call("GET", &route, Value::Null).await.json(), certificate);
    assert_verifies(&archive).await;
    let stored = files_under(&archive.path("store"))
        .into_iter()
        .find(|it| it.ends_with("certificate.json"))
        .unwrap();
    std::fs::write(archive.path("store").join(stored), "{}").unwrap();
    let verification = archive.call("POST", "/chartrier/v1/verifications", json!({})).await;
    client(&archive).ended(&verification.operation()).await.ended("KO");
}

#[tokio::test]
async fn no_step_is_skipped_or_replayed() {
    let archive = due_archive().await;
    let request = Request::drafted(&archive).await;
    let steps = [
        (&request.archivist, "submission", submission()),
        (&request.officer, "agreement", granted()),
        (&request.controller, "visa", granted()),
        (&request.archivist, "destruction", json!({})),
    ];
    for turn in 0..=steps.len() {
        for (_, (visitor, step, body)) in steps.iter().enumerate().filter(|it| it.0 != turn) {
            request
                .attempt(visitor, step, body.clone())
                .await
                .is_refused_as("ELIMINATION_STEP_OUT_OF_TURN");
        }
        let Some((visitor, step, body)) = steps.get(turn) else { break };
        let mut stale = body.clone();
        stale["version"] = turn.into();
        request.attempt(visitor, step, stale).await.is_refused_as("ELIMINATION_REQUEST_CHANGED");
        assert_eq!(titles(&archive).await.len(), 7);
        request.take(visitor, step, body.clone()).await;
        request
            .attempt(&request.archivist, "amendment", json!({}))
            .await
            .is_refused_as("ELIMINATION_STEP_OUT_OF_TURN");
    }
    assert_eq!(titles(&archive).await, ["Office"]);
    request
        .attempt(&request.archivist, "withdrawal", json!({}))
        .await
        .is_refused_as("ELIMINATION_STEP_OUT_OF_TURN");
}

#[tokio::test]
async fn nobody_takes_two_parts_even_under_a_new_role_or_on_paper() {
    let archive = due_archive().await;
    let request = Request::drafted(&archive).await;
    request.take(&request.archivist, "submission", submission()).await;
    let recast = async |login: &str, name: &str, role: &str, agencies: &[&str]| {
        let form = json!({"name": name, "role": role, "agencies": agencies});
        assert_eq!(
            archive.call("PUT", &format!("/chartrier/v1/people/{login}"), form).await.status,
            200
        );
    };
    request
        .attempt(&request.archivist, "agreement", granted())
        .await
        .is_refused_as("ELIMINATION_DECIDER_NEEDED");
    request
        .attempt(&request.archivist, "agreement", on_paper("the ARCHIVIST"))
        .await
        .is_refused_as("ELIMINATION_SAME_PERSON");
    assert_eq!(request.attempt(&request.controller, "agreement", granted()).await.status, 401);
    let stranger =
        archive.person("Another officer", "officer", json!({"agencies": ["TOWN"]})).await;
    request
        .attempt(&stranger, "agreement", granted())
        .await
        .is_refused_as("ELIMINATION_REQUEST_UNKNOWN");
    assert_eq!(
        stranger.call("GET", "eliminations", Value::Null).await.json()["requests"],
        json!([])
    );
    let route = format!("/chartrier/v1/eliminations/{}/agreement", request.id);
    archive
        .call("POST", &route, json!({"version": 2, "granted": true}))
        .await
        .is_refused_as("ELIMINATION_DECIDER_NEEDED");
    recast("the.archivist", "Renamed", "officer", &["PORT"]).await;
    request
        .attempt(&request.archivist, "agreement", granted())
        .await
        .is_refused_as("ELIMINATION_SAME_PERSON");
    request.take(&request.officer, "agreement", granted()).await;
    recast("the.officer", "The officer", "controller", &[]).await;
    request
        .attempt(&request.officer, "visa", granted())
        .await
        .is_refused_as("ELIMINATION_SAME_PERSON");
    assert_eq!(request.state().await, "awaitsVisa");
}

#[tokio::test]
async fn decisions_are_recorded_from_signed_papers_which_are_kept() {
    let archive = due_archive().await;
    let request = Request::drafted(&archive).await;
    let by = &request.archivist;
    request.take(by, "submission", submission()).await;
    for (member, value, code) in [
        ("content", "", "ELIMINATION_PAPER_UNREADABLE"),
        ("date", "2999-01-01", "ELIMINATION_PAPER_DATE"),
    ] {
        let mut body = on_paper("The mayor");
        body["paper"][member] = value.into();
        request.attempt(by, "agreement", body).await.is_refused_as(code);
    }
    request
        .attempt(&request.officer, "agreement", on_paper("The mayor"))
        .await
        .is_refused_as("ELIMINATION_DECIDER_NEEDED");
    request.take(by, "agreement", on_paper("The mayor")).await;
    request
        .attempt(by, "visa", on_paper("The Mayor"))
        .await
        .is_refused_as("ELIMINATION_SAME_PERSON");
    request.take(by, "visa", on_paper("The director")).await;
    assert_eq!(
        (request.state().await, request.get("/visa").await.text()),
        (json!("awaitsDestruction"), "signed".into())
    );
    assert_eq!(request.get("").await.json()["steps"][2]["signed"]["fileName"], "accord é.pdf");
}

#[tokio::test]
async fn what_is_held_or_enlarged_after_the_visa_stays() {
    let archive = due_archive().await;
    let request = Request::with_visa(&archive).await;
    let (held, enlarged, parent) = (
        archive.unit_id("Bills-item").await,
        archive.unit_id("Orders-item").await,
        archive.unit_id("Wages").await,
    );
    let hold = json!({"dslRequest": by_ids(std::slice::from_ref(&held)), "ruleActions": {"add": [{"HoldRule": {"Rules": [{"Rule": "FREEZE"}]}}]}});
    client(&archive).run("v1/units/rules", hold).await.ended("OK");
    let addition = Sip::of_units(
        &(existing(&enlarged, &Sip::uses("new")) + &existing(&parent, &plain("Late", ""))),
    );
    archive
        .ingest(
            &addition
                .with_group("new", &[("late", "BinaryMaster_1", b"Late.\n")])
                .with_agency("PORT"),
        )
        .await
        .accepted();
    request.take(&request.archivist, "destruction", json!({})).await;
    assert_eq!(
        titles(&archive).await,
        ["Bills", "Bills-item", "Late", "Office", "Orders", "Orders-item", "Wages"]
    );
    let list = request.get("/units").await.json();
    assert_eq!(list["counts"], json!({"destroyed": 1, "spared": 5}));
    let reason = |id: &str| {
        list["units"].as_array().unwrap().iter().find(|it| it["id"] == id).unwrap()["reason"]
            .clone()
    };
    assert_eq!(
        [reason(&held), reason(&enlarged)],
        ["BLOCKED_BY_HOLD_RULE", "ENLARGED_SINCE_REQUEST"]
    );
}

#[tokio::test]
async fn a_refused_or_withdrawn_request_destroys_nothing_and_frees_its_units() {
    let archive = due_archive().await;
    let mut request = Request::with_visa(&archive).await;
    client(&archive)
        .ended(&draft(&archive, &request.archivist).await)
        .await
        .refused("ELIMINATION_NOTHING_DUE");
    request.take(&request.archivist, "withdrawal", json!({})).await;
    request
        .attempt(&request.archivist, "destruction", json!({}))
        .await
        .is_refused_as("ELIMINATION_STEP_OUT_OF_TURN");
    request.id = draft(&archive, &request.archivist).await;
    request.take(&request.archivist, "submission", submission()).await;
    request.take(&request.officer, "agreement", json!({"granted": false, "comment": "No"})).await;
    request
        .attempt(&request.controller, "visa", granted())
        .await
        .is_refused_as("ELIMINATION_STEP_OUT_OF_TURN");
    assert_eq!((request.state().await, titles(&archive).await.len()), (json!("refused"), 7));
    assert!(request.get("").await.json()["number"].as_str().unwrap().ends_with("-2"));
}

#[tokio::test]
async fn a_tenant_that_requires_the_procedure_refuses_any_other_elimination() {
    let archive = due_archive().await;
    let analysis = client(&archive).run(ANALYSIS, dated(everything())).await.ended("OK").operation;
    let request = Request::with_visa(&archive).await;
    let required = json!({"procedureRequired": true});
    assert_eq!(
        request.archivist.call("PUT", "eliminationsettings", required.clone()).await.status,
        401
    );
    assert_eq!(
        archive.call("PUT", "/chartrier/v1/eliminationsettings", required).await.status,
        200
    );
    for body in [dated(everything()), json!({"analysisId": analysis})] {
        client(&archive).post(ACTION, &body).await.is_refused_as("ELIMINATION_NEEDS_VISA");
    }
    client(&archive)
        .send("POST", "v1/transfers/reply", "<ArchiveTransferReply/>".into())
        .await
        .is_refused_as("ELIMINATION_NEEDS_VISA");
    assert_eq!(titles(&archive).await.len(), 7);
    request.take(&request.archivist, "destruction", json!({})).await;
    assert_eq!(titles(&archive).await, ["Office"]);
    archive.archive.rebuild(Default::default(), Duration::MAX).await.unwrap();
    client(&archive)
        .post(ACTION, &dated(everything()))
        .await
        .is_refused_as("ELIMINATION_NEEDS_VISA");
}

/// An archive whose request has its visa, and the route that carries it out.
async fn ready_for_destruction() -> (TestArchive, String) {
    let archive = holding(&office().with_agency("PORT")).await;
    let id = Request::with_visa(&archive).await.id;
    (archive, format!("/chartrier/v1/eliminations/{id}/destruction"))
}

#[tokio::test]
async fn a_destruction_and_its_certificate_are_whole_or_absent_after_a_fault() {
    for &kind in faults::FaultKind::wanted() {
        let (archive, route) = ready_for_destruction().await;
        faults::is_all_or_nothing(archive, &route, json!({"version": 4}), kind).await;
    }
}

#[tokio::test]
async fn a_destruction_and_its_certificate_are_whole_or_absent_after_a_kill() {
    let (archive, route) = ready_for_destruction().await;
    let request = (&*format!("POST {route}"), json!({"version": 4}));
    is_whole_or_absent_after_kills(archive, "", request, faults::state).await;
}

#[tokio::test]
async fn each_step_is_a_message_of_seda() {
    let archive = due_archive().await;
    let request = Request::with_visa(&archive).await;
    request.get("/messages/destruction").await.is_refused_as("ELIMINATION_PAPER_ABSENT");
    let bills = archive.unit_id("Bills").await;
    request.take(&request.archivist, "destruction", json!({})).await;
    let schemas = material("reference/seda/official").filter(|_| has_tool("xmllint"));
    for (name, root, text) in [
        ("producer-request", "AuthorizationOriginatingAgencyRequest", &*bills),
        ("producer-reply", "AuthorizationOriginatingAgencyRequestReply", "The officer"),
        ("control-request", "AuthorizationControlAuthorityRequest", "&lt;2009&gt; &amp;"),
        ("control-reply", "AuthorizationControlAuthorityRequestReply", "The controller"),
        ("destruction", "ArchiveDestructionNotification", &bills),
    ] {
        let xml = request.get(&format!("/messages/{name}")).await.text();
        assert!(xml.contains(&format!("</{root}>")) && xml.contains(text), "{xml}");
        assert_eq!(schemas.as_ref().and_then(|it| schema_errors(it, "2.2", xml.as_bytes())), None);
    }
}

/// For the tests of pages: one request that is carried out, and one that waits for its agreement.
pub(crate) async fn archive_with_requests() -> TestArchive {
    let archive = due_archive().await;
    let mut request = Request::drafted(&archive).await;
    let by = &request.archivist;
    request.take(by, "amendment", json!({"takeOut": [archive.unit_id("Orders").await]})).await;
    request.take(by, "submission", submission()).await;
    request.take(by, "agreement", on_paper("The mayor")).await;
    request.take(&request.controller, "visa", json!({"granted": true, "refused": [archive.unit_id("Wages-item").await], "comment": "No"})).await;
    request.take(by, "destruction", json!({})).await;
    request.id = draft(&archive, by).await;
    request.take(&request.archivist, "submission", submission()).await;
    archive
}
