//! The examination of candidates, which gathers every fault before anything is refused.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use chartrier_core::Core;
use chartrier_core::logbook::Origin;
use chartrier_core::store::blocking;
use chartrier_finding::Finding;
use chartrier_ports::{Fault, Tenant};
use serde::de::DeserializeOwned;

use super::form::Form;
use super::import::{ImportOptions, Permissions};
use super::read::{Candidate, Reading};
use super::settings::Naming;
use super::snapshot::{Referential, current_referential};
use super::{Kind, Row, kinds, messages, text};
use crate::HoldingsCapability;

const MOST_FAULTS: usize = 10_000;

/// What to do about records that are stored already.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    /// As Vitam does: a file replaces a whole referential, or else adds new records only.
    #[default]
    Usual,
    /// Nothing that was imported may be changed or removed.
    Keep,
    /// A record replaces the one of the same identifier.
    Replace,
    /// The same, and the other records stay whatever the referential.
    Amend,
}

/// The findings of a review, each with the name of its record.
pub(super) struct Faults {
    kind: Kind,
    file: Option<String>,
    pub(super) list: Vec<(String, Finding)>,
    /// That of the logbook's events.
    pub(super) variant: Option<&'static str>,
}

impl Faults {
    /// A fault of the file or of the import as a whole.
    pub(super) fn add(&mut self, finding: Finding) {
        self.push(String::new(), finding);
    }

    pub(super) fn add_at(&mut self, candidate: &Candidate, field: &str, finding: Finding) {
        let identifier = chartrier_finding::quote(&candidate.identifier(self.kind));
        let finding =
            match self.kind.is_tabular() && candidate.line.is_some() || identifier.is_empty() {
                true => finding.at_field(field),
                false => finding.at_field(format!("[{identifier}].{field}")),
            };
        let record = match chartrier_finding::quote(&text(&candidate.row, "Name")) {
            name if name.is_empty() || name == identifier => identifier,
            name => format!("{identifier} ({name})").trim().into(),
        };
        self.push(record, candidate.line.into_iter().fold(finding, Finding::at_line));
    }

    fn push(&mut self, record: String, finding: Finding) {
        match self.list.len() {
            ..MOST_FAULTS => {
                self.list.push((record, self.file.iter().fold(finding, Finding::in_file)))
            }
            MOST_FAULTS => self.list.push((String::new(), messages::too_many_faults(MOST_FAULTS))),
            _ => {}
        }
    }

    /// In the order of the file.
    pub(super) fn findings(&mut self) -> Vec<Finding> {
        self.list.sort_by_key(|(_, finding)| finding.place.line.unwrap_or(u64::MAX));
        self.list.iter().map(|(_, finding)| finding.clone()).collect()
    }
}

pub(super) struct Review {
    pub(super) core: Core,
    pub(super) origin: Origin,
    pub(super) kind: Kind,
    pub(super) mode: Mode,
    /// Allows any change of a term's type.
    pub(super) force: bool,
    pub(super) permissions: Permissions,
    pub(super) stored: Arc<Referential>,
    pub(super) candidates: Vec<Candidate>,
    pub(super) faults: Faults,
    pub(super) warnings: Vec<Finding>,
    /// The terms that a unit schema brings to the ontology.
    pub(super) new_terms: Vec<Row>,
}

impl Review {
    /// To be called with the tenant's lock.
    pub(super) async fn open(
        core: &Core,
        origin: &Origin,
        options: &ImportOptions,
    ) -> Result<Self, Fault> {
        let &ImportOptions { kind, mode, force, permissions, .. } = options;
        let stored = current_referential(core, kind, origin.tenant).await?;
        let faults =
            Faults { kind, file: options.file_name.clone(), list: Vec::new(), variant: None };
        let (core, origin) = (core.clone(), origin.clone());
        Ok(Self {
            core,
            origin,
            kind,
            mode,
            force,
            permissions,
            stored,
            candidates: Vec::new(),
            faults,
            warnings: Vec::new(),
            new_terms: Vec::new(),
        })
    }

    pub(super) fn tenant(&self) -> Tenant {
        self.origin.tenant
    }

    pub(super) fn is_valid(&self) -> bool {
        self.faults.list.is_empty()
    }

    /// Whether the records that are not among the candidates go.
    pub(super) fn replaces_all(&self) -> bool {
        self.kind.is_replaced_whole() && self.mode != Mode::Amend
    }

    pub(super) async fn examine(mut self, reading: Reading) -> Result<Self, Fault> {
        (self.candidates, self.warnings) = (reading.candidates, reading.warnings);
        reading.faults.into_iter().for_each(|finding| self.faults.add(finding));
        if self.candidates.is_empty() && self.is_valid() && !self.kind.is_of_preservation() {
            self.faults.add(messages::file_empty());
        }
        if self.kind != Kind::Formats {
            self = blocking(move || self.normalize()).await?;
        }
        kinds::check(&mut self).await?;
        Ok(self)
    }

    fn normalize(mut self) -> Result<Self, Fault> {
        let strict = self.core.settings().strict;
        for candidate in &mut self.candidates {
            let mut form = Form::new(strict);
            form.ignores_unknown_fields = self.kind.is_of_preservation();
            let mut given = std::mem::take(&mut candidate.row);
            if !strict && matches!(self.kind, Kind::Profiles | Kind::ArchiveUnitProfiles) {
                given = kinds::pastis::in_vitam_form(self.kind, given);
            }
            if strict && lacks_intermediary_version(&given) {
                let field = "VersionRetentionPolicy.Usages.IntermediaryVersion";
                form.faults.push((field.into(), messages::value_missing("IntermediaryVersion")));
            }
            candidate.row = match self.kind {
                Kind::Rules => kinds::rules::normalize(&mut form, given)?,
                kind => form.record(kind.fields(), given, ""),
            };
            for (field, finding) in form.faults {
                self.faults.add_at(candidate, &field, finding);
            }
        }
        self.name_candidates();
        self.refuse_duplicates();
        Ok(self)
    }

    fn name_candidates(&mut self) {
        let Some(prefix) = self.kind.prefix().filter(|_| self.mode != Mode::Amend) else { return };
        let naming =
            HoldingsCapability::of(&self.core).referentials.naming(self.kind, self.tenant());
        let is_kept = |row: &Row| match text(row, "Identifier") {
            "" => false,
            stored if self.mode == Mode::Replace && self.stored.get(stored).is_some() => true,
            _ => naming != Naming::Server,
        };
        let given =
            self.candidates.iter().map(|candidate| &candidate.row).filter(|row| is_kept(row));
        let number = |row: &Row| text(row, "Identifier").strip_prefix(prefix)?.parse::<u32>().ok();
        let highest = self.stored.records().iter().chain(given).filter_map(number).max();
        let mut last = u64::from(highest.unwrap_or(0));
        for candidate in self.candidates.iter_mut().filter(|candidate| !is_kept(&candidate.row)) {
            if naming == Naming::Client {
                self.faults.add_at(candidate, "Identifier", messages::value_missing("Identifier"));
            } else {
                last += 1;
                candidate.row.shift_insert(
                    0,
                    "Identifier".into(),
                    format!("{prefix}{last:06}").into(),
                );
            }
        }
    }

    fn refuse_duplicates(&mut self) {
        let (kind, mut lines) = (self.kind, HashMap::new());
        let only_adds = !kind.is_replaced_whole() && matches!(self.mode, Mode::Usual | Mode::Keep);
        for candidate in self.candidates.iter().filter(|c| !c.identifier(kind).is_empty()) {
            let identifier = candidate.identifier(kind);
            let finding = match lines.insert(identifier, candidate.line.unwrap_or(1)) {
                Some(line) => messages::identifier_repeated(identifier, line),
                None if only_adds && self.stored.get(identifier).is_some() => {
                    messages::identifier_taken(identifier)
                }
                None => continue,
            };
            self.faults.add_at(candidate, kind.key(), finding);
        }
    }

    /// Refuses each of a field's `values` that is not the identifier of a record of `target`.
    pub(super) async fn require_known<T: DeserializeOwned>(
        &mut self,
        field: &str,
        values: fn(T) -> Vec<String>,
        target: Kind,
        unknown: fn(String) -> Finding,
    ) -> Result<(), Fault> {
        if !self.candidates.iter().any(|candidate| candidate.has(field)) {
            return Ok(());
        }
        let known = current_referential(&self.core, target, self.tenant()).await?;
        for candidate in &self.candidates {
            for value in self.new_values(candidate, values)? {
                if known.get(&value).is_none() {
                    self.faults.add_at(candidate, field, unknown(value));
                }
            }
        }
        Ok(())
    }

    /// The values that the stored record lacks. What it names may be gone since, and that must not
    /// prevent an update, such as its deactivation.
    pub(super) fn new_values<T: DeserializeOwned>(
        &self,
        candidate: &Candidate,
        values: fn(T) -> Vec<String>,
    ) -> Result<Vec<String>, Fault> {
        let stored = self.stored.record(candidate.identifier(self.kind))?;
        let old: HashSet<_> = stored.into_iter().flat_map(values).collect();
        Ok(values(candidate.record()?).into_iter().filter(|value| !old.contains(value)).collect())
    }
}

/// Vitam gives no default to the policy of a usage.
fn lacks_intermediary_version(contract: &Row) -> bool {
    let usages =
        contract.get("VersionRetentionPolicy").and_then(|policy| policy["Usages"].as_array());
    usages.into_iter().flatten().any(|usage| usage["IntermediaryVersion"].is_null())
}
