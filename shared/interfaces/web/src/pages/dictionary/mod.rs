//! The dictionary of fields that the administrator keeps, and the other description schemes.

mod form;

use axum::extract::Path;
use axum::http::Method;
use axum::response::{IntoResponse, Response};
use chartrier_finding::Finding;
use chartrier_profile::field::{Field, flatten};
use maud::{Markup, html};
use serde::Deserialize;
use serde_json::Value;

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::messages;
use crate::params::{Params, segment};
use crate::rest::{ADMIN, OWN};
use crate::view::{Icon, Page, Section, card, empty, notice, table, terms};
use crate::visit::{Visit, Words};
use form::{field_form, from_form, to_form};

pub(super) const TITLE: Words = ["Dictionary of fields", "Dictionnaire des champs"];
pub(super) const PURPOSE: Words = [
    "Your own descriptive fields, and the description schemes.",
    "Vos propres champs descriptifs, et les schémas de description.",
];
const HEADINGS: [Words; 4] =
    [["Field", "Champ"], ["Label", "Libellé"], ["Type", "Type"], ["Occurrence", "Occurrence"]];
#[derive(Deserialize)]
struct Dictionary {
    fields: Vec<Field>,
    #[serde(default)]
    extension: Vec<Field>,
    #[serde(default)]
    label: String,
}

impl Dictionary {
    async fn read(visit: &Visit) -> Result<Self> {
        visit.get(&format!("{OWN}/dictionary")).await
    }

    fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }
}

fn route(name: &str) -> String {
    format!("{OWN}/dictionary/{}", segment(name))
}

pub(super) async fn show(visit: Visit) -> Result {
    let dictionary = Dictionary::read(&visit).await?;
    let form = dictionary.field(visit.query.get("edit")).map(to_form).unwrap_or_default();
    page(&visit, &dictionary, &form, &[]).await
}

pub(super) async fn save(visit: Visit, form: Params) -> Result {
    let (dictionary, name) = (Dictionary::read(&visit).await?, form.get("name"));
    let known = dictionary.field(name);
    let done = match (form.given("delete"), known, form.given("existing")) {
        _ if name.is_empty() => Err(Failure::invalid(messages::web_field_unnamed())),
        (Some(_), ..) => visit.call(visit.request(Method::DELETE, &route(name)), ()).await,
        (_, Some(_), None) => Err(Failure::invalid(messages::web_field_exists(name))),
        _ => visit.send(Method::PUT, &route(name), &from_form(&form, known)).await,
    };
    match done {
        Ok(_) => Ok(visit.redirect("/dictionary?saved=1")),
        Err(failure) => {
            Ok((failure.status(), page(&visit, &dictionary, &form, &failure.findings()).await?)
                .into_response())
        }
    }
}

fn field_table(visit: &Visit, fields: &[Field], is_editable: bool) -> Markup {
    let rows = html! {
        @for field in flatten(fields) {
            tr {
                td {
                    @if is_editable {
                        a.row-link
                            href=(visit.link("/dictionary", &Params::default().with("edit", &field.name))) {
                            code { (field.name) }
                        }
                    } @else { code { (field.path) } }
                }
                td { (field.label) small { (field.description) } }
                td { (terms::code(visit, field.kind.name())) }
                td { (terms::code(visit, field.cardinality.name())) }
            }
        }
    };
    table(visit, &HEADINGS, rows)
}

async fn page(
    visit: &Visit,
    dictionary: &Dictionary,
    form: &Params,
    faults: &[Finding],
) -> Result<Response> {
    let may_edit = visit.may_call(&Method::PUT, &route("name"));
    let schemes: Vec<Value> = visit.get(&format!("{OWN}/schemes")).await?;
    let paths = visit.list(&format!("{ADMIN}/schema/unit")).await.unwrap_or_default().results;
    let page = Page::new(visit, Section::Referentials, visit.words(TITLE)).under_section();
    Ok(page.lead(visit.words(PURPOSE)).show(html! {
        @if visit.query.given("saved").is_some() {
            (notice(visit.say("The dictionary is saved.", "Le dictionnaire est enregistré.")))
        }
        div.beside {
            div {
                @if dictionary.fields.is_empty() {
                    (empty(
                        Icon::Book,
                        visit.say("No field yet", "Aucun champ pour l'instant"),
                        visit.say(
                            "A field added here can be checked, edited and searched.",
                            "Un champ ajouté ici peut être contrôlé, modifié et recherché.",
                        ),
                    ))
                } @else {
                    (card(visit.say("Fields", "Champs"), field_table(visit, &dictionary.fields, may_edit)))
                }
                @if !dictionary.extension.is_empty() {
                    (card(
                        visit.say("Added by the configuration", "Ajoutés par la configuration"),
                        field_table(visit, &dictionary.extension, false),
                    ))
                }
                (external_schema(visit, &paths))
                (card(visit.say("Schemes that a unit profile may name", "Schémas qu'un profil d'unité peut désigner"), html! {
                    ul.values {
                        @for scheme in &schemes {
                            li {
                                a href=(visit.item("/schemes", scheme.text("id"))) {
                                    (scheme.text("label"))
                                }
                                " " code { (scheme.text("id")) }
                            }
                        }
                    }
                }))
            }
            @if may_edit { (field_form(visit, form, faults)) }
        }
    }))
}

fn external_schema(visit: &Visit, paths: &[Value]) -> Markup {
    let rows = html! {
        @for path in paths.iter().filter(|path| path["Origin"] == "EXTERNAL") {
            tr {
                td { code { (path.text("Path")) } }
                @for key in ["ShortName", "Type", "Cardinality"] {
                    td { (terms::code(visit, path.text(key))) }
                }
            }
        }
    };
    let body = html! {
        p.hint {
            (visit.say(
                "Nested fields come from a file, external-schema-definition.json.",
                "Les champs imbriqués viennent d'un fichier, external-schema-definition.json.",
            ))
        }
        @if !rows.0.is_empty() { (table(visit, &HEADINGS, rows)) }
        @if visit.may("schema:unit:create") {
            p { a.button href=(visit.url("/imports/schema")) { (Icon::Upload) (visit.say("Import a file", "Importer un fichier")) } }
        }
    };
    card(visit.say("External schema", "Schéma externe"), body)
}

pub(super) async fn scheme(visit: Visit, Path(id): Path<String>) -> Result {
    let scheme: Dictionary = visit.get(&format!("{OWN}/schemes/{}", segment(&id))).await?;
    let trail = [
        (visit.url("/referentials"), visit.say("Referentials", "Référentiels")),
        (visit.url("/dictionary"), visit.words(TITLE)),
    ];
    Ok(Page::new(&visit, Section::Referentials, &scheme.label).trail(&trail).show(field_table(
        &visit,
        &scheme.fields,
        false,
    )))
}
