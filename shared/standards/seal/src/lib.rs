//! Seals in Vitam's format: lines of a log, their Merkle tree, and a timestamp that chains them
//! to earlier seals.
//!
//! A [`Draft`] gives the imprint to stamp. [`OwnKey`] or an [`Authority`] stamps it, and the draft
//! becomes a zip. [`Seal::read`] checks such a zip with nothing else at hand.

mod algorithm;
mod authority;
mod certificate;
mod der;
mod draft;
mod merkle;
mod messages;
mod own_key;
mod seal;
mod token;

pub use authority::{Authority, AuthorityError};
pub use draft::{Draft, Links};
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
