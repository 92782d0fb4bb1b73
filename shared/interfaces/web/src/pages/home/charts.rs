//! The growth of the holdings, and their formats.

use std::collections::BTreeMap;

use jiff::ToSpan;
use maud::{Markup, html};
use serde_json::json;

use crate::failure::Result;
use crate::json::Read;
use crate::rest::{ACCESS, ADMIN, OWN};
use crate::view::{bars, growth, terms, today};
use crate::visit::Visit;

const PERIODS: i32 = 12;
const FORMAT: &str = "#qualifiers.versions.FormatIdentification.FormatId";

pub(super) async fn growth_chart(visit: &Visit) -> Result<Markup> {
    let days: BTreeMap<String, u64> = visit.get(&format!("{OWN}/growth")).await?;
    let oldest = days.keys().next().map_or("", String::as_str);
    let spans = [(1.day(), 10), (1.month(), 7), (1.year(), 4)];
    let start =
        |span: jiff::Span, back: i32| today().saturating_sub(span * i64::from(back)).to_string();
    let covers = |(span, _): &(jiff::Span, usize)| *start(*span, PERIODS - 1) <= *oldest;
    let (span, length) = spans.into_iter().find(covers).unwrap_or(spans[2]);
    let period_of = |date: &str| date.get(..length).unwrap_or_default().to_owned();
    let mut added = BTreeMap::<String, u64>::new();
    for (day, units) in &days {
        *added.entry(period_of(day)).or_default() += units;
    }
    let mut total: u64 = days.values().sum();
    let mut periods = Vec::new();
    for period in (0..PERIODS).map(|back| period_of(&start(span, back))) {
        periods.push((period_name(visit, &period), total, visit.number(total)));
        total = total.saturating_sub(added.get(&period).copied().unwrap_or(0));
    }
    periods.reverse();
    Ok(growth(visit.say("Units held at each date", "Unités conservées à chaque date"), &periods))
}

fn period_name(visit: &Visit, period: &str) -> String {
    let months = visit.say(
        "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    );
    let name = |month: &str| months.split(' ').nth(month.parse::<usize>().ok()?.checked_sub(1)?);
    match period.split('-').collect::<Vec<_>>()[..] {
        [_, month, day] => {
            format!("{} {}", day.trim_start_matches('0'), name(month).unwrap_or(month))
        }
        [year, month] => format!("{} {year}", name(month).unwrap_or(month)),
        _ => period.into(),
    }
}

pub(super) async fn formats_chart(visit: &Visit) -> Result<Markup> {
    let facet =
        json!({"$name": "formats", "$terms": {"$field": FORMAT, "$size": 6, "$order": "DESC"}});
    let query = json!({
        "$query": [{"$exists": "#id"}], "$filter": {"$limit": 1}, "$projection": {}, "$facets": [facet],
    });
    let groups = visit.find(&format!("{ACCESS}/objects"), query).await?;
    let counts = groups.buckets("formats");
    if counts.is_empty() {
        return Ok(html! {
            p.hint { (visit.say("No file is archived yet.", "Aucun fichier n'est encore archivé.")) }
        });
    }
    let puids: Vec<&str> = counts.iter().map(|count| count.0).collect();
    let query = json!({"$query": {"$in": {"PUID": puids}}});
    let known = visit.find(&format!("{ADMIN}/formats"), query).await.unwrap_or_default();
    let name = |puid: &str| {
        html! {
            @match known.results.iter().find(|format| format.text("PUID") == puid) {
                Some(format) => {
                    a href=(visit.item("/referentials/formats", puid)) {
                        (terms::format_name(format.text("Name"), format.text("Version")))
                    }
                }
                None => (terms::code(visit, puid)),
            }
        }
    };
    let shares = counts.iter().map(|&(puid, count)| (name(puid), count, visit.number(count)));
    Ok(bars(&shares.collect::<Vec<_>>()))
}
