//! Reads the body of an export.

use std::collections::BTreeSet;

use chartrier_finding::Finding;
use chartrier_holdings::unit::Usage;
use chartrier_seda::SedaVersion;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::PackageKind;
use crate::messages;
use crate::request::Members;

const USAGES: &str = "dataObjectVersionToExport";
const AS_FOLDERS: &str = "asFolders";
const COMMON: [&str; 6] = [
    "dslRequest",
    "sedaVersion",
    USAGES,
    "maxSizeThreshold",
    "exportWithoutObjects",
    "dipExportType",
];
/// Vitam's client names the option after the kind of package.
const LIFE_CYCLES: [&str; 2] = ["exportWithLogBookLFC", "transferWithLogBookLFC"];
const WITHOUT_OBJECTS: [&str; 2] = ["exportWithoutObjects", "transferWithoutObjects"];

#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) kind: PackageKind,
    pub(super) selection: Value,
    pub(super) version: Option<SedaVersion>,
    /// `None` for all those that the contract allows.
    pub(super) usages: Option<BTreeSet<Usage>>,
    pub(super) life_cycles: bool,
    /// The files alone, under their own names and folders.
    #[serde(default)]
    pub(super) as_folders: bool,
    pub(super) most_bytes: Option<u64>,
    pub(super) parameters: Parameters,
}

/// What the manifest says around its units.
#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub(super) struct Parameters {
    pub(super) comment: Option<String>,
    pub(super) archival_agreement: Option<String>,
    pub(super) originating_agency_identifier: Option<String>,
    pub(super) submission_agency_identifier: Option<String>,
    pub(super) archival_agency_identifier: Option<String>,
    pub(super) message_request_identifier: Option<String>,
    pub(super) requester_identifier: Option<String>,
    pub(super) authorization_request_reply_identifier: Option<String>,
    pub(super) transferring_agency: Option<String>,
    pub(super) related_transfer_reference: Option<Vec<String>>,
    pub(super) transfer_request_reply_identifier: Option<String>,
}

impl Request {
    pub(super) fn read(kind: PackageKind, body: &Value) -> Result<Self, Finding> {
        let parameters = match kind {
            PackageKind::Delivery => "dipRequestParameters",
            PackageKind::Transfer => "transferRequestParameters",
        };
        let mut known = [&COMMON[..], &LIFE_CYCLES, &[WITHOUT_OBJECTS[1], parameters]].concat();
        known.extend((kind == PackageKind::Delivery).then_some(AS_FOLDERS));
        let members = Members::of(body, "", &known)?;
        let any = |names: [&str; 2]| -> Result<bool, Finding> {
            Ok(members.read(names[0])? == Some(true) || members.read(names[1])? == Some(true))
        };
        // Both types give the same manifest here: whatever parameters are given are written.
        members.read::<ExportType>("dipExportType")?;
        Ok(Self {
            kind,
            selection: members.require("dslRequest")?.clone(),
            version: read_version(&members)?,
            usages: if any(WITHOUT_OBJECTS)? {
                Some(BTreeSet::new())
            } else {
                read_usages(&members)?
            },
            life_cycles: any(LIFE_CYCLES)?,
            as_folders: members.read(AS_FOLDERS)?.unwrap_or(false),
            most_bytes: members.read("maxSizeThreshold")?,
            parameters: members.read(parameters)?.unwrap_or_default(),
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "UPPERCASE")]
enum ExportType {
    Minimal,
    Full,
}

fn read_version(members: &Members) -> Result<Option<SedaVersion>, Finding> {
    let Some(asked) = members.get("sedaVersion") else { return Ok(None) };
    let version = asked.as_str().and_then(SedaVersion::parse).filter(|it| *it > SedaVersion::V2_0);
    version.map(Some).ok_or_else(|| members.at("sedaVersion", messages::export_bad_version(asked)))
}

/// An empty list, as Vitam's client sends by default, asks for no usage in particular.
fn read_usages(members: &Members) -> Result<Option<BTreeSet<Usage>>, Finding> {
    let Some(choice) = members.get(USAGES) else { return Ok(None) };
    let names = ["DataObjectVersions", "dataObjectVersions"];
    let (choice, mut usages) = (Members::of(choice, USAGES, &names)?, BTreeSet::new());
    for name in names {
        usages.extend(choice.read::<Vec<Usage>>(name)?.unwrap_or_default());
    }
    Ok(Some(usages).filter(|usages| !usages.is_empty()))
}
