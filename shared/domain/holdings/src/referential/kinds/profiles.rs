//! Archive profiles, with their RNG or XSD file, and unit profiles, with their JSON Schema.

use std::collections::HashSet;
use std::sync::Arc;

use bytes::Bytes;
use chartrier_core::error::broken;
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::store::blocking;
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_finding::Finding;
use chartrier_ports::{Fault, Tenant};
use chartrier_profile::{ArchiveProfile, ProfileFormat, UnitProfile, field};

use super::schema::{SEDA_PATHS, last_name};
use crate::referential::import::{ImportOptions, write_snapshot};
use crate::referential::query::{self, read_record};
use crate::referential::review::{Mode, Review};
use crate::referential::revision::stamp;
use crate::referential::row::{edit, typed};
use crate::referential::snapshot::{current_referential, source_file};
use crate::referential::{
    ArchiveProfileRecord, Kind, SchemaFormat, UnitProfileRecord, messages, text,
};
use crate::{HoldingsCapability, Requester, description};

const ATTACHMENT: Label = Label::new(
    "STP_IMPORT_PROFILE_FILE",
    "Import of an archive profile's file",
    "Import du fichier d'un profil d'archivage",
);

/// What a unit's management may hold beside its rules.
const MANAGEMENT_FIELDS: [&str; 7] = [
    "Management",
    "LogBook",
    "UpdateOperation",
    "ArchiveUnitIdentifierKey",
    "MetadataName",
    "MetadataValue",
    "RefNonRuleId",
];

fn format_of(profile: &ArchiveProfileRecord) -> ProfileFormat {
    match profile.format {
        Some(SchemaFormat::Xsd) => ProfileFormat::Xsd,
        _ => ProfileFormat::Rng,
    }
}

fn format_name(profile: &ArchiveProfileRecord) -> String {
    profile.format.unwrap_or(SchemaFormat::Rng).to_string()
}

pub(super) fn check_archive_profiles(review: &mut Review) -> Result<(), Fault> {
    for candidate in &review.candidates {
        let profile: ArchiveProfileRecord = candidate.record()?;
        let stored = review.stored.record::<ArchiveProfileRecord>(&profile.identifier)?;
        if let Some(stored) = stored.filter(|stored| stored.path.is_some())
            && format_of(&stored) != format_of(&profile)
        {
            review.faults.add_at(
                candidate,
                "Format",
                messages::profile_format_fixed(format_name(&stored)),
            );
        }
    }
    Ok(())
}

pub(super) async fn check_unit_profiles(review: &mut Review) -> Result<(), Fault> {
    let ontology = current_referential(&review.core, Kind::Ontologies, review.tenant()).await?;
    let custom = description::custom_fields(&review.core, review.tenant()).await?;
    let custom = field::flatten(&custom).into_iter().map(|field| &field.path);
    let paths = SEDA_PATHS.iter().map(|seda| &seda.path).chain(custom);
    let names: HashSet<_> = paths.map(|path| last_name(path)).chain(MANAGEMENT_FIELDS).collect();
    for candidate in &mut review.candidates {
        let profile: UnitProfileRecord = candidate.record()?;
        if let Some(scheme) = &profile.description_scheme
            && !HoldingsCapability::of(&review.core).schemes.contains(scheme)
        {
            review.faults.add_at(
                candidate,
                "DescriptionScheme",
                messages::scheme_not_found(scheme),
            );
        }
        let Some(schema) = profile.control_schema else { continue };
        let fields = move || {
            Ok::<_, Fault>(UnitProfile::parse(&schema).map(|profile| profile.fields().to_vec()))
        };
        match blocking(fields).await? {
            Ok(fields) => {
                for field in fields
                    .iter()
                    .filter(|name| ontology.get(name).is_none() && !names.contains(name.as_str()))
                {
                    review.faults.add_at(
                        candidate,
                        "ControlSchema",
                        messages::term_not_found(field),
                    );
                }
                edit(&mut candidate.row, |profile: &mut UnitProfileRecord| {
                    profile.fields = Some(fields)
                })?;
            }
            Err(finding) => {
                let field = finding
                    .place
                    .field
                    .iter()
                    .fold("ControlSchema".to_owned(), |all, at| all + " " + at);
                review.faults.add_at(candidate, &field, finding);
            }
        }
    }
    Ok(())
}

/// The schema of an archive profile, compiled once. `None` if it was given no file.
pub async fn archive_profile_schema(
    core: &Core,
    tenant: Tenant,
    identifier: &str,
) -> Result<Option<Arc<ArchiveProfile>>, Fault> {
    let profiles = current_referential(core, Kind::Profiles, tenant).await?;
    let profile = profiles.record::<ArchiveProfileRecord>(identifier)?;
    let Some(format) = profile.filter(|profile| profile.path.is_some()).as_ref().map(format_of)
    else {
        return Ok(None);
    };
    let compile = async {
        let bytes = source_file(core, &profiles, identifier).await?.unwrap_or_default();
        blocking(move || ArchiveProfile::parse(format, &bytes).map_err(broken)).await
    };
    profiles.named_view(identifier, "", compile).await.map(Some)
}

/// Gives an archive profile its schema, in place of any that it had.
pub async fn attach_profile_file(
    requester: &Requester,
    identifier: &str,
    file_name: Option<String>,
    bytes: Bytes,
) -> Result<()> {
    read_record(requester, Kind::Profiles, identifier).await?;
    let mut logbook = Logbook::open(requester.origin.clone(), Process::Masterdata, ATTACHMENT);
    logbook.name = Some(identifier.into());
    let mut change = requester.core.begin(logbook).await?;
    let result = async {
        let stored =
            current_referential(&requester.core, Kind::Profiles, requester.tenant()).await?;
        let old = query::find(&stored, identifier)?;
        let (format, file) = (format_of(&typed(old)?), bytes.clone());
        let checked =
            blocking(move || Ok::<_, Fault>(ArchiveProfile::parse(format, &file).map(drop)))
                .await?;
        checked.map_err(|finding| file_name.iter().fold(finding, Finding::in_file))?;
        let name = if format == ProfileFormat::Xsd { "profile.xsd" } else { "profile.rng" };
        let mut snapshot = stored.next_with_records();
        for new in
            snapshot.records.iter_mut().filter(|row| text(row, Kind::Profiles.key()) == identifier)
        {
            let path = change.folder().join(name).to_string();
            edit(new, |profile: &mut ArchiveProfileRecord| profile.path = Some(path))?;
            stamp(Kind::Profiles, new, Some(old), &serde_json::json!(Moment::now()));
        }
        let source = Some((identifier.to_owned(), name, bytes));
        write_snapshot(
            &mut change,
            &ImportOptions { source, ..ImportOptions::new(Kind::Profiles, Mode::Amend) },
            snapshot,
        )
        .await
    };
    let result = result.await;
    change.end(result).await
}

/// The name and the bytes of an archive profile's schema.
pub async fn profile_file(requester: &Requester, identifier: &str) -> Result<(String, Bytes)> {
    let stored = current_referential(&requester.core, Kind::Profiles, requester.tenant()).await?;
    let extension = format_name(&typed(query::find(&stored, identifier)?)?).to_lowercase();
    let file = source_file(&requester.core, &stored, identifier).await?;
    let file =
        file.ok_or_else(|| Refusal::NotFound.with(messages::profile_without_file(identifier)))?;
    Ok((format!("{identifier}.{extension}"), file))
}
