//! What an archivist does to referentials without writing JSON.

use serde_json::{Value, json};

use crate::support::{Answer, TestArchive};

async fn record(archive: &TestArchive, route: &str) -> Value {
    archive
        .call("GET", &format!("/admin-external/v1/{route}"), Value::Null)
        .await
        .results()
        .remove(0)
}

async fn import(archive: &TestArchive, route: &str, file_name: &str, text: &str) -> Answer {
    let request = archive.request("POST", &format!("/admin-external/v1/{route}"));
    archive.send(request.header("X-Filename", file_name), text.to_owned()).await
}

#[tokio::test]
async fn the_template_of_each_import_is_accepted_in_both_languages() {
    for language in ["en", "fr"] {
        let archive = TestArchive::new().await;
        let administrator = archive.person("A", "administrator", json!({})).await;
        let names = "agencies rules managementcontracts ingestcontracts accesscontracts profiles archiveunitprofiles \
            ontologies schema securityprofiles contexts griffin preservationScenario";
        for name in names.split(' ') {
            let template = administrator
                .browse("GET", &format!("/imports/{name}/template"), language, String::new())
                .await;
            assert_eq!(template.status, 200, "{name}");
            let route = if name == "schema" { "schema/unit" } else { name };

            let file_name = template.headers["Content-Disposition"]
                .to_str()
                .unwrap()
                .split("''")
                .nth(1)
                .unwrap();
            let imported = import(&archive, route, file_name, &template.text()).await;
            assert!(imported.status < 300, "{name}: {imported:?}");
        }
    }
}

#[tokio::test]
async fn contracts_come_from_a_spreadsheet() {
    let archive = TestArchive::new().await;
    let import =
        async |sheet: &str| import(&archive, "accesscontracts", "contracts.CSV", sheet).await;
    let refused = import("Identifier;Name;WritingPermission\nA;A;oui\nB;B;perhaps\n").await;
    assert!(refused.status == 400 && refused.text().contains("WritingPermission"), "{refused:?}");
    let sheet = "\u{feff}Identifier;Name;WritingPermission;DataObjectVersion\r\n007;Salle;VRAI;Thumbnail | Dissemination\r\n";
    assert_eq!(import(sheet).await.status, 201);
    let contract = record(&archive, "accesscontracts/007").await;
    assert_eq!(
        (&contract["WritingPermission"], &contract["DataObjectVersion"]),
        (&json!(true), &json!(["Thumbnail", "Dissemination"]))
    );
}

#[tokio::test]
async fn one_rule_is_added_or_changed_and_the_others_stay() {
    let archive = TestArchive::new().await;
    let put = async |method, id: &str, years: &str| {
        let rule = json!({"RuleId": id, "RuleType": "AccessRule", "RuleValue": "Closed", "RuleDuration": years, "RuleMeasurement": "YEAR"});
        archive.call(method, "/chartrier/v1/referentials/rules/records", rule).await.status
    };
    assert_eq!(
        [put("POST", "A", "5").await, put("POST", "B", "6").await, put("PUT", "A", "7").await],
        [200; 3]
    );
    for (method, id, years) in [("POST", "A", "8"), ("PUT", "C", "8"), ("PUT", "A", "soon")] {
        assert_eq!(put(method, id, years).await / 100, 4, "{method} {id} {years}");
    }
    assert_eq!(
        [
            &record(&archive, "rules/A").await["RuleDuration"],
            &record(&archive, "rules/B").await["RuleDuration"]
        ],
        ["7", "6"]
    );
}
