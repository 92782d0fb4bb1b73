//! The notices and the schemas of archive profiles and unit profiles.

use super::*;

pub(super) const GRAMMAR: &str = r#"<element name="ArchiveTransfer" xmlns="http://relaxng.org/ns/structure/1.0"><text/></element>"#;

async fn attach(archive: &TestArchive, file: &str) -> Answer {
    let request = archive.request("PUT", &route("profiles/PR-000001"));
    archive.send(request.header("Content-Type", "application/octet-stream"), file.to_owned()).await
}

#[tokio::test]
async fn an_archive_profile_takes_only_a_sound_file_of_its_format_and_gives_it_back() {
    let archive = TestArchive::new().await;
    imported(&archive, "profiles", json!([{"Name": "Minutes", "Format": "RNG"}]).to_string()).await;
    assert_eq!(
        faults(&archive.download(&route("profiles/PR-000001")).await),
        ["PROFILE_WITHOUT_FILE"]
    );
    let including = r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0"><include href="other.rng"/></grammar>"#;
    for file in ["<schema xmlns='http://www.w3.org/2001/XMLSchema'/>", including, "text"] {
        assert_eq!(attach(&archive, file).await.status, 400, "{file}");
    }
    let path = attach(&archive, GRAMMAR).await.results()[0]["Path"].take();
    assert!(path.as_str().unwrap().ends_with("/profile.rng"));
    let renamed = set(&archive, "profiles/PR-000001", json!({"Name": "Deeds"})).await;
    assert_eq!(renamed.results()[0]["Path"], path);
    let answer = set(&archive, "profiles/PR-000001", json!({"Format": "XSD"})).await;
    assert_eq!(faults(&answer), ["[PR-000001].Format PROFILE_FORMAT_FIXED"]);
    assert_eq!(archive.download(&route("profiles/PR-000001")).await.text(), GRAMMAR);
}

#[tokio::test]
async fn a_unit_profile_uses_known_terms_which_then_stay_and_is_enforced() {
    let archive = TestArchive::new().await;
    let schema =
        json!({"type": "object", "required": ["Berth"], "properties": {"Title": {}, "Berth": {}}});
    let profile = json!([{"Identifier": "Ship", "Name": "Ship", "Status": "ACTIVE", "ControlSchema": schema}]).to_string();
    assert_eq!(
        faults(&import(&archive, "archiveunitprofiles", profile.clone()).await),
        ["1 [Ship].ControlSchema TERM_NOT_FOUND"]
    );
    let term =
        |name| json!([{"Identifier": name, "Type": "KEYWORD", "Origin": "EXTERNAL"}]).to_string();
    imported(&archive, "ontologies", term("Berth")).await;
    let fields =
        import(&archive, "archiveunitprofiles", profile).await.results()[0]["Fields"].take();
    assert!(fields.as_array().unwrap().contains(&json!("Berth")));
    assert_eq!(faults(&import(&archive, "ontologies", term("Quay")).await), ["TERM_IN_PROFILE"]);
    let sip = described("Barge", "", "")
        .replace("<Content>", "<ArchiveUnitProfile>Ship</ArchiveUnitProfile><Content>");
    assert!(archive.ingest(&sip).await.problems().concat().contains("Berth"));
    let scheme =
        |name| set(&archive, "archiveunitprofiles/Ship", json!({"DescriptionScheme": name}));
    assert_eq!(faults(&scheme("ships").await), ["[Ship].DescriptionScheme SCHEME_NOT_FOUND"]);
    assert_eq!(scheme("dictionary").await.results()[0]["DescriptionScheme"], "dictionary");
}
