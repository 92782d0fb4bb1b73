//! Identifiers: 36 lower-case base32 characters, as Vitam's clients expect.
//!
//! An id is `a`, a timestamp (9 characters), random bits (18), a letter for its kind and a
//! position (7). Whatever an operation creates shares its first 28 characters, so a retry makes
//! the same ids, and ids sort by age and then by position in the manifest.

use std::fmt;
use std::str::FromStr;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use sha2::{Digest, Sha256};

/// It is in ASCII order, so that ids sort like the numbers that they encode.
const ALPHABET: &[u8; 32] = b"234567abcdefghijklmnopqrstuvwxyz";
const LENGTH: usize = 36;
const TIME: std::ops::Range<usize> = 1..10;
const RANDOM: std::ops::Range<usize> = 10..28;
const KIND: usize = 28;
const POSITION: std::ops::Range<usize> = 29..LENGTH;

/// A tenant: one of the archives that an installation keeps apart.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct Tenant(pub u32);

impl fmt::Display for Tenant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("an identifier is 36 characters among a-z and 2-7")]
#[non_exhaustive]
pub struct MalformedId;

fn encode(digits: &mut [u8], mut number: u64) {
    for digit in digits.iter_mut().rev() {
        *digit = ALPHABET[(number % 32) as usize];
        number /= 32;
    }
}

fn number(digits: &[u8]) -> u64 {
    let value = |digit| ALPHABET.iter().position(|letter| letter == digit).unwrap_or(0) as u64;
    digits.iter().fold(0, |number, digit| number * 32 + value(digit))
}

fn derived(mut id: [u8; LENGTH], kind: u8, position: u64) -> [u8; LENGTH] {
    id[KIND] = kind;
    encode(&mut id[POSITION], position);
    id
}

macro_rules! identifier {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name([u8; LENGTH]);

        impl $name {
            pub fn as_str(&self) -> &str {
                std::str::from_utf8(&self.0).unwrap_or_default()
            }
        }

        impl FromStr for $name {
            type Err = MalformedId;

            fn from_str(text: &str) -> Result<Self, MalformedId> {
                let bytes: [u8; LENGTH] = text.as_bytes().try_into().map_err(|_| MalformedId)?;
                let base32 = bytes.iter().all(|byte| matches!(byte, b'a'..=b'z' | b'2'..=b'7'));
                base32.then_some(Self(bytes)).ok_or(MalformedId)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str(self.as_str())
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str(self.as_str())
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.as_str())
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
            }
        }
    };
    ($(#[$doc:meta])* $name:ident, $kind:literal) => {
        identifier!($(#[$doc])* $name);

        impl $name {
            /// The id of what `operation` creates at this position.
            pub fn at(operation: OperationId, position: u64) -> Self {
                Self(derived(operation.0, $kind, position))
            }

            /// The operation that created it.
            pub fn origin(&self) -> OperationId {
                OperationId(derived(self.0, OperationId::KIND, 0))
            }

            pub fn position(&self) -> u64 {
                number(&self.0[POSITION])
            }
        }
    };
}

identifier!(
    /// An operation, or a request that started none.
    OperationId
);
identifier!(
    /// An archive unit.
    UnitId,
    b'u'
);
identifier!(
    /// An object group.
    GroupId,
    b'g'
);
identifier!(
    /// A binary or physical object.
    ObjectId,
    b'o'
);

impl OperationId {
    const KIND: u8 = b'p';

    pub fn generate() -> Self {
        let mut seed = [0; 16];
        getrandom::fill(&mut seed).expect("the system provides random bytes");
        Self::derive(SystemTime::now(), &seed)
    }

    /// The same id for the same time and seed, so that an event delivered twice is one operation.
    pub fn derive(time: SystemTime, seed: &[u8]) -> Self {
        let mut id = [b'a'; LENGTH];
        let millis = time.duration_since(UNIX_EPOCH).map_or(0, |age| age.as_millis());
        encode(&mut id[TIME], millis as u64);
        for (digit, byte) in id[RANDOM].iter_mut().zip(Sha256::digest(seed)) {
            *digit = ALPHABET[usize::from(byte % 32)];
        }
        Self(derived(id, Self::KIND, 0))
    }

    /// When the id was made, in milliseconds since 1970.
    pub fn unix_millis(&self) -> u64 {
        number(&self.0[TIME])
    }

    /// The id of the operation's event at this position.
    pub fn event(&self, position: u64) -> String {
        Self(derived(self.0, b'e', position)).to_string()
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn ids_sort_by_age_then_position_and_lead_back_to_their_operation() {
        let at = |millis| OperationId::derive(UNIX_EPOCH + Duration::from_millis(millis), b"seed");
        let (older, newer) = (at(1_800_000_000_031), at(1_800_000_000_032));
        assert_eq!(older, at(1_800_000_000_031));
        assert_eq!(older.unix_millis(), 1_800_000_000_031);
        assert!(UnitId::at(older, 31) < UnitId::at(older, 32));
        assert!(UnitId::at(older, 1_000_000) < UnitId::at(newer, 0));
        assert_eq!(ObjectId::at(newer, 77).origin(), newer);
        assert_eq!(ObjectId::at(newer, 77).position(), 77);
    }

    #[test]
    fn only_36_base32_characters_make_an_id() {
        let id = OperationId::generate();
        assert_eq!(id.as_str().parse(), Ok(id));
        for wrong in ["", "../x", &"1".repeat(36), &"A".repeat(36), &"é".repeat(18)] {
            assert_eq!(wrong.parse::<UnitId>(), Err(MalformedId));
        }
    }
}
