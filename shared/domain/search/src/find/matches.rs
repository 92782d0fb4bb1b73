//! Adds to each result why it matches, and which of its files has a thumbnail.

use chartrier_core::Result;
use chartrier_holdings::unit::{Object, Unit};
use chartrier_policy::Caller;
use chartrier_query::find::{Find, Passage};
use serde::Serialize;
use serde_json::{Value, json};

use super::texts::{Files, each_value};

const MOST_VALUES: usize = 4;
const MOST_PASSAGES: usize = 3;
/// The text of this many units' files is in memory at once.
const UNITS_AT_ONCE: usize = 25;

#[derive(Serialize)]
struct Match {
    /// A path of the description, or `#file`, `#producer` or `#contents`.
    field: String,
    passage: Passage,
    /// The name of the file that a passage of contents comes from.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
}

impl Match {
    fn of(field: &str, passage: Passage) -> Self {
        Self { field: field.into(), passage, file: None }
    }
}

pub(super) async fn explain(
    caller: &Caller,
    find: &Find,
    units: &[Unit],
    results: &mut [Value],
) -> Result<()> {
    let reach = find.reach();
    let is_searched = |object: &Object| {
        !find.text().is_empty() && reach.contents.contains(&object.usage.number())
    };
    let is_shown = |object: &Object| {
        reach.downloads.contains(&object.usage.number())
            && object.media_type().starts_with("image/")
    };
    let files = Files::of(caller, reach, units).await?;
    for (units, results) in units.chunks(UNITS_AT_ONCE).zip(results.chunks_mut(UNITS_AT_ONCE)) {
        let extracts = files.extracts(caller, units, |it| is_searched(it) || is_shown(it)).await?;
        for (unit, result) in units.iter().zip(results) {
            let objects = files.objects(unit);
            let read =
                || objects.iter().filter_map(|object| Some((object, extracts.get(&object.id)?)));
            let passages =
                read().filter(|(object, _)| is_searched(object)).flat_map(|(object, extract)| {
                    let found = find.passages(&extract.text, MOST_PASSAGES).into_iter();
                    found.map(|it| Match {
                        file: Some(object.name().into()),
                        ..Match::of("#contents", it)
                    })
                });
            let mut matches = described(find, unit, objects);
            matches.extend(passages.take(MOST_PASSAGES));
            if !matches.is_empty() {
                result["#matches"] = json!(matches);
            }
            if let Some((object, _)) = read().rfind(|(_, extract)| extract.thumbnail.is_some()) {
                result["#thumbnail"] = object.version().into();
            }
        }
    }
    Ok(())
}

fn described(find: &Find, unit: &Unit, objects: &[Object]) -> Vec<Match> {
    let mut matches = Vec::new();
    each_value(unit, &mut |path, value| {
        if matches.len() < MOST_VALUES {
            matches.extend(find.explain(path, value).map(|passage| Match::of(path, passage)));
        }
    });
    let named = |field, name: &str| find.passages(name, 1).pop().map(|it| Match::of(field, it));
    matches.extend(objects.iter().find_map(|object| named("#file", object.name())));
    // They are in the order of their identifiers.
    let producers = &find.reach().producers;
    let place =
        unit.agency.as_ref().and_then(|id| producers.binary_search_by(|it| it.0.cmp(id)).ok());
    matches.extend(place.and_then(|place| named("#producer", &producers[place].1)));
    matches
}
