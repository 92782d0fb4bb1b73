//! The parts that pages are made of. `maud` escapes every value that they are given.

mod chart;
mod controls;
mod dates;
mod format;
mod icon;
mod layout;
mod paging;
mod parser_words;
mod parts;
mod sheet;
pub(crate) mod terms;
mod typed_date;

pub(crate) use chart::{bars, growth};
pub(crate) use controls::{checkbox, day_input, hidden, input, select};
pub(crate) use dates::today;
pub(crate) use icon::Icon;
pub(crate) use layout::{Page, Section, fragment};
pub(crate) use paging::Paging;
pub(crate) use parts::{
    card, differences, empty, facts, findings, member, no_result, notice, outcome, print_button,
    table, tabs, value, warnings, with_code,
};
pub(crate) use sheet::as_text;
pub(crate) use typed_date::iso_date;
