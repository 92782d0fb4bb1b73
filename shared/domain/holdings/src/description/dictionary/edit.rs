//! Reading and changing the dictionary. Each change is a logged operation.

use std::sync::Arc;

use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Outcome, Process};
use chartrier_core::{Refusal, Result};
use chartrier_finding::Finding;
use chartrier_profile::field::{self, Field, FieldType};
use serde::Serialize;
use serde_json::{Value, json};

use super::{Dictionary, ID, Stored, current_dictionary};
use crate::description::shape::Shape;
use crate::description::values::{TRANSLATIONS, shown};
use crate::description::vocabulary::{Terms, current_terms};
use crate::description::{declared, messages, search};
use crate::{HoldingsCapability, Requester, referential, reindexing};

const UPDATE: Label =
    Label::new("UPDATE_DICTIONARY", "Update of the dictionary", "Mise à jour du dictionnaire");
const MAX_FIELDS: usize = 1000;
/// What the archive puts in a unit beside its description.
const ADDED: [&str; 2] = ["ArchiveUnitProfile", "InheritedRules"];

/// Its version, its fields, and those that the configuration adds or replaces.
pub async fn read_dictionary(requester: &Requester) -> Result<Value> {
    let Stored { version, fields, .. } = &current_dictionary(&requester.core).await?.stored;
    let extension =
        HoldingsCapability::of(&requester.core).schemes.all()?[0].fields(requester.language);
    Ok(json!({"version": version, "fields": fields, "extension": extension}))
}

/// Adds a field, or replaces the one of that name.
pub async fn put_dictionary_field(
    requester: &Requester,
    name: &str,
    mut field: Value,
) -> Result<Value> {
    if let Some(members) = field.as_object_mut() {
        members.insert("name".into(), name.into());
    }
    edit_dictionary(requester, |fields| {
        field::extend(fields, vec![read_field(field)?]);
        Ok(())
    })
    .await
}

/// Units keep the values that they have for it.
pub async fn remove_dictionary_field(requester: &Requester, name: &str) -> Result<Value> {
    edit_dictionary(requester, |fields| {
        let unknown = || Refusal::NotFound.with(messages::dictionary_field_unknown(name));
        fields.remove(fields.iter().position(|field| field.name == name).ok_or_else(unknown)?);
        Ok(())
    })
    .await
}

/// Replaces all the fields by those under `fields`.
pub async fn replace_dictionary(requester: &Requester, mut body: Value) -> Result<Value> {
    edit_dictionary(requester, |fields| {
        let Some(Value::Array(listed)) = body.get_mut("fields").map(Value::take) else {
            return Err(messages::dictionary_fields_missing().into());
        };
        *fields = listed.into_iter().map(read_field).collect::<Result<_, _>>()?;
        Ok(())
    })
    .await
}

async fn edit_dictionary(
    requester: &Requester,
    edit: impl FnOnce(&mut Vec<Field>) -> Result<()> + Send,
) -> Result<Value> {
    let logbook = Logbook::open(requester.origin.clone(), Process::Masterdata, UPDATE);
    let mut change = requester.core.begin(logbook).await?;
    let result = write(requester, &mut change, edit).await;
    change.end(result).await?;
    let core = &requester.core;
    reindexing::wait_briefly(core, &requester.origin, &core.settings().tenants).await;
    read_dictionary(requester).await
}

async fn write(
    requester: &Requester,
    change: &mut Change,
    edit: impl FnOnce(&mut Vec<Field>) -> Result<()> + Send,
) -> Result<()> {
    let core = change.core().clone();
    let (before, terms) = (current_dictionary(&core).await?, current_terms(&core).await?);
    let mut fields = before.stored.fields.clone();
    edit(&mut fields)?;
    if fields.len() > MAX_FIELDS {
        return Err(Refusal::TooLarge.with(messages::dictionary_too_large(MAX_FIELDS)));
    }
    let (changed, removed) =
        (lacking(&fields, &before.stored.fields), lacking(&before.stored.fields, &fields));
    let faults: Vec<Finding> =
        changed.iter().filter_map(|field| check(field, &before, &terms).err()).collect();
    if !faults.is_empty() {
        return Err(faults.into());
    }
    let stored = Stored {
        id: ID.into(),
        version: before.stored.version + 1,
        fields: field::nest(fields.clone())?,
    };
    let after = Arc::new(Dictionary::new(stored, HoldingsCapability::of(&core).schemes.all()?));
    let ontology = referential::ontology_types(&core).await?;
    let searched = |dictionary: &Dictionary, name: &str| {
        let claimed = dictionary.claims.get(name).map(|(kind, _)| search::searched(*kind));
        claimed.unwrap_or_else(|| ontology.field_type(name))
    };
    let mut names: Vec<&str> = changed.iter().chain(&removed).map(|field| &*field.name).collect();
    names.sort_unstable();
    names.dedup();
    let mut retyped = names.clone();
    retyped.retain(|name| searched(&before, name) != searched(&after, name));
    if !retyped.is_empty() {
        referential::require_whole_tenant(requester)?;
        change.freeze_referentials(&core.settings().tenants).await?;
    }
    change.write(std::slice::from_ref(&after.stored)).await?;
    let closing =
        change.logbook.closing_event(Outcome::Ok).with_detail(EditDetail { fields: names });
    let fields = retyped.into_iter().map(String::from).collect();
    change.logbook.closing = Some(closing.with_detail(reindexing::Retyped { fields }));
    Ok(())
}

/// The fields of `these` that `those` do not have just so.
fn lacking<'a>(these: &'a [Field], those: &[Field]) -> Vec<&'a Field> {
    these.iter().filter(|field| !those.contains(field)).collect()
}

fn read_field(written: Value) -> Result<Field, Finding> {
    let name = shown(&written["name"]);
    let mut field: Field = serde_json::from_value(written)
        .map_err(|error| messages::dictionary_unreadable(error).at_field(&name))?;
    field.path.clone_from(&field.name);
    if field.label.trim().is_empty() {
        field.label.clone_from(&field.name);
    }
    Ok(field)
}

fn check(field: &Field, dictionary: &Dictionary, terms: &Terms) -> Result<(), Finding> {
    let (name, kind) = (field.name.as_str(), field.kind);
    let refuse = |fault: Finding| Err(fault.at_field(name));
    if kind == FieldType::Object || !field.children.is_empty() || name.contains('.') {
        return refuse(messages::dictionary_not_scalar());
    }
    if Shape::seda().has_path(name) || TRANSLATIONS.contains(&name) || ADDED.contains(&name) {
        return refuse(messages::dictionary_name_taken(name));
    }
    let in_schemes = dictionary.schemes.iter().skip(1).filter_map(|scheme| {
        Some((scheme.search_types().find(|(path, _)| *path == name)?.1, scheme.id.as_str()))
    });
    let mut others = in_schemes.chain(terms.of_unit(name).map(|kind| (kind, "ontologies")));
    if let Some((other, owner)) =
        others.find(|(other, _)| search::searched(*other) != search::searched(kind))
    {
        return refuse(messages::field_typed_otherwise(name, kind.name(), other.name(), owner));
    }
    if let Some(choice) = field.choices.iter().find(|choice| kind.read(&choice.value).is_none()) {
        return refuse(messages::dictionary_choice_refused(shown(&choice.value), kind.name()));
    }
    declared::check_default(field)
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct EditDetail<'a> {
    fields: Vec<&'a str>,
}
