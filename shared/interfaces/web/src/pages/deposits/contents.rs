//! The tree of a deposit, what is odd in it, and the acts that arrange it.

use axum::extract::Path;
use axum::http::Method;
use chartrier_archive::collect::{Branch, Node, Survey, Transaction};
use chartrier_finding::Finding;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::{own_path, page_path, reopen, transaction_path};
use crate::failure::{Failure, Result};
use crate::params::Params;
use crate::rest;
use crate::view::{Icon, fragment, input, select, warnings};
use crate::visit::{Visit, Words};

chartrier_finding::catalogue! {
    web_nothing_ticked() {
        en: "No file or folder is ticked.", "Go back, and tick those to act on.",
        fr: "Aucun fichier ni dossier n'est coché.", "Revenez en arrière, et cochez ceux à traiter.",
    }
    web_title_needed() {
        en: "The title is empty.", "Go back, and type one.",
        fr: "L'intitulé est vide.", "Revenez en arrière, et saisissez-en un.",
    }
}

pub(super) async fn show(visit: &Visit, deposit: &Transaction, survey: &Survey) -> Result<Markup> {
    let (id, extent, blank) = (deposit.id.as_str(), &survey.summary.extent, Params::default());
    let indented = |(depth, node): &(usize, Node)| {
        format!("{}{}", "\u{a0}\u{a0}\u{a0}".repeat((*depth).min(20)), node.title)
    };
    let names: Vec<String> = survey.folders.iter().map(indented).collect();
    let folders = survey
        .folders
        .iter()
        .zip(&names)
        .map(|((_, node), name)| (node.id.as_str(), name.as_str()));
    let folders = [("", visit.say("The top of the deposit", "La racine du dépôt"))]
        .into_iter()
        .chain(folders);
    Ok(html! {
        (super::slip::totals(visit, extent))
        (warnings(visit, &deposit.notes))
        @if extent.units > 0 {
            form #contents.card.stack method="post" action=(visit.action(&format!("{}/units", page_path(id)))) {
                h2 { (visit.say("Contents", "Contenu")) }
                (oddities(visit, "duplicates", ["Duplicates", "Doublons"], &survey.duplicates, &survey.originals))
                (oddities(visit, "empty", ["Empty files", "Fichiers vides"], &survey.empty, &[]))
                (oddities(visit, "unidentified", ["Unknown formats", "Formats inconnus"], &survey.unidentified, &[]))
                ul.tree { (items(visit, id, None, 0).await?) }
                p.hint { (visit.say("Tick files or folders, then choose what to do.", "Cochez des fichiers ou des dossiers, puis choisissez quoi en faire.")) }
                div.filters {
                    (input(&blank, "title", "text", visit.say("Title", "Intitulé")))
                    button name="act" value="retitle" { (visit.say("Retitle", "Renommer")) }
                    button name="act" value="folder" { (visit.say("New folder", "Nouveau dossier")) }
                }
                div.filters {
                    (select(&blank, "folder", visit.say("Destination", "Destination"), folders))
                    button name="act" value="move" { (visit.say("Move", "Déplacer")) }
                    button name="act" value="remove" { (visit.say("Remove from the deposit", "Retirer du dépôt")) }
                }
            }
        }
    })
}

fn tick(node: &Node, label: &str) -> Markup {
    html! { label.tick { input type="checkbox" name="unit" value=(node.id); span { (label) } } }
}

fn path(node: &Node) -> &str {
    node.path.as_deref().unwrap_or(&node.title)
}

fn oddities(visit: &Visit, id: &str, title: Words, found: &Branch, originals: &[Node]) -> Markup {
    html! {
        @if found.total > 0 {
            details.findings.mild id=(id) {
                summary { (visit.words(title)) " (" (visit.number(found.total as u64)) ")" }
                ul {
                    @for (place, node) in found.nodes.iter().enumerate() {
                        li {
                            (tick(node, path(node)))
                            @if let Some(original) = originals.get(place) {
                                span.hint { (visit.say("Same content as ", "Même contenu que ")) (path(original)) }
                            }
                        }
                    }
                }
                @if found.total > found.nodes.len() {
                    p.hint { (visit.say("Only the first are listed.", "Seuls les premiers sont listés.")) }
                }
            }
        }
    }
}

pub(in crate::pages) async fn branch(visit: Visit, Path(id): Path<String>) -> Result {
    let offset = visit.query.get("offset").parse::<u32>().unwrap_or(0);
    Ok(fragment(items(&visit, &id, visit.query.given("parent"), offset as usize).await?))
}

/// The items of a list. A folder that is alone at the top is shown open.
async fn items(visit: &Visit, id: &str, parent: Option<&str>, offset: usize) -> Result<Markup> {
    let query = |parent: &str, offset: usize| {
        Params::default().with("parent", parent).with("offset", offset)
    };
    let url = |parent: &str, offset| {
        visit.link(&format!("{}/branch", page_path(id)), &query(parent, offset))
    };
    let found: Branch = visit
        .get(&query(parent.unwrap_or_default(), offset).after(&format!("{}/branch", own_path(id))))
        .await?;
    let opened = match &found.nodes[..] {
        [only] if parent.is_none() && found.total == 1 => {
            Some(Box::pin(items(visit, id, Some(only.id.as_str()), 0)).await?)
        }
        _ => None,
    };
    let next = offset + found.nodes.len();
    Ok(html! {
        @for node in &found.nodes {
            li {
                div.node {
                    @if node.children > 0 {
                        button.quiet type="button" aria-expanded=(opened.is_some()) data-branch=(url(node.id.as_str(), 0))
                            aria-label={ (visit.say("Contents of ", "Contenu de ")) (node.title) } { (Icon::Right) }
                    } @else if node.bytes.is_none() { (Icon::Folder) } @else { (Icon::File) }
                    (tick(node, &node.title))
                    @if node.children > 0 { span.badge { (visit.number(node.children as u64)) } }
                    @if let Some(bytes) = node.bytes { span.hint { (visit.size(bytes)) } }
                }
                @if let Some(children) = &opened { ul { (children) } }
            }
        }
        @if found.total > next {
            li {
                button.plain type="button" data-more=(url(parent.unwrap_or_default(), next)) {
                    (visit.say("Show more", "Afficher la suite")) " (" (visit.number((found.total - next) as u64)) ")"
                }
            }
        }
    })
}

pub(in crate::pages) async fn arrange(
    visit: Visit,
    Path(id): Path<String>,
    form: Params,
) -> Result {
    let (act, units, folder) = (form.get("act"), form.all("unit"), form.all("folder"));
    if units.is_empty() && act != "folder" {
        return Err(Failure::invalid(web_nothing_ticked()));
    }
    let title = || form.given("title").ok_or_else(|| Failure::invalid(web_title_needed()));
    let (route, body) = match act {
        "retitle" => {
            let actions = json!([{"$set": {"Title": title()?}}]);
            let each = units.iter().map(|unit| json!({"$roots": [unit], "$action": actions}));
            ("units/bulk", json!({"queries": each.collect::<Value>()}))
        }
        "folder" => (
            "units",
            json!({"DescriptionLevel": "RecordGrp", "Title": title()?, "#unitups": folder}),
        ),
        "move" => (
            "reclassification",
            json!([{"$roots": units, "$action": [{"$set": {"#unitups": folder}}]}]),
        ),
        "remove" => ("deletion/action", json!({"dslRequest": {"$roots": units}})),
        _ => return Err(Failure::not_found()),
    };
    reopen(&visit, &id).await?;
    let answer =
        visit.send(Method::POST, &format!("{}/{route}", transaction_path(&id)), &body).await?;
    let answer: Value = rest::read(answer).await?;
    let results = crate::json::items(&answer["$results"]).iter();
    let refused =
        results.filter_map(|it| serde_json::from_value::<Finding>(it["findings"][0].clone()).ok());
    match refused.into_iter().next() {
        Some(finding) => Err(Failure::invalid(finding)),
        None => Ok(visit.redirect(&format!("{}#contents", page_path(&id)))),
    }
}
