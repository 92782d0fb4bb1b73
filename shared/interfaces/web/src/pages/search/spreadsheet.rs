//! The results of a search as CSV.

use axum::response::IntoResponse;
use serde_json::json;

use super::{Criteria, Producers, order, projection};
use crate::download::attachment;
use crate::failure::{Failure, Result};
use crate::json::{Read, plain};
use crate::pages::unit::title;
use crate::view::{as_text, terms};
use crate::visit::Visit;

/// With this many rows, the file fits in the answer of a function.
const MAX_ROWS: u64 = 10_000;
/// Without it, Excel takes UTF-8 for the local code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

const DATES: [&str; 4] = ["TransactedDate", "CreatedDate", "StartDate", "EndDate"];

pub(super) fn offer(visit: &Visit, total: u64) -> String {
    let most = visit.number(MAX_ROWS);
    match total > MAX_ROWS {
        true => visit.say(
            format!("Download the first {most} as CSV"),
            format!("Télécharger les {most} premiers en CSV"),
        ),
        false => visit.say("Download as CSV", "Télécharger en CSV").into(),
    }
}

pub(in crate::pages) async fn export(visit: Visit) -> Result {
    let query = json!({
        "$query": [Criteria::of(&visit.query).query()],
        "$filter": {"$limit": MAX_ROWS, "$orderby": order(&visit.query)},
        "$projection": projection(),
    });
    let found = visit.find_units(query).await?;
    let mut sheet = csv::WriterBuilder::new()
        // A French spreadsheet splits on semicolons. Quotes keep a cell whole under either rule.
        .delimiter(visit.say(b',', b';'))
        .quote_style(csv::QuoteStyle::Always)
        .from_writer(Vec::from(BYTE_ORDER_MARK));
    let headings = [
        &["Title", "ArchivalAgencyArchiveUnitIdentifier", "DescriptionLevel", "OriginatingAgency"]
            [..],
        &DATES,
        &["#object", "#id"],
    ];
    sheet
        .write_record(headings.concat().into_iter().map(|key| terms::field(&visit, key)))
        .map_err(Failure::fault)?;
    let producers = Producers::of(&visit, &found).await;
    for unit in &found.results {
        let (title, level) =
            (title(&visit, unit), terms::code(&visit, unit.text("DescriptionLevel")));
        let names = [
            &title,
            super::reference_code(unit),
            level,
            producers.name(unit.text("#originating_agency")),
        ];
        let has_objects = if unit["#object"].is_null() {
            visit.say("No", "Non")
        } else {
            visit.say("Yes", "Oui")
        };
        // An English spreadsheet may put the month first, but it never mistakes a date in ISO order.
        let dates = DATES
            .map(|field| plain(&unit[field]))
            .map(|date| visit.say(date.chars().take(10).collect(), visit.day(&date)));
        let cells = names
            .map(String::from)
            .into_iter()
            .chain(dates)
            .chain([has_objects, unit.text("#id")].map(String::from));
        sheet.write_record(cells.map(as_text)).map_err(Failure::fault)?;
    }
    Ok(attachment(sheet.into_inner().map_err(Failure::fault)?.into_response(), "units.csv"))
}
