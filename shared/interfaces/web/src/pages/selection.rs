//! What can be done to the units that a search selects, and the page that each such act shares.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::search::{Criteria, chips};
use super::unit::title;
use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::params::Params;
use crate::view::{Page, Section, card, hidden, no_result};
use crate::visit::{Visit, Words};

const SAMPLE_UNITS: u64 = 5;
/// The parameter that says how many units the page announced.
const SELECTED: &str = "selected";

pub(crate) struct Act {
    pub(super) path: &'static str,
    pub(super) name: Words,
    pub(super) purpose: Words,
    pub(crate) section: Section,
    is_allowed: fn(&Visit) -> bool,
    /// `within` if what lies under a chosen unit goes with it, and else `unit`.
    pub(super) criterion: &'static str,
}

static ACTS: [Act; 8] = [
    Act {
        path: "/changes/fields",
        is_allowed: |visit| visit.may_describe("units:update"),
        criterion: "unit",
        name: ["Change a field", "Modifier un champ"],
        purpose: [
            "Set, add, replace or remove a value in all these units.",
            "Fixer, ajouter, remplacer ou retirer une valeur dans toutes ces unités.",
        ],
        section: Section::Search,
    },
    Act {
        path: "/changes/rules",
        is_allowed: |visit| visit.may_manage("units:rules:update"),
        criterion: "unit",
        name: ["Change the rules", "Modifier les règles"],
        purpose: [
            "Add a rule to these units, or remove one. What is under them inherits it.",
            "Ajouter une règle à ces unités, ou en retirer une. Ce qu'elles contiennent en hérite.",
        ],
        section: Section::Search,
    },
    Act {
        path: "/changes/holds",
        is_allowed: |visit| visit.may_manage("units:rules:update"),
        criterion: "unit",
        name: ["Place or lift a hold", "Geler ou dégeler"],
        purpose: [
            "Nothing can eliminate a held unit, nor what is under it.",
            "Rien ne peut éliminer une unité gelée, ni ce qu'elle contient.",
        ],
        section: Section::Search,
    },
    Act {
        path: "/finding-aid",
        is_allowed: |visit| visit.may("units:read"),
        criterion: "within",
        name: ["Finding aid", "Instrument de recherche"],
        purpose: [
            "Describe these units in the order of their tree, in print or as EAD.",
            "Décrire ces unités dans l'ordre de leur arborescence, sur papier ou en EAD.",
        ],
        section: Section::Search,
    },
    Act {
        path: "/export",
        criterion: "within",
        is_allowed: |visit| visit.may("dipexportv2:create"),
        name: ["Export", "Exporter"],
        purpose: [
            "Download their files, or make a SEDA package for a reader or for another archive.",
            "Télécharger leurs fichiers, ou constituer un paquet SEDA pour un lecteur ou un autre service d'archives.",
        ],
        section: Section::Disposal,
    },
    Act {
        path: "/reclassification",
        criterion: "unit",
        is_allowed: |visit| visit.may_manage("reclassification:update"),
        name: ["Reclassify", "Reclasser"],
        purpose: [
            "Attach units to another parent, or detach them. What is under them follows.",
            "Rattacher des unités à un autre parent, ou les en détacher. Ce qu'elles contiennent les suit.",
        ],
        section: Section::Disposal,
    },
    Act {
        path: "/elimination",
        criterion: "within",
        is_allowed: |visit| visit.may_describe("elimination:analysis"),
        name: ["Eliminate", "Éliminer"],
        purpose: [
            "Find what the rules allow to be destroyed. Nothing goes until you have read the analysis and confirmed.",
            "Trouver ce que les règles permettent de détruire. Rien ne disparaît avant que vous ayez lu l'analyse et confirmé.",
        ],
        section: Section::Disposal,
    },
    Act {
        path: "/preservation/run",
        criterion: "within",
        is_allowed: |visit| {
            visit.may_manage("preservation:update") && visit.may("preservation:read")
        },
        name: ["Preserve", "Préserver"],
        purpose: [
            "Convert, read or check the files of these units. No original is changed.",
            "Convertir, lire ou contrôler les fichiers de ces unités. Aucun original n'est modifié.",
        ],
        section: Section::Preservation,
    },
];

/// Those that the visitor may do.
pub(crate) fn acts(visit: &Visit) -> impl Iterator<Item = &'static Act> {
    ACTS.iter().filter(|act| (act.is_allowed)(visit))
}

/// Leads from the results to an act: on those that are ticked, or else on all of them.
pub(super) async fn choose(visit: Visit) -> Result {
    let act = acts(&visit)
        .find(|act| act.path == visit.query.get("act"))
        .ok_or_else(Failure::not_found)?;
    let mut ticked = Params::default();
    ticked.add(act.criterion, visit.query.all("ticked").into_iter().map(Into::into).collect());
    Ok(visit.redirect(
        &if ticked.is_empty() { Criteria::of(&visit.query).0 } else { ticked }.after(act.path),
    ))
}

/// The page of an action: the selection, beside the form that `controls` fill.
pub(super) async fn act_page(visit: &Visit, before: Markup, controls: Markup) -> Result {
    let criteria = Criteria::of(&visit.query);
    let query = json!({
        "$query": [criteria.query()],
        "$filter": {"$limit": SAMPLE_UNITS, "$orderby": {"#minDepth": 1}},
        "$projection": {},
    });
    let found = visit.find_units(query).await?;
    let act = ACTS.iter().find(|act| act.path == visit.path).unwrap_or(&ACTS[0]);
    let chips = chips(visit, &criteria).await;
    let selection = html! {
        @if criteria.0.is_empty() {
            p {
                (visit.say(
                    "All the units that your contract shows.",
                    "Toutes les unités que montre votre contrat.",
                ))
            }
        }
        (chips)
        ul.values {
            @for unit in &found.results {
                li { a href=(visit.item("/units", unit.text("#id"))) { (title(visit, unit)) } }
            }
            @if found.total > SAMPLE_UNITS { li { "…" } }
        }
        p {
            a.button href=(visit.link("/search", &criteria.0)) {
                (visit.say("Review or narrow the selection", "Revoir ou restreindre la sélection"))
            }
        }
    };
    let page = Page::new(visit, act.section, visit.words(act.name)).under_section();
    Ok(page.lead(visit.words(act.purpose)).show(html! {
        div.beside {
            @if found.total == 0 { (no_result(visit)) } @else {
                div.card {
                    (before)
                    @if !controls.0.is_empty() {
                        form.stack method="post" action=(visit.action(&visit.path)) {
                            (hidden(&criteria.0.with(SELECTED, found.total))) (controls)
                        }
                    }
                }
            }
            (card(
                &format!("{}{}", visit.say("Selection: ", "Sélection : "), visit.units(found.total)),
                selection,
            ))
        }
    }))
}

/// The selection of a form. The operation is refused if it has grown since the page was shown.
pub(super) fn selection(form: &Params) -> Value {
    let mut selection = Criteria::of(form).selection();
    if let Ok(announced) = form.get(SELECTED).parse::<u64>() {
        selection["$threshold"] = announced.into();
    }
    selection
}
