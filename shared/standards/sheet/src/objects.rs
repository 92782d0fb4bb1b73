//! The usage and version that a file's name gives it.

use std::collections::HashSet;

const USAGES: [&str; 4] = ["BinaryMaster", "Dissemination", "Thumbnail", "TextContent"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ObjectName {
    /// Its `DataObjectVersion`.
    pub version: String,
    /// Without Resip's prefix.
    pub name: String,
}

/// Whether this is a name such as `__Thumbnail_1__cover.png`. Resip gives such names to the
/// objects of a unit, in the unit's folder.
pub fn is_object_name(name: &str) -> bool {
    prefixed(name).is_some()
}

/// For the files of one unit, in order. A file without a prefix is a master, and one whose version
/// is taken gets the next free number.
pub fn object_names(names: &[String]) -> Vec<ObjectName> {
    let parts = |name| prefixed(name).unwrap_or((USAGES[0], 1, name));
    let mut order: Vec<_> = names.iter().map(String::as_str).enumerate().collect();
    // A version that is written must not be taken by a file that has none.
    order.sort_by_key(|(_, name)| !is_object_name(name));
    let (mut taken, mut objects) = (HashSet::new(), Vec::new());
    for (place, name) in order {
        let (usage, first, name) = parts(name);
        let mut number = u32::from(first);
        while !taken.insert((usage, number)) {
            number += 1;
        }
        objects
            .push((place, ObjectName { version: format!("{usage}_{number}"), name: name.into() }));
    }
    objects.sort_by_key(|(place, _)| *place);
    objects.into_iter().map(|(_, object)| object).collect()
}

/// Early versions of Resip put one underscore after the number.
fn prefixed(name: &str) -> Option<(&'static str, u16, &str)> {
    let (usage, rest) = name.strip_prefix("__")?.split_once('_')?;
    let usage = USAGES.into_iter().find(|known| known.eq_ignore_ascii_case(usage))?;
    let (number, name) = match rest.split_once('_')? {
        ("", name) => (1, name),
        (number, name) => (number.parse().ok()?, name.strip_prefix('_').unwrap_or(name)),
    };
    (number > 0 && !name.trim().is_empty()).then_some((usage, number, name))
}
