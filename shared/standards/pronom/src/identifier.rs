//! Chooses one format among those whose signatures match.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::io::{self, Read, Seek};

use crate::compound::{self, RuleSet};
use crate::file::ContainerKind;
use crate::matcher::{Gates, Matcher, Needles, Search};
use crate::{ContainerFile, Format, SignatureFile, text};

const PLAIN_TEXT: &str = "x-fmt/111";
/// The most matching formats that are weighed against each other.
const MAX_MATCHES: usize = 256;

/// The evidence for an identification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    Signature,
    Container,
    Text,
    /// The format has no signature, and no other such format has the file's extension.
    Extension,
}

/// The format of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identification<'a> {
    pub format: &'a Format,
    pub basis: Basis,
}

/// What is known of a format besides its record.
#[derive(Default)]
struct Traits {
    lesser: Vec<usize>,
    has_signature: bool,
    has_container_rule: bool,
}

/// Signatures compiled for identification. Build it once and share it between threads.
pub struct Identifier {
    formats: Vec<Format>,
    traits: Vec<Traits>,
    by_puid: HashMap<String, usize>,
    by_extension: HashMap<String, Vec<usize>>,
    signatures: Vec<(Matcher, Vec<usize>)>,
    gates: Gates,
    zip_rules: RuleSet,
    ole2_rules: RuleSet,
}

impl Identifier {
    /// Container rules for formats that `signatures` does not list are left out.
    pub fn new(signatures: &SignatureFile, containers: &ContainerFile) -> Self {
        let formats = signatures.formats.clone();
        let by_puid: HashMap<_, _> =
            formats.iter().map(|format| format.puid.clone()).zip(0..).collect();
        let [zip_rules, ole2_rules] = [ContainerKind::Zip, ContainerKind::Ole2]
            .map(|kind| RuleSet::new(kind, &containers.rules, &by_puid));
        let (mut traits, mut by_extension) = (Vec::new(), HashMap::<_, Vec<_>>::new());
        for (position, format) in formats.iter().enumerate() {
            let lesser = format.has_priority_over.iter().filter_map(|puid| by_puid.get(puid));
            traits.push(Traits { lesser: lesser.copied().collect(), ..Traits::default() });
            for extension in &format.extensions {
                by_extension.entry(extension.to_lowercase()).or_default().push(position);
            }
        }
        by_extension.values_mut().for_each(Vec::dedup);
        for format in zip_rules.formats().chain(ole2_rules.formats()) {
            traits[format].has_container_rule = true;
        }
        let used = || signatures.signatures.iter().filter(|(_, formats)| !formats.is_empty());
        used()
            .flat_map(|(_, formats)| formats)
            .for_each(|&format| traits[format].has_signature = true);
        let mut needles = Needles::default();
        let compiled = used()
            .map(|(signature, formats)| (Matcher::new(signature, &mut needles), formats.clone()));
        let gates = Gates::new(used().map(|(signature, _)| signature));
        Self {
            signatures: compiled.collect(),
            formats,
            traits,
            by_puid,
            by_extension,
            gates,
            zip_rules,
            ole2_rules,
        }
    }

    pub fn format(&self, puid: &str) -> Option<&Format> {
        self.by_puid.get(puid).map(|&position| &self.formats[position])
    }

    /// The literals that matter further on in an object that starts with `head`.
    pub(crate) fn awaited<'a>(&'a self, head: &'a [u8]) -> Vec<&'a [u8]> {
        let mut search = Search::new(head);
        let candidates = self.gates.candidates(head).into_iter();
        candidates.flat_map(|signature| search.awaited(&self.signatures[signature].0)).collect()
    }

    /// Identifies an object from the bytes that were kept of it; `open` gives it whole.
    pub(crate) fn decide<R: Read + Seek>(
        &self,
        data: &[u8],
        file_name: &str,
        open: impl FnOnce() -> io::Result<R>,
    ) -> io::Result<Option<Identification<'_>>> {
        let inside = match compound::kind_of(data) {
            Some(ContainerKind::Zip) => self.zip_rules.identify(data, open()?)?,
            Some(ContainerKind::Ole2) => self.ole2_rules.identify(data, open()?)?,
            None => None,
        };
        let named = self.named_by(file_name);
        let by_container = inside.as_ref().and_then(|formats| self.best(formats, named));
        // Once a container has been opened, its rules alone decide on their formats.
        let is_open = |format: usize| inside.is_none() || !self.traits[format].has_container_rule;
        let mut matched = self.matching(data, is_open);
        if let Some(found) = by_container {
            matched.retain(|&format| self.outranked(&[format]).contains(&found));
        }
        let found = (self.best(&matched, named).map(|format| (format, Basis::Signature)))
            .or(by_container.map(|format| (format, Basis::Container)))
            .or_else(|| self.without_signature(data, named));
        Ok(found.map(|(format, basis)| Identification { format: &self.formats[format], basis }))
    }

    /// The formats that have the extension of `file_name`.
    fn named_by(&self, file_name: &str) -> &[usize] {
        let extension = file_name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase());
        extension.and_then(|extension| self.by_extension.get(&extension)).map_or(&[], Vec::as_slice)
    }

    /// The formats whose signatures match: those tied nearest the start first, then the longest.
    fn matching(&self, data: &[u8], is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut search = Search::new(data);
        let candidates = self.gates.candidates(data).into_iter().map(|at| &self.signatures[at]);
        let mut matched: Vec<_> = candidates
            .filter(|(matcher, formats)| {
                formats.iter().any(|&format| is_wanted(format)) && search.matches(matcher)
            })
            .collect();
        matched.sort_by_key(|(matcher, _)| (matcher.latest_start(), Reverse(matcher.weight)));
        matched
            .iter()
            .flat_map(|(_, formats)| formats)
            .copied()
            .filter(|&format| is_wanted(format))
            .take(MAX_MATCHES)
            .collect()
    }

    /// The formats over which one of `formats` has priority, directly or not.
    fn outranked(&self, formats: &[usize]) -> HashSet<usize> {
        let (mut outranked, mut pending) = (HashSet::new(), formats.to_vec());
        while let Some(format) = pending.pop() {
            pending.extend(
                self.traits[format].lesser.iter().filter(|&&lesser| outranked.insert(lesser)),
            );
        }
        outranked
    }

    /// Chooses by priority, then by extension, then by order.
    fn best(&self, formats: &[usize], named: &[usize]) -> Option<usize> {
        if let [] | [_] = formats {
            return formats.first().copied();
        }
        let outranked = self.outranked(formats);
        let rank =
            |format: &usize| (outranked.contains(format), named.binary_search(format).is_err());
        formats.iter().copied().min_by_key(rank)
    }

    /// Text, unless the extension promises another format; else the one format that the extension
    /// names and that no signature could have confirmed.
    fn without_signature(&self, data: &[u8], named: &[usize]) -> Option<(usize, Basis)> {
        let plain_text = self.by_puid.get(PLAIN_TEXT).copied();
        if let Some(format) = plain_text
            && (named.is_empty() || named.contains(&format))
            && text::is_text(data)
        {
            return Some((format, Basis::Text));
        }
        let mut possible = named.iter().copied().filter(|&format| {
            let Traits { has_signature, has_container_rule, .. } = self.traits[format];
            !has_signature && !has_container_rule && (Some(format) != plain_text || data.is_empty())
        });
        let only = possible.next().filter(|_| possible.next().is_none());
        only.map(|format| (format, Basis::Extension))
    }
}
