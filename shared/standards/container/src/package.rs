//! The layout of a package: a manifest at the root and one folder of objects.

use chartrier_finding::Finding;

use crate::name::is_system_file;
use crate::{Entry, messages};

const MANIFEST: &str = "manifest.xml";
const CONTENT_FOLDER: &str = "content";
/// With `strict`, the longest prefix of a manifest's name, its `_` or `-` included.
const MAX_STRICT_PREFIX: usize = 57;

/// Something at the root of a package beside the manifest and the folder of objects.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LayoutFault {
    ExtraFile(Finding),
    ExtraFolder(Finding),
}

/// The files of a package, named from its root.
#[derive(Debug)]
pub struct Package {
    manifest: Entry,
    content: Vec<Entry>,
    /// Positions in `content`, sorted by name.
    by_name: Vec<usize>,
    /// The spellings of the folder of objects.
    pub(crate) folders: Vec<String>,
    faults: Vec<LayoutFault>,
    pub(crate) strict: bool,
}

impl Package {
    /// Sorts out the entries that [`list`](crate::list) gave. The only error is a missing manifest.
    pub fn new(mut entries: Vec<Entry>, strict: bool) -> Result<Self, Finding> {
        if !strict {
            remove_wrapping_folders(&mut entries);
        }
        let manifests = entries.iter().enumerate().filter(|(_, e)| is_manifest(&e.name, strict));
        let plainest = manifests.min_by_key(|(_, e)| (e.name != MANIFEST, e.name.len()));
        let (position, _) = plainest.ok_or_else(messages::manifest_missing)?;
        let manifest = entries.remove(position);
        let folders = content_folders(&entries, strict);
        let mut package =
            Self { manifest, content: vec![], by_name: vec![], folders, faults: vec![], strict };
        entries.retain(|entry| package.admit(&entry.name));
        Ok(Self {
            faults: package.faults,
            strict,
            ..Self::with_content(package.manifest, entries, package.folders)
        })
    }

    pub(crate) fn with_content(manifest: Entry, content: Vec<Entry>, folders: Vec<String>) -> Self {
        let mut by_name: Vec<_> = (0..content.len()).collect();
        by_name.sort_unstable_by_key(|&position| &content[position].name);
        Self { manifest, content, by_name, folders, faults: Vec::new(), strict: false }
    }

    pub fn manifest(&self) -> &Entry {
        &self.manifest
    }

    /// The files that a manifest can declare, in the order in which they are stored.
    pub fn content(&self) -> &[Entry] {
        &self.content
    }

    /// The first extra folder and the first extra file, in that order. Empty for a good package.
    pub fn layout_faults(&self) -> &[LayoutFault] {
        &self.faults
    }

    /// Whether a manifest need not declare this file, because an operating system added it.
    pub fn is_ignorable(&self, entry: &Entry) -> bool {
        !self.strict && is_system_file(&entry.name)
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        let found = self.by_name.binary_search_by_key(&name, |&at| &self.content[at].name);
        found.ok().map(|rank| self.by_name[rank])
    }

    /// Whether a file belongs to the content; notes the fault if it is out of place.
    fn admit(&mut self, name: &str) -> bool {
        let folder = top_folder(name);
        if folder.is_some_and(|folder| self.folders.iter().any(|known| known == folder))
            || !self.strict && is_system_file(name)
        {
            return true;
        }
        match (folder, self.faults.as_slice()) {
            (Some(_), [LayoutFault::ExtraFolder(_), ..]) => {}
            (None, [.., LayoutFault::ExtraFile(_)]) => {}
            (Some(folder), _) => {
                let finding = messages::package_extra_folder().in_file(folder);
                self.faults.insert(0, LayoutFault::ExtraFolder(finding));
            }
            (None, _) => {
                let finding = messages::package_extra_file(&self.manifest.name).in_file(name);
                self.faults.push(LayoutFault::ExtraFile(finding));
            }
        }
        false
    }
}

fn top_folder(name: &str) -> Option<&str> {
    name.split_once('/').map(|(folder, _)| folder)
}

fn is_manifest(name: &str, strict: bool) -> bool {
    let Some((prefix, end)) = name.split_at_checked(name.len().saturating_sub(MANIFEST.len()))
    else {
        return false;
    };
    let is_prefixed_well = prefix.is_empty() || prefix.ends_with(['_', '-']);
    if strict {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_-".contains(&byte);
        let is_short = prefix.len() <= MAX_STRICT_PREFIX;
        end == MANIFEST && is_prefixed_well && is_short && prefix.bytes().all(is_plain)
    } else {
        let at_root = !prefix.contains('/') && !is_system_file(name);
        end.eq_ignore_ascii_case(MANIFEST) && is_prefixed_well && at_root
    }
}

/// `Content` in any case; unless `strict`, all its spellings, or else the first folder there is.
fn content_folders(entries: &[Entry], strict: bool) -> Vec<String> {
    let folders = entries.iter().filter_map(|entry| top_folder(&entry.name));
    let mut spellings: Vec<String> = Vec::new();
    for folder in folders.filter(|folder| folder.eq_ignore_ascii_case(CONTENT_FOLDER)) {
        if spellings.iter().all(|known| !strict && known != folder) {
            spellings.push(folder.to_owned());
        }
    }
    if spellings.is_empty() && !strict {
        spellings.extend(meant_names(entries).find_map(top_folder).map(str::to_owned));
    }
    spellings
}

fn meant_names(entries: &[Entry]) -> impl Iterator<Item = &str> {
    entries.iter().map(|entry| entry.name.as_str()).filter(|name| !is_system_file(name))
}

/// Descends while everything lies in one folder. System files outside that folder are dropped.
fn remove_wrapping_folders(entries: &mut Vec<Entry>) {
    while let Some(folder) = sole_folder(entries) {
        entries.retain(|entry| top_folder(&entry.name) == Some(&folder));
        entries.iter_mut().for_each(|entry| entry.name.replace_range(..=folder.len(), ""));
    }
}

fn sole_folder(entries: &[Entry]) -> Option<String> {
    let mut folders = meant_names(entries).map(top_folder);
    let first = folders.next()??;
    folders.all(|folder| folder == Some(first)).then(|| first.to_owned())
}
