//! The built-in scheme of SEDA 1: its descriptive fields, carried in a SEDA 2 `Content`.

use chartrier_finding::{Finding, Language};
use chartrier_profile::field::{Cardinality, Field, FieldType};
use serde_json::{Map, Value};

use super::DescriptionScheme;
use super::seda2::{Seda2, seda_fields, seda_label};
use crate::description::essentials::period_fault;
use crate::description::{Row, each};

/// What SEDA 2 kept. `Title` stands for SEDA 1's `Name`.
const KEPT: [&str; 9] = [
    "Title",
    "Description",
    "DescriptionLevel",
    "DescriptionLanguage",
    "Language",
    "FilePlanPosition",
    "CustodialHistory",
    "Keyword",
    "RelatedObjectReference",
];
const REQUIRED: [&str; 2] = ["DescriptionLevel", "Language"];
const IDENTIFIERS: [&str; 6] = [
    "ArchivalAgencyArchiveIdentifier",
    "OriginatingAgencyArchiveIdentifier",
    "TransferringAgencyArchiveIdentifier",
    "ArchivalAgencyObjectIdentifier",
    "OriginatingAgencyObjectIdentifier",
    "TransferringAgencyObjectIdentifier",
];
/// SEDA 1's extreme dates, each with its name in SEDA 2.
const DATES: [(&str, &str); 2] = [("OldestDate", "StartDate"), ("LatestDate", "EndDate")];

pub(super) struct Seda1;

impl DescriptionScheme for Seda1 {
    fn fields(&self, language: Language) -> Vec<Field> {
        let own = |path: &str, kind| {
            let mut field = Field::new(path, kind, Cardinality::One);
            field.label = seda_label(&field.name, language).map_or(field.label, String::from);
            field
        };
        let kept = |name| {
            let mut field = seda_fields(language).iter().find(|field| field.name == name)?.clone();
            field.cardinality =
                Cardinality::new(REQUIRED.contains(&name), field.cardinality.is_repeated());
            Some(field)
        };
        let mut repository = own("Repository", FieldType::Object);
        repository.children = vec![
            own("Repository.Identification", FieldType::Keyword),
            own("Repository.Name", FieldType::Text),
            own("Repository.Description", FieldType::Text),
            own("Repository.BusinessType", FieldType::Keyword),
            own("Repository.LegalClassification", FieldType::Keyword),
        ];
        let mut service_level = own("ServiceLevel", FieldType::Keyword);
        service_level.cardinality = Cardinality::new(false, true);
        (KEPT.into_iter().filter_map(kept))
            .chain(DATES.map(|(name, _)| own(name, FieldType::Date)))
            .chain(IDENTIFIERS.map(|name| own(name, FieldType::Keyword)))
            .chain(kept("OriginatingAgency"))
            .chain([repository, own("OtherDescriptiveData", FieldType::Text), service_level])
            .collect()
    }

    fn create(&self, description: &mut Map<String, Value>) -> Vec<Finding> {
        self.update(&Map::new(), description)
    }

    /// The extreme dates also go under SEDA 2's names, which searches by period read, unless the
    /// unit has other dates there.
    fn update(&self, before: &Map<String, Value>, after: &mut Map<String, Value>) -> Vec<Finding> {
        if let Some(fault) = period_fault(after, DATES.map(|(name, _)| name)) {
            return vec![fault];
        }
        for (name, successor) in DATES {
            let first = |holder: &Map<String, Value>| each(holder.get(name)?).first().cloned();
            if after.get(successor).is_none_or(|date| Some(date) == first(before).as_ref()) {
                match first(after) {
                    Some(date) => after.insert(successor.into(), date),
                    None => after.shift_remove(successor),
                };
            }
        }
        Vec::new()
    }

    /// Shows each date once.
    fn present(&self, rows: &mut Vec<Row>, language: Language) {
        for (name, successor) in DATES {
            let date = rows.iter().find(|row| row.path == name).map(|row| row.values.clone());
            rows.retain(|row| row.path != successor || Some(&row.values) != date.as_ref());
        }
        Seda2.present(rows, language);
    }
}
