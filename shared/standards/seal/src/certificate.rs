//! What a timestamp needs from an X.509 certificate.

use der::asn1::BmpString;
use der::oid::db::rfc4519::COMMON_NAME;
use der::oid::db::rfc5280::ID_KP_TIME_STAMPING;
use der::{Any, Encode};
use jiff::Timestamp;
use sha2::{Digest, Sha256};
use x509_cert::TbsCertificate;
use x509_cert::ext::pkix::{BasicConstraints, ExtendedKeyUsage, KeyUsage};
use x509_cert::time::Validity;

use crate::algorithm::Signature;

pub(crate) struct Certificate {
    parsed: x509_cert::Certificate,
    /// What its issuer signed, as it came: writing `parsed` again could change it.
    signed: Vec<u8>,
    pub(crate) fingerprint: String,
}

pub(crate) fn fingerprint(certificate: &[u8]) -> String {
    hex::encode(Sha256::digest(certificate))
}

impl Certificate {
    pub(crate) fn parse(element: &Any) -> Option<Self> {
        Some(Self {
            parsed: element.decode_as().ok()?,
            signed: element.decode_as::<Vec<Any>>().ok()?.first()?.to_der().ok()?,
            fingerprint: fingerprint(&element.to_der().ok()?),
        })
    }

    fn fields(&self) -> &TbsCertificate {
        &self.parsed.tbs_certificate
    }

    /// The subject's common name.
    pub(crate) fn name(&self) -> Option<String> {
        let mut attributes = self.fields().subject.0.iter().flat_map(|set| set.0.iter());
        let name = &attributes.find(|attribute| attribute.oid == COMMON_NAME)?.value;
        Some(match name.decode_as::<BmpString>() {
            Ok(wide) => wide.to_string(),
            Err(_) => String::from_utf8_lossy(name.value()).into_owned(),
        })
    }

    pub(crate) fn validity(&self) -> Validity {
        self.fields().validity
    }

    pub(crate) fn is_valid_at(&self, time: Timestamp) -> bool {
        let Validity { not_before, not_after } = self.validity();
        let period =
            not_before.to_unix_duration().as_secs()..=not_after.to_unix_duration().as_secs();
        u64::try_from(time.as_second()).is_ok_and(|time| period.contains(&time))
    }

    /// `None` for a kind of key or of signature that cannot be checked here.
    pub(crate) fn made(&self, signature: &Signature<'_>) -> Option<bool> {
        signature.is_by(&self.fields().subject_public_key_info)
    }

    pub(crate) fn may_stamp(&self) -> bool {
        let purposes = self.fields().get::<ExtendedKeyUsage>().ok().flatten();
        purposes.is_some_and(|(_, purposes)| purposes.0.contains(&ID_KP_TIME_STAMPING))
            && self.allows(|usage| usage.digital_signature() || usage.non_repudiation())
    }

    /// Whether this is the certificate of an authority, and it signed the other one.
    pub(crate) fn issued(&self, other: &Self) -> bool {
        let constraints = self.fields().get::<BasicConstraints>().ok().flatten();
        let signature = Signature {
            algorithm: other.parsed.signature_algorithm.oid,
            digest: None,
            message: &other.signed,
            bytes: other.parsed.signature.raw_bytes(),
        };
        constraints.is_some_and(|(_, constraints)| constraints.ca)
            && self.allows(KeyUsage::key_cert_sign)
            && self.made(&signature) == Some(true)
    }

    /// A certificate that lists no key usage allows them all.
    fn allows(&self, test: impl Fn(&KeyUsage) -> bool) -> bool {
        let listed = self.fields().get::<KeyUsage>();
        listed.is_ok_and(|listed| listed.is_none_or(|(_, usage)| test(&usage)))
    }
}
