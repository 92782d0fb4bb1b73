//! A scheme in code, as an integrator would write one.

use chartrier_archive::Config;
use chartrier_archive::description::{Cardinality, DescriptionScheme, Field, FieldType, Row};
use chartrier_finding::{Finding, Language};
use serde_json::{Map, Value, json};

use super::{
    AGAINST_PROFILE, fault, lines, name_scheme, presented, profiled, refused_at, titles_where,
    update,
};
use crate::support::TestArchive;

type Description = Map<String, Value>;

chartrier_finding::catalogue! {
    case_refused(why) {
        en: "The case is {why}.", "Leave it.",
        fr: "Le dossier est {why}.", "Laissez-le.",
    }
}

struct Cases;

fn is(description: &Description, state: &str) -> bool {
    description.get("state") == Some(&json!([state]))
}

impl DescriptionScheme for Cases {
    fn fields(&self, language: Language) -> Vec<Field> {
        let mut state = Field::new("state", FieldType::Text, Cardinality::OneRequired);
        state.label = language.pick("State", "État").into();
        vec![state, Field::new("docket", FieldType::Text, Cardinality::OneRequired)]
    }

    fn create(&self, description: &mut Description) -> Vec<Finding> {
        let docket = format!("D/{}", description["Title"].as_str().unwrap());
        description.insert("docket".into(), docket.into());
        Vec::from_iter(is(description, "void").then(|| case_refused("void").at_field("state")))
    }

    fn update(&self, before: &Description, _: &mut Description) -> Vec<Finding> {
        Vec::from_iter(is(before, "closed").then(|| case_refused("closed").at_field("state")))
    }

    fn read(&self, description: &mut Description) {
        description.shift_remove("DescriptionLevel");
    }

    fn delete(&self, description: &Description) -> Vec<Finding> {
        Vec::from_iter(is(description, "open").then(|| case_refused("open")))
    }

    fn search(&self, _: &Field) -> FieldType {
        FieldType::Keyword
    }

    fn present(&self, rows: &mut Vec<Row>, _: Language) {
        rows.reverse();
    }
}

async fn with_cases(declaration: &str) -> TestArchive {
    let toml = format!("[schemes.cases]\nlabel = 'Cases'\n{declaration}");
    let mut config = Config::from_toml(&toml).unwrap();
    config.schemes.register("court", Cases);
    let archive = TestArchive::open(tempfile::tempdir().unwrap(), config);
    name_scheme(&archive, "cases").await;
    let rules = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\nY1,AppraisalRule,A year,,1,YEAR\n";
    assert_eq!(archive.post_file("/admin-external/v1/rules", rules).await.status, 201);
    let expired = "<Management><AppraisalRule><Rule>Y1</Rule><StartDate>2000-01-01</StartDate>\
        <FinalAction>Destroy</FinalAction></AppraisalRule></Management><Content>";
    for (title, state) in [("Pending", "open"), ("Settled", "closed")] {
        let sip = profiled("cases", title, &format!("<state>{state}</state>"));
        archive.ingest(&sip.replace("<Content>", expired)).await.accepted();
    }
    archive
}

#[tokio::test]
async fn each_hook_takes_effect() {
    let archive = with_cases("type = 'code'\nuri = 'court'").await;
    let void = profiled("cases", "Void", "<state>void</state>");
    refused_at(&archive, AGAINST_PROFILE, vec![(void, "state")]).await;
    let tag = json!({"$set": {"Tag": "seen"}});
    assert_eq!(fault(&update(&archive, "Settled", tag.clone()).await).0, "CASE_REFUSED");
    let page = lines(&presented(&archive, "Pending", "fr").await["rows"]);
    assert_eq!(page, ["docket: D/Pending", "État: open", "Intitulé: Pending"]);
    assert_eq!(update(&archive, "Pending", tag).await.status, 200);
    assert_eq!(titles_where(&archive, json!({"$wildcard": {"docket": "D/S*"}})).await, ["Settled"]);
    let all = json!({"date": "2020-01-01", "dslRequest": {"$query": [{"$exists": "Title"}]}});
    let answer = archive.call("POST", "/access-external/v1/elimination/action", all).await;
    archive.logbook(&answer.operation()).await;
    assert_eq!(titles_where(&archive, json!({"$exists": "Title"})).await, ["Pending"]);
}

#[tokio::test]
async fn a_json_scheme_borrows_a_controller_without_its_presenter() {
    let declaration =
        "type = 'json'\ncontroller = 'court'\nschema = '{\"properties\": {\"state\": {}}}'";
    let page = lines(&presented(&with_cases(declaration).await, "Pending", "en").await["rows"]);
    assert_eq!(page, ["Title: Pending", "state: open", "docket: D/Pending"]);
}
