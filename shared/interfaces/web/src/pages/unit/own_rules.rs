//! Giving a unit a rule, and taking one of its own rules away.

use axum::extract::Path;
use axum::response::IntoResponse;
use chartrier_seda::RuleCategory;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::{Sheet, rules};
use crate::failure::{Failure, Result};
use crate::json::{Read, plain};
use crate::messages;
use crate::params::{Params, segment};
use crate::rest::ADMIN;
use crate::view::{day_input, findings, hidden, select, terms};
use crate::visit::Visit;

/// The rules that the form suggests. Any other can be typed.
const SUGGESTED: u64 = 500;
const FINAL_ACTIONS: [&str; 5] = ["Keep", "Destroy", "RestrictAccess", "Transfer", "Copy"];

pub(super) async fn form(sheet: &Sheet<'_>, typed: &Params) -> Markup {
    let visit = sheet.visit;
    let query = json!({"$query": {}, "$filter": {"$limit": SUGGESTED, "$orderby": {"RuleId": 1}}});
    let known = visit.find(&format!("{ADMIN}/rules"), query).await.unwrap_or_default();
    let actions =
        [vec![("", visit.say("Unchanged", "Inchangé"))], terms::choices(visit, &FINAL_ACTIONS)];
    html! {
        form #own-rules.card method="post"
            action=(visit.action(&format!("/units/{}/rules", segment(sheet.id())))) {
            h2 { (visit.say("Add a rule", "Ajouter une règle")) }
            input type="hidden" name="version" value=(plain(&sheet.unit["#version"]));
            div.filters {
                label.control {
                    span { (visit.say("Rule", "Règle")) }
                    input name="rule" value=(typed.get("rule")) list="rules" required;
                }
                datalist #rules {
                    @for rule in &known.results {
                        option value=(rule.text("RuleId")) { (rule.text("RuleValue")) }
                    }
                }
                (day_input(visit, typed, "start", visit.say("Start date", "Date de départ")))
                (select(typed, "action", terms::field(visit, "FinalAction"), actions.concat()))
                button.primary { (visit.say("Add", "Ajouter")) }
            }
        }
    }
}

/// In a form of its own, so that Enter in the other one never removes a rule.
pub(super) fn removal(sheet: &Sheet, category: &str, rule: &Value) -> Markup {
    let (visit, id) = (sheet.visit, rule.text("Rule"));
    let fields = Params::default().with("remove", category).with("rule", id);
    let fields = fields
        .with("start", rule.text("StartDate"))
        .with("version", plain(&sheet.unit["#version"]));
    html! {
        form method="post" action=(visit.action(&format!("/units/{}/rules", segment(sheet.id())))) {
            (hidden(&fields))
            button.plain { (visit.say("Remove ", "Retirer ")) (id) }
        }
    }
}

pub(in crate::pages) async fn change(visit: Visit, Path(id): Path<String>, form: Params) -> Result {
    let sheet = Sheet::open(&visit, &id).await?;
    let Err(failure) = apply(&sheet, &form).await else {
        return Ok(visit.redirect(&format!("/units/{}/rules", segment(&id))));
    };
    let typed = form.keeping(|_| form.given("remove").is_none());
    let body =
        html! { (findings(&visit, &failure.findings())) (rules::all(&sheet, &typed).await?) };
    Ok((failure.status(), sheet.show("/rules", body)).into_response())
}

async fn apply(sheet: &Sheet<'_>, form: &Params) -> Result<()> {
    let (id, removed) = (form.get("rule"), form.given("remove"));
    let typed =
        if removed.is_some() { None } else { form.day("start")?.map(|day| day.to_string()) };
    let start = typed.as_deref().unwrap_or(form.get("start"));
    let category = match removed {
        Some(category) => RuleCategory::parse(category),
        None => {
            let query = json!({"$query": {"$eq": {"RuleId": id}}});
            let known = sheet.visit.find(&format!("{ADMIN}/rules"), query).await?.results;
            known.first().and_then(|rule| RuleCategory::parse(rule.text("RuleType")))
        }
    };
    let category = category.ok_or_else(|| Failure::invalid(messages::web_unknown_rule(id)))?;
    let mut rules = sheet.unit["#management"][category.as_str()].list("Rules").to_vec();
    let mut wanted = json!({});
    if removed.is_some() {
        rules.retain(|rule| (rule.text("Rule"), rule.text("StartDate")) != (id, start));
    } else {
        rules.push(if start.is_empty() {
            json!({"Rule": id})
        } else {
            json!({"Rule": id, "StartDate": start})
        });
        if let Some(action) = form.given("action") {
            wanted[format!("#management.{category}.FinalAction")] = action.into();
        }
    }
    wanted[format!("#management.{category}.Rules")] = rules.into();
    sheet.update(form.get("version"), vec![json!({"$set": wanted})]).await
}
