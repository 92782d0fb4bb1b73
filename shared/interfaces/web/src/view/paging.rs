//! Pages of 25 rows: two arrows, and at most five numbers between them.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::Icon;
use crate::visit::Visit;

const ROWS: u64 = 25;
const NUMBERS: u64 = 5;
/// The query language skips at most a million results.
const LAST_PAGE: u64 = 1_000_000 / ROWS;

pub(crate) struct Paging<'a> {
    visit: &'a Visit,
    page: u64,
}

impl<'a> Paging<'a> {
    pub(crate) fn of(visit: &'a Visit) -> Self {
        Self { visit, page: visit.query.get("page").parse().unwrap_or(1).clamp(1, LAST_PAGE) }
    }

    /// The `$filter` of this page. An empty order leaves the best matches first.
    pub(crate) fn filter(&self, order: Value) -> Value {
        let mut filter = json!({"$offset": (self.page - 1) * ROWS, "$limit": ROWS});
        if order.as_object().is_some_and(|fields| !fields.is_empty()) {
            filter["$orderby"] = order;
        }
        filter
    }

    /// The places of this page's rows, from 0.
    pub(crate) fn range(&self) -> std::ops::Range<usize> {
        ((self.page - 1) * ROWS) as usize..(self.page * ROWS) as usize
    }

    /// This page of a list that is all at hand.
    pub(crate) fn slice<'b, T>(&self, all: &'b [T]) -> &'b [T] {
        all.chunks(ROWS as usize).nth(self.page as usize - 1).unwrap_or_default()
    }

    /// The rows, with the count and the pages above them and the pages again below.
    pub(crate) fn around(&self, total: u64, rows: Markup) -> Markup {
        let visit = self.visit;
        html! {
            div.listing-bar {
                p.count role="status" {
                    (visit.count(total, ["result", "résultat"], ["results", "résultats"]))
                }
                (self.links(total, visit.say("Pages, top", "Pages, en haut")))
            }
            (rows)
            div.listing-bar.below { (self.links(total, visit.say("Pages, bottom", "Pages, en bas"))) }
        }
    }

    fn links(&self, total: u64, name: &str) -> Markup {
        let (visit, page) = (self.visit, self.page);
        let last = total.div_ceil(ROWS).clamp(1, LAST_PAGE);
        let end = (page + NUMBERS / 2).max(NUMBERS).min(last);
        let url = |page: u64| visit.link(&visit.path, &visit.query.with("page", page));
        let arrow = |target: Option<u64>, icon: Icon, label: &str| {
            html! {
                a href=[target.map(url)] role=[target.is_none().then_some("link")]
                    aria-disabled=[target.is_none().then_some("true")] aria-label=(label) { (icon) }
            }
        };
        html! {
            nav.pages.inactive[last == 1] aria-label=(name) {
                (arrow(
                    (page > 1).then(|| (page - 1).min(last)),
                    Icon::Left,
                    visit.say("Previous page", "Page précédente"),
                ))
                @for number in end.saturating_sub(NUMBERS) + 1..=end {
                    @if number == page { span aria-current="page" { (number) } }
                    @else { a href=(url(number)) { (number) } }
                }
                (arrow(
                    (page < last).then_some(page + 1),
                    Icon::Right,
                    visit.say("Next page", "Page suivante"),
                ))
            }
        }
    }
}
