//! The digests that a manifest may declare.

use base64::prelude::{BASE64_STANDARD, Engine};
use sha2::digest::DynDigest;
use sha2::{Digest, Sha256, Sha384, Sha512};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    Md5,
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

impl Algorithm {
    const ALL: [Self; 5] = [Self::Md5, Self::Sha1, Self::Sha256, Self::Sha384, Self::Sha512];

    pub(crate) fn name(self) -> &'static str {
        ["MD5", "SHA-1", "SHA-256", "SHA-384", "SHA-512"][self as usize]
    }

    /// Unless `strict`, in any case and with or without its hyphen.
    pub(crate) fn parse(name: &str, strict: bool) -> Option<Self> {
        let letters = |name: &'_ str| {
            name.bytes()
                .filter(|byte| !b"-_ ".contains(byte))
                .map(|byte| byte.to_ascii_uppercase())
                .collect::<Vec<_>>()
        };
        let exact = Self::ALL.into_iter().find(|known| known.name() == name.trim());
        exact.or_else(|| {
            Self::ALL.into_iter().find(|known| !strict && letters(known.name()) == letters(name))
        })
    }
}

/// SHA-512, which is always recorded, and the declared algorithm if it is another.
pub(crate) struct Digests {
    sha512: Sha512,
    other: Option<Box<dyn DynDigest + Send>>,
}

pub(crate) struct Digested {
    /// In hexadecimal.
    pub(crate) sha512: String,
    declared: Vec<u8>,
}

impl Digests {
    pub(crate) fn new(declared: Algorithm) -> Self {
        let other: Option<Box<dyn DynDigest + Send>> = match declared {
            Algorithm::Md5 => Some(Box::new(md5::Md5::new())),
            Algorithm::Sha1 => Some(Box::new(sha1::Sha1::new())),
            Algorithm::Sha256 => Some(Box::new(Sha256::new())),
            Algorithm::Sha384 => Some(Box::new(Sha384::new())),
            Algorithm::Sha512 => None,
        };
        Self { sha512: Sha512::new(), other }
    }

    pub(crate) fn update(&mut self, chunk: &[u8]) {
        Digest::update(&mut self.sha512, chunk);
        self.other.iter_mut().for_each(|other| other.update(chunk));
    }

    pub(crate) fn finish(self) -> Digested {
        let sha512 = Digest::finalize(self.sha512);
        let declared = self.other.map_or_else(|| sha512.to_vec(), |other| other.finalize().into());
        Digested { sha512: hex::encode(sha512), declared }
    }
}

impl Digested {
    /// Whether `written`, in hexadecimal or base64, is the digest in the declared algorithm.
    pub(crate) fn matches(&self, written: &str) -> bool {
        hex::decode(written).is_ok_and(|bytes| bytes == self.declared)
            || BASE64_STANDARD.decode(written).is_ok_and(|bytes| bytes == self.declared)
    }

    pub(crate) fn computed(&self) -> String {
        hex::encode(&self.declared)
    }
}
