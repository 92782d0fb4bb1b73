//! The Merkle tree of a log's lines.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha512};

/// The levels of a tree, from its leaves, padded with empty values, to its root.
pub(crate) struct Tree(Vec<Vec<Vec<u8>>>);

/// A tree as `merkleTree.json` has it.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Node {
    #[serde(rename = "Root")]
    value: String,
    #[serde(rename = "l", alias = "Left", default, skip_serializing_if = "Option::is_none")]
    left: Option<Box<Node>>,
    #[serde(rename = "r", alias = "Right", default, skip_serializing_if = "Option::is_none")]
    right: Option<Box<Node>>,
}

impl Tree {
    pub(crate) fn of(data: &[u8]) -> Self {
        let mut level: Vec<_> =
            crate::lines(data).map(|line| Sha512::digest(line).to_vec()).collect();
        level.resize(level.len().next_power_of_two(), Vec::new());
        let mut levels = Vec::new();
        while level.len() > 1 {
            let parents = level.chunks(2).map(|pair| Sha512::digest(pair.concat()).to_vec());
            let parents = parents.collect();
            levels.push(std::mem::replace(&mut level, parents));
        }
        levels.push(level);
        Self(levels)
    }

    pub(crate) fn root(&self) -> &[u8] {
        &self.0[self.0.len() - 1][0]
    }

    /// The sibling of a leaf, then that of each node above it.
    pub(crate) fn path(&self, leaf: usize) -> impl Iterator<Item = &Vec<u8>> {
        self.0[..self.0.len() - 1]
            .iter()
            .enumerate()
            .map(move |(height, level)| &level[(leaf >> height) ^ 1])
    }

    pub(crate) fn to_node(&self) -> Node {
        self.node(self.0.len() - 1, 0)
    }

    fn node(&self, level: usize, position: usize) -> Node {
        let child = |side| Some(Box::new(self.node(level.checked_sub(1)?, position * 2 + side)));
        let value = BASE64_STANDARD.encode(&self.0[level][position]);
        Node { value, left: child(0), right: child(1) }
    }
}

impl Node {
    pub(crate) fn leaves(&self) -> Vec<&str> {
        match (&self.left, &self.right) {
            (Some(left), Some(right)) => [left.leaves(), right.leaves()].concat(),
            _ => vec![&self.value],
        }
    }
}
