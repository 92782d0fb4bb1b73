//! Makes and checks seals in Vitam's format. A seal holds the lines of a log, their Merkle tree,
//! and a timestamp that chains them to earlier seals.
//!
//! A [`Draft`] gives the imprint to stamp. [`OwnKey`] or an [`Authority`] stamps it, and the draft
//! becomes a zip. [`Seal::read`] checks such a zip without access to the archive.
//!
//! # Example
//!
//! ```
//! use chartrier_seal::{Draft, OwnKey, Seal};
//!
//! let key = OwnKey::from_secret("a long random secret, kept apart from the store")?;
//! let no_earlier_seals = [None, None, None];
//! let draft = Draft::new(b"first entry\nsecond entry\n".to_vec(), no_earlier_seals);
//! let root = draft.root().to_vec();
//! let token = key.stamp(&draft.imprint(), "2026-03-04T12:00:00Z".parse()?)?;
//! let zip = draft.into_zip(&token, "2026-03-04T10:00:00.000", "2026-03-04T11:00:00.000")?;
//!
//! let seal = Seal::read(&zip)?;
//! assert_eq!(seal.root(), root);
//! assert_eq!(seal.lines().count(), 2);
//! assert!(Seal::read(&zip[..zip.len() / 2]).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algorithm;
mod authority;
mod certificate;
mod draft;
mod excerpt;
mod merkle;
mod messages;
mod own_key;
mod protocol;
mod seal;
mod token;

pub use authority::{Authority, AuthorityError};
pub use draft::{Draft, Links};
#[doc(hidden)]
pub use excerpt::Excerpt;
pub use own_key::OwnKey;
pub use seal::Seal;
pub use token::Token;

const DATA: &str = "data.txt";
const TREE: &str = "merkleTree.json";
const TOKEN: &str = "token.tsp";
const COMPUTING: &str = "computing_information.txt";
const ADDITIONAL: &str = "additional_information.txt";

/// The lines of `data.txt`, without their newlines.
fn lines(data: &[u8]) -> impl Iterator<Item = &[u8]> {
    data.split_inclusive(|byte| *byte == b'\n').map(|line| line.strip_suffix(b"\n").unwrap_or(line))
}
