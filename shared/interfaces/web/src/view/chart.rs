//! Charts, drawn on the server.

use maud::{Markup, html};

/// Columns that show a total at the end of each period: its name, its height and the height in words.
pub(crate) fn growth(description: &str, periods: &[(String, u64, String)]) -> Markup {
    let most = periods.iter().map(|period| period.1).max().unwrap_or(0).max(1);
    html! {
        ol.columns aria-label=(description) {
            @for (name, total, words) in periods {
                @let height = *total as f64 * 100.0 / most as f64;
                li.nil[*total == 0] title={ (name) " · " (words) } {
                    span.total { (words) }
                    svg viewBox="0 0 10 100" preserveAspectRatio="none" aria-hidden="true" {
                        rect y=(100.0 - height) width="10" height=(height) {}
                    }
                    span.period { (name) }
                }
            }
        }
    }
}

/// A bar for each share of a whole: its name, its length and the length in words.
pub(crate) fn bars(shares: &[(Markup, u64, String)]) -> Markup {
    let most = shares.iter().map(|share| share.1).max().unwrap_or(0).max(1);
    html! {
        ul.bars {
            @for (name, count, words) in shares {
                li {
                    span { (name) }
                    span.figure { (words) }
                    svg viewBox={ "0 0 " (most) " 1" } preserveAspectRatio="none" aria-hidden="true" {
                        rect width=(count) height="1" {}
                    }
                }
            }
        }
    }
}
