//! The checks of one unit, read as a list.

use std::sync::{Arc, OnceLock};

use chartrier_core::Core;
use chartrier_finding::Finding;
use chartrier_ports::{Fault, Tenant};
use chartrier_profile::field::{self, Field};
use chartrier_seda::RuleCategory;
use serde_json::{Map, Value};

use super::dictionary::current_dictionary;
use super::profiles::{UnitProfiles, compiled_profiles};
use super::scheme::Scheme;
use super::shape::Shape;
use super::values::{Known, Typing};
use super::vocabulary::{Terms, current_terms, external_fields};
use super::{declared, essentials, messages, rules};
use crate::HoldingsCapability;
use crate::referential::{self, List, ManagementRule};
use crate::unit::Unit;

/// The checks of a unit, in the order of the logbook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UnitCheck {
    Schema,
    Profile,
    Classification,
    Rules,
}

/// Why a unit cannot be kept as it is.
#[derive(Clone, Debug)]
pub struct Objection {
    pub check: UnitCheck,
    /// Such as `INVALID_UNIT`.
    pub variant: Option<&'static str>,
    /// Names the field. The caller adds the file and the line.
    pub finding: Finding,
}

impl UnitCheck {
    pub(super) fn objects(self, variant: &'static str) -> impl Fn(Finding) -> Objection {
        move |finding| Objection { check: self, variant: Some(variant), finding }
    }
}

pub(super) fn invalid_unit(finding: Finding) -> Objection {
    UnitCheck::Schema.objects("INVALID_UNIT")(finding)
}

pub(super) fn against_profile(finding: Finding) -> Objection {
    UnitCheck::Profile.objects("NOT_AU_JSON_VALID")(finding)
}

/// Holds all that units are checked against, so that checking asks nothing of a port.
pub struct UnitChecker {
    strict: bool,
    levels: Vec<String>,
    terms: Terms,
    /// The tenant's external unit schema.
    external: Vec<Field>,
    /// The dictionary, as it applies to a unit whose profile names no scheme.
    usual: Applied,
    named: Vec<Applied>,
    profiles: Option<Arc<UnitProfiles>>,
    rules: Option<Arc<List<ManagementRule>>>,
}

struct Applied {
    scheme: Arc<Scheme>,
    /// Of its fields and of the external ones, made when a unit first needs it.
    shape: OnceLock<Shape>,
}

impl From<Arc<Scheme>> for Applied {
    fn from(scheme: Arc<Scheme>) -> Self {
        Self { scheme, shape: OnceLock::new() }
    }
}

pub async fn unit_checker(core: &Core, tenant: Tenant) -> Result<UnitChecker, Fault> {
    let (terms, dictionary, profiles, rules) = tokio::try_join!(
        current_terms(core),
        current_dictionary(core),
        compiled_profiles(core, tenant),
        referential::rules(core, tenant)
    )?;
    Ok(UnitChecker {
        external: declared::optional(&external_fields(core, tenant, &terms).await?),
        terms,
        usual: dictionary.usual.clone().into(),
        named: dictionary.schemes.iter().cloned().map(Applied::from).collect(),
        profiles: Some(profiles),
        rules: Some(rules),
        ..UnitChecker::standalone(
            core.settings().strict,
            &HoldingsCapability::of(core).classification_levels,
        )
    })
}

impl UnitChecker {
    /// Makes only the checks that need no archive.
    pub fn standalone(strict: bool, levels: &[String]) -> Self {
        Self {
            strict,
            levels: levels.to_vec(),
            terms: Terms::BuiltIn,
            external: Vec::new(),
            usual: Arc::new(Scheme::dictionary()).into(),
            named: Vec::new(),
            profiles: None,
            rules: None,
        }
    }

    /// Checks a unit that comes in. Gives its values their types and its rules their end dates.
    pub fn check(&self, unit: &mut Unit) -> Vec<Objection> {
        self.check_from(None, unit)
    }

    /// The same for a unit that is changed.
    pub fn check_update(&self, before: &Unit, after: &mut Unit) -> Vec<Objection> {
        self.check_from(Some(before), after)
    }

    /// The same for the technical metadata of an object.
    pub fn check_object(&self, metadata: &mut Map<String, Value>) -> Vec<Finding> {
        Typing::new(&|name| self.terms.of_object(name), self.strict)
            .apply(metadata, Known::default())
    }

    /// Why the unit's scheme will not have it eliminated.
    pub fn check_removal(&self, unit: &Unit) -> Vec<Finding> {
        self.scheme_of(unit).controller.delete(&unit.content)
    }

    /// The scheme that the unit's profile names, or else the dictionary.
    pub(super) fn scheme_of(&self, unit: &Unit) -> &Scheme {
        &self.named_by(unit).ok().flatten().unwrap_or(&self.usual).scheme
    }

    fn named_by(&self, unit: &Unit) -> Result<Option<&Applied>, Finding> {
        let profile = self.profiles.as_ref().zip(unit.profile.as_ref());
        let Some(id) = profile.and_then(|(all, profile)| all.scheme_of(profile)) else {
            return Ok(None);
        };
        let found = self.named.iter().find(|applied| applied.scheme.id == id);
        found.map(Some).ok_or_else(|| {
            let known: Vec<&str> = self.named.iter().map(|one| one.scheme.id.as_str()).collect();
            messages::scheme_unknown(id, known.join(", ")).at_field("ArchiveUnitProfile")
        })
    }

    fn check_from(&self, before: Option<&Unit>, unit: &mut Unit) -> Vec<Objection> {
        let mut objections = Vec::new();
        self.check_description(before, unit, &mut objections);
        rules::check_forms(&mut unit.management, &mut objections);
        if let Some(profiles) = &self.profiles {
            profiles.check(unit, &mut objections);
        }
        objections.extend(self.level_objection(unit));
        match &self.rules {
            Some(known) => rules::compute(&mut unit.management, known, &mut objections),
            None => rules::check_holds(&unit.management, &mut objections),
        }
        objections.sort_by_key(|objection| objection.check);
        // A value of the wrong type would be reported again by each schema that describes it.
        let mut reported = std::collections::HashSet::new();
        objections
            .retain(|one| one.finding.place.field.clone().is_none_or(|at| reported.insert(at)));
        objections
    }

    fn check_description(&self, before: Option<&Unit>, unit: &mut Unit, out: &mut Vec<Objection>) {
        let named = self.named_by(unit).unwrap_or_else(|unknown| {
            out.push(UnitCheck::Profile.objects("NOT_FOUND")(unknown));
            None
        });
        let Applied { scheme, shape } = named.unwrap_or(&self.usual);
        let against_scheme = if named.is_some() { against_profile } else { invalid_unit };
        // A unit that takes up a scheme is new to it.
        let earlier = before.filter(|before| self.scheme_of(before).id == scheme.id);
        let content = &mut unit.content;
        let refused = match earlier {
            Some(earlier) => scheme.controller.update(&earlier.content, content),
            None => {
                declared::fill_defaults(&scheme.english, content);
                scheme.controller.create(content)
            }
        };
        let shape = shape.get_or_init(|| Shape::of(self.external.iter().chain(&scheme.english)));
        let terms = |name: &str| self.terms.of_unit(name);
        let known = Known { seda: Some(Shape::seda()), declared: Some(shape) };
        let typing = || Typing::new(&terms, self.strict);
        out.extend(typing().apply(content, known).into_iter().map(invalid_unit));
        let extensions = typing().apply(&mut unit.management.other, Known::default());
        out.extend(extensions.into_iter().map(invalid_unit));
        out.extend(essentials::title_fault(content).map(invalid_unit));
        let period = essentials::period_fault(content, ["StartDate", "EndDate"]);
        out.extend(period.map(UnitCheck::Schema.objects("CONSISTENCY")));
        out.extend(validate(&self.external, content).into_iter().map(invalid_unit));
        let faults = refused.into_iter().chain(validate(&scheme.english, content));
        out.extend(faults.map(against_scheme));
        if let Some(before) = before {
            let fields = &self.scheme_of(before).english;
            let changed = declared::read_only_faults(fields, &before.content, content);
            out.extend(changed.into_iter().map(against_scheme));
        }
    }

    fn level_objection(&self, unit: &Unit) -> Option<Objection> {
        let category = unit.management.categories.get(&RuleCategory::Classification)?;
        let level = category.classification_level.as_ref()?;
        (!self.levels.is_empty() && !self.levels.contains(level)).then(|| Objection {
            check: UnitCheck::Classification,
            variant: None,
            finding: messages::level_not_configured(level, self.levels.join(", "))
                .at_field("#management.ClassificationRule.ClassificationLevel"),
        })
    }
}

fn validate(fields: &[Field], content: &mut Map<String, Value>) -> Vec<Finding> {
    if fields.is_empty() {
        return Vec::new();
    }
    let mut whole = Value::Object(std::mem::take(content));
    let faults = field::validate(fields, &whole);
    *content = whole.as_object_mut().map(std::mem::take).unwrap_or_default();
    faults
}
