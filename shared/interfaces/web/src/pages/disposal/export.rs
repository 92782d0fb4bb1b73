//! Export, as a package for a reader or as a transfer to another archive.

use chartrier_archive::logbook::Process;
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::Result;
use crate::pages::referentials::USAGES;
use crate::pages::selection::{act_page, selection};
use crate::params::Params;
use crate::rest::ACCESS;
use crate::view::{Icon, checkbox, input, select, terms};
use crate::visit::Visit;

/// What a transfer may say of the archive that receives it.
const RECEIVER: [(&str, &str); 3] = [
    ("archivalAgreement", "ArchivalAgreement"),
    ("archivalAgencyIdentifier", "ArchivalAgency"),
    ("originatingAgencyIdentifier", "OriginatingAgency"),
];

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let (visit, blank) = (&visit, &Params::default().with("kind", "dip"));
    let kinds = [
        (
            "files",
            visit.say(
                "The files alone, under their own names and folders",
                "Les fichiers seuls, sous leurs noms et dans leurs dossiers",
            ),
        ),
        ("dip", visit.say("A delivery for a reader (DIP)", "Une communication à un lecteur (DIP)")),
        (
            "transfer",
            visit.say(
                "A transfer to another archive (SIP)",
                "Un transfert à un autre service d'archives (SIP)",
            ),
        ),
    ];
    let versions = [
        ("", visit.say("That of the units", "Celle des unités")),
        ("2.1", "2.1"),
        ("2.2", "2.2"),
        ("2.3", "2.3"),
    ];
    let controls = html! {
        (select(blank, "kind", visit.say("Kind of package", "Type de paquet"), kinds.into_iter().filter(|kind| kind.0 != "transfer" || visit.may("transfers:create"))))
        (select(blank, "seda", terms::field(visit, "SedaVersion"), versions))
        fieldset.ticks {
            legend { (visit.say("Objects to include", "Objets à inclure")) }
            @for usage in USAGES { (checkbox("usage", usage, true, terms::code(visit, usage))) }
        }
        (checkbox(
            "life-cycles",
            "true",
            false,
            visit.say("Include the life cycles", "Inclure les cycles de vie"),
        ))
        (input(blank, "comment", "text", terms::field(visit, "Comment")))
        details {
            summary {
                (visit.say(
                    "For a transfer: identifiers in the receiving archive",
                    "Pour un transfert : identifiants chez le destinataire",
                ))
            }
            div.stack {
                @for (name, field) in RECEIVER { (input(blank, name, "text", terms::field(visit, field))) }
            }
        }
        p { button.primary { (visit.say("Make the package", "Constituer le paquet")) } }
    };
    act_page(visit, html! {}, controls).await
}

pub(in crate::pages) async fn start(visit: Visit, form: Params) -> Result {
    let given = |names: &[&str]| -> Value {
        names.iter().filter_map(|name| Some((*name, form.given(name)?))).collect()
    };
    let mut body = json!({
        "dslRequest": selection(&form),
        "exportWithLogBookLFC": form.get("life-cycles") == "true",
    });
    if let Some(version) = form.given("seda") {
        body["sedaVersion"] = version.into();
    }
    match form.all("usage") {
        usages if usages.is_empty() => body["exportWithoutObjects"] = true.into(),
        // Naming them all would be refused under a contract that allows only some.
        usages if usages.len() == USAGES.len() => {}
        usages => body["dataObjectVersionToExport"] = json!({"DataObjectVersions": usages}),
    }
    let path = if form.get("kind") == "transfer" {
        body["transferRequestParameters"] =
            given(&[&RECEIVER.map(|part| part.0)[..], &["comment"]].concat());
        format!("{ACCESS}/transfers")
    } else {
        body["asFolders"] = (form.get("kind") == "files").into();
        body["dipRequestParameters"] = given(&["comment"]);
        "/access-external/v2/dipexport".into()
    };
    visit.start(&path, &body).await
}

pub(super) fn package(visit: &Visit, operation: &str, process: Process) -> Markup {
    let file = if process == Process::ArchiveTransfer { "transfer" } else { "dip" };
    html! {
        p.actions {
            a.button.primary href=(visit.url(&format!("/operations/{operation}/{file}"))) {
                (Icon::Download) (visit.say("Download the package", "Télécharger le paquet"))
            }
        }
    }
}
