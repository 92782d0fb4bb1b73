//! The results of a search as CSV.

use axum::response::IntoResponse;
use serde_json::json;

use super::{Criteria, order, projection};
use crate::download::attachment;
use crate::failure::{Failure, Result};
use crate::json::{Read, plain};
use crate::pages::unit::title;
use crate::visit::Visit;

/// With this many rows, the file fits in the answer of a function.
const MAX_ROWS: u64 = 10_000;
/// Without it, Excel takes UTF-8 for the local code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";
const FIELDS: [&str; 6] = [
    "DescriptionLevel",
    "TransactedDate",
    "CreatedDate",
    "StartDate",
    "EndDate",
    "#originating_agency",
];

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
    sheet
        .write_record([&["#id", "Title"][..], &FIELDS, &["#object"]].concat())
        .map_err(Failure::fault)?;
    for unit in &found.results {
        let cells = [unit.text("#id").into(), title(&visit, unit)]
            .into_iter()
            .chain(FIELDS.map(|field| plain(&unit[field])))
            .chain([unit.text("#object").into()]);
        sheet.write_record(cells.map(as_text)).map_err(Failure::fault)?;
    }
    Ok(attachment(sheet.into_inner().map_err(Failure::fault)?.into_response(), "units.csv"))
}

/// An apostrophe stops a spreadsheet from taking the cell for a formula.
fn as_text(cell: String) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{cell}") } else { cell }
}
