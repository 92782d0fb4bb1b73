//! Contracts, contexts and security profiles.

use super::*;

async fn one_fault(archive: &TestArchive, name: &str, mut fields: Value) -> String {
    (fields["Identifier"], fields["Name"]) = ("X".into(), "X".into());
    faults(&import(archive, name, json!([fields]).to_string()).await)
        .join(", ")
        .replace("1 [X].", "")
}

#[tokio::test]
async fn a_contract_gets_its_defaults_and_an_identifier_as_configured() {
    let config = "tenants = [0, 1, 2]\n[referentials]\nclient_identifiers.ingestcontracts = [1]\nserver_identifiers.ingestcontracts = [2]";
    let mut archive = TestArchive::with_config(config).await;
    let file = json!([{"Name": "One", "CreationDate": "10/12/2016"}, {"Name": "Two", "Identifier": "IC-000004"}]).to_string();
    let created = import(&archive, "ingestcontracts", file.clone()).await.results();
    assert_eq!([&created[0]["Identifier"], &created[1]["Identifier"]], ["IC-000005", "IC-000004"]);
    let defaults = json!({"Status": "INACTIVE", "MasterMandatory": true, "EveryFormatType": true, "CheckParentLink": "AUTHORIZED", "CreationDate": "2016-12-10T00:00:00.000"});
    for (field, value) in defaults.as_object().unwrap() {
        assert_eq!(&created[0][field], value);
    }
    archive.tenant = 1;
    assert_eq!(
        faults(&import(&archive, "ingestcontracts", file.clone()).await),
        ["1 Identifier VALUE_MISSING"]
    );
    archive.tenant = 2;
    assert_eq!(
        imported(&archive, "ingestcontracts", file).await["added"],
        json!(["IC-000001", "IC-000002"])
    );
}

#[tokio::test]
async fn what_a_record_names_must_exist_and_its_options_must_agree() {
    let archive = TestArchive::new().await;
    let retention =
        json!({"Usages": [{"UsageName": "BinaryMaster", "IntermediaryVersion": "NONE"}]});
    let permissions =
        |on| json!({"SecurityProfile": "admin-security-profile", "Permissions": [on]});
    let cases = [
        ("ingestcontracts", json!({"ArchiveProfiles": ["P"]}), "ArchiveProfiles PROFILE_NOT_FOUND"),
        ("ingestcontracts", json!({"LinkParentId": "u"}), "LinkParentId UNIT_NOT_FOUND"),
        (
            "ingestcontracts",
            json!({"ManagementContractId": "M"}),
            "ManagementContractId MANAGEMENT_CONTRACT_NOT_FOUND",
        ),
        ("ingestcontracts", json!({"FormatType": ["fmt/18"]}), "FormatType LIST_BESIDE_FLAG"),
        ("ingestcontracts", json!({"EveryFormatType": false}), "FormatType LIST_NEEDED"),
        (
            "ingestcontracts",
            json!({"EveryFormatType": false, "FormatType": ["pdf"]}),
            "FormatType FORMAT_NOT_FOUND",
        ),
        (
            "accesscontracts",
            json!({"OriginatingAgencies": ["PORT"]}),
            "OriginatingAgencies AGENCY_NOT_FOUND",
        ),
        (
            "accesscontracts",
            json!({"ActivationDate": "31/02/2020"}),
            "ActivationDate DATE_UNREADABLE",
        ),
        (
            "accesscontracts",
            json!({"WritingPermission": "maybe"}),
            "WritingPermission VALUE_NOT_ALLOWED",
        ),
        ("accesscontracts", json!({"ExcludedUnits": []}), "ExcludedUnits FIELD_UNKNOWN"),
        (
            "managementcontracts",
            json!({"Storage": {"UnitStrategy": "tape"}}),
            "Storage.UnitStrategy STRATEGY_NOT_FOUND",
        ),
        (
            "managementcontracts",
            json!({"VersionRetentionPolicy": retention}),
            "VersionRetentionPolicy.Usages.BinaryMaster.IntermediaryVersion VERSION_MUST_BE_KEPT",
        ),
        ("contexts", json!({"SecurityProfile": "S"}), "SecurityProfile SECURITY_PROFILE_NOT_FOUND"),
        ("contexts", permissions(json!({"tenant": 7})), "Permissions.tenant TENANT_NOT_FOUND"),
        (
            "contexts",
            permissions(json!({"tenant": 0, "AccessContracts": ["A"]})),
            "Permissions.AccessContracts CONTRACT_NOT_FOUND",
        ),
        (
            "securityprofiles",
            json!({"Permissions": ["units:raed"]}),
            "Permissions PERMISSION_UNKNOWN",
        ),
        (
            "securityprofiles",
            json!({"FullAccess": true, "Permissions": ["units:read"]}),
            "Permissions LIST_BESIDE_FLAG",
        ),
    ];
    for (name, fields, fault) in cases {
        assert_eq!(one_fault(&archive, name, fields).await, fault);
    }
}

#[tokio::test]
async fn a_record_that_grants_no_access_is_kept_with_a_warning() {
    let archive = TestArchive::new().await;
    let contract = json!([{"Name": "C", "OriginatingAgencies": ["DEFAULT_AGENCY", "PORT"]}]);
    let profile =
        json!([{"Name": "S", "Permissions": ["units:read", "adoptions:create", "reindex:create"]}]);
    for (name, file, code) in [
        ("accesscontracts", contract, "AGENCIES_PARTLY_UNKNOWN"),
        ("securityprofiles", profile, "PERMISSION_IDLE"),
    ] {
        let warnings = imported(&archive, name, file.to_string()).await["warnings"].take();
        assert_eq!((&warnings[0]["code"], &warnings[1]), (&json!(code), &json!(null)));
    }
}

#[tokio::test]
async fn an_update_is_checked_dated_logged_and_takes_effect() {
    let archive = TestArchive::new().await;
    let path = "ingestcontracts/DEFAULT_INGEST_CONTRACT";
    assert_eq!(
        faults(&set(&archive, path, json!({"Identifier": "B", "#version": 9})).await).len(),
        2
    );
    let unset = json!({"$action": [{"$unset": ["Status"]}]});
    assert_eq!(faults(&archive.call("PUT", &route(path), unset).await), ["Status VALUE_MISSING"]);
    assert_eq!(set(&archive, "ingestcontracts/Nobody", json!({"Name": "N"})).await.status, 404);
    let answer = set(&archive, path, json!({"Status": "INACTIVE"})).await;
    let contract = answer.results().remove(0);
    assert_eq!(
        (&contract["#version"], &contract["DeactivationDate"]),
        (&json!(1), &contract["LastUpdate"])
    );
    assert_eq!(logged(&archive, &answer).await.0.last().unwrap(), "STP_UPDATE_INGEST_CONTRACT.OK");
    archive
        .ingest(&Sip::sample())
        .await
        .refused("CHECK_HEADER.CHECK_CONTRACT_INGEST.CONTRACT_INACTIVE.KO");
}

#[tokio::test]
async fn an_export_is_refused_as_new_records_and_taken_as_their_replacement() {
    let archive = TestArchive::new().await;
    let contract = json!([{"Identifier": "C", "Name": "Readers", "Status": "ACTIVE"}]);
    imported(&archive, "accesscontracts", contract.to_string()).await;
    let file = exported(&archive, "accesscontracts").await.replace("Readers", "Visitors");
    let answer = import(&archive, "accesscontracts", file.clone()).await;
    assert_eq!(faults(&answer).len(), 2);
    let logbook = archive.logbook(&answer.operation()).await;
    let detail =
        logbook["events"].as_array().unwrap().last().unwrap()["evDetData"].as_str().unwrap();
    assert!(detail.contains("\"Duplicate Field\"") && detail.contains("C (Visitors)"));
    let report = imported(&archive, "accesscontracts?replace=true", file).await;
    assert_eq!((&report["changed"], &report["unchanged"]), (&json!(["C"]), &json!(1)));
}

#[tokio::test]
async fn the_administrator_cannot_be_locked_out() {
    let archive = TestArchive::new().await;
    let cases = [
        ("contexts/CT-000001", json!({"Status": "INACTIVE"})),
        ("contexts/CT-000001", json!({"EnableControl": true, "Permissions": []})),
        (
            "securityprofiles/admin-security-profile",
            json!({"FullAccess": false, "Permissions": ["units:read"]}),
        ),
    ];
    for (path, fields) in cases {
        assert!(
            faults(&set(&archive, path, fields).await)[0].ends_with("ADMINISTRATOR_LOCKED_OUT")
        );
    }
    assert_eq!(
        set(&archive, "contexts/CT-000001", json!({"EnableControl": true})).await.status,
        200
    );
}

#[tokio::test]
async fn imports_at_the_same_time_lose_nothing() {
    let archive = TestArchive::new().await;
    let file = |number| json!([{"Name": format!("Contract {number}")}]).to_string();
    futures_util::future::join_all(
        (0..6).map(|n| imported(&archive, "managementcontracts", file(n))),
    )
    .await;
    let expected: Vec<_> = (1..=6).map(|number| json!(format!("MC-00000{number}"))).collect();
    assert_eq!(found(&archive, "managementcontracts", "Identifier", json!({})).await, expected);
}
