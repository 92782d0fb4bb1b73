//! Reads and checks an RFC 3161 timestamp response.

use chartrier_finding::Finding;
use cms::content_info::ContentInfo;
use der::asn1::{Int, OctetString};
use der::oid::db::rfc5911::{ID_MESSAGE_DIGEST, ID_SIGNED_DATA};
use der::oid::db::rfc5912::ID_SHA_512;
use der::{Any, Decode, Encode, Tag, Tagged};
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;
use x509_cert::attr::Attribute;

use crate::algorithm::{self, Signature};
use crate::certificate::Certificate;
use crate::messages;
use crate::protocol::{ReceivedData, ReceivedSigner, Response, TIMESTAMP_INFO, TimestampInfo};

const MOST_CERTIFICATES: usize = 10;
pub(crate) const LARGEST_RESPONSE: usize = 64 << 10;

/// A timestamp whose signature is that of a certificate which it carries, and which was valid and
/// meant for timestamps at that time.
///
/// Whether to trust that certificate is for the caller to say, from [`Token::fingerprints`].
#[derive(Clone, Debug)]
pub struct Token {
    response: Vec<u8>,
    time: Timestamp,
    signer: String,
    fingerprints: Vec<String>,
    pub(crate) imprint: Vec<u8>,
    pub(crate) nonce: Option<Int>,
}

/// The parts of a token, none of them checked yet.
struct Parts {
    /// A [`TimestampInfo`], in DER.
    info: OctetString,
    certificates: Vec<Certificate>,
    signer: ReceivedSigner,
}

impl Parts {
    fn parse(token: ContentInfo) -> Option<Self> {
        let data: ReceivedData = token.content.decode_as().ok()?;
        if (token.content_type, data.content.econtent_type) != (ID_SIGNED_DATA, TIMESTAMP_INFO) {
            return None;
        }
        let certificates = data.certificates.iter().flatten().take(MOST_CERTIFICATES);
        Some(Self {
            info: data.content.econtent?.decode_as().ok()?,
            certificates: certificates.filter_map(Certificate::parse).collect(),
            signer: ReceivedSigner::from_der(data.signers.value()).ok()?,
        })
    }

    /// The attributes as they were signed, and the digest of `info` that they give.
    fn signed(&self) -> Option<(Vec<u8>, OctetString)> {
        let attributes = self.signer.attributes.as_ref()?;
        let message = Any::new(Tag::Set, Any::encode_from(attributes).ok()?.value()).ok()?;
        let mut parsed = attributes.iter().filter_map(|one| one.decode_as::<Attribute>().ok());
        let digest = parsed.find(|attribute| attribute.oid == ID_MESSAGE_DIGEST)?;
        Some((message.to_der().ok()?, digest.values.get(0)?.decode_as().ok()?))
    }

    /// The position of the certificate that signed.
    fn signer_at(&self, time: Timestamp) -> Result<usize, Finding> {
        let (message, signed_digest) = self.signed().ok_or_else(messages::token_malformed)?;
        let digest = algorithm::digest(self.signer.digest.oid, self.info.as_bytes());
        if digest.ok_or_else(messages::token_algorithm)? != signed_digest.as_bytes() {
            return Err(messages::token_signature());
        }
        let signature = Signature {
            algorithm: self.signer.algorithm.oid,
            digest: Some(self.signer.digest.oid),
            message: &message,
            bytes: self.signer.signature.as_bytes(),
        };
        let stampers = self.certificates.iter().enumerate().filter(|(_, one)| one.may_stamp());
        // A renewed certificate may come with the old one, for the same key.
        let verdicts =
            stampers.map(|(position, one)| (one.made(&signature), one.is_valid_at(time), position));
        match verdicts.max() {
            Some((Some(true), true, position)) => Ok(position),
            Some((Some(true), false, position)) => {
                let valid = self.certificates[position].validity();
                Err(messages::token_outside_validity(time, valid.not_before, valid.not_after))
            }
            Some((Some(false), ..)) => Err(messages::token_signature()),
            Some((None, ..)) => Err(messages::token_algorithm()),
            None => Err(messages::token_without_certificate()),
        }
    }

    /// The certificate that signed, then each one that issued the last and was valid at `time`.
    fn into_chain(mut self, time: Timestamp) -> Result<Vec<Certificate>, Finding> {
        let (mut chain, mut next) = (Vec::new(), Some(self.signer_at(time)?));
        while let Some(position) = next {
            let last = self.certificates.remove(position);
            let is_issuer = |one: &Certificate| one.is_valid_at(time) && one.issued(&last);
            next = self.certificates.iter().position(is_issuer);
            chain.push(last);
        }
        Ok(chain)
    }
}

/// Without its fraction of a second.
fn time_of(info: &TimestampInfo) -> Option<Timestamp> {
    let text = Some(info.time.value()).filter(|_| info.time.tag() == Tag::GeneralizedTime)?;
    let seconds = DateTime::strptime("%Y%m%d%H%M%S", text.get(..14)?).ok()?;
    Offset::UTC.to_timestamp(seconds).ok()
}

impl Token {
    /// Reads a `TimeStampResp` over a SHA-512 imprint, and checks its signature and its signer.
    pub fn read(response: &[u8]) -> Result<Self, Finding> {
        let malformed = messages::token_malformed;
        let bounded = Some(response).filter(|response| response.len() <= LARGEST_RESPONSE);
        // Bytes after the response are ignored, as a stored seal may have kept some.
        let read = |bytes| Response::decode(&mut der::SliceReader::new(bytes).ok()?).ok();
        let Response { status, token } = bounded.and_then(read).ok_or_else(malformed)?;
        match status.first().and_then(|status| status.decode_as::<u8>().ok()) {
            Some(0 | 1) => {}
            Some(status) => return Err(messages::token_refused(status)),
            None => return Err(malformed()),
        }
        let parts = token.and_then(Parts::parse).ok_or_else(malformed)?;
        let info = TimestampInfo::from_der(parts.info.as_bytes()).ok();
        let info = info.filter(|info| info.imprint.algorithm.oid == ID_SHA_512);
        let info = info.ok_or_else(malformed)?;
        let time = time_of(&info).ok_or_else(malformed)?;
        let chain = parts.into_chain(time)?;
        Ok(Self {
            response: response.to_vec(),
            time,
            signer: chain.iter().find_map(Certificate::name).unwrap_or_default(),
            fingerprints: chain.into_iter().map(|one| one.fingerprint).collect(),
            imprint: info.imprint.digest.into_bytes(),
            nonce: info.nonce,
        })
    }

    /// The response, in DER.
    pub fn bytes(&self) -> &[u8] {
        &self.response
    }

    /// The SHA-512 that it stamps.
    pub fn imprint(&self) -> &[u8] {
        &self.imprint
    }

    pub fn time(&self) -> Timestamp {
        self.time
    }

    /// The common name in the signer's certificate.
    pub fn signer(&self) -> &str {
        &self.signer
    }

    /// The SHA-256 of the signer's certificate, then of each issuer that the token carries.
    pub fn fingerprints(&self) -> &[String] {
        &self.fingerprints
    }
}
