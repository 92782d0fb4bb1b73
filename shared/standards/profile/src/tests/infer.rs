use chartrier_seda::{SedaVersion, validate_manifest};
use serde_json::{Value, json};

use super::archive::REGISTER;
use super::draft::names;
use super::fields::invoice;
use super::{documents, jing, rng};
use crate::draft::{Draft, Kind, Model};

const TRANSFER: &str = include_str!("samples/transfer.xml");

fn faults(draft: &Draft, manifest: &str) -> Vec<String> {
    let faults = draft.check(manifest.as_bytes(), &invoice()).unwrap();
    faults
        .iter()
        .map(|fault| format!("{} {}", fault.finding.code, names(draft, &fault.node)))
        .collect()
}

/// Every offer of a model as a node, short of recursion.
fn everything(model: &Value, place: &Value) -> Value {
    let offer = &model["offers"][place.as_u64().unwrap() as usize];
    let children = offer["children"].as_array().unwrap().iter();
    let children = children
        .filter(|child| model["offers"][child.as_u64().unwrap() as usize]["recursive"] == false);
    let mut node = offer["node"].clone();
    node["children"] = children.map(|child| everything(model, child)).collect();
    node
}

#[test]
fn a_manifest_meets_the_archive_profile_inferred_from_it() {
    let draft = Draft::infer(Kind::Archive, TRANSFER.as_bytes(), &invoice()).unwrap();
    let named = TRANSFER.replace(
        "<ManagementMetadata/>",
        "<ManagementMetadata><ArchivalProfile>P</ArchivalProfile></ManagementMetadata>",
    );
    let wrong = TRANSFER.replace("<ItemQty>3", "<ItemQty>three");
    assert_eq!((faults(&draft, TRANSFER), faults(&draft, &named)), (vec![], vec![]));
    assert!(
        matches!(&faults(&draft, &wrong)[..], [only] if only.ends_with("Invoice/FactDetail/ItemQty"))
    );
    assert_eq!(faults(&draft, &TRANSFER.replace("<Title>Invoice 2</Title>", "")).len(), 1);
    let verdicts = jing::verdicts(&draft.write().unwrap().file, &[TRANSFER.into(), named, wrong]);
    assert!(verdicts.is_none_or(|verdicts| verdicts == [true, true, false]));
}

#[test]
fn elements_that_were_never_seen_together_take_sedas_order() {
    let seen = TRANSFER
        .replace("<Title>Invoice 2</Title>", "<Title>Invoice 2</Title><Status>New</Status>");
    let draft = Draft::infer(Kind::Archive, seen.as_bytes(), &invoice()).unwrap();
    assert_eq!(faults(&draft, &seen.replace("</Status>", "</Status><Tag>new</Tag>")), [""; 0]);
}

#[test]
fn mutated_manifests_meet_the_profiles_inferred_from_them() {
    let grammars = [REGISTER, include_str!("samples/constructs.rng")];
    for manifest in grammars.iter().flat_map(|grammar| documents::generate(grammar, 60)) {
        match Draft::infer(Kind::Archive, manifest.as_bytes(), &[]) {
            Ok(draft) => assert_eq!(
                rng(&draft.write().unwrap().file).validate(manifest.as_bytes()),
                [],
                "{manifest}"
            ),
            Err(finding) => assert!(manifest.starts_with("<Renamed"), "{finding}"),
        }
    }
}

#[test]
fn units_meet_the_unit_profile_inferred_from_them() {
    let draft = Draft::infer(Kind::Unit, TRANSFER.as_bytes(), &invoice()).unwrap();
    assert_eq!(faults(&draft, TRANSFER), [""; 0]);
    let wrong =
        TRANSFER.replace("<ItemQty>3", "<ItemQty>three").replace("<Title>Invoice 2</Title>", "");
    assert_eq!(
        faults(&draft, &wrong),
        ["FIELD_WRONG_TYPE Invoice/FactDetail/ItemQty", "FIELD_MISSING Title"]
    );
    assert_eq!(faults(&draft, "<html/>").len(), 1);
}

#[test]
fn a_unit_profile_applies_only_to_the_units_that_name_it() {
    let notice = json!({"Identifier": "BILL", "ControlSchema": {"required": ["Invoice"]}});
    let draft = Draft::open(notice.to_string().as_bytes()).unwrap().draft;
    assert_eq!(faults(&draft, TRANSFER).len(), 2);
    let named =
        TRANSFER.replace("\"first\">", "\"first\"><ArchiveUnitProfile>BILL</ArchiveUnitProfile>");
    assert_eq!(faults(&draft, &named), [""; 0]);
}

#[test]
fn the_sample_of_an_inferred_profile_is_valid_seda() {
    let plain = TRANSFER.replace(r#"<Note xmlns="urn:notes">See <b>both</b> sides</Note>"#, "");
    for kind in [Kind::Archive, Kind::Unit] {
        let sample =
            Draft::infer(kind, plain.as_bytes(), &invoice()).unwrap().sample(&invoice()).unwrap();
        assert!(sample.faults.is_empty() && sample.manifest.contains("<ItemQty>1<"), "{sample:?}");
        assert_eq!(
            validate_manifest(sample.manifest.as_bytes(), Default::default()).unwrap().findings,
            []
        );
    }
}

#[test]
fn all_that_the_model_offers_can_be_written() {
    for version in [SedaVersion::V2_1, SedaVersion::V2_2, SedaVersion::V2_3] {
        for kind in [Kind::Archive, Kind::Unit] {
            let model = json!(Model::new(kind, version, &invoice()));
            let draft = json!({"kind": kind, "version": version, "root": everything(&model, &model["root"])});
            let written = serde_json::from_value::<Draft>(draft).unwrap().write().unwrap();
            assert!(written.content.contains("ItemUnitPrice"));
            assert_eq!(
                written.content.contains("SigningInformation")
                    && written.content.contains("DateLitteral"),
                version > SedaVersion::V2_1
            );
            if kind == Kind::Archive && version == SedaVersion::V2_3 {
                jing::verdicts(&written.content, &[]);
            }
        }
    }
}
