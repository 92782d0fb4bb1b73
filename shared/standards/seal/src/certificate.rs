//! What a timestamp needs from an X.509 certificate.

use sha2::{Digest, Sha256};

use crate::algorithm::{
    BASIC_CONSTRAINTS, COMMON_NAME, EXTENDED_KEY_USAGE, PublicKey, Signature, TIMESTAMPING,
};
use crate::der::{BOOLEAN, CONTEXT, Element, INTEGER, OCTETS, OID, Reader, SEQUENCE};

pub(crate) struct Certificate<'a> {
    whole: &'a [u8],
    subject: &'a [u8],
    extensions: Reader<'a>,
    signature: Signature<'a>,
    pub(crate) key: PublicKey<'a>,
}

pub(crate) fn fingerprint(certificate: &[u8]) -> String {
    hex::encode(Sha256::digest(certificate))
}

impl<'a> Certificate<'a> {
    pub(crate) fn parse(element: Element<'a>) -> Option<Self> {
        let mut outer = Reader(element.content);
        let signed = outer.tagged(SEQUENCE)?;
        let (algorithm, bytes) = (outer.algorithm()?, outer.bits()?);
        let mut fields = Reader(signed.content);
        fields.tagged(CONTEXT);
        fields.tagged(INTEGER)?;
        // Past the algorithm, the issuer and the validity.
        let subject = fields.nth(3)?.content;
        let mut key = fields.enter(SEQUENCE)?;
        let mut kind = key.enter(SEQUENCE)?;
        let extensions = fields.find(|field| field.tag == CONTEXT + 3);
        let extensions = extensions.and_then(|field| Reader(field.content).enter(SEQUENCE));
        Some(Self {
            whole: element.whole,
            subject,
            extensions: extensions.unwrap_or(Reader(&[])),
            signature: Signature { algorithm, digest: &[], message: signed.whole, bytes },
            key: PublicKey {
                algorithm: kind.content(OID)?,
                curve: kind.content(OID).unwrap_or_default(),
                bytes: key.bits()?,
            },
        })
    }

    pub(crate) fn fingerprint(&self) -> String {
        fingerprint(self.whole)
    }

    /// The subject's common name.
    pub(crate) fn name(&self) -> Option<String> {
        let mut attributes = Reader(self.subject).flat_map(|set| Reader(set.content));
        attributes.find_map(|attribute| {
            let mut fields = Reader(attribute.content);
            fields.content(OID).filter(|kind| *kind == COMMON_NAME)?;
            Some(String::from_utf8_lossy(fields.next()?.content).into_owned())
        })
    }

    pub(crate) fn may_stamp(&self) -> bool {
        self.extension(EXTENDED_KEY_USAGE)
            .is_some_and(|mut usages| usages.any(|usage| usage.content == TIMESTAMPING))
    }

    /// Whether this is the certificate of an authority, and it signed the other one.
    pub(crate) fn issued(&self, other: &Self) -> bool {
        let is_authority = self.extension(BASIC_CONSTRAINTS).and_then(|mut it| it.content(BOOLEAN));
        is_authority.is_some_and(|flag| flag != [0])
            && self.key.made(&other.signature) == Some(true)
    }

    /// The fields of an extension whose value is a sequence.
    fn extension(&self, wanted: &[u8]) -> Option<Reader<'a>> {
        let mut extensions = self.extensions;
        extensions.find_map(|extension| {
            let mut fields = Reader(extension.content);
            fields.content(OID).filter(|kind| *kind == wanted)?;
            fields.tagged(BOOLEAN);
            fields.enter(OCTETS)?.enter(SEQUENCE)
        })
    }
}
