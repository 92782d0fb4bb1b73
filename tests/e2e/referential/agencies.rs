//! Agencies, and their adoption.

use super::*;

#[tokio::test]
async fn an_agency_that_has_produced_units_stays_and_so_does_the_built_in_one() {
    let archive = TestArchive::new().await;
    let report = imported(&archive, "agencies", "Identifier,Name\nPORT,Port\nMILL,Mill\n").await;
    assert_eq!((&report["stored"], &report["removed"]), (&json!(0), &json!([])));
    archive.ingest(&Sip::sample().with_agency("PORT")).await.accepted();
    let contract = json!([{"Identifier": "C", "Name": "C", "OriginatingAgencies": ["MILL"]}]);
    imported(&archive, "accesscontracts", contract.to_string()).await;
    let answer = import(&archive, "agencies", "Identifier,Name\nMILL,Mill\n").await;
    assert_eq!(faults(&answer), ["AGENCY_IN_USE"]);
    assert_eq!(logged(&archive, &answer).await.0[1], "IMPORT_AGENCIES.DELETION.KO");
    let report = imported(&archive, "agencies", "Identifier,Name\nPORT,Harbour\n").await;
    assert_eq!((&report["stored"], &report["removed"]), (&json!(2), &json!(["MILL"])));
    assert_eq!(report["warnings"][0]["code"], "CONTRACT_NAMES_REMOVED");
    assert_eq!(
        found(&archive, "agencies", "Identifier", json!({})).await,
        ["DEFAULT_AGENCY", "PORT"]
    );
}

#[tokio::test]
async fn an_export_imports_again_unchanged_and_holds_no_formula() {
    let archive = TestArchive::new().await;
    let file = "Identifier,Name,Description,Places,FromDate\n\
                A,=1+1,\"Said \"\"so\"\",\ntwice\",Brest|Caen,15/02/1901\nB,'t Hof,@home,,1950/3/4\n";
    imported(&archive, "agencies", file).await;
    let agency = record(&archive, "agencies/A").await;
    assert_eq!((&agency["Name"], &agency["Places"]), (&json!("=1+1"), &json!(["Brest", "Caen"])));
    assert_eq!(agency["FromDate"], "1901-02-15T00:00:00.000");
    assert_eq!(record(&archive, "agencies/B").await["FromDate"], "1950-03-04T00:00:00.000");
    let export = exported(&archive, "agencies").await;
    assert!(export.contains("A,'=1+1,") && export.contains(",'@home,"), "{export}");
    let report = imported(&archive, "agencies", export).await;
    assert_eq!((&report["unchanged"], &report["changed"]), (&json!(3), &json!([])));
}

#[tokio::test]
async fn adoption_imports_what_is_missing_and_only_that() {
    let archive = TestArchive::new().await;
    imported(&archive, "agencies", "Identifier,Name\nPORT,Harbour\n").await;
    let wanted = json!({"agencies": ["PORT", "MILL", "MILL"], "contract": "Deed 12"});
    let answer = archive.call("POST", "/chartrier/v1/adoptions", wanted.clone()).await;
    assert_eq!(answer.json(), json!({"agencies": ["MILL"], "contract": "Deed 12"}));
    assert_eq!(logged(&archive, &answer).await.0.last().unwrap(), "IMPORT_AGENCIES.OK");
    assert_eq!(record(&archive, "agencies/PORT").await["Name"], "Harbour");
    assert_eq!(
        record(&archive, "ingestcontracts/Deed%2012").await["FormatUnidentifiedAuthorized"],
        true
    );
    archive.ingest(&Sip::sample().with_agency("MILL").with_contract("Deed 12")).await.accepted();
    let again = archive.call("POST", "/chartrier/v1/adoptions", wanted).await;
    assert_eq!(again.json(), json!({"agencies": [], "contract": null}));
}
