//! Reads a seal, and checks it against itself.

use std::io::{Cursor, Read};

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_container::find_in_zip;
use chartrier_finding::Finding;

use crate::draft::{COUNT_PROPERTY, LINK_PROPERTIES, ROOT_PROPERTY, imprint};
use crate::merkle::{Node, Tree};
use crate::{ADDITIONAL, COMPUTING, DATA, Links, TOKEN, TREE, Token, messages};

const MOST_LINES: usize = 1 << 20;

/// A seal whose lines, tree and timestamp agree.
pub struct Seal {
    pub(crate) data: Vec<u8>,
    root: Vec<u8>,
    links: Links,
    token: Token,
}

fn base64(text: &[u8]) -> Option<Vec<u8>> {
    let letters: Vec<u8> = text.iter().copied().filter(|c| !c.is_ascii_whitespace()).collect();
    BASE64_STANDARD.decode(letters).ok()
}

fn property<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let mut pairs = text.trim_start_matches('\u{feff}').lines().filter_map(|l| l.split_once('='));
    pairs.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
}

fn unzip(zip: &[u8], name: &str) -> Result<Option<Vec<u8>>, Finding> {
    let unreadable = |cause: &dyn std::fmt::Display| messages::seal_unreadable(cause).in_file(name);
    let named = |path: &str| path.rsplit('/').next() == Some(name);
    let entries = find_in_zip(Cursor::new(zip), named).map_err(|_| messages::seal_not_a_zip())?;
    let entry = match &entries[..] {
        [] => return Ok(None),
        [entry] if entry.size <= Seal::LARGEST_FILE => entry,
        [_] => {
            return Err(
                messages::seal_too_large(Seal::LARGEST_FILE >> 20, MOST_LINES).in_file(name)
            );
        }
        _ => return Err(messages::seal_file_twice().in_file(name)),
    };
    let mut bytes = Vec::new();
    let mut reader = entry.open(Cursor::new(zip)).map_err(|error| unreadable(&error))?;
    reader.read_to_end(&mut bytes).map_err(|error| unreadable(&error))?;
    Ok(Some(bytes))
}

/// Names the first line that is not the one that the stored tree was made from.
fn check_tree(tree: &Tree, stored: &[u8]) -> Result<(), Finding> {
    let stored = stored.strip_prefix("\u{feff}".as_bytes()).unwrap_or(stored);
    let stored: Node = serde_json::from_slice(stored)
        .map_err(|error| messages::seal_unreadable(error).in_file(TREE))?;
    let computed = tree.to_node();
    if computed == stored {
        return Ok(());
    }
    let (computed, stored) = (computed.leaves(), stored.leaves());
    let differing = computed.iter().zip(&stored).position(|(a, b)| a != b);
    Err(match differing.filter(|_| computed.len() == stored.len()) {
        Some(line) => messages::seal_line_altered().in_file(DATA).at_line(line as u64 + 1),
        None => messages::seal_root_differs().in_file(TREE),
    })
}

impl Seal {
    /// The most bytes in a seal's zip, and in each of its files.
    pub const LARGEST_FILE: u64 = 1 << 30;

    pub fn read(zip: &[u8]) -> Result<Self, Finding> {
        Self::from_files(|name| unzip(zip, name))
    }

    /// For a seal that was unpacked. `file` gives each of its files by name, if it is there.
    pub fn from_files(
        file: impl Fn(&str) -> Result<Option<Vec<u8>>, Finding>,
    ) -> Result<Self, Finding> {
        let file = |name| file(name)?.ok_or_else(|| messages::seal_file_missing(name));
        let text = |name| file(name).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let (data, computing, additional) = (file(DATA)?, text(COMPUTING)?, text(ADDITIONAL)?);
        let count = crate::lines(&data).count();
        if count > MOST_LINES {
            return Err(
                messages::seal_too_large(Self::LARGEST_FILE >> 20, MOST_LINES).in_file(DATA)
            );
        }
        let tree = Tree::of(&data);
        check_tree(&tree, &file(TREE)?)?;
        let root = property(&computing, ROOT_PROPERTY).and_then(|root| base64(root.as_bytes()));
        if root.as_deref() != Some(tree.root()) {
            return Err(messages::seal_root_differs().in_file(COMPUTING).at_field(ROOT_PROPERTY));
        }
        if property(&additional, COUNT_PROPERTY) != Some(&count.to_string()) {
            return Err(messages::seal_count_differs(count).in_file(ADDITIONAL));
        }
        let mut links = Links::default();
        for (link, name) in links.iter_mut().zip(LINK_PROPERTIES) {
            let malformed = || messages::token_malformed().in_file(COMPUTING).at_field(name);
            let text = property(&computing, name).filter(|text| !matches!(*text, "" | "null"));
            *link = text.map(|text| base64(text.as_bytes()).ok_or_else(malformed)).transpose()?;
        }
        let token = file(TOKEN)?;
        let token = Token::read(&base64(&token).unwrap_or(token)).map_err(|f| f.in_file(TOKEN))?;
        if token.imprint != imprint(tree.root(), &links) {
            return Err(messages::seal_imprint_differs().in_file(TOKEN));
        }
        Ok(Self { root: tree.root().to_vec(), data, links, token })
    }

    pub fn lines(&self) -> impl Iterator<Item = &[u8]> {
        crate::lines(&self.data)
    }

    pub fn root(&self) -> &[u8] {
        &self.root
    }

    pub fn links(&self) -> &Links {
        &self.links
    }

    pub fn token(&self) -> &Token {
        &self.token
    }
}
