//! Schemes as users see them: their list, their fields, and a unit's page and form.

use chartrier_core::{Refusal, Result};
use chartrier_finding::Language;
use chartrier_profile::field::{Cardinality, Field, FieldType};
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::checker::unit_checker;
use super::dictionary::current_dictionary;
use super::scheme::seda_fields;
use super::values::{TRANSLATIONS, shown};
use super::vocabulary::{Terms, current_terms, custom_fields, external_fields};
use super::{each, messages};
use crate::Requester;
use crate::unit::Unit;

/// The fields of SEDA that every form has.
const ESSENTIAL: [&str; 5] = ["Title", "Description", "DescriptionLevel", "StartDate", "EndDate"];

/// One field on a unit's page.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Row {
    pub path: String,
    pub label: String,
    #[serde(rename = "type")]
    pub kind: FieldType,
    /// Its values, ready to be shown as text.
    pub values: Vec<String>,
    /// For a field that holds others, the rows of each occurrence.
    pub groups: Vec<Vec<Row>>,
}

/// The id, the label and the type of each scheme.
pub async fn list_schemes(requester: &Requester) -> Result<Value> {
    let dictionary = current_dictionary(&requester.core).await?;
    Ok(dictionary.schemes.iter().map(|scheme| scheme.heading(requester.language)).collect())
}

/// The same of one scheme, with its fields.
pub async fn read_scheme(requester: &Requester, id: &str) -> Result<Value> {
    let dictionary = current_dictionary(&requester.core).await?;
    let scheme = dictionary.schemes.iter().find(|scheme| scheme.id == id).ok_or_else(|| {
        let known: Vec<&str> = dictionary.schemes.iter().map(|one| one.id.as_str()).collect();
        Refusal::NotFound.with(messages::scheme_unknown(id, known.join(", ")))
    })?;
    let mut json = scheme.heading(requester.language);
    json["fields"] = json!(scheme.fields(requester.language));
    Ok(json)
}

/// Every field that the tenant's units may have besides SEDA's.
pub async fn list_custom_fields(requester: &Requester) -> Result<Vec<Field>> {
    Ok(custom_fields(&requester.core, requester.tenant()).await?)
}

/// A unit's scheme, the fields and values of its form, and the rows of its page.
pub async fn unit_description(requester: &Requester, unit: Unit) -> Result<Value> {
    let language = requester.language;
    let checker = unit_checker(&requester.core, requester.tenant()).await?;
    let scheme = checker.scheme_of(&unit);
    let mut values = unit.content;
    chartrier_seda::without_attributes(&mut values);
    scheme.controller.read(&mut values);

    let terms = current_terms(&requester.core).await?;
    let (own, seda) = (scheme.fields(language), seda_fields(language));
    let external = external_fields(&requester.core, requester.tenant(), &terms).await?;
    let declared = || own.iter().chain(seda).chain(&external);
    let essential = ESSENTIAL.iter().filter_map(|name| declared().find(|one| one.name == *name));
    let held = declared().filter(|field| values.contains_key(&field.name));
    let mut fields: Vec<Field> = Vec::new();
    for field in essential.chain(own).chain(held) {
        if fields.iter().all(|listed| listed.name != field.name) {
            fields.push(field.clone());
        }
    }
    add_undeclared(&mut fields, "", &values, &terms);
    place_translations(&mut fields, language);

    let mut rows = rows(&fields, &values, language);
    scheme.presenter.present(&mut rows, language);
    let heading = scheme.heading(language);
    Ok(json!({"scheme": heading, "fields": fields, "values": values, "rows": rows}))
}

/// Makes a field of each value that has none, so that a page hides nothing and a form loses nothing.
fn add_undeclared(
    fields: &mut Vec<Field>,
    prefix: &str,
    holder: &Map<String, Value>,
    terms: &Terms,
) {
    let mut ranks: std::collections::HashMap<String, usize> =
        fields.iter().enumerate().map(|(rank, field)| (field.name.clone(), rank)).collect();
    for (name, value) in holder {
        let inner = each(value).iter().filter_map(Value::as_object);
        let rank = *ranks.entry(name.clone()).or_insert_with(|| {
            let leaf = terms.of_unit(name).unwrap_or_default();
            let kind = if inner.clone().next().is_some() { FieldType::Object } else { leaf };
            let cardinality = Cardinality::new(false, value.is_array());
            let mut field = Field::new(format!("{prefix}{name}"), kind, cardinality);
            field.name.clone_from(name);
            fields.push(field);
            fields.len() - 1
        });
        let field = &mut fields[rank];
        let prefix = format!("{}.", field.path);
        inner.for_each(|inner| add_undeclared(&mut field.children, &prefix, inner, terms));
    }
}

/// Puts `Title_` after `Title`, and labels each of its languages after it.
fn place_translations(fields: &mut Vec<Field>, language: Language) {
    for name in TRANSLATIONS {
        let rank = |name: &str| fields.iter().position(|field| field.name == name);
        let Some((from, plain)) = rank(name).zip(rank(name.trim_end_matches('_'))) else {
            continue;
        };
        let mut translations = fields.remove(from);
        let label = &fields[plain].label;
        translations.label =
            format!("{label} ({})", language.pick("other languages", "autres langues"));
        for text in &mut translations.children {
            text.kind = FieldType::Text;
            text.label = match text.name.as_str() {
                "no_lang" => format!(
                    "{label} ({})",
                    language.pick("no stated language", "sans langue indiquée")
                ),
                code => format!("{label} ({code})"),
            };
        }
        fields.insert(plain + 1, translations);
    }
}

fn rows(fields: &[Field], holder: &Map<String, Value>, language: Language) -> Vec<Row> {
    let mut listed = Vec::new();
    for field in fields {
        let (path, label) = (field.path.clone(), field.label.clone());
        let mut row = Row { path, label, kind: field.kind, ..Row::default() };
        for value in holder.get(&field.name).map(each).unwrap_or_default() {
            match value {
                Value::Object(inner) => row.groups.push(rows(&field.children, inner, language)),
                scalar => row.values.push(text(field, scalar, language)),
            }
        }
        row.groups.retain(|group| !group.is_empty());
        if TRANSLATIONS.contains(&row.path.as_str()) {
            listed.extend(row.groups.into_iter().flatten());
        } else if !(row.values.is_empty() && row.groups.is_empty()) {
            listed.push(row);
        }
    }
    listed
}

fn text(field: &Field, value: &Value, language: Language) -> String {
    let plain = |value: &Value| match value.as_f64().filter(|_| value.is_f64()) {
        Some(number) => number.to_string(),
        None => shown(value),
    };
    let written = plain(value);
    match (field.choices.iter().find(|choice| plain(&choice.value) == written), value) {
        (Some(choice), _) if !choice.name.is_empty() => choice.name.clone(),
        (_, Value::Bool(true)) => language.pick("Yes", "Oui").into(),
        (_, Value::Bool(false)) => language.pick("No", "Non").into(),
        _ => written,
    }
}
