//! A unit profile's tree, to and from JSON Schema. The tree has the shape of a unit's JSON.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;
