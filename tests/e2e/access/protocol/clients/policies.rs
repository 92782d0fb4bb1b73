//! The signature policy of ingest contracts, and the version policy of management contracts.

use super::*;

#[tokio::test]
async fn a_signature_policy_gets_its_defaults_and_is_enforced_on_each_unit() {
    let archive = TestArchive::new().await;
    let contract = |id, policy| record(id, json!({"SignaturePolicy": policy}));
    for wrong in [json!({}), json!({"SignedDocument": "FORBIDDEN", "DeclaredTimestamp": false})] {
        assert_eq!(
            admin(&archive, "POST", "ingestcontracts", json!([contract("X", wrong)])).await.status,
            400
        );
    }
    let all = json!({"SignedDocument": "MANDATORY", "DeclaredSignature": true, "DeclaredTimestamp": true, "DeclaredAdditionalProof": true});
    for (id, policy) in [
        ("ALL", all),
        ("NONE", json!({"SignedDocument": "FORBIDDEN"})),
        ("ANY", json!({"SignedDocument": "ALLOWED"})),
    ] {
        import(&archive, "ingestcontracts", contract(id, policy)).await;
    }
    let any = admin(&archive, "GET", "ingestcontracts/ANY", Value::Null).await.results();
    assert_eq!(any[0]["SignaturePolicy"]["DeclaredTimestamp"], false);
    for (contract, roles, variant) in [
        ("ALL", "", "MANDATORY_SIGNED_DOCUMENT"),
        ("ALL", "SignedDocument", "MISSING_DECLARED_SIGNATURE"),
        ("ALL", "SignedDocument Signature", "MISSING_DECLARED_TIMESTAMP"),
        ("ALL", "SignedDocument Signature +Timestamp", "MISSING_DECLARED_ADDITIONAL_PROOF"),
        ("ALL", "SignedDocument Signature +Timestamp +AdditionalProof", ""),
        ("ALL", "Timestamp", ""),
        ("NONE", "Signature", "FORBIDDEN_SIGNED_DOCUMENT"),
        ("NONE", "", ""),
        ("ANY", "SignedDocument", ""),
    ] {
        let role = |role: &str| match role.strip_prefix('+') {
            Some(role) => format!("<DetachedSigningRole>{role}</DetachedSigningRole>"),
            None => format!("<SigningRole>{role}</SigningRole>"),
        };
        let mut content = "<Title>Order</Title>".to_owned();
        if !roles.is_empty() {
            content += &format!(
                "<SigningInformation>{}</SigningInformation>",
                String::from_iter(roles.split(' ').map(role))
            );
        }
        let sip =
            Sip::of_units(&unit_with("u", "", &content, "")).replace("seda:v2.2", "seda:v2.3");
        let ingested = archive.ingest(&sip.with_contract(contract)).await;
        match variant {
            "" => ingested.accepted(),
            _ => ingested.refused(&format!("CHECK_UNIT_SCHEMA.{variant}.KO")),
        };
    }
}

#[tokio::test]
async fn a_faulty_version_policy_is_refused_with_its_variant() {
    let archive = TestArchive::with_config(STRICT).await;
    let usage = |usage: Value| json!({"Usages": [usage]});
    let sound = usage(
        json!({"UsageName": "Thumbnail", "InitialVersion": false, "IntermediaryVersion": "NONE"}),
    );
    import(
        &archive,
        "managementcontracts",
        record("KEEP", json!({"VersionRetentionPolicy": sound})),
    )
    .await;
    for policy in [
        json!({"InitialVersion": false}),
        json!({"IntermediaryVersion": "NONE"}),
        usage(json!({"UsageName": "BinaryMaster", "IntermediaryVersion": "NONE"})),
        usage(json!({"UsageName": "Thumbnail"})),
        usage(json!({"UsageName": "Draft", "IntermediaryVersion": "ALL"})),
    ] {
        let terms = json!({"VersionRetentionPolicy": policy});
        for answer in [
            admin(
                &archive,
                "PUT",
                "managementcontracts/KEEP",
                json!({"$action": [{"$set": terms}]}),
            )
            .await,
            admin(&archive, "POST", "managementcontracts", json!([record("NEW", terms.clone())]))
                .await,
        ] {
            assert_eq!(answer.status, 400, "{policy}");
            let last = details(&archive, &answer).await.pop().unwrap();
            assert!(
                last.ends_with("_MANAGEMENT_CONTRACT.VERSION_RETENTION_POLICY_ERROR.KO"),
                "{last}"
            );
        }
    }
}
