//! The form that creates or changes one record of a referential.

use axum::extract::Path;
use axum::http::Method;
use axum::response::{IntoResponse, Response};
use chartrier_finding::Finding;
use maud::html;
use serde_json::{Map, Value, json};

use super::catalogue::{Control, Referential};
use super::controls::{FIND, draw, read};
use super::{record, route};
use crate::failure::{Failure, Result};
use crate::json::{Read, changes, items, plain};
use crate::params::{Params, segment};
use crate::rest::{self, OWN};
use crate::view::findings;
use crate::visit::Visit;

/// The parameter that names the record being changed.
const EXISTING: &str = "id";

fn controls(referential: &Referential, is_new: bool) -> Result<Vec<(&'static str, Control)>> {
    let common = [(referential.key(), Control::Line), (referential.label(), Control::Line)];
    Ok([&common[usize::from(!is_new)..], referential.form.ok_or_else(Failure::not_found)?].concat())
}

pub(in crate::pages) async fn show(visit: Visit, Path(name): Path<String>) -> Result {
    let (referential, id) = (Referential::named(&name)?, visit.query.given(EXISTING));
    let record = match id {
        Some(id) => record::read(&visit, referential, id).await?,
        None => Value::Null,
    };
    let mut form = Params::default().with(EXISTING, id.unwrap_or_default());
    for (field, control) in controls(referential, id.is_none())? {
        let value = field.split('.').fold(&record, |parent, name| &parent[name]);
        let lines = || items(value).iter().map(plain).collect::<Vec<_>>();
        form.add(
            field,
            match control {
                Control::Flag(initial) => {
                    vec![value.as_bool().unwrap_or(initial && id.is_none()).to_string()]
                }
                Control::SomeOf(_)
                | Control::OpenList(_)
                | Control::Records(_)
                | Control::Units => lines(),
                Control::Json if !value.is_null() => vec![format!("{value:#}")],
                _ => vec![lines().join("\n")],
            },
        );
    }
    page(&visit, referential, &form, &[]).await
}

pub(in crate::pages) async fn save(visit: Visit, Path(name): Path<String>, form: Params) -> Result {
    let referential = Referential::named(&name)?;
    if form.given(FIND).is_some() {
        return page(&visit, referential, &form, &[]).await;
    }
    match store(&visit, referential, &form).await {
        Ok(id) if id.is_empty() => Ok(visit.redirect(&referential.path())),
        Ok(id) => Ok(visit.redirect(&format!("{}/{}?saved=1", referential.path(), segment(&id)))),
        Err(failure) => {
            Ok((failure.status(), page(&visit, referential, &form, &failure.findings()).await?)
                .into_response())
        }
    }
}

/// Gives the record's identifier, which the archive may have chosen.
async fn store(visit: &Visit, referential: &Referential, form: &Params) -> Result<String> {
    if referential.is_table() {
        return store_row(visit, referential, form).await;
    }
    let Some(id) = form.given(EXISTING) else {
        let mut wanted = wanted(referential, form, &Value::Null)?;
        wanted.retain(|_, value| !plain(value).is_empty());
        let answer = visit.send(Method::POST, &route(referential), &json!([wanted])).await?;
        return Ok(rest::read::<Value>(answer).await?["$results"][0].text("Identifier").into());
    };
    let record = record::read(visit, referential, id).await?;
    let mut wanted = wanted(referential, form, &record)?;
    wanted.retain(|field, value| !(plain(value).is_empty() && plain(&record[field]).is_empty()));
    let actions = changes(&record, &wanted);
    if !actions.is_empty() {
        let path = format!("{}/{}", route(referential), segment(id));
        visit.send(Method::PUT, &path, &json!({"$action": actions})).await?;
    }
    Ok(id.into())
}

/// An agency or a rule is sent whole, with the fields that the form lacks.
async fn store_row(visit: &Visit, referential: &Referential, form: &Params) -> Result<String> {
    let (method, known) = match form.given(EXISTING) {
        Some(id) => (Method::PUT, record::read(visit, referential, id).await?),
        None => (Method::POST, Value::Null),
    };
    let mut row = known.as_object().cloned().unwrap_or_default();
    row.extend(wanted(referential, form, &known)?);
    let has_duration = form.given("RuleDuration").is_some();
    row.retain(|field, value| {
        !plain(value).is_empty()
            && !["CreationDate", "UpdateDate"].contains(&&**field)
            && (has_duration || field != "RuleMeasurement")
    });
    let row = Value::Object(row);
    visit.send(method, &format!("{OWN}/referentials/{}/records", referential.name), &row).await?;
    Ok(row.text(referential.key()).into())
}

/// The fields of the form. Of a field that has members, those that the form lacks stay as they are.
fn wanted(referential: &Referential, form: &Params, record: &Value) -> Result<Map<String, Value>> {
    let mut wanted = Map::new();
    for (field, control) in controls(referential, record.is_null())? {
        let value = read(form, field, control)?;
        let Some((parent, member)) = field.split_once('.') else {
            wanted.insert(field.into(), value);
            continue;
        };
        let known = wanted.get(parent).unwrap_or(&record[parent]);
        let mut members = known.as_object().cloned().unwrap_or_default();
        members.insert(member.into(), value);
        members.retain(|_, value| !value.is_null());
        wanted.insert(parent.into(), members.into());
    }
    Ok(wanted)
}

async fn page(
    visit: &Visit,
    referential: &Referential,
    form: &Params,
    faults: &[Finding],
) -> Result<Response> {
    let id = form.given(EXISTING);
    let controls = controls(referential, id.is_none())?;
    let control_of = |fault: &Finding| {
        // The place starts with the record: `[IC-000001].Name`.
        let place = fault.place.field.as_deref()?;
        let path = place.split_once("].").map_or(place, |(_, path)| path);
        let is_at = |name: &&str| path == *name || path.split(['.', '[']).next() == Some(name);
        controls.iter().map(|control| control.0).find(is_at)
    };
    let faults_of = |field| -> Vec<Finding> {
        faults.iter().filter(|fault| control_of(fault) == field).cloned().collect()
    };
    let title = match id {
        Some(id) => format!(
            "{} {}",
            visit.say("Edit", "Modifier"),
            form.given(referential.label()).unwrap_or(id)
        ),
        None => visit.say("New record", "Nouvel enregistrement").into(),
    };
    let back =
        id.map_or_else(|| visit.url(&referential.path()), |id| visit.item(&referential.path(), id));
    Ok(record::page(visit, referential, &title).show(html! {
        form.card.stack.narrow method="post"
            action=(visit.action(&format!("/forms/{}", referential.name))) {
            // Enter presses the first button of a form, which must not be one that searches.
            button.unseen tabindex="-1" aria-hidden="true" {}
            (findings(visit, &faults_of(None)))
            input type="hidden" name=(EXISTING) value=[id];
            @for &(field, control) in &controls {
                div data-field=(field) {
                    (draw(visit, form, field, control).await) (findings(visit, &faults_of(Some(field))))
                }
            }
            p.actions {
                button.primary { (visit.say("Save", "Enregistrer")) }
                a href=(back) { (visit.say("Cancel", "Annuler")) }
            }
        }
    }))
}
