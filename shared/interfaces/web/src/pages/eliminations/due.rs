//! What is due for destruction, by producer.

use maud::{Markup, html};
use serde_json::{Value, json};

use crate::pages::search::{Criteria, Producers};
use crate::rest::Found;
use crate::view::{Section, hidden, table, today};
use crate::visit::Visit;

const APPRAISAL: &str = "#computedInheritedRules.AppraisalRule";
const MOST_PRODUCERS: u64 = 1000;
const HOLD: &str = "#computedInheritedRules.HoldRule";

async fn count_by_producer(visit: &Visit, condition: &Value) -> Found {
    let facet = json!({"$name": "agency", "$terms": {"$field": "#originating_agency", "$size": MOST_PRODUCERS, "$order": "DESC"}});
    let query = json!({"$query": [condition], "$filter": {"$limit": 1}, "$projection": {"$fields": {"#id": 1}}, "$facets": [facet]});
    visit.find_units(query).await.unwrap_or_default()
}

/// The index misses a hold without an end beside one that has ended. The request does not.
fn held() -> Value {
    let (end, any) = (format!("{HOLD}.MaxEndDate"), format!("{HOLD}.InheritanceOrigin"));
    json!({"$or": [{"$gt": {&end: today()}}, {"$and": [{"$exists": any}, {"$missing": end}]}]})
}

/// The units of a selection whose retention has ended and whose fate is destruction.
pub(in crate::pages) async fn due_by_producer(visit: &Visit, criteria: &Criteria) -> Markup {
    let due = json!({"$and": [
        criteria.query(),
        {"$lt": {format!("{APPRAISAL}.MaxEndDate"): today()}},
        {"$eq": {format!("{APPRAISAL}.FinalAction"): "Destroy"}},
    ]});
    let due_and_held = json!({"$and": [due, held()]});
    let (found, held) =
        tokio::join!(count_by_producer(visit, &due), count_by_producer(visit, &due_and_held));
    let (producers, may_draft) = (
        Producers::of(visit, &found).await,
        visit.may_manage("eliminationrequests:create") && visit.may_open(Section::Eliminations),
    );
    let headings = [
        ["Producer", "Service producteur"],
        [">Units due", ">Unités échues"],
        ["Request", "Demande"],
    ];
    html! {
        h2 { (visit.say("Due for destruction", "Échu, à détruire")) }
        @if found.total == 0 { p.hint { (visit.say("No retention rule that ends in destruction has run out.", "Aucune durée d'utilité administrative suivie de destruction n'est échue.")) } }
        @else {
            (table(visit, &headings[..2 + usize::from(may_draft)], html! {
                @for (agency, count) in found.buckets("agency") {
                    tr {
                        th scope="row" { (producers.name(agency)) }
                        @let held = held.count("agency", agency);
                        td.figure { (visit.number(count)) @if held > 0 { small { (visit.count(held, ["is held", "est gelée"], ["are held", "sont gelées"])) } } }
                        @if may_draft && held >= count { td {} } @else if may_draft {
                            td { form method="post" action=(visit.action("/eliminations")) {
                                (hidden(&criteria.0.with("producer", agency)))
                                button { (visit.say("Prepare a request", "Préparer une demande")) }
                            } }
                        }
                    }
                }
            }))
        }
    }
}
