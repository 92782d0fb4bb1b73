//! The accession register: one entry for each ingest.

use chartrier_core::Moment;
use chartrier_core::commit::{Entry, Table};
use chartrier_core::logbook::Origin;
use chartrier_ports::{OperationId, Tenant, UnitId};
use chartrier_seda::Header;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    pub ingested: u64,
    pub deleted: u64,
}

impl Tally {
    #[doc(hidden)]
    pub fn of(ingested: u64) -> Self {
        Self { ingested, deleted: 0 }
    }

    pub fn remained(self) -> u64 {
        self.ingested.saturating_sub(self.deleted)
    }

    fn to_json(self) -> Value {
        json!({"ingested": self.ingested, "deleted": self.deleted, "remained": self.remained()})
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    pub units: Tally,
    pub groups: Tally,
    pub objects: Tally,
    pub bytes: Tally,
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        for (sum, tally) in [
            (&mut self.units, other.units),
            (&mut self.groups, other.groups),
            (&mut self.objects, other.objects),
            (&mut self.bytes, other.bytes),
        ] {
            sum.ingested += tally.ingested;
            sum.deleted += tally.deleted;
        }
    }
}

impl Totals {
    /// Adds Vitam's four totals to a JSON object.
    #[doc(hidden)]
    pub fn write_into(self, json: &mut Value) {
        json["TotalUnits"] = self.units.to_json();
        json["TotalObjectGroups"] = self.groups.to_json();
        json["TotalObjects"] = self.objects.to_json();
        json["ObjectSize"] = self.bytes.to_json();
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Accession {
    /// That of the ingest. A preservation has one for each agency.
    pub id: OperationId,
    pub version: u64,
    pub at: Moment,
    pub originating_agency: String,
    pub submission_agency: String,
    pub transferring_agency: Option<String>,
    pub contract: String,
    pub profile: Option<String>,
    pub service_level: Option<String>,
    pub legal_status: Option<String>,
    pub acquisition_information: Option<String>,
    pub comments: Vec<String>,
    /// The manifest's `MessageIdentifier`.
    pub message: Option<String>,
    /// The name under which the package came.
    pub package: Option<String>,
    /// The context that sent it.
    pub context: Option<String>,
    pub totals: Totals,
    /// The ingest, then each operation that removed a part of it.
    pub operations: Vec<OperationId>,
}

impl Accession {
    /// The entry of the ingest `origin`, whose package came under the name `package`.
    #[doc(hidden)]
    pub fn new(origin: &Origin, header: Header, package: Option<String>, totals: Totals) -> Self {
        let given = |value: Option<String>| value.filter(|text| !text.is_empty());
        let originating_agency = header.originating_agency.unwrap_or_default();
        Self {
            id: origin.id,
            version: 0,
            at: Moment::now(),
            submission_agency: given(header.submission_agency)
                .unwrap_or_else(|| originating_agency.clone()),
            originating_agency,
            transferring_agency: header.transferring_agency,
            contract: header.archival_agreement.unwrap_or_default(),
            profile: header.archival_profile,
            service_level: header.service_level,
            legal_status: header.legal_status,
            acquisition_information: header.acquisition_information,
            comments: header.comments,
            message: given(header.message_identifier),
            package,
            context: origin.context.clone(),
            totals,
            operations: vec![origin.id],
        }
    }

    /// The id of a preservation's entry for the groups of one agency.
    #[doc(hidden)]
    pub fn id_for_agency(operation: OperationId, agency: &str) -> OperationId {
        let position = u64::from(crc32fast::hash(agency.as_bytes()));
        UnitId::at(operation, position).as_str().parse().unwrap_or(operation)
    }

    /// The entry for the files that a preservation has added to the groups of one agency.
    #[doc(hidden)]
    pub fn of_preservation(origin: &Origin, agency: &str, totals: Totals) -> Self {
        let header = Header { originating_agency: Some(agency.into()), ..Header::default() };
        Self {
            id: Self::id_for_agency(origin.id, agency),
            ..Self::new(origin, header, None, totals)
        }
    }

    /// In Vitam's shape, with the further fields of the register of entries.
    pub fn to_json(&self, tenant: Tenant) -> Value {
        let Totals { units, objects, .. } = self.totals;
        let status = match (units.deleted + objects.deleted, units.remained() + objects.remained())
        {
            (0, _) => "STORED_AND_COMPLETED",
            (_, 0) => "UNSTORED",
            _ => "STORED_AND_UPDATED",
        };
        let operation = self.operations.first().copied().unwrap_or(self.id);
        let mut json = json!({
            "#id": self.id,
            "#tenant": tenant,
            "#version": self.version,
            "Opi": operation,
            "Opc": operation,
            "OpType": if operation == self.id { "INGEST" } else { "PRESERVATION" },
            "OperationIds": self.operations,
            "BusinessId": self.message.as_deref().unwrap_or(operation.as_str()),
            "StartDate": self.at,
            "EndDate": self.at,
            "OriginatingAgency": self.originating_agency,
            "SubmissionAgency": self.submission_agency,
            "TransferringAgency": self.transferring_agency,
            "ArchivalAgreement": self.contract,
            "ArchivalProfile": self.profile,
            "ServiceLevel": self.service_level,
            "LegalStatus": self.legal_status,
            "AcquisitionInformation": self.acquisition_information,
            "Comment": self.comments,
            "obIdIn": self.message,
            "Name": self.package.as_ref().or(self.message.as_ref()),
            "Context": self.context,
            "Status": status,
        });
        self.totals.write_into(&mut json);
        json
    }
}

impl Entry for Accession {
    const TABLE: Table = Table::Accessions;

    fn id(&self) -> &str {
        self.id.as_str()
    }

    fn version(&self) -> u64 {
        self.version
    }

    fn into_searchable(self, tenant: Tenant) -> Value {
        self.to_json(tenant)
    }
}
