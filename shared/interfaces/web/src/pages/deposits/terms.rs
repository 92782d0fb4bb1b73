//! The terms of a deposit: its producer, its contract, its place in the holdings and its rules.

use axum::extract::Path;
use axum::http::Method;
use chartrier_archive::collect::{Status, Transaction};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::{COLLECT, own_path, page_path, reopen, transaction};
use crate::failure::Result;
use crate::json::{Read, plain};
use crate::pages::choices::UnitChoices;
use crate::params::Params;
use crate::rest::ADMIN;
use crate::view::{day_input, input, select, terms};
use crate::visit::{Visit, Words};

const PRODUCER: &str = "OriginatingAgencyIdentifier";
const CONTRACT: &str = "ArchivalAgreement";
/// The members of a transaction that the form sets, under their own names.
const TEXTS: [&str; 10] = [
    "Name",
    PRODUCER,
    "SubmissionAgencyIdentifier",
    CONTRACT,
    "ArchivalAgencyIdentifier",
    "ResponsibleOfficer",
    "StartDate",
    "EndDate",
    "Comment",
    "UnitUp",
];
const RULES: [(&str, Words); 2] = [
    ("AccessRule", ["Access rule", "Délai de communicabilité"]),
    ("AppraisalRule", ["Retention rule", "Durée d'utilité administrative"]),
];
const CHOICES: usize = 2000;

/// Empty for a visitor who may not read the referential, and who then types the identifier.
pub(super) async fn referential(visit: &Visit, name: &str) -> Vec<Value> {
    let query = json!({"$filter": {"$limit": CHOICES}});
    visit.find(&format!("{ADMIN}/{name}"), query).await.unwrap_or_default().results
}

/// A producer or a contract is chosen only where there is no choice.
pub(super) async fn defaults(visit: &Visit, name: &str) -> Value {
    let mut terms = json!({"Name": name});
    for (member, kind) in [(PRODUCER, "agencies"), (CONTRACT, "ingestcontracts")] {
        if let ("agencies", [only]) = (kind, visit.person().list("agencies")) {
            terms[member] = only.clone();
        } else if let [only] = &referential(visit, kind).await[..] {
            terms[member] = only["Identifier"].clone();
        }
    }
    terms
}

fn filled(deposit: &Transaction) -> Params {
    let stored = json!(deposit.terms);
    let mut params = TEXTS
        .iter()
        .fold(Params::default(), |params, name| params.with(name, plain(&stored[name])));
    for (category, _) in RULES {
        let rule = &stored["Management"][category]["Rules"][0];
        params = params
            .with(category, rule.text("Rule"))
            .with(&format!("{category}Start"), rule.text("StartDate"));
    }
    params.with("FinalAction", stored["Management"]["AppraisalRule"].text("FinalAction"))
}

/// A field that offers the records of a referential, and takes any other identifier too.
fn suggesting(params: &Params, name: &str, label: &str, list: &str, is_required: bool) -> Markup {
    html! {
        label.control { span { (label) } input type="text" name=(name) value=(params.get(name)) list=(list) required[is_required]; }
    }
}

fn suggestions(id: &str, records: &[Value]) -> Markup {
    html! { datalist id=(id) { @for it in records { option value=(it.text("Identifier")) { (it.text("Name")) } } } }
}

pub(super) async fn form(visit: &Visit, deposit: &Transaction) -> Markup {
    let params = filled(deposit);
    let (agencies, contracts, rules, parent) = tokio::join!(
        referential(visit, "agencies"),
        referential(visit, "ingestcontracts"),
        referential(visit, "rules"),
        parent(visit, params.given("UnitUp")),
    );
    let actions = [
        vec![("", visit.say("Not stated", "Non précisé"))],
        terms::choices(visit, &["Keep", "Destroy"]),
    ]
    .concat();
    html! {
        form #terms.card.stack method="post" action=(visit.action(&page_path(deposit.id.as_str()))) {
            h2 { (visit.say("The transfer", "Le versement")) }
            div.grid {
                (input(&params, "Name", "text", visit.say("Name", "Nom")))
                (suggesting(&params, PRODUCER, visit.say("Producer", "Service producteur"), "agencies", true))
                (suggesting(&params, "SubmissionAgencyIdentifier", visit.say("Transferring service, if another", "Service versant, s'il diffère"), "agencies", false))
                (suggesting(&params, CONTRACT, visit.say("Ingest contract", "Contrat d'entrée"), "contracts", true))
                (suggesting(&params, "ArchivalAgencyIdentifier", visit.say("Receiving archive", "Service d'archives"), "agencies", false))
                (input(&params, "ResponsibleOfficer", "text", visit.say("Responsible officer", "Agent responsable")))
                (day_input(visit, &params, "StartDate", visit.say("Oldest record", "Date de début")))
                (day_input(visit, &params, "EndDate", visit.say("Latest record", "Date de fin")))
            }
            (suggestions("agencies", &agencies)) (suggestions("contracts", &contracts))
            label.control { span { (visit.say("Summary", "Sommaire")) } textarea name="Comment" rows="2" { (params.get("Comment")) } }
            (parent)
            @for (category, label) in RULES {
                div.grid {
                    (rule_choice(visit, &params, category, label, &rules))
                    (day_input(visit, &params, &format!("{category}Start"), visit.say("Runs from", "Court à partir du")))
                    @if category == "AppraisalRule" {
                        (select(&params, "FinalAction", visit.say("Final disposition", "Sort final"), actions.iter().copied()))
                    }
                }
            }
            p.actions {
                button formnovalidate { (visit.say("Save the draft", "Enregistrer le brouillon")) }
                button name="then" value="check" { (visit.say("Check", "Contrôler")) }
                button.primary name="then" value="send" { (visit.say("Send to the archive", "Verser")) }
            }
        }
    }
}

fn rule_choice(
    visit: &Visit,
    params: &Params,
    category: &str,
    label: Words,
    rules: &[Value],
) -> Markup {
    let own = rules.iter().filter(|rule| rule.text("RuleType") == category);
    let mut named: Vec<_> = own
        .map(|it| (it.text("RuleId"), format!("{} · {}", it.text("RuleId"), it.text("RuleValue"))))
        .collect();
    if let Some(chosen) =
        params.given(category).filter(|id| named.iter().all(|(known, _)| known != id))
    {
        named.push((chosen, chosen.into()));
    }
    let choices = named.iter().map(|(id, name)| (*id, name.as_str()));
    select(
        params,
        category,
        visit.words(label),
        [("", visit.say("None", "Aucune"))].into_iter().chain(choices),
    )
}

/// The parent that is chosen, and those that the last search found.
async fn parent(visit: &Visit, chosen: Option<&str>) -> Markup {
    let units = UnitChoices::find(visit, chosen.as_slice(), visit.query.given("parent")).await;
    html! {
        div.filters {
            (input(&visit.query, "parent", "search", visit.say("Find a parent in the holdings", "Trouver un parent dans les fonds")))
            button formnovalidate name="then" value="find" { (visit.say("Search", "Rechercher")) }
        }
        fieldset.ticks.listed {
            legend { (visit.say("File it under", "Rattacher à")) }
            label.tick { input type="radio" name="UnitUp" value="" checked[chosen.is_none()]; (visit.say("No parent", "Aucun parent")) }
            (units.controls("radio", "UnitUp"))
        }
    }
}

/// The stored terms, with what the form has changed.
fn changed(visit: &Visit, deposit: &Transaction, form: &Params) -> Result<Value> {
    let (mut terms, before) = (json!(deposit.terms), filled(deposit));
    let is_day = |name: &str| name.ends_with("Date") || name.ends_with("Start");
    let is_same = |name: &str| {
        form.get(name) == before.get(name)
            || is_day(name) && form.get(name) == visit.day(before.get(name))
    };
    for name in TEXTS.into_iter().filter(|name| !is_same(name)) {
        terms[name] = if is_day(name) { json!(form.day(name)?) } else { json!(form.given(name)) };
    }
    for (category, _) in RULES {
        let (start, has_action) = (format!("{category}Start"), category == "AppraisalRule");
        if is_same(category) && is_same(&start) && (!has_action || is_same("FinalAction")) {
            continue;
        }
        let start = form.day(&start)?;
        let rule = form.given(category).map(|id| json!({"Rule": id, "StartDate": start}));
        // SEDA wants a final action beside a retention rule, and keeping is the safe one.
        let action =
            form.given("FinalAction").or(rule.as_ref().map(|_| "Keep")).filter(|_| has_action);
        if rule.is_some() || action.is_some() {
            terms["Management"][category] =
                json!({"Rules": Vec::from_iter(rule), "FinalAction": action});
        } else if let Some(rules) = terms["Management"].as_object_mut() {
            rules.remove(category);
        }
    }
    Ok(terms)
}

pub(in crate::pages) async fn save(visit: Visit, Path(id): Path<String>, form: Params) -> Result {
    let deposit = transaction(&visit, &id).await?;
    let mut terms = changed(&visit, &deposit, &form)?;
    let then = form.given("then").filter(|then| ["check", "send"].contains(then));
    // A SIP that was built for a check is sent as it is.
    if terms != json!(deposit.terms) || then.is_some() && deposit.status != Status::Validated {
        reopen(&visit, &id).await?;
        terms["#id"] = id.as_str().into();
        visit.send(Method::PUT, &format!("{COLLECT}/transactions"), &terms).await?;
    }
    let Some(then) = then else {
        let query = Params::default().with("parent", form.get("parent"));
        return Ok(visit.redirect(&format!("{}#terms", query.after(&page_path(&id)))));
    };
    visit.send(Method::POST, &format!("{}/{then}", own_path(&id)), &Value::Null).await?;
    Ok(visit.redirect(&page_path(&id)))
}
