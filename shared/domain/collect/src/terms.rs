//! The header of the SIP to come, which a project and its transactions share.

use chartrier_core::error::broken;
use chartrier_core::{Moment, Result};
use chartrier_ports::{OperationId, UnitId};
use chartrier_seda::{Header, Management};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::messages;

macro_rules! terms {
    ($($(#[$about:meta])* $name:ident: $kind:ty,)*) => {
        /// What a client says of a project or of a transaction.
        #[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
        #[serde(default, rename_all = "PascalCase")]
        #[schemars(rename = "CollectTerms")]
        pub struct Terms {
            $($(#[$about])* #[serde(skip_serializing_if = "Option::is_none")] pub $name: Option<$kind>,)*
        }

        impl Terms {
            /// Takes from `project` what these terms leave out.
            pub(crate) fn or(self, project: &Self) -> Self {
                Self { $($name: self.$name.or_else(|| project.$name.clone()),)* }
            }
        }
    };
}

terms! {
    name: String,
    archival_agreement: String,
    message_identifier: String,
    archival_agency_identifier: String,
    transferring_agency_identifier: String,
    originating_agency_identifier: String,
    submission_agency_identifier: String,
    archive_profile: String,
    acquisition_information: String,
    legal_status: String,
    comment: String,
    /// The unit of the archive that the top-level units go under.
    #[schemars(with = "Option<String>")]
    unit_up: UnitId,
    unit_ups: Vec<Attachment>,
    /// Sends a transaction as soon as it is validated.
    automatic_ingest: bool,
    /// The rules of the whole transfer, in the form of `#management`.
    #[schemars(with = "Option<Map<String, Value>>")]
    management: Management,
    /// The covering dates, which the top-level units take unless they have their own.
    start_date: String,
    end_date: String,
    /// Who signs the transfer slip.
    responsible_officer: String,
}

/// Puts under `UnitUp` the top-level units whose field `MetadataKey` has this value.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "PascalCase")]
#[schemars(rename = "CollectAttachment")]
pub struct Attachment {
    #[schemars(with = "String")]
    unit_up: UnitId,
    metadata_key: String,
    metadata_value: String,
}

/// Whether a dotted path leads to this text, through any element of any array.
pub(crate) fn has_value(json: &Value, path: &str, wanted: &str) -> bool {
    match json {
        Value::Array(items) => items.iter().any(|item| has_value(item, path, wanted)),
        Value::Object(members) => {
            let (name, rest) = path.split_once('.').unwrap_or((path, ""));
            members.get(name).is_some_and(|member| has_value(member, rest, wanted))
        }
        Value::String(text) => path.is_empty() && text == wanted,
        other => path.is_empty() && wanted.parse::<Value>().is_ok_and(|value| value == *other),
    }
}

impl Terms {
    /// A blank text counts as left out.
    pub(crate) fn parse(body: &Value) -> Result<Self> {
        let mut members = body.as_object().cloned().ok_or_else(messages::collect_not_an_object)?;
        members.retain(|_, value| value.as_str().is_none_or(|text| !text.trim().is_empty()));
        // One member at a time, as serde does not say which one it could not read.
        for (name, value) in &members {
            let alone = Map::from_iter([(name.clone(), value.clone())]);
            Self::deserialize(Value::Object(alone))
                .map_err(|error| messages::collect_bad_value(error).at_field(name))?;
        }
        Ok(Self::deserialize(Value::Object(members)).map_err(broken)?)
    }

    /// The units of the archive that a top-level unit with this description goes under.
    pub(crate) fn parents_for(&self, description: &Value) -> Vec<UnitId> {
        let fits =
            |rule: &&Attachment| has_value(description, &rule.metadata_key, &rule.metadata_value);
        let mut parents: Vec<_> =
            self.unit_ups.iter().flatten().filter(fits).map(|rule| rule.unit_up).collect();
        parents.sort_unstable();
        parents.dedup();
        if parents.is_empty() { self.unit_up.into_iter().collect() } else { parents }
    }

    pub(crate) fn header(&self, transaction: OperationId) -> Header {
        let agency =
            |own: &Option<String>| own.clone().or(self.originating_agency_identifier.clone());
        let identifier = self.message_identifier.clone().or(self.name.clone());
        Header {
            comments: self.comment.iter().cloned().collect(),
            date: Some(Moment::now().to_string()),
            message_identifier: identifier.or(Some(transaction.to_string())),
            archival_agreement: self.archival_agreement.clone(),
            archival_agency: agency(&self.archival_agency_identifier),
            transferring_agency: agency(&self.transferring_agency_identifier),
            originating_agency: self.originating_agency_identifier.clone(),
            submission_agency: agency(&self.submission_agency_identifier),
            archival_profile: self.archive_profile.clone(),
            acquisition_information: self.acquisition_information.clone(),
            legal_status: self.legal_status.clone(),
            management: self.management.clone().unwrap_or_default(),
            ..Header::default()
        }
    }
}
