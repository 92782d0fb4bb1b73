//! The ready-made roles. Each is a set of the permissions that security profiles are made of.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    Reader,
    Depositor,
    /// Speaks for a producer, and agrees to its eliminations.
    Officer,
    Archivist,
    /// The scientific and technical controller, who gives the visa.
    Controller,
    Auditor,
    Administrator,
}

const READ: &str = "units:read units:id:read:json units:id:objects:read:json \
    units:id:objects:read:binary objects:read unitsWithInheritedRules:read schemes:read \
    agencies:read agencies:id:read rules:read rules:id:read formats:read formats:id:read";
const DEPOSIT: &str = "ingests:create ingests:id:archivetransfertreply:read \
    ingests:id:manifests:read ingestcontracts:read ingestcontracts:id:read logbookoperations:read \
    logbookoperations:id:read project:create project:read project:update project:id:read \
    project:id:delete project:id:transactions transaction:create transaction:update \
    transaction:id:read transaction:id:delete transaction:close transaction:send \
    transaction:reopen transaction:abort transaction:unit:create transaction:unit:read \
    transaction:unit:id:read transaction:id:units:update transaction:object:read \
    transaction:object:upsert transaction:binary:read transaction:binary:upsert \
    transaction:zip:create transaction:unitsWithInheritedRules:read";
const FOLLOW: &str = "logbookoperations:read logbookoperations:id:read \
    logbookunitlifecycles:id:read logbookobjectslifecycles:id:read accessionregisters:read \
    accessionregisterdetails:read accessionregisters:id:accessionregisterdetails:read \
    operations:read operations:id:read operations:id:read:status batchreport:id:read \
    eliminationrequests:read";
const MANAGE: &str = "units:id:update units:update units:rules:update units:bulk:update \
    units:update:revert reclassification:update elimination:analysis eliminationrequests:create \
    eliminationrequests:record eliminationrequests:destroy dipexport:create dipexportv2:create \
    dipexport:id:dip:read dipexportv2:id:dip:read transfers:create transfers:id:sip:read \
    preservation:update objects:deleteGotVersions operations:id:update operations:id:delete";
const INSPECT: &str = "ingestcontracts:read ingestcontracts:id:read managementcontracts:read \
    managementcontracts:id:read profiles:read profiles:id:read:json profiles:id:read:binary \
    archiveunitprofiles:read archiveunitprofiles:id:read:json ontologies:read \
    ontologies:id:read:json schema:unit:read griffins:read griffin:read \
    preservationScenarios:read preservationScenario:read preservation:read \
    probativevalue:create storageaccesslog:read:binary";
const AGREE: &str = "eliminationrequests:agree";
const VISA: &str = "eliminationrequests:visa";
const PEOPLE: &str = "people:read people:create people:update";

// These span the tenant, so they go only to a person who sees all of it.
const READ_PROOF: &str = "proof:read traceability:id:read";
const CHECK: &str = "audits:create evidenceaudit:check verifications:create \
    traceabilitylinkedchecks:create";
const SETTINGS: &str = "eliminationsettings:update";
const KEEP_TENANT: &str = "agencies:create rules:create adoptions:create \
    ingestcontracts:create:json ingestcontracts:id:update managementcontracts:create:json \
    managementcontracts:id:update profiles:create:json profiles:id:update:json \
    archiveunitprofiles:create:json archiveunitprofiles:id:update:json extractions:create \
    seals:create";

impl Role {
    pub const ALL: [Self; 7] = [
        Self::Reader,
        Self::Depositor,
        Self::Officer,
        Self::Archivist,
        Self::Controller,
        Self::Auditor,
        Self::Administrator,
    ];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Reader => "reader",
            Self::Depositor => "depositor",
            Self::Officer => "officer",
            Self::Archivist => "archivist",
            Self::Controller => "controller",
            Self::Auditor => "auditor",
            Self::Administrator => "administrator",
        }
    }

    pub(crate) fn permissions(self, sees_whole_tenant: bool) -> impl Iterator<Item = &'static str> {
        let (always, tenant_wide): (&[&str], &[&str]) = match self {
            Self::Reader => (&[READ], &[]),
            Self::Depositor => (&[READ, DEPOSIT], &[]),
            Self::Officer => (&[READ, DEPOSIT, FOLLOW, AGREE], &[]),
            Self::Archivist => {
                (&[READ, DEPOSIT, FOLLOW, INSPECT, MANAGE], &[READ_PROOF, CHECK, KEEP_TENANT])
            }
            Self::Controller => (&[READ, FOLLOW, INSPECT, VISA], &[READ_PROOF]),
            Self::Auditor => (&[READ, FOLLOW, INSPECT], &[READ_PROOF, CHECK]),
            Self::Administrator => (
                &[READ, DEPOSIT, FOLLOW, INSPECT, MANAGE, AGREE, VISA, PEOPLE],
                &[READ_PROOF, CHECK, KEEP_TENANT, SETTINGS],
            ),
        };
        let sets = always.iter().chain(tenant_wide.iter().filter(move |_| sees_whole_tenant));
        sets.flat_map(|set| set.split(' '))
    }

    pub(crate) fn writes(self) -> bool {
        matches!(self, Self::Archivist | Self::Administrator)
    }

    pub(crate) fn deposits(self) -> bool {
        self.writes() || matches!(self, Self::Depositor | Self::Officer)
    }
}
