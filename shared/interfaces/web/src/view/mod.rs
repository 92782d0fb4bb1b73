//! The parts that pages are made of. `maud` escapes every value that they are given.

mod chart;
mod controls;
mod dates;
mod findings;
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
pub(crate) use controls::{checkbox, day_input, hidden, input, select, ticks};
pub(crate) use dates::today;
pub(crate) use findings::{findings, warnings, with_code};
pub(crate) use icon::Icon;
pub(crate) use layout::{Page, Section, fragment};
pub(crate) use paging::Paging;
pub(crate) use parts::{
    card, differences, empty, facts, member, no_result, notice, outcome, print_button, table, tabs,
    value,
};
pub(crate) use sheet::as_text;
pub(crate) use typed_date::iso_date;
