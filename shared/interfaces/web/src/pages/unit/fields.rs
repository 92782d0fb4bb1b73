//! The rows of a description. Each shows its value, and opens into its controls.

use chartrier_finding::Finding;
use chartrier_profile::field::Field;
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{Sheet, form};
use crate::failure::Result;
use crate::json::{Read, items, plain};
use crate::params::segment;
use crate::rest::OWN;
use crate::view::{Icon, facts, findings, terms, value};
use crate::visit::Visit;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Description {
    pub(super) scheme: Value,
    pub(super) fields: Vec<Field>,
    values: Value,
    rows: Vec<Value>,
}

impl Description {
    pub(super) async fn read(visit: &Visit, unit: &str) -> Result<Self> {
        let mut description: Self =
            visit.get(&format!("{OWN}/units/{}/description", segment(unit))).await?;
        description.fields = form::with_undeclared(&description.fields, &description.values);
        // The dictionary adds to SEDA, where any other scheme stands alone.
        if description.scheme["type"] == "dictionary" {
            let mut seda: Self =
                visit.get(&format!("{OWN}/schemes/seda2")).await.unwrap_or_default();
            seda.fields.retain(|field| !description.has_field(&field.name));
            description.fields.extend(seda.fields);
        }
        Ok(description)
    }

    fn has_field(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name)
    }

    /// A field as its scheme presents it; empty if the unit does not have it.
    fn presented(&self, visit: &Visit, field: &Field) -> Markup {
        match self.rows.iter().find(|row| row.text("path") == field.name) {
            Some(row) => presented(visit, row),
            // A field of translations has a row for each language.
            None if self.rows.iter().any(|row| is_under(row, field)) => {
                let rows = self.rows.iter().filter(|row| is_under(row, field));
                facts(
                    rows.map(|row| (language_name(visit, row.text("path")), presented(visit, row))),
                )
            }
            None => value(visit, &self.values[&field.name]),
        }
    }
}

/// What was typed and refused, to be shown again.
#[derive(Default)]
pub(super) struct Refused {
    pub(super) typed: Map<String, Value>,
    pub(super) faults: Vec<Finding>,
    /// Somebody else has changed the unit since the form was shown.
    pub(super) is_outdated: bool,
}

impl Refused {
    /// The faults about the fields at the top of the description that `wanted` accepts.
    fn faults_of(&self, wanted: impl Fn(&str) -> bool) -> Vec<Finding> {
        let is_wanted = |fault: &&Finding| {
            let path = fault.place.field.as_deref().unwrap_or_default().trim_start_matches('/');
            wanted(path.split(['.', '/', '[']).next().unwrap_or_default())
        };
        self.faults.iter().filter(is_wanted).cloned().collect()
    }
}

pub(super) struct Form<'a> {
    pub(super) visit: &'a Visit,
    pub(super) description: Description,
    pub(super) refused: Refused,
    pub(super) may_write: bool,
}

impl Form<'_> {
    fn is_open(&self, field: &Field) -> bool {
        self.refused.typed.contains_key(&field.name)
            || !self.refused.faults_of(|name| name == field.name).is_empty()
    }

    pub(super) fn show(&self, sheet: &Sheet) -> Markup {
        let (visit, description) = (self.visit, &self.description);
        let is_shown = |field: &&Field| {
            self.is_open(field) || !description.presented(visit, field).0.is_empty()
        };
        let (shown, mut absent): (Vec<&Field>, Vec<&Field>) =
            description.fields.iter().partition(is_shown);
        absent.retain(|field| !field.read_only);
        html! {
            form #description.card method="post"
                action=(visit.action(&format!("/units/{}", segment(sheet.id())))) {
                h2 { "Description" }
                (findings(visit, &self.refused.faults_of(|name| !description.has_field(name))))
                input type="hidden" name="version" value=(plain(&sheet.unit["#version"]));
                dl.facts.editable {
                    @for field in shown { (self.row(field)) }
                    @for row in description.rows.iter().filter(|row| !description.has_field(row.text("path").split('.').next().unwrap_or_default())) {
                        div { dt { (terms::label(visit, row.text("label"), row.text("path"))) } dd { (presented(visit, row)) } }
                    }
                }
                @if self.may_write {
                    div.answer {}
                    div.save-bar {
                        select #new-field aria-label=(visit.say("Field to add", "Champ à ajouter")) {
                            @for field in absent { option value=(field.name) { (field.label) } }
                        }
                        button #add-field type="button" data-row=(sheet.url("/field?name=")) {
                            (Icon::Plus) (visit.say("Add the field", "Ajouter le champ"))
                        }
                        a href=(sheet.url("")) data-cancel { (visit.say("Cancel", "Annuler")) }
                        button.primary { (visit.say("Save", "Valider")) }
                    }
                }
            }
        }
    }

    pub(super) fn row(&self, field: &Field) -> Markup {
        let (visit, name) = (self.visit, &field.name);
        let is_editable = self.may_write && !field.read_only;
        let is_open = is_editable && self.is_open(field);
        let edited = self.refused.typed.get(name).unwrap_or(&self.description.values[name]);
        html! {
            div data-field=(name) {
                dt { (form::label(visit, field)) }
                dd {
                    div.shown hidden[is_open && !self.refused.is_outdated] {
                        div { (self.description.presented(visit, field)) }
                        @if is_editable && !is_open {
                            button.quiet type="button" data-edit
                                aria-label={ (visit.say("Edit ", "Modifier ")) (field.label) } {
                                (Icon::Pencil)
                            }
                        }
                    }
                    @if is_editable {
                        fieldset hidden[!is_open] disabled[!is_open] {
                            (form::controls(visit, field, edited))
                            @if !field.description.is_empty() { p.hint { (field.description) } }
                        }
                    }
                    (findings(visit, &self.refused.faults_of(|faulty| faulty == name)))
                }
            }
        }
    }
}

fn presented(visit: &Visit, row: &Value) -> Markup {
    html! {
        ul.values {
            @for text in row.texts("values") {
                li {
                    @if row["type"] == "DATE" { (visit.date(text)) }
                    @else if row.text("path") == "DescriptionLevel" { (terms::code(visit, text)) }
                    @else if ["Language", "DescriptionLanguage"].contains(&row.text("path")) { (terms::language(visit, text)) }
                    @else { (text) }
                }
            }
            @for group in row.list("groups") {
                li { (facts(items(group).iter().map(|row| (terms::label(visit, row.text("label"), row.text("path")), presented(visit, row))))) }
            }
        }
    }
}

fn is_under(row: &Value, field: &Field) -> bool {
    row.text("path").split_once('.').is_some_and(|(parent, _)| parent == field.name)
}

fn language_name<'a>(visit: &Visit, path: &'a str) -> &'a str {
    terms::language(visit, path.rsplit('.').next().unwrap_or(path))
}
