//! The referentials: their index, and the list of each.

mod catalogue;
mod controls;
pub(super) mod form;
pub(super) mod import;
pub(super) mod record;
mod rule_names;
pub(super) mod templates;

use axum::extract::Path;
use axum::http::Method;
use futures_util::future::join_all;
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::json::{Read, plain};
use crate::rest::ADMIN;
use crate::view::{Icon, Page, Paging, Section, empty, input, no_result, notice, select, terms};
use crate::visit::Visit;
use catalogue::{ALL, CATEGORIES, Referential};

pub(super) use catalogue::USAGES;
pub(super) use rule_names::RuleNames;

/// Fields whose values are codes that have a name.
const CODED: [&str; 9] = [
    "Status",
    "RuleType",
    "RuleDuration",
    "RuleMeasurement",
    "Type",
    "Origin",
    "CheckParentLink",
    "AccessLog",
    "Cardinality",
];

fn route(referential: &Referential) -> String {
    format!("{ADMIN}/{}{}", referential.name, if referential.is_schema() { "/unit" } else { "" })
}

pub(super) async fn index(visit: Visit) -> Result {
    let visit = &visit;
    let count = async |referential: &Referential| {
        let query = json!({"$query": {}, "$filter": {"$limit": 1}});
        visit.find(&route(referential), query).await.map(|found| found.total)
    };
    let counts = join_all(ALL.iter().map(count)).await;
    if counts.iter().all(Result::is_err) {
        counts[0].clone()?;
    }
    let page = Page::new(visit, Section::Referentials, visit.say("Referentials", "Référentiels"));
    let lead = visit.say(
        "The lists that packages and descriptions are checked against.",
        "Les listes qui servent à contrôler les paquets et les descriptions.",
    );
    Ok(page.lead(lead).show(html! {
        ul.tiles {
            @for (referential, count) in ALL.iter().zip(counts) {
                @if let Ok(count) = count {
                    li.card {
                        h2 {
                            a href=(visit.url(&referential.path())) { (visit.words(referential.title)) }
                            span.badge { (visit.number(count)) }
                        }
                        p { (visit.words(referential.purpose)) }
                    }
                }
            }
            @if visit.may("schemes:read") {
                li.card {
                    h2 { a href=(visit.url("/dictionary")) { (visit.words(super::dictionary::TITLE)) } }
                    p { (visit.words(super::dictionary::PURPOSE)) }
                }
            }
        }
    }))
}

fn heading<'a>(visit: &Visit, referential: &Referential, field: &'a str) -> &'a str {
    match (referential.name, field) {
        ("formats", "Name") => visit.say("Format name", "Nom de format"),
        _ => terms::field(visit, field),
    }
}

/// That of a term is the name of an element in manifests.
fn identifier(referential: &Referential, record: &Value) -> Markup {
    let id = record.text(referential.key());
    html! { @if referential.name == "ontologies" { code { (id) } } @else { (id) } }
}

/// The terms of SEDA have no label of their own. Empty for a record that has no name.
fn record_name<'a>(visit: &Visit, referential: &Referential, record: &'a Value) -> &'a str {
    let (id, name) = (record.text(referential.key()), record.text(referential.label()));
    let usual = Some(terms::field(visit, id))
        .filter(|usual| referential.name == "ontologies" && *usual != id);
    usual.filter(|_| name.is_empty()).unwrap_or(name)
}

/// The title of a referential, from its name in the API.
pub(super) fn title<'a>(visit: &Visit, name: &'a str) -> &'a str {
    Referential::importable(name).map_or(name, |referential| visit.words(referential.title))
}

/// A field of a record, as people read it.
fn cell(visit: &Visit, field: &str, value: &Value) -> Markup {
    match value {
        Value::String(code) if field == "Status" => {
            html! { span.badge.ok[code == "ACTIVE"] { (terms::code(visit, code)) } }
        }
        Value::String(code) if CODED.contains(&field) => html! { (terms::code(visit, code)) },
        // The records that come with the archive were never written.
        Value::String(date) if date.starts_with("1970-01-01T00:00:00") => html! {},
        Value::Array(items)
            if ["Permissions", "Fields"].contains(&field) && items.iter().all(Value::is_string) =>
        {
            html! { code { (plain(value)) } }
        }
        Value::String(name) if ["SedaField", "ApiField"].contains(&field) => {
            html! { code { (name) } }
        }
        Value::String(date) if field.ends_with("Date") || field == "LastUpdate" => {
            visit.instant(date)
        }
        Value::Array(items) if items.iter().all(Value::is_string) => {
            let is_coded =
                ["DataObjectVersion", "RuleCategoryToFilter", "Collections", "ActionList"]
                    .contains(&field);
            let texts = items
                .iter()
                .filter_map(Value::as_str)
                .map(|it| if is_coded { terms::code(visit, it) } else { it });
            html! { (texts.collect::<Vec<_>>().join(", ")) }
        }
        _ => crate::view::member(visit, field, value),
    }
}

/// A pattern for the keywords that hold this text, in any case.
fn containing(text: &str) -> String {
    let either_case = |letter: char| match letter {
        _ if letter.is_ascii_alphabetic() => {
            format!("[{}{}]", letter.to_ascii_lowercase(), letter.to_ascii_uppercase())
        }
        _ if r"\.+*?()|[]{}^$".contains(letter) => format!("\\{letter}"),
        _ => letter.into(),
    };
    format!(".*{}.*", text.chars().map(either_case).collect::<String>())
}

fn conditions(visit: &Visit, referential: &Referential) -> Vec<Value> {
    let (query, key) = (&visit.query, referential.key());
    let conditions = [
        Some(json!({"$exists": key})),
        query
            .given("name")
            .map(|name| json!({"$match_phrase_prefix": {referential.label(): name}})),
        query.given("id").map(|id| match key {
            "PUID" => json!({"$in": {key: [id, id.to_lowercase()]}}),
            _ => json!({"$regex": {key: containing(id)}}),
        }),
        query.given("category").map(|category| json!({"$eq": {"RuleType": category}})),
    ];
    conditions.into_iter().flatten().collect()
}

pub(super) async fn list(visit: Visit, Path(name): Path<String>) -> Result {
    let (visit, referential) = (&visit, Referential::named(&name)?);
    let (paging, path, key) = (Paging::of(visit), referential.path(), referential.key());
    let conditions = conditions(visit, referential);
    let is_search = conditions.len() > 1;
    let order = if key == "PUID" { json!({"Name": 1, "Version": 1}) } else { json!({key: 1}) };
    let query = json!({"$query": {"$and": conditions}, "$filter": paging.filter(order)});
    let found = visit.find(&route(referential), query).await?;
    let actions = html! {
        // The built-in formats come from no file.
        @if found.results.first().is_some_and(|record| record["VersionPronom"] != 0) {
            a.button href=(visit.url(&format!("/referential-files/{name}"))) {
                (Icon::Download) (visit.say("Export", "Exporter"))
            }
        }
        @if visit.may_call(&Method::POST, &route(referential)) {
            a.button.primary[referential.form.is_none()] href=(visit.url(&format!("/imports/{name}"))) {
                (Icon::Upload) (visit.say("Import a file", "Importer un fichier"))
            }
            @if referential.form.is_some() {
                a.button.primary href=(visit.url(&format!("/forms/{name}"))) { (Icon::Plus) (visit.say("Create", "Créer")) }
            }
        }
    };
    let listing = html! {
        div.scroll {
            table {
                thead {
                    tr {
                        @for column in referential.columns {
                            th scope="col" { (heading(visit, referential, column)) }
                        }
                    }
                }
                tbody {
                    @for record in &found.results {
                        tr {
                            td.tight {
                                a.row-link href=(visit.item(&path, record.text(key))) { (identifier(referential, record)) }
                            }
                            @for column in &referential.columns[1..] {
                                td { @if *column == referential.label() { (record_name(visit, referential, record)) } @else { (cell(visit, column, &record[column])) } }
                            }
                        }
                    }
                }
            }
        }
    };
    let page = Page::new(visit, Section::Referentials, visit.words(referential.title));
    Ok(page.under_section().lead(visit.words(referential.purpose)).actions(actions).show(html! {
        @if visit.query.given("deleted").is_some() {
            (notice(visit.say("The format is deleted.", "Le format est supprimé.")))
        }
        form.filters role="search" action=(visit.url(&path)) {
            (input(&visit.query, "name", "text", heading(visit, referential, referential.label())))
            (input(&visit.query, "id", "text", terms::field(visit, key)))
            @if name == "rules" {
                (select(
                    &visit.query,
                    "category",
                    terms::field(visit, "RuleType"),
                    terms::any_of(visit, CATEGORIES),
                ))
            }
            button { (visit.say("Search", "Rechercher")) }
        }
        @if found.total > 0 { (paging.around(found.total, listing)) }
        @else if is_search { (no_result(visit)) }
        @else {
            (empty(
                Icon::List,
                visit.say("This referential is empty", "Ce référentiel est vide"),
                visit.say("Import a file to fill it.", "Importez un fichier pour le remplir."),
            ))
        }
    }))
}
