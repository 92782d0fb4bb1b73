//! One line of a seal, with what proves that it is there. It discloses no other line.

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_finding::Finding;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha512};

use crate::draft::imprint;
use crate::merkle::Tree;
use crate::{Links, Seal, Token, messages};

const DIGEST_BYTES: usize = 64;
const TALLEST_TREE: usize = 32;

/// Digests and tokens are in base 64.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Excerpt {
    pub line: String,
    /// From 0.
    position: u64,
    /// The siblings in the Merkle tree, from the leaf up.
    path: Vec<String>,
    earlier_tokens: [Option<String>; 3],
    token: String,
}

impl Excerpt {
    /// The first line of a seal that is wanted.
    pub fn of(seal: &Seal, is_wanted: impl Fn(&[u8]) -> bool) -> Option<Self> {
        let (position, line) = seal.lines().enumerate().find(|(_, line)| is_wanted(line))?;
        Some(Self {
            line: String::from_utf8_lossy(line).into(),
            position: position as u64,
            path: Tree::of(&seal.data)
                .path(position)
                .map(|sibling| BASE64_STANDARD.encode(sibling))
                .collect(),
            earlier_tokens: seal
                .links()
                .each_ref()
                .map(|link| link.as_ref().map(|it| BASE64_STANDARD.encode(it))),
            token: BASE64_STANDARD.encode(seal.token().bytes()),
        })
    }

    /// Gives the timestamp that vouches for the line.
    pub fn verify(&self) -> Result<Token, Finding> {
        let decode =
            |text: &String| BASE64_STANDARD.decode(text).map_err(|_| messages::token_malformed());
        if self.path.len() > TALLEST_TREE || self.position >> self.path.len() != 0 {
            return Err(messages::seal_imprint_differs().at_field("position"));
        }
        let mut node = Sha512::digest(&self.line).to_vec();
        for (height, sibling) in self.path.iter().enumerate() {
            let sibling = decode(sibling).ok().filter(|it| [0, DIGEST_BYTES].contains(&it.len()));
            let sibling =
                sibling.ok_or_else(|| messages::seal_imprint_differs().at_field("path"))?;
            let pair =
                if self.position >> height & 1 == 0 { [node, sibling] } else { [sibling, node] };
            node = Sha512::digest(pair.concat()).to_vec();
        }
        let mut links = Links::default();
        for (link, text) in links.iter_mut().zip(&self.earlier_tokens) {
            *link = text.as_ref().map(decode).transpose()?;
        }
        let token = Token::read(&decode(&self.token)?)?;
        if token.imprint() == imprint(&node, &links) {
            Ok(token)
        } else {
            Err(messages::seal_imprint_differs())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Draft, OwnKey};

    #[test]
    fn each_line_of_any_seal_is_proved_and_no_other_is() {
        let key = OwnKey::from_secret("a long random secret, kept apart from the store").unwrap();
        for count in 1..=9 {
            let data: String = (0..count).map(|number| format!("line {number}\n")).collect();
            let draft = Draft::new(data.into(), [Some(b"earlier".to_vec()), None, None]);
            let token =
                key.stamp(&draft.imprint(), "2026-03-04T12:00:00Z".parse().unwrap()).unwrap();
            let seal = Seal::read(&draft.into_zip(&token, "", "").unwrap()).unwrap();
            for line in seal.lines() {
                let excerpt = Excerpt::of(&seal, |other| other == line).unwrap();
                assert_eq!(excerpt.verify().unwrap().time(), token.time());
                assert!(Excerpt { line: "forged".into(), ..excerpt.clone() }.verify().is_err());
                assert!(
                    Excerpt { position: excerpt.position + 16, ..excerpt.clone() }
                        .verify()
                        .is_err()
                );
                assert!(
                    Excerpt { earlier_tokens: [None, None, None], ..excerpt }.verify().is_err()
                );
            }
        }
    }
}
