//! Checks what a manifest's header names against the referentials.

use std::io::Read;

use chartrier_core::logbook::{Logbook, Outcome};
use chartrier_core::store::blocking;
use chartrier_finding::{Finding, Text};
use chartrier_holdings::referential::{self, IngestContract};
use chartrier_policy::Rights;
use chartrier_ports::Fault;
use chartrier_profile::ArchiveProfile;
use chartrier_seda::{Header, utf8_reader};
use serde::Serialize;

use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{Transfer, Workflow, messages, seda1};

fn given(value: &Option<String>) -> Option<&str> {
    value.as_deref().filter(|text| !text.is_empty())
}

/// Shows the header in the logbook's opening event.
pub(crate) fn log(header: &Header, logbook: &mut Logbook) {
    logbook.name = given(&header.message_identifier).map(str::to_owned).or(logbook.name.take());
    let comment = Some(header.comments.join("_")).filter(|comment| !comment.is_empty());
    logbook.opening.add_detail(HeaderDetail {
        service_level: header.service_level.as_deref(),
        ev_detail_req: given(&comment),
        ev_date_time_req: given(&header.date),
        archival_agreement: given(&header.archival_agreement),
        archival_profile: given(&header.archival_profile),
        acquisition_information: given(&header.acquisition_information),
        legal_status: given(&header.legal_status),
        originating_agency: given(&header.originating_agency),
        submission_agency: given(&header.submission_agency),
        transferring_agency: given(&header.transferring_agency),
        archival_agency: given(&header.archival_agency),
    });
}

pub(crate) fn profile_faults(
    profile: &ArchiveProfile,
    manifest: impl Read,
    name: &str,
    vitam_answers: bool,
) -> Vec<Finding> {
    let faults = match vitam_answers {
        true => profile.validate(utf8_reader(manifest)),
        false => profile.validate_filled(utf8_reader(manifest)),
    };
    faults.into_iter().map(|finding| finding.in_file(name)).collect()
}

impl Transfer {
    fn at(&self, finding: Finding, field: &str) -> Finding {
        let finding = finding.in_file(&self.ingest.manifest_name).at_field(field);
        match self.ingest.header_lines.get(field) {
            Some(line) => finding.at_line(*line),
            None => finding,
        }
    }

    /// The contract that the header names, if the tenant has it.
    pub(crate) async fn contract(&self) -> Result<Option<IngestContract>, Fault> {
        let contracts = referential::ingest_contracts(&self.core, self.tenant()).await?;
        Ok(given(&self.ingest.header.archival_agreement).and_then(|id| contracts.get(id)).cloned())
    }

    pub(crate) async fn check_header(
        &self,
        contract: Option<&IngestContract>,
        verdicts: &mut Verdicts,
    ) -> Result<(), Fault> {
        verdicts.all_ran(&[Task::Header, Task::Agencies, Task::Contract, Task::StorageInfo]);
        self.check_agencies(verdicts).await?;
        if let Some((variant, finding)) = self.contract_fault(contract).await? {
            verdicts.refuse_as(Task::Contract, variant, self.at(finding, "ArchivalAgreement"));
        }
        match contract {
            Some(contract) => self.check_profile(contract, verdicts).await,
            None => Ok(()),
        }
    }

    async fn check_agencies(&self, verdicts: &mut Verdicts) -> Result<(), Fault> {
        let (header, agencies) =
            (&self.ingest.header, referential::agencies(&self.core, self.tenant()).await?);
        let originating = ("OriginatingAgencyIdentifier", given(&header.originating_agency));
        let is_scheme = self.ingest.workflow == Workflow::HoldingScheme;
        let sender = Rights::of_origin(&self.core, &self.origin).await?;
        // A holding scheme belongs to no agency, whichever its manifest names.
        if sender.is_some_and(|it| !it.may_deposit_for(originating.1.filter(|_| !is_scheme))) {
            verdicts.refuse_as(
                Task::Agencies,
                "UNKNOWN",
                self.at(messages::agency_not_yours(), originating.0),
            );
        }
        if is_scheme {
            return Ok(());
        }
        if originating.1.is_none() {
            verdicts.refuse_as(
                Task::Agencies,
                "EMPTY_REQUIRED_FIELD",
                self.at(messages::agency_missing(), originating.0),
            );
        }
        for (field, id) in
            [originating, ("SubmissionAgencyIdentifier", given(&header.submission_agency))]
        {
            if let Some(id) = id.filter(|id| agencies.get(id).is_none()) {
                verdicts.refuse_as(
                    Task::Agencies,
                    "UNKNOWN",
                    self.at(messages::agency_unknown(id), field),
                );
            }
        }
        Ok(())
    }

    async fn contract_fault(
        &self,
        contract: Option<&IngestContract>,
    ) -> Result<Option<(&'static str, Finding)>, Fault> {
        let Some(id) = given(&self.ingest.header.archival_agreement) else {
            return Ok(Some(("CONTRACT_NOT_IN_MANIFEST", messages::contract_missing())));
        };
        let Some(contract) = contract else {
            return Ok(Some(("CONTRACT_UNKNOWN", messages::contract_unknown(id))));
        };
        if !contract.status.is_active() {
            return Ok(Some(("CONTRACT_INACTIVE", messages::contract_inactive(id))));
        }
        if let Some(management) = given(&contract.management_contract_id) {
            match referential::management_contracts(&self.core, self.tenant())
                .await?
                .get(management)
            {
                Some(found) if found.status.is_active() => {}
                Some(_) => {
                    return Ok(Some((
                        "MANAGEMENT_CONTRACT_INACTIVE",
                        messages::contract_inactive(management),
                    )));
                }
                None => {
                    return Ok(Some((
                        "MANAGEMENT_CONTRACT_UNKNOWN",
                        messages::contract_unknown(management),
                    )));
                }
            }
        }
        let Some(Rights { context, .. }) = Rights::of_origin(&self.core, &self.origin).await?
        else {
            return Ok(None);
        };
        let name = &context.identifier;
        Ok(if context.security_profile.is_empty() {
            Some(("CONTEXT_UNKNOWN", messages::context_unusable(name)))
        } else if !context.status.is_active() {
            Some(("CONTEXT_INACTIVE", messages::context_unusable(name)))
        } else if !context.allows_ingest_contract(self.tenant(), id) {
            Some(("CONTRACT_NOT_IN_CONTEXT", messages::contract_not_in_context(id, name)))
        } else {
            None
        })
    }

    async fn check_profile(
        &self,
        contract: &IngestContract,
        verdicts: &mut Verdicts,
    ) -> Result<(), Fault> {
        let (named, listed) =
            (given(&self.ingest.header.archival_profile), &contract.archive_profiles);
        let profiles = referential::archive_profiles(&self.core, self.tenant()).await?;
        let vitam_answers = self.core.settings().vitam_answers;
        let task = if listed.is_empty() { Task::Profile } else { Task::ProfileLink };
        let fault = match named.map(|id| (id, profiles.get(id))) {
            None if listed.is_empty() => {
                if !vitam_answers {
                    let message = Text::new("No profile is declared", "Profil non déclaré");
                    verdicts.ran(Task::Profile).message = Some(message);
                }
                return Ok(());
            }
            // SEDA 1's senders name a profile whether or not the archive has asked for one.
            Some((id, None)) if listed.is_empty() && self.ingest.seda1.is_some() => {
                let finding =
                    self.at(seda1::messages::seda1_profile_unknown(id), "ArchivalProfile");
                verdicts.note(Task::Profile, Outcome::Warning, None, finding);
                return Ok(());
            }
            Some((id, None)) => Some(("UNKNOWN", messages::profile_unknown(id))),
            Some((id, Some(profile))) if !profile.status.is_active() => {
                Some(("INACTIVE", messages::profile_inactive(id)))
            }
            Some((id, _)) if listed.is_empty() || listed.iter().any(|listed| listed == id) => None,
            _ => Some((
                "DIFF",
                messages::profile_not_in_contract(&contract.identifier, listed.join(", ")),
            )),
        };
        verdicts.ran(task);
        if let Some((variant, finding)) = fault {
            verdicts.refuse_as(task, variant, self.at(finding, "ArchivalProfile"));
            return Ok(());
        }
        let id = named.unwrap_or_default();
        let findings = match referential::archive_profile_schema(&self.core, self.tenant(), id)
            .await?
        {
            None => vec![self.at(messages::profile_without_file(id), "ArchivalProfile")],
            Some(schema) => {
                let (manifest, name) = (self.manifest_reader()?, self.ingest.manifest_name.clone());
                blocking(move || {
                    Ok::<_, Fault>(profile_faults(&schema, manifest, &name, vitam_answers))
                })
                .await?
            }
        };
        verdicts.ran(Task::Profile);
        for finding in findings {
            verdicts.refuse(Task::Profile, finding);
        }
        Ok(())
    }
}

/// The header of a manifest, under the names of Vitam's logbook.
#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct HeaderDetail<'a> {
    service_level: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ev_detail_req: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ev_date_time_req: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    archival_agreement: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    archival_profile: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    acquisition_information: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    legal_status: Option<&'a str>,
    #[serde(rename = "originatingAgency", skip_serializing_if = "Option::is_none")]
    originating_agency: Option<&'a str>,
    #[serde(rename = "submissionAgency", skip_serializing_if = "Option::is_none")]
    submission_agency: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    transferring_agency: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    archival_agency: Option<&'a str>,
}
