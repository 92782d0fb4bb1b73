//! This crate's section of the catalogue.

mod editing;
mod fields;
mod loading;
mod matching;

pub(crate) use editing::*;
pub(crate) use fields::*;
pub(crate) use loading::*;
pub(crate) use matching::*;
