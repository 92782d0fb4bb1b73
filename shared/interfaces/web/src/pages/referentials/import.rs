//! Importing a file: a dry run, the difference, then the import. The browser keeps the file and
//! sends it twice, so nothing waits on the server for an answer that may never come.

use axum::extract::{Path, Request};
use axum::http::Method;
use chartrier_finding::Finding;
use maud::{Markup, html};
use serde_json::Value;

use super::catalogue::Referential;
use super::{record, route};

use crate::failure::Result;
use crate::json::Read;
use crate::rest::{self, OWN};
use crate::view::{Icon, differences, fragment, notice, warnings};
use crate::visit::Visit;

/// The records of each kind that the difference names.
const LISTED: usize = 100;
/// A longer list is folded, unless it is of what would be lost.
const UNFOLDED: usize = 10;

pub(in crate::pages) async fn page(visit: Visit, Path(name): Path<String>) -> Result {
    let (visit, referential) = (&visit, Referential::importable(&name)?);
    let lead =
        match referential.form.is_some() && !referential.is_table() || referential.is_schema() {
            true => visit.say(
                "Its records are added to the referential.",
                "Ses enregistrements s'ajoutent au référentiel.",
            ),
            false => {
                visit.say("It replaces the whole referential.", "Il remplace tout le référentiel.")
            }
        };
    let page = record::page(visit, referential, visit.say("Import a file", "Importer un fichier"))
        .lead(html! {
            (lead) " "
            (visit.say(
                "It is checked first, and nothing changes until you confirm.",
                "Il est d'abord vérifié, et rien ne change avant votre confirmation.",
            ))
        });
    let page = page.actions(html! {
@if super::templates::exists(&name) {
a.button href=(visit.url(&format!("/imports/{name}/template"))) { (Icon::Download) (visit.say("Template", "Modèle")) }
}
});
    let check = visit.say("Check the file", "Vérifier le fichier");
    Ok(page.show(html! {
        div.card { (file_form(visit, &format!("/imports/{name}/check"), referential.file, check)) }
    }))
}

/// A form whose file a script posts as it is, to show the answer under it.
pub(super) fn file_form(visit: &Visit, path: &str, extensions: &str, verb: &str) -> Markup {
    html! {
        form.file.stack action=(visit.action(path)) {
            label.drop {
                (Icon::Upload)
                strong {
                    (visit.say(
                        "Drop a file here, or choose one",
                        "Déposez un fichier ici, ou choisissez-le",
                    ))
                }
                span.hint { (extensions.replace(',', " ")) }
                input type="file" name="file" required;
            }
            p { button { (verb) } }
            div.answer tabindex="-1" {}
        }
    }
}

pub(in crate::pages) async fn check(
    visit: Visit,
    Path(name): Path<String>,
    request: Request,
) -> Result {
    let (visit, name) = (&visit, Referential::importable(&name)?.name);
    let answer =
        visit.relay(Method::POST, &format!("{OWN}/referentials/{name}/check"), request).await?;
    let report: Value = rest::read(answer).await?;
    let replaces = report.number("stored") > 0
        && !(report.list("changed").is_empty() && report.list("removed").is_empty());
    // Unless the visitor was told of a replacement, one that has since become needed is refused.
    let confirm = format!("{}&replace={replaces}", visit.action(&format!("/imports/{name}")));
    Ok(fragment(html! {
        (notice(visit.say(
            "The file is valid. Nothing is imported yet.",
            "Le fichier est valide. Rien n'est encore importé.",
        )))
        (difference(visit, &report))
        p.actions {
            button.danger[replaces].primary[!replaces] formaction=(confirm) {
                @if replaces {
                    (visit.say("Replace the existing referential", "Remplacer le référentiel existant"))
                } @else { (visit.say("Confirm the import", "Valider l'import")) }
            }
            button type="reset" { (visit.say("Cancel", "Annuler")) }
        }
    }))
}

fn difference(visit: &Visit, report: &Value) -> Markup {
    let kinds = [
        ("added", ["Added", "Ajouts"]),
        ("changed", ["Changed", "Modifications"]),
        ("removed", ["Removed", "Suppressions"]),
    ];
    let notes: Vec<Finding> =
        serde_json::from_value(report["warnings"].clone()).unwrap_or_default();
    html! {
        dl.totals {
            @for (kind, name) in kinds {
                div { dt { (visit.words(name)) } dd { (visit.number(report.list(kind).len() as u64)) } }
            }
            div {
                dt { (visit.say("Unchanged", "Inchangés")) }
                dd { (visit.number(report.number("unchanged"))) }
            }
        }
        (warnings(visit, &notes))
        @for (kind, name) in kinds.into_iter().filter(|(kind, _)| !report.list(kind).is_empty()) {
            @let ids = report.texts(kind);
            @let listed = &ids[..ids.len().min(LISTED)];
            details open[ids.len() <= UNFOLDED || kind == "removed"] {
                summary { (visit.words(name)) }
                @if kind == "changed" {
                    @for id in listed {
                        h3 { (id) }
                        (differences(visit, report["changes"].list(id), ["from", "to"]))
                    }
                } @else {
                    p { (listed.join(", ")) }
                }
                @if ids.len() > LISTED {
                    p.hint {
                        (visit.say("Others: ", "Autres : ")) (visit.number((ids.len() - LISTED) as u64))
                    }
                }
            }
        }
    }
}

pub(in crate::pages) async fn confirm(
    visit: Visit,
    Path(name): Path<String>,
    request: Request,
) -> Result {
    let (visit, referential) = (&visit, Referential::importable(&name)?);
    let path = format!("{}?replace={}", route(referential), visit.query.get("replace") == "true");
    let operation = rest::operation(&visit.relay(Method::POST, &path, request).await?);
    Ok(fragment(html! {
        (notice(visit.say("The import succeeded.", "L'import a réussi.")))
        p.actions {
            a.button.primary href=(visit.url(&referential.path())) {
                (visit.say("See the referential", "Voir le référentiel"))
            }
            a.button href=(visit.item("/operations", &operation)) {
                (visit.say("See the operation", "Voir l'opération"))
            }
        }
    }))
}

pub(in crate::pages) async fn export(visit: Visit, Path(name): Path<String>) -> Result {
    let name = Referential::importable(&name)?.name;
    visit.octets(&format!("{OWN}/referentials/{name}/export")).await
}
