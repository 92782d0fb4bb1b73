//! The layout of SEDA 1.0 and 0.2: a message under any name, and files that lie anywhere.

use crate::name::is_system_file;
use crate::{Entry, Package, UriFault};

/// The folders that all these files lie in, with a last `/`. Empty if there are none.
fn common_folder(entries: &[Entry]) -> &str {
    let mut names = entries.iter().map(|entry| &*entry.name).filter(|name| !is_system_file(name));
    let parent = |path: &str| path.rfind('/').map_or(0, |slash| slash + 1);
    let first = names.next().unwrap_or_default();
    names.fold(&first[..parent(first)], |mut common, name| {
        while !name.starts_with(common) {
            common = &common[..parent(&common[..common.len() - 1])];
        }
        common
    })
}

impl Package {
    /// The XML files at the top of a container, the likeliest message first.
    #[doc(hidden)]
    pub fn possible_messages(entries: &[Entry]) -> Vec<&Entry> {
        let folder = common_folder(entries);
        let ranked = entries.iter().filter_map(|entry| {
            let name = entry.name.strip_prefix(folder).filter(|name| !name.contains('/'))?;
            let name = name.to_lowercase();
            let stem = name.strip_suffix(".xml").filter(|_| !is_system_file(&entry.name))?;
            let usual = ["manifest", "bordereau", "message", "transfer", "seda"];
            let rank = usual.iter().position(|word| stem.contains(word)).unwrap_or(usual.len());
            Some((rank, entry))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_by_key(|(rank, entry)| (*rank, entry.name.len()));
        ranked.into_iter().map(|(_, entry)| entry).collect()
    }

    /// A package whose message may lie in another container than its files.
    #[doc(hidden)]
    pub fn of_message(message: Entry, files: Vec<Entry>) -> Self {
        let folder = common_folder(&files).to_owned();
        Self::with_content(message, files, vec![folder])
    }

    /// As [`resolve`](Self::resolve), for a path that may leave out the folders that all files share.
    #[doc(hidden)]
    pub fn resolve_attachment(&self, path: &str) -> Result<&Entry, UriFault> {
        let folder = self.folders.first().map_or("", String::as_str);
        let mut prefixes = folder.match_indices('/').map(|(slash, _)| &folder[..=slash]);
        let position = self.resolve(path).or_else(|fault| {
            prefixes.find_map(|prefix| self.resolve(&format!("{prefix}{path}")).ok()).ok_or(fault)
        });
        position.map(|position| &self.content()[position])
    }
}
