//! The referentials' section of the catalogue.

mod files;
mod holdings;
mod values;

pub(super) use files::*;
pub(super) use holdings::*;
pub(super) use values::*;
