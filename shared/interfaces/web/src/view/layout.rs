//! The frame of every page.

use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, html};

use super::Icon;
use crate::assets;
use crate::json::Read;
use crate::visit::{Visit, Words};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Section {
    None,
    Home,
    Search,
    Tree,
    Deposits,
    Ingests,
    Register,
    Disposal,
    Eliminations,
    Preservation,
    Logbook,
    Proof,
    Referentials,
    Editor,
    People,
}

const MENU: [(Section, &str, Icon, Words); 14] = [
    (Section::Home, "/", Icon::Home, ["Home", "Accueil"]),
    (Section::Search, "/search", Icon::Search, ["Search", "Recherche"]),
    (Section::Tree, "/tree", Icon::Tree, ["Holdings", "Fonds"]),
    (Section::Deposits, "/deposits", Icon::Folder, ["Deposits", "Dépôts"]),
    (Section::Ingests, "/ingests", Icon::Upload, ["Ingests", "Entrées"]),
    (Section::Register, "/register", Icon::Book, ["Accession register", "Registre des fonds"]),
    (Section::Disposal, "/disposal", Icon::Leave, ["Export and disposal", "Sorties"]),
    (Section::Eliminations, "/eliminations", Icon::Bin, ["Eliminations", "Éliminations"]),
    (Section::Preservation, "/preservation", Icon::File, ["Preservation", "Préservation"]),
    (Section::Logbook, "/operations", Icon::Clock, ["Logbook", "Journal"]),
    (Section::Proof, "/proof", Icon::Shield, ["Proof", "Preuve"]),
    (Section::Referentials, "/referentials", Icon::List, ["Referentials", "Référentiels"]),
    (Section::Editor, "/editor/", Icon::Pencil, ["Profile editor", "Éditeur de profils"]),
    (Section::People, "/people", Icon::Person, ["People", "Personnes"]),
];

/// A title of more characters is set smaller.
const LONG_TITLE: usize = 70;

pub(crate) struct Page<'a> {
    visit: &'a Visit,
    section: Section,
    title: &'a str,
    above: Markup,
    lead: Markup,
    actions: Markup,
}

impl<'a> Page<'a> {
    pub(crate) fn new(visit: &'a Visit, section: Section, title: &'a str) -> Self {
        Self {
            visit,
            section,
            title,
            above: Markup::default(),
            lead: Markup::default(),
            actions: Markup::default(),
        }
    }

    /// The pages that lead to this one, each an address and a name.
    #[must_use]
    pub(crate) fn trail(mut self, steps: &[(String, &str)]) -> Self {
        self.above = html! {
            nav.trail aria-label=(self.visit.say("You are here", "Vous êtes ici")) {
                ol { @for (url, name) in steps { li { a href=(url) { (name) } } } }
            }
        };
        self
    }

    /// A trail of one step, to this page's section.
    #[must_use]
    pub(crate) fn under_section(self) -> Self {
        let visit = self.visit;
        let entry = MENU.iter().find(|entry| entry.0 == self.section && visit.may_open(entry.0));
        let step = entry.map(|(_, path, _, name)| (visit.url(path), visit.words(*name)));
        self.trail(step.as_slice())
    }

    #[must_use]
    pub(crate) fn lead(mut self, lead: impl maud::Render) -> Self {
        self.lead = html! { p.lead { (lead) } };
        self
    }

    #[must_use]
    pub(crate) fn actions(mut self, actions: Markup) -> Self {
        self.actions = html! { div.actions { (actions) } };
        self
    }

    pub(crate) fn show(self, body: Markup) -> Response {
        let visit = self.visit;
        let framed = visit.is_signed_in()
            && !visit.path.starts_with("/sign-in")
            && visit.path != "/invitation";
        fragment(html! {
            (DOCTYPE)
            html lang=(visit.language.tag()) {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · " (visit.site_name()) }
                    link rel="icon" href=(assets::url(visit, "icon.svg"));
                    @for sheet in ["base.css", "parts.css", "tables.css", "pages.css", "print.css"] {
                        link rel="stylesheet" href=(assets::url(visit, sheet));
                    }
                    script type="module" src=(assets::url(visit, "main.js")) {}
                }
                body.framed[framed] {
                    a.skip href="#main" { (visit.say("Skip to the content", "Aller au contenu")) }
                    header.masthead {
                        a.brand href=(visit.url("/")) {
                            img src=(assets::url(visit, "icon.svg")) alt="" width="30" height="30";
                            "Chartrier"
                        }
                        @if let Some(settings) = &visit.site.settings { p.site { (settings.name) } }
                        @if framed { (menu(visit, self.section)) } @else { (language_switch(visit)) }
                    }
                    main #main tabindex="-1" {
                        (self.above)
                        div.heading { div { h1.long[self.title.chars().count() > LONG_TITLE] { (self.title) } (self.lead) } (self.actions) }
                        (body)
                    }
                }
            }
        })
    }
}

fn menu(visit: &Visit, current: Section) -> Markup {
    let address = |section, path| match section {
        Section::Editor => visit.url(&format!("{path}?lang={}", visit.language.tag())),
        _ => visit.url(path),
    };
    html! {
        button.menu-toggle type="button" aria-expanded="false" aria-controls="menu" { "Menu" }
        div #menu {
            nav aria-label=(visit.say("Sections", "Rubriques")) {
                ul {
                    @for (section, path, icon, name) in MENU.into_iter().filter(|entry| visit.may_open(entry.0)) {
                        li.apart[matches!(section, Section::Deposits | Section::Logbook | Section::Referentials)] {
                            a href=(address(section, path))
                                aria-current=[(section == current).then_some("page")] {
                                (icon) (visit.words(name))
                            }
                        }
                    }
                }
            }
            div.account {
                (identity(visit))
                form.ids method="post" action=(visit.url("/ids")) {
                    input type="hidden" name="next" value=(visit.here());
                    @if visit.shows_ids { button.plain { (visit.say("Hide the identifiers", "Masquer les identifiants")) } }
                    @else { button.plain name="ids" value="yes" { (visit.say("Show the identifiers", "Afficher les identifiants")) } }
                }
                (language_switch(visit))
                form method="post" action=(visit.url("/sign-out")) {
                    button.plain { (visit.say("Sign out", "Se déconnecter")) }
                }
            }
        }
    }
}

/// Who is signed in, and where they work.
fn identity(visit: &Visit) -> Markup {
    let (person, contract) = (visit.person(), &visit.credentials.contract);
    html! {
        @if !person.is_null() {
            a.workspace href=(visit.url("/account")) {
                strong { (person.text("name")) }
                span { (super::terms::code(visit, person.text("role"))) }
            }
        }
        @if person.is_null() || visit.workspaces().len() > 1 {
            a.workspace href=(visit.url("/workspace")) {
                strong { "Tenant " (visit.credentials.tenant) }
                @if contract.is_empty() { span { (visit.say("No access contract", "Aucun contrat d'accès")) } }
                @else if person.is_null() || contract != visit.session.text("context") { span title=(contract) { (contract) } }
            }
        }
    }
}

fn language_switch(visit: &Visit) -> Markup {
    let (tag, name) = visit.say(("fr", "Français"), ("en", "English"));
    html! {
        form method="post" action=(visit.url("/language")) {
            input type="hidden" name="next" value=(visit.here());
            button.plain name="language" value=(tag) lang=(tag) { (name) }
        }
    }
}

pub(crate) fn fragment(markup: Markup) -> Response {
    Html(markup.into_string()).into_response()
}
