//! Adding and removing rules in all the units of a selection. A hold is a rule too.

use axum::http::Method;
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::messages;
use crate::pages::selection::{act_page, selection};
use crate::params::Params;
use crate::rest::ADMIN;
use crate::view::{checkbox, day_input, input, select, terms};
use crate::visit::Visit;

const LISTED_RULES: u64 = 5000;
const FINAL_ACTIONS: [&str; 5] = ["Keep", "Destroy", "RestrictAccess", "Transfer", "Copy"];

/// The form, with the choice among the rules that `operator` (`$eq` or `$ne`) tells from holds.
async fn page(visit: &Visit, operator: &str, verbs: [(&str, &str); 2], more: Markup) -> Result {
    let query = json!({"$query": {operator: {"RuleType": "HoldRule"}}, "$filter": {"$limit": LISTED_RULES, "$orderby": {"RuleType": 1, "RuleId": 1}}});
    let rules = visit.find(&format!("{ADMIN}/rules"), query).await?.results;
    if rules.is_empty() {
        let missing = html! {
            p { (visit.say("The referential has no such rule yet.", "Le référentiel n'a pas encore de règle de ce type.")) }
            @if visit.may_call(&Method::POST, &format!("{ADMIN}/rules")) {
                p { a.button href=(visit.url("/forms/rules")) { (visit.say("Create a rule", "Créer une règle")) } }
            }
        };
        return act_page(visit, missing, html! {}).await;
    }
    let name = |rule: &Value| {
        format!(
            "{} · {} ({})",
            terms::code(visit, rule.text("RuleType")),
            rule.text("RuleValue"),
            rule.text("RuleId")
        )
    };
    let names = Vec::from_iter(rules.iter().map(name));
    let controls = html! {
        (select(&visit.query, "verb", visit.say("Change", "Modification"), verbs))
        (select(&visit.query, "target", visit.say("Rule", "Règle"), rules.iter().zip(&names).map(|(rule, name)| (rule.text("RuleId"), &**name))))
        (more)
        p { button.primary { (visit.say("See what will change", "Voir ce qui va changer")) } }
    };
    act_page(visit, html! {}, controls).await
}

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let (visit, form) = (&visit, &visit.query);
    let verbs = [
        ("add", visit.say("Add the rule", "Ajouter la règle")),
        ("delete", visit.say("Remove the rule", "Retirer la règle")),
    ];
    let actions =
        [vec![("", visit.say("Unchanged", "Inchangé"))], terms::choices(visit, &FINAL_ACTIONS)]
            .concat();
    let more = html! {
        (day_input(visit, form, "StartDate", visit.say("Start date", "Date de départ")))
        (select(form, "FinalAction", terms::field(visit, "FinalAction"), actions))
    };
    page(visit, "$ne", verbs, more).await
}

pub(in crate::pages) async fn show_holds(visit: Visit) -> Result {
    let (visit, form) = (&visit, &visit.query);
    let verbs = [
        ("add", visit.say("Place the hold", "Geler")),
        ("delete", visit.say("Lift the hold", "Dégeler")),
    ];
    let more = html! {
        input type="hidden" name="StartDate" value=(visit.local_today().to_string());
        @for name in ["HoldReason", "HoldOwner"] { (input(form, name, "text", terms::field(visit, name))) }
        (day_input(visit, form, "HoldEndDate", terms::field(visit, "HoldEndDate")))
        (checkbox("fixed", "yes", form.given("fixed").is_some(), visit.say("Also forbid moving them", "Interdire aussi de les déplacer")))
        p.hint { (visit.say("Give an end only for a rule without a duration. An inherited hold is lifted on the unit that declares it.", "N'indiquez une fin que pour une règle sans durée. Un gel hérité se lève sur l'unité qui le déclare.")) }
    };
    page(visit, "$eq", verbs, more).await
}

pub(in crate::pages) async fn apply(visit: Visit, form: Params) -> Result {
    let id = form.get("target");
    let known = visit
        .find(&format!("{ADMIN}/rules"), json!({"$query": {"$eq": {"RuleId": id}}}))
        .await?
        .results
        .pop();
    let known = known.ok_or_else(|| Failure::invalid(messages::web_unknown_rule(id)))?;
    let (verb, action) = match form.get("verb") {
        "delete" => ("delete", json!({"Rules": [{"Rule": id}]})),
        _ => {
            let given = [
                ("StartDate", json!(form.day("StartDate")?)),
                ("HoldEndDate", json!(form.day("HoldEndDate")?)),
                ("HoldReason", json!(form.given("HoldReason"))),
                ("HoldOwner", json!(form.given("HoldOwner"))),
            ];
            let mut rule = Value::from_iter(given);
            (rule["Rule"], rule["PreventRearrangement"]) =
                (id.into(), form.given("fixed").map(|_| true).into());
            ("add", json!({"Rules": [rule], "FinalAction": form.given("FinalAction")}))
        }
    };
    let body = json!({"dslRequest": selection(&form), "ruleActions": {verb: [{known.text("RuleType"): action}]}});
    super::preview_or_start(&visit, &form, "rules", &body).await
}
