//! What a signature is made of, whichever file it comes from.

mod syntax;

pub(crate) use syntax::{parse_pattern, parse_steps};

/// The most steps in one sequence, which bounds the matcher's recursion.
pub(crate) const MAX_STEPS: usize = 256;

/// Sequences that must all be found.
pub(crate) type Signature = Vec<Sequence>;

/// Steps in the order of the bytes. The first gap starts at the beginning of the data.
#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub(crate) steps: Vec<Step>,
    /// What may lie between the last step and the end of the data.
    pub(crate) end: Gap,
}

/// A gap, then one of several patterns.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) gap: Gap,
    pub(crate) choices: Vec<Pattern>,
}

impl Step {
    pub(crate) fn literal(&self) -> Option<&[u8]> {
        match self.choices.as_slice() {
            [Pattern(atoms)] => match atoms.as_slice() {
                [Atom::Literal(bytes)] => Some(bytes),
                _ => None,
            },
            _ => None,
        }
    }

    pub(crate) fn length(&self) -> Gap {
        let lengths = || self.choices.iter().map(Pattern::len);
        Gap { min: lengths().min().unwrap_or(0), max: lengths().max().unwrap_or(0) }
    }
}

/// A number of bytes, between two bounds that are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) min: usize,
    pub(crate) max: usize,
}

impl Gap {
    pub(crate) const NONE: Self = Self { min: 0, max: 0 };
    pub(crate) const ANY: Self = Self { min: 0, max: usize::MAX };

    pub(crate) fn plus(self, other: Self) -> Self {
        Self { min: self.min.saturating_add(other.min), max: self.max.saturating_add(other.max) }
    }

    pub(crate) fn spread(self) -> usize {
        self.max - self.min
    }
}

/// A run of bytes of fixed length, never empty.
#[derive(Clone, Debug)]
pub(crate) struct Pattern(pub(crate) Vec<Atom>);

impl Pattern {
    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(Atom::len).sum()
    }

    /// The pattern's length if `data` starts with it.
    pub(crate) fn matches(&self, data: &[u8]) -> Option<usize> {
        self.0.iter().try_fold(0, |at, atom| {
            let end = at + atom.len();
            atom.matches(data.get(at..end)?).then_some(end)
        })
    }

    pub(crate) fn first_bytes(&self) -> ByteSet {
        match self.0.first() {
            Some(Atom::Literal(bytes)) => ByteSet::single(bytes[0]),
            Some(Atom::Class(set)) => *set,
            _ => ByteSet::EMPTY.inverse(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Atom {
    Literal(Vec<u8>),
    Class(ByteSet),
    /// Several bytes, compared as a big-endian number.
    Range {
        low: Vec<u8>,
        high: Vec<u8>,
        inside: bool,
    },
}

impl Atom {
    fn len(&self) -> usize {
        match self {
            Self::Literal(bytes) | Self::Range { low: bytes, .. } => bytes.len(),
            Self::Class(_) => 1,
        }
    }

    fn matches(&self, data: &[u8]) -> bool {
        match self {
            Self::Literal(bytes) => bytes[0] == data[0] && bytes == data,
            Self::Class(set) => set.contains(data[0]),
            Self::Range { low, high, inside } => (&low[..] <= data && data <= high) == *inside,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: Self = Self([0; 4]);

    fn single(byte: u8) -> Self {
        let mut set = Self::EMPTY;
        set.0[usize::from(byte >> 6)] = 1 << (byte & 63);
        set
    }

    fn of(bytes: impl Iterator<Item = u8>) -> Self {
        bytes.map(Self::single).fold(Self::EMPTY, Self::union)
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self([0, 1, 2, 3].map(|word| self.0[word] | other.0[word]))
    }

    fn inverse(self) -> Self {
        Self(self.0.map(|word| !word))
    }

    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 == 1
    }
}
