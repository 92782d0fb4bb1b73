//! Reads and checks an RFC 3161 timestamp response.

use chartrier_finding::Finding;
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::algorithm::{self, MESSAGE_DIGEST, SHA_512, SIGNED_DATA, Signature, TIMESTAMP_INFO};
use crate::certificate::Certificate;
use crate::der::{self, CONTEXT, INTEGER, OCTETS, OID, Reader, SEQUENCE, SET, TIME};
use crate::messages;

const MOST_CERTIFICATES: usize = 10;

/// A timestamp whose signature is that of a certificate which it carries.
///
/// Whether to trust that certificate is for the caller to say, from [`Token::fingerprints`].
#[derive(Clone, Debug)]
pub struct Token {
    response: Vec<u8>,
    time: Timestamp,
    signer: String,
    fingerprints: Vec<String>,
    pub(crate) imprint: Vec<u8>,
    /// The whole element.
    pub(crate) nonce: Option<Vec<u8>>,
}

/// The parts of a response, none of them checked yet.
struct Parts<'a> {
    info: &'a [u8],
    certificates: Vec<Certificate<'a>>,
    digest: &'a [u8],
    attributes: &'a [u8],
    algorithm: &'a [u8],
    signature: &'a [u8],
}

impl<'a> Parts<'a> {
    fn parse(mut response: Reader<'a>) -> Option<Self> {
        let mut content = response.enter(SEQUENCE)?;
        content.content(OID).filter(|kind| *kind == SIGNED_DATA)?;
        let mut signed = content.enter(CONTEXT)?.enter(SEQUENCE)?;
        // Past the version and the list of digests.
        let mut wrapped = Reader(signed.nth(2)?.content);
        wrapped.content(OID).filter(|kind| *kind == TIMESTAMP_INFO)?;
        let certificates = signed.enter(CONTEXT).into_iter().flatten().take(MOST_CERTIFICATES);
        let certificates = certificates.filter_map(Certificate::parse).collect();
        signed.tagged(CONTEXT + 1);
        let mut signer = signed.enter(SET)?.enter(SEQUENCE)?;
        signer.nth(1)?;
        Some(Self {
            info: wrapped.enter(CONTEXT)?.content(OCTETS)?,
            certificates,
            digest: signer.algorithm()?,
            attributes: signer.content(CONTEXT)?,
            algorithm: signer.algorithm()?,
            signature: signer.content(OCTETS)?,
        })
    }

    fn signed_digest(&self) -> Option<&'a [u8]> {
        Reader(self.attributes).find_map(|attribute| {
            let mut fields = Reader(attribute.content);
            fields.content(OID).filter(|kind| *kind == MESSAGE_DIGEST)?;
            fields.enter(SET)?.content(OCTETS)
        })
    }

    /// The certificate that signed, then each one that issued the last.
    fn into_chain(mut self) -> Result<Vec<Certificate<'a>>, Finding> {
        let digest = algorithm::digest(self.digest, self.info);
        if Some(&*digest.ok_or_else(messages::token_algorithm)?) != self.signed_digest() {
            return Err(messages::token_signature());
        }
        let message = der::element(SET, &[self.attributes]);
        let (algorithm, digest) = (self.algorithm, self.digest);
        let signature = Signature { algorithm, digest, message: &message, bytes: self.signature };
        let stampers = self.certificates.iter().enumerate().filter(|(_, one)| one.may_stamp());
        let verdicts = stampers.map(|(position, one)| (one.key.made(&signature), position));
        let mut next = match verdicts.max() {
            Some((Some(true), position)) => Some(position),
            Some((Some(false), _)) => return Err(messages::token_signature()),
            Some((None, _)) => return Err(messages::token_algorithm()),
            None => return Err(messages::token_without_certificate()),
        };
        let mut chain = Vec::new();
        while let Some(position) = next {
            let last = self.certificates.remove(position);
            next = self.certificates.iter().position(|issuer| issuer.issued(&last));
            chain.push(last);
        }
        Ok(chain)
    }
}

fn time(text: &[u8]) -> Option<Timestamp> {
    let seconds = DateTime::strptime("%Y%m%d%H%M%S", text.get(..14)?).ok()?;
    Offset::UTC.to_timestamp(seconds).ok()
}

impl Token {
    /// Reads a `TimeStampResp` over a SHA-512 imprint, and checks its signature.
    pub fn read(response: &[u8]) -> Result<Self, Finding> {
        let malformed = messages::token_malformed;
        let mut fields = Reader(response).enter(SEQUENCE).ok_or_else(malformed)?;
        let status = fields.enter(SEQUENCE).and_then(|mut status| status.content(INTEGER));
        match status.ok_or_else(malformed)? {
            [0 | 1] => {}
            [status] => return Err(messages::token_refused(status)),
            _ => return Err(malformed()),
        }
        let parts = Parts::parse(fields).ok_or_else(malformed)?;
        let token = Self::unsigned(response, parts.info).ok_or_else(malformed)?;
        let chain = parts.into_chain()?;
        let signer = chain.iter().find_map(Certificate::name).unwrap_or_default();
        let fingerprints = chain.iter().map(Certificate::fingerprint).collect();
        Ok(Self { signer, fingerprints, ..token })
    }

    fn unsigned(response: &[u8], info: &[u8]) -> Option<Self> {
        let mut fields = Reader(info).enter(SEQUENCE)?;
        // Past the version and the policy.
        let mut imprint = Reader(fields.nth(2)?.content);
        imprint.algorithm().filter(|digest| *digest == SHA_512)?;
        fields.tagged(INTEGER)?;
        Some(Self {
            response: response.to_vec(),
            imprint: imprint.content(OCTETS)?.to_vec(),
            time: time(fields.content(TIME)?)?,
            nonce: fields.find(|field| field.tag == INTEGER).map(|nonce| nonce.whole.to_vec()),
            signer: String::new(),
            fingerprints: Vec::new(),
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
