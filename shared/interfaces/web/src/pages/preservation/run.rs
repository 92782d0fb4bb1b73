//! Running a scenario on a selection, and following it.

use chartrier_archive::logbook::{Event, Logbook};
use chartrier_archive::preservation::{Progress, Tally};
use maud::{Markup, html};
use serde_json::json;

use crate::failure::Result;
use crate::pages::referentials::USAGES;
use crate::pages::selection::{act_page, selection};
use crate::params::Params;
use crate::rest::{ACCESS, OWN};
use crate::view::{select, terms};
use crate::visit::Visit;

pub(in crate::pages) async fn choose(visit: Visit) -> Result {
    let (visit, blank) = (&visit, &Params::default());
    let scenarios = super::scenarios(visit).await?;
    let usages = || {
        let usual = [("", visit.say("As the scenario has it", "Selon le scénario"))];
        usual
            .into_iter()
            .chain(terms::choices(visit, USAGES).into_iter().filter(|it| it.0 != "PhysicalMaster"))
    };
    let versions = [
        ("LAST", visit.say("The latest", "La dernière")),
        ("FIRST", visit.say("The first", "La première")),
    ];
    let controls = html! {
        fieldset.ticks.listed {
            legend { (visit.say("Scenario", "Scénario")) }
            @for scenario in &scenarios {
                label.tick.choice {
                    input type="radio" name="scenario" value=(scenario.id) required checked[visit.query.get("scenario") == scenario.id];
                    (scenario.name) small { (scenario.description) }
                }
            }
        }
        details {
            summary { (visit.say("Which files, and where the copies go", "Quels fichiers, et où vont les copies")) }
            div.stack {
                (select(blank, "source", visit.say("Work on", "Traiter"), usages()))
                (select(blank, "version", "Version", versions))
                (select(blank, "target", visit.say("Keep new files as", "Conserver les nouveaux fichiers comme"), usages()))
            }
        }
        p { button.primary { (visit.say("Run the scenario", "Lancer le scénario")) } }
    };
    act_page(visit, html! {}, controls).await
}

pub(in crate::pages) async fn start(visit: Visit, form: Params) -> Result {
    let body = json!({
        "dslQuery": selection(&form), "scenarioId": form.get("scenario"), "version": form.given("version"),
        "sourceUsage": form.given("source"), "targetUsage": form.given("target"),
    });
    visit.start(&format!("{ACCESS}/preservation"), &body).await
}

/// What an operation's own page shows: its progress, then its figures.
pub(in crate::pages) async fn results(visit: &Visit, logbook: &Logbook) -> Markup {
    let id = logbook.origin.id;
    if logbook.closing.is_none() {
        let Progress { done, total } =
            visit.get(&format!("{OWN}/preservation/{id}")).await.unwrap_or_default();
        let (done_text, total_text) = (visit.number(done), visit.number(total));
        let told = visit.say(
            format!("{done_text} of {total_text} files"),
            format!("{done_text} fichiers sur {total_text}"),
        );
        return html! { @if total > 0 { p { (told) } progress value=(done) max=(total) aria-label=(told) {} } };
    }
    let Some(tally) = logbook.events.iter().find_map(Event::read_detail::<Tally>) else {
        return html! {};
    };
    let figures = [
        (["Files added", "Fichiers ajoutés"], tally.files_added),
        (["Invalid files", "Fichiers non valides"], tally.files_invalid),
        (["Formats corrected", "Formats corrigés"], tally.formats_changed),
        (["Files not treated", "Fichiers non traités"], tally.files_failed),
    ];
    html! {
        dl.totals {
            div { dt { (visit.say("Files treated", "Fichiers traités")) } dd { (visit.number(tally.files_treated)) } }
            @for (name, count) in figures.into_iter().filter(|figure| figure.1 > 0) {
                div { dt { (visit.words(name)) } dd { (visit.number(count)) } }
            }
        }
        (crate::pages::operations::report_link(visit, id.as_str()))
    }
}
