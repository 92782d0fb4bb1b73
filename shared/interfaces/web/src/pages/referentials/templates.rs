//! A file to start each import from. PRONOM's comes from its publisher.

use axum::extract::Path;
use axum::response::IntoResponse;

use crate::download::attachment;
use crate::failure::{Failure, Result};
use crate::visit::Visit;

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(($name, include_str!(concat!("../../../templates/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "agencies.csv",
    "rules.csv",
    "ingestcontracts.csv",
    "accesscontracts.csv",
    "managementcontracts.csv",
    "profiles.json",
    "archiveunitprofiles.json",
    "schema.json",
    "contexts.json",
    "securityprofiles.json",
    "griffin.json",
    "preservationScenario.json"
];
/// A file replaces the whole ontology, so its template is what the archive has.
const ONTOLOGY: &str = "ontologies";

fn file(referential: &str) -> Option<&'static (&'static str, &'static str)> {
    FILES.iter().find(|(name, _)| name.split('.').next() == Some(referential))
}

pub(super) fn exists(referential: &str) -> bool {
    referential == ONTOLOGY || file(referential).is_some()
}

pub(in crate::pages) async fn download(visit: Visit, Path(referential): Path<String>) -> Result {
    if referential == ONTOLOGY {
        return super::import::export(visit, Path(referential)).await;
    }
    let (name, text) = file(&referential).ok_or_else(Failure::not_found)?;
    // Excel needs the mark to read accents, and splits on the separator of its language.
    let text = if name.ends_with(".csv") {
        format!("\u{feff}{}", text.replace(';', visit.say(",", ";")))
    } else {
        (*text).into()
    };
    Ok(attachment(text.into_response(), name))
}
