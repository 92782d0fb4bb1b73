//! A seal that waits for its timestamp.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_container::{Compression, ZipWriter};
use sha2::{Digest, Sha512};

use crate::merkle::Tree;
use crate::{ADDITIONAL, COMPUTING, DATA, TOKEN, TREE, Token};

pub(crate) const ROOT_PROPERTY: &str = "currentHash";
pub(crate) const COUNT_PROPERTY: &str = "numberOfElements";
pub(crate) const LINK_PROPERTIES: [&str; 3] = [
    "previousTimestampToken",
    "previousTimestampTokenMinusOneMonth",
    "previousTimestampTokenMinusOneYear",
];

/// The tokens that a seal is chained to: the previous one, one a month old and one a year old.
pub type Links = [Option<Vec<u8>>; 3];

pub(crate) fn imprint(root: &[u8], links: &Links) -> Vec<u8> {
    let tokens = links.iter().flatten();
    tokens.fold(Sha512::new_with_prefix(root), Digest::chain_update).finalize().to_vec()
}

pub struct Draft {
    data: Vec<u8>,
    tree: Tree,
    links: Links,
}

impl Draft {
    /// `data` is one or more lines, each ended by a newline.
    pub fn new(data: Vec<u8>, links: Links) -> Self {
        Self { tree: Tree::of(&data), data, links }
    }

    pub fn root(&self) -> &[u8] {
        self.tree.root()
    }

    /// What the timestamp must cover.
    pub fn imprint(&self) -> Vec<u8> {
        imprint(self.root(), &self.links)
    }

    /// The zip of the seal. `start` and `end` are the dates of its first and last entries.
    pub fn into_zip(self, token: &Token, start: &str, end: &str) -> io::Result<Vec<u8>> {
        let mut computing = format!("{ROOT_PROPERTY}={}\n", BASE64_STANDARD.encode(self.root()));
        for (property, link) in LINK_PROPERTIES.iter().zip(&self.links) {
            let token = link.as_ref().map(|token| BASE64_STANDARD.encode(token));
            computing += &format!("{property}={}\n", token.as_deref().unwrap_or("null"));
        }
        let count = crate::lines(&self.data).count();
        let additional = format!(
            "{COUNT_PROPERTY}={count}\nstartDate={start}\nendDate={end}\nsecurisationVersion=V1\n"
        );
        let mut zip = ZipWriter::new(Vec::new());
        zip.set_modified(token.time().as_second());
        for (name, bytes) in [
            (DATA, self.data),
            (TREE, serde_json::to_vec(&self.tree.to_node())?),
            (TOKEN, BASE64_STANDARD.encode(token.bytes()).into()),
            (COMPUTING, computing.into()),
            (ADDITIONAL, additional.into()),
        ] {
            zip.add_file(name, Compression::Deflated, &bytes)?;
        }
        zip.finish()
    }
}
