//! The finding aid of a selection, to print or as EAD.

use axum::http::Method;
use chartrier_archive::disposal::{Component, FindingAid};
use maud::{Markup, html};
use serde_json::json;

use super::selection::{act_page, selection};
use crate::download::attachment;
use crate::failure::Result;
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{Page, Section, input, print_button, table, today};
use crate::visit::Visit;

/// Deeper levels are indented alike.
const DEEPEST_INDENT: usize = 6;

pub(super) async fn choose(visit: Visit) -> Result {
    let (visit, blank) = (&visit, &Params::default());
    let controls = html! {
        (input(blank, "heading", "text", visit.say("Title, if not that of the first unit", "Titre, s'il diffère de celui de la première unité")))
        (input(blank, "file", "text", visit.say("Identifier, which names the file", "Identifiant, qui nomme le fichier")))
        p.hint { (visit.say(
            "For FranceArchives, start it with your service's code and an underscore.",
            "Pour FranceArchives, commencez-le par le code de votre service et un tiret bas.",
        )) }
        p.actions {
            button.primary { (visit.say("See it, to print", "L'afficher, pour impression")) }
            button name="as" value="ead" { (visit.say("Download as EAD", "Télécharger en EAD")) }
        }
    };
    act_page(visit, html! {}, controls).await
}

pub(super) async fn make(visit: Visit, form: Params) -> Result {
    let (visit, repository) = (&visit, visit.site.settings.as_ref().map(|settings| &settings.name));
    let wanted = json!({"dslRequest": selection(&form), "title": form.given("heading"), "identifier": form.given("file"), "repository": repository});
    if form.get("as") == "ead" {
        let xml = visit.send(Method::GET, &format!("{OWN}/findingaid/ead"), &wanted).await?;
        return Ok(attachment(xml, &format!("{}.xml", form.given("file").unwrap_or("ead"))));
    }
    let aid: FindingAid = visit.ask(Method::GET, &format!("{OWN}/findingaid"), &wanted).await?;
    let headings = [["Reference code", "Cote"], ["Description", "Description"], ["Dates", "Dates"]];
    let lead = format!(
        "{} · {} · {}",
        visit.say("Finding aid", "Instrument de recherche"),
        visit.site_name(),
        visit.day(&visit.local_today().to_string())
    );
    Ok(Page::new(visit, Section::Search, &aid.title).lead(lead).actions(print_button(visit)).show(html! {
        div #slip.card { (table(visit, &headings, html! { @for component in &aid.components { (row(visit, component)) } })) }
    }))
}

fn row(visit: &Visit, component: &Component) -> Markup {
    let closed = component.closed_until.as_ref().filter(|end| **end >= today().to_string());
    html! {
        tr {
            td.tight { (component.reference_code.as_deref().unwrap_or_default()) }
            td class={ "indent-" (component.depth.min(DEEPEST_INDENT)) } {
                @if matches!(component.level.as_deref(), Some("Item")) { (component.title) } @else { strong { (component.title) } }
                @if let Some(producer) = &component.producer { small { (visit.say("Producer: ", "Producteur : ")) (producer) } }
                @for text in &component.description { small { (text) } }
                @if let Some(end) = closed { small { (visit.say("Closed until ", "Non communicable jusqu'au ")) (visit.day(end)) } }
            }
            td.date { @if let Some((start, end)) = &component.dates { (visit.period(start, end)) } }
        }
    }
}
