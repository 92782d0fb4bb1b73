//! Container signatures: telling a zip or OLE2 file's format from the parts inside it.

mod ole2;

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Read, Seek};

use chartrier_container::{Error, find_in_zip};
use ole2::Ole2;

use crate::file::{ContainerKind, Rule};
use crate::matcher::{Matcher, Needles, Search};

/// The most bytes read of one part.
const MAX_PART_BYTES: usize = 256 << 10;
/// The most parts read of one object.
const MAX_PARTS_READ: usize = 64;

/// The kind of container that `head` starts.
pub(crate) fn kind_of(head: &[u8]) -> Option<ContainerKind> {
    if head.starts_with(b"PK\x03\x04") {
        Some(ContainerKind::Zip)
    } else {
        head.starts_with(ole2::MAGIC).then_some(ContainerKind::Ole2)
    }
}

struct CompiledRule {
    formats: Vec<usize>,
    /// The number of a path, and the signatures of which its part must match one, if any.
    parts: Vec<(usize, Vec<Matcher>)>,
}

/// The rules for one kind of container.
pub(crate) struct RuleSet {
    kind: ContainerKind,
    paths: HashMap<String, usize>,
    rules: Vec<CompiledRule>,
}

impl RuleSet {
    /// Compiles the rules of one kind whose formats have a position in `by_puid`.
    pub(crate) fn new(
        kind: ContainerKind,
        rules: &[Rule],
        by_puid: &HashMap<String, usize>,
    ) -> Self {
        let (mut set, mut needles) =
            (Self { kind, paths: HashMap::new(), rules: Vec::new() }, Needles::default());
        for rule in rules.iter().filter(|rule| rule.kind == kind) {
            let formats: Vec<_> =
                rule.puids.iter().filter_map(|puid| by_puid.get(puid).copied()).collect();
            if formats.is_empty() {
                continue;
            }
            let parts = rule.parts.iter().map(|part| {
                let next = set.paths.len();
                let matchers =
                    part.signatures.iter().map(|signature| Matcher::new(signature, &mut needles));
                (*set.paths.entry(part.path.clone()).or_insert(next), matchers.collect())
            });
            set.rules.push(CompiledRule { formats, parts: parts.collect() });
        }
        set
    }

    pub(crate) fn formats(&self) -> impl Iterator<Item = usize> {
        self.rules.iter().flat_map(|rule| &rule.formats).copied()
    }

    /// The formats whose rules the object meets, the most demanding rule first; `None` if it is not
    /// a container that can be opened.
    pub(crate) fn identify(
        &self,
        head: &[u8],
        source: impl Read + Seek,
    ) -> io::Result<Option<Vec<usize>>> {
        match self.kind {
            ContainerKind::Zip => self.identify_zip(source),
            ContainerKind::Ole2 => self.identify_ole2(head, source),
        }
    }

    fn identify_zip(&self, mut source: impl Read + Seek) -> io::Result<Option<Vec<usize>>> {
        let mut seen = vec![false; self.paths.len()];
        let is_new = |name: &str| {
            self.paths.get(name).is_some_and(|&path| !std::mem::replace(&mut seen[path], true))
        };
        let Some(entries) = unless_refused(find_in_zip(&mut source, is_new))? else {
            return Ok(None);
        };
        let present = entries.iter().map(|entry| (self.paths[&entry.name], entry)).collect();
        let formats = self.apply(&present, |entry, limit| {
            let mut bytes = Vec::with_capacity(entry.size.min(limit as u64) as usize);
            let reader = entry.open(&mut source);
            unless_refused(
                reader.and_then(|reader| Ok(reader.take(limit as u64).read_to_end(&mut bytes)?)),
            )?;
            Ok(bytes)
        });
        formats.map(Some)
    }

    fn identify_ole2(
        &self,
        head: &[u8],
        source: impl Read + Seek,
    ) -> io::Result<Option<Vec<usize>>> {
        let Some(mut file) = Ole2::open(source, head)? else { return Ok(None) };
        let mut present = BTreeMap::new();
        let longest = self.paths.keys().map(String::len).max().unwrap_or(0);
        file.visit(longest, |path, stream| {
            present.extend(self.paths.get(path).map(|&path| (path, stream)))
        });
        self.apply(&present, |&stream, limit| file.read(stream, limit)).map(Some)
    }

    /// Reads, once each, the parts of the rules whose paths are all present, and tries those rules.
    fn apply<P>(
        &self,
        present: &BTreeMap<usize, P>,
        mut read: impl FnMut(&P, usize) -> io::Result<Vec<u8>>,
    ) -> io::Result<Vec<usize>> {
        let is_possible =
            |rule: &&CompiledRule| rule.parts.iter().all(|(path, _)| present.contains_key(path));
        let mut rules: Vec<_> = self.rules.iter().filter(is_possible).collect();
        let mut reaches = BTreeMap::<usize, usize>::new();
        for (path, matchers) in rules.iter().flat_map(|rule| &rule.parts) {
            for matcher in matchers {
                let reach = reaches.entry(*path).or_default();
                *reach = matcher.reach().clamp(*reach, MAX_PART_BYTES);
            }
        }
        let mut contents = HashMap::new();
        for (path, reach) in reaches.into_iter().take(MAX_PARTS_READ) {
            contents.insert(path, read(&present[&path], reach)?);
        }
        let mut search = Search::new(&[]);
        rules.retain(|rule| {
            rule.parts.iter().all(|(path, matchers)| {
                search.switch_to(contents.get(path).map_or(&[], Vec::as_slice));
                matchers.is_empty() || matchers.iter().any(|matcher| search.matches(matcher))
            })
        });
        rules.sort_by_key(|rule| std::cmp::Reverse(rule.weight()));
        Ok(rules.iter().flat_map(|rule| &rule.formats).copied().collect())
    }
}

impl CompiledRule {
    fn weight(&self) -> usize {
        let part = |matchers: &[Matcher]| matchers.iter().map(|matcher| matcher.weight).max();
        self.parts.iter().map(|(_, matchers)| 1 + part(matchers).unwrap_or(0)).sum()
    }
}

/// A damaged document is no error: it is identified by what can be read.
fn unless_refused<T>(result: Result<T, Error>) -> io::Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Error::Refused(..)) => Ok(None),
        Err(Error::Io(error)) => Err(error),
    }
}
