//! The paths of files that leave under their own names, in folders named after their units.

use std::collections::{HashMap, HashSet};

use chartrier_holdings::unit::{Object, Unit};
use chartrier_ports::{GroupId, UnitId};
use unicode_normalization::UnicodeNormalization;

use super::inventory::Inventory;

/// In bytes. File systems take 255, and a suffix may be added.
const LONGEST_NAME: usize = 200;
/// A folder whose path is longer stands for all those under it.
const LONGEST_FOLDER: usize = 800;
const DEEPEST_FOLDER: usize = 30;
const WINDOWS_DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];

#[derive(Default)]
pub(super) struct Folders {
    titles: HashMap<UnitId, String>,
    groups: HashMap<UnitId, GroupId>,
    /// Each is empty or ends with a slash.
    of_group: HashMap<GroupId, String>,
    /// Windows and macOS tell no case apart, nor the two ways to write an accent.
    taken: HashSet<String>,
    next_suffix: HashMap<String, u64>,
}

/// A name that Windows, macOS and Linux all take.
fn safe(name: &str) -> String {
    let name =
        name.replace(|letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter), "_");
    let name = name.trim_start().trim_end_matches([' ', '.']);
    let stem = name
        .split('.')
        .next()
        .unwrap_or_default()
        .trim_end_matches(|it: char| it.is_ascii_digit())
        .to_ascii_lowercase();
    if name.is_empty() || WINDOWS_DEVICES.contains(&&*stem) {
        format!("_{name}")
    } else {
        name.into()
    }
}

impl Folders {
    pub(super) fn note(&mut self, unit: &Unit) {
        self.titles.insert(unit.id, unit.title().unwrap_or_default().into());
        self.groups.extend(unit.group.map(|group| (unit.id, group)));
    }

    /// A unit with children is a folder. One that has several parents is under the first that is met.
    pub(super) fn arrange(&mut self, inventory: &Inventory) {
        let mut left = Vec::from_iter(inventory.roots.iter().rev().map(|id| (*id, String::new())));
        while let Some((id, mut folder)) = left.pop() {
            let Some(title) = self.titles.remove(&id) else { continue };
            let children = inventory.children.get(&id).map_or(&[][..], Vec::as_slice);
            if !children.is_empty()
                && folder.len() < LONGEST_FOLDER
                && folder.matches('/').count() < DEEPEST_FOLDER
            {
                folder = self.unique(&folder, &safe(&title), "") + "/";
            }
            left.extend(children.iter().rev().map(|child| (*child, folder.clone())));
            if let Some(group) = self.groups.get(&id) {
                self.of_group.entry(*group).or_insert(folder);
            }
        }
    }

    pub(super) fn path(&mut self, group: GroupId, object: &Object) -> String {
        let name = safe(object.name().rsplit(['/', '\\']).next().unwrap_or_default());
        let (stem, extension) = name.split_at(
            name.rfind('.').filter(|dot| *dot > 0 && name.len() - dot <= 10).unwrap_or(name.len()),
        );
        let folder = self.of_group.get(&group).cloned().unwrap_or_default();
        self.unique(&folder, stem, extension)
    }

    fn unique(&mut self, folder: &str, stem: &str, extension: &str) -> String {
        let stem = stem[..stem.floor_char_boundary(LONGEST_NAME)].trim_end_matches([' ', '.']);
        let key = |path: &str| path.nfc().collect::<String>().to_lowercase();
        let mut path = format!("{folder}{}{extension}", if stem.is_empty() { "_" } else { stem });
        let suffix = self.next_suffix.entry(key(&path)).or_insert(1);
        while !self.taken.insert(key(&path)) {
            *suffix += 1;
            path = format!("{folder}{stem} ({suffix}){extension}");
        }
        path
    }
}
