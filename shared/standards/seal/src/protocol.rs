//! The messages of RFC 3161, from which `der` derives readers and writers.
//!
//! A member is `Any` where the usual type would refuse what real authorities send, such as a time
//! with a fraction of a second, or would reorder what they signed.

use cms::content_info::{CmsVersion, ContentInfo};
use cms::signed_data::EncapsulatedContentInfo;
use der::asn1::{Int, OctetString};
use der::oid::ObjectIdentifier;
use der::oid::db::rfc5912::ID_SHA_512;
use der::{Any, Sequence};
use x509_cert::spki::AlgorithmIdentifierOwned;

use crate::algorithm::identifier;

pub(crate) const TIMESTAMP_INFO: ObjectIdentifier =
    ObjectIdentifier::new_unwrap("1.2.840.113549.1.9.16.1.4");

#[derive(Sequence)]
pub(crate) struct Request {
    pub(crate) version: u8,
    pub(crate) imprint: Imprint,
    pub(crate) nonce: Int,
    pub(crate) wants_certificate: bool,
}

#[derive(Sequence)]
pub(crate) struct Imprint {
    pub(crate) algorithm: AlgorithmIdentifierOwned,
    pub(crate) digest: OctetString,
}

impl Imprint {
    pub(crate) fn of_sha512(digest: &[u8]) -> der::Result<Self> {
        Ok(Self { algorithm: identifier(ID_SHA_512), digest: OctetString::new(digest)? })
    }
}

#[derive(Sequence)]
pub(crate) struct Response {
    /// A number, 0 or 1 if the timestamp is granted, then any explanations.
    pub(crate) status: Vec<Any>,
    pub(crate) token: Option<ContentInfo>,
}

/// What the authority signs.
#[derive(Sequence)]
pub(crate) struct TimestampInfo {
    pub(crate) version: u8,
    pub(crate) policy: Any,
    pub(crate) imprint: Imprint,
    pub(crate) serial: Int,
    pub(crate) time: Any,
    pub(crate) accuracy: Option<Vec<Any>>,
    pub(crate) ordering: Option<bool>,
    pub(crate) nonce: Option<Int>,
    #[asn1(context_specific = "0", optional = "true")]
    pub(crate) authority: Option<Any>,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", optional = "true")]
    pub(crate) extensions: Option<Vec<Any>>,
}

/// `cms::signed_data::SignedData` as it is read: that type refuses a certificate that comes twice.
#[derive(Sequence)]
pub(crate) struct ReceivedData {
    pub(crate) version: CmsVersion,
    pub(crate) digests: Any,
    pub(crate) content: EncapsulatedContentInfo,
    #[asn1(context_specific = "0", tag_mode = "IMPLICIT", optional = "true")]
    pub(crate) certificates: Option<Vec<Any>>,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", optional = "true")]
    pub(crate) revocations: Option<Vec<Any>>,
    /// A set of one [`ReceivedSigner`].
    pub(crate) signers: Any,
}

/// `cms::signed_data::SignerInfo` as it is read: that type sorts the attributes that were signed.
#[derive(Sequence)]
pub(crate) struct ReceivedSigner {
    pub(crate) version: CmsVersion,
    pub(crate) id: Any,
    pub(crate) digest: AlgorithmIdentifierOwned,
    #[asn1(context_specific = "0", tag_mode = "IMPLICIT", optional = "true")]
    pub(crate) attributes: Option<Vec<Any>>,
    pub(crate) algorithm: AlgorithmIdentifierOwned,
    pub(crate) signature: OctetString,
    #[asn1(context_specific = "1", tag_mode = "IMPLICIT", optional = "true")]
    pub(crate) unsigned_attributes: Option<Vec<Any>>,
}

/// Any bytes as a positive integer, for a serial number or a nonce.
pub(crate) fn positive(bytes: &[u8]) -> Vec<u8> {
    [&[1], bytes].concat()
}
