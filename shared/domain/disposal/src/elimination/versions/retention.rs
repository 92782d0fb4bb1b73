//! Which versions of an object may not be deleted.

use std::collections::{BTreeSet, HashMap};

use chartrier_core::Core;
use chartrier_finding::Finding;
use chartrier_holdings::referential::{self, IntermediaryVersion, ManagementContract};
use chartrier_holdings::unit::{Accession, Group, Usage};
use chartrier_ports::{Fault, OperationId, Tenant};

chartrier_finding::catalogue! {
    version_absent(version) {
        en: "The group has no {version}.", "It may have been deleted already.",
        fr: "Le groupe n'a pas de {version}.", "Elle a peut-être déjà été supprimée.",
    }
    version_is_original(version) {
        en: "{version} is the original, and is kept.", "Only an elimination destroys an original.",
        fr: "{version} est l'original, et reste conservée.", "Seule une élimination détruit un original.",
    }
    version_is_latest(version) {
        en: "{version} is the latest of its usage, and is kept.", "Make a newer one first.",
        fr: "{version} est la dernière de son usage, et reste conservée.", "Produisez-en d'abord une plus récente.",
    }
    version_retained(version, contract) {
        en: "The management contract {contract} keeps {version}.", "Change its VersionRetentionPolicy first.",
        fr: "Le contrat de gestion {contract} conserve {version}.", "Modifiez d'abord sa VersionRetentionPolicy.",
    }
    version_held(version, rule) {
        en: "The hold {rule} keeps {version}.", "Wait for the hold to be lifted.",
        fr: "Le gel {rule} conserve {version}.", "Attendez la levée du gel.",
    }
}

/// By ingest, the management contract of the ingest contract under which it came.
pub(super) struct Retention(HashMap<OperationId, ManagementContract>);

impl Retention {
    pub(super) async fn of(core: &Core, tenant: Tenant, groups: &[Group]) -> Result<Self, Fault> {
        let ingests =
            Vec::from_iter(groups.iter().map(|it| it.id.origin()).collect::<BTreeSet<_>>());
        let (accessions, entry, management) = tokio::try_join!(
            core.load::<Accession>(tenant, &ingests),
            referential::ingest_contracts(core, tenant),
            referential::management_contracts(core, tenant),
        )?;
        let contract_of = |accession: &Accession| {
            let named = entry.get(&accession.contract)?.management_contract_id.as_deref()?;
            Some((accession.id, management.get(named)?.clone()))
        };
        Ok(Self(accessions.iter().filter_map(contract_of).collect()))
    }

    /// Why this version stays. `hold` is one that binds a unit of the group.
    pub(super) fn objection(
        &self,
        group: &Group,
        usage: Usage,
        rank: u32,
        hold: Option<&str>,
    ) -> Option<Finding> {
        let version = format!("{usage}_{rank}");
        let is_latest = group.object(usage, None).is_some_and(|latest| latest.rank == rank);
        let has_binary_original = group.object(Usage::BinaryMaster, Some(1)).is_some();
        match (usage, rank) {
            _ if group.object(usage, Some(rank)).is_none() => return Some(version_absent(version)),
            (Usage::PhysicalMaster, 1) if has_binary_original => {}
            (Usage::PhysicalMaster | Usage::BinaryMaster, 1) => {
                return Some(version_is_original(version));
            }
            _ if is_latest => return Some(version_is_latest(version)),
            _ => {}
        }
        if let Some(rule) = hold {
            return Some(version_held(version, rule));
        }
        let contract = self.0.get(&group.id.origin())?;
        let policy = &contract.version_retention_policy;
        let of_usage = policy.usages.iter().find(|it| it.usage_name == Some(usage));
        let kept = of_usage.map_or(&policy.versions, |it| &it.versions);
        let is_kept = match rank {
            1 => kept.initial_version,
            _ => kept.intermediary_version == IntermediaryVersion::All,
        };
        is_kept.then(|| version_retained(version, &contract.identifier))
    }
}
