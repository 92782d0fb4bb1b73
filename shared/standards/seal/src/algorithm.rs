//! Object identifiers, and the digests and signatures that they name.

use ring::signature::{self, UnparsedPublicKey, VerificationAlgorithm};
use sha2::{Digest, Sha256, Sha384, Sha512};

pub(crate) const SHA_256: &[u8] = b"\x60\x86\x48\x01\x65\x03\x04\x02\x01";
const SHA_384: &[u8] = b"\x60\x86\x48\x01\x65\x03\x04\x02\x02";
pub(crate) const SHA_512: &[u8] = b"\x60\x86\x48\x01\x65\x03\x04\x02\x03";
const RSA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01";
const RSA_PSS: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x01\x0a";
const RSA_SHA_256: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x01\x0b";
const RSA_SHA_384: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x01\x0c";
const RSA_SHA_512: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x01\x0d";
pub(crate) const ELLIPTIC: &[u8] = b"\x2a\x86\x48\xce\x3d\x02\x01";
pub(crate) const P_256: &[u8] = b"\x2a\x86\x48\xce\x3d\x03\x01\x07";
const P_384: &[u8] = b"\x2b\x81\x04\x00\x22";
pub(crate) const ECDSA_SHA_256: &[u8] = b"\x2a\x86\x48\xce\x3d\x04\x03\x02";
const ECDSA_SHA_384: &[u8] = b"\x2a\x86\x48\xce\x3d\x04\x03\x03";
pub(crate) const ED_25519: &[u8] = b"\x2b\x65\x70";

pub(crate) const SIGNED_DATA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02";
pub(crate) const TIMESTAMP_INFO: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01\x04";
pub(crate) const CONTENT_TYPE: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x03";
pub(crate) const MESSAGE_DIGEST: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x04";
pub(crate) const SIGNING_CERTIFICATE: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x02\x2f";

pub(crate) const COMMON_NAME: &[u8] = b"\x55\x04\x03";
pub(crate) const KEY_USAGE: &[u8] = b"\x55\x1d\x0f";
pub(crate) const BASIC_CONSTRAINTS: &[u8] = b"\x55\x1d\x13";
pub(crate) const ANY_POLICY: &[u8] = b"\x55\x1d\x20\x00";
pub(crate) const EXTENDED_KEY_USAGE: &[u8] = b"\x55\x1d\x25";
pub(crate) const TIMESTAMPING: &[u8] = b"\x2b\x06\x01\x05\x05\x07\x03\x08";

pub(crate) fn digest(algorithm: &[u8], bytes: &[u8]) -> Option<Vec<u8>> {
    match algorithm {
        SHA_256 => Some(Sha256::digest(bytes).to_vec()),
        SHA_384 => Some(Sha384::digest(bytes).to_vec()),
        SHA_512 => Some(Sha512::digest(bytes).to_vec()),
        _ => None,
    }
}

pub(crate) struct PublicKey<'a> {
    pub(crate) algorithm: &'a [u8],
    /// Empty unless the key is on an elliptic curve.
    pub(crate) curve: &'a [u8],
    pub(crate) bytes: &'a [u8],
}

pub(crate) struct Signature<'a> {
    pub(crate) algorithm: &'a [u8],
    /// For the algorithms that name no digest themselves.
    pub(crate) digest: &'a [u8],
    pub(crate) message: &'a [u8],
    pub(crate) bytes: &'a [u8],
}

impl PublicKey<'_> {
    /// `None` for a kind of key or of signature that cannot be checked here.
    pub(crate) fn made(&self, signed: &Signature<'_>) -> Option<bool> {
        let digest = match signed.algorithm {
            RSA_SHA_256 | ECDSA_SHA_256 => SHA_256,
            RSA_SHA_384 | ECDSA_SHA_384 => SHA_384,
            RSA_SHA_512 => SHA_512,
            RSA | RSA_PSS | ELLIPTIC | ED_25519 => signed.digest,
            _ => return None,
        };
        let padded = signed.algorithm == RSA_PSS;
        let check: &dyn VerificationAlgorithm = match (self.algorithm, self.curve, digest) {
            (RSA, _, SHA_256) if padded => &signature::RSA_PSS_2048_8192_SHA256,
            (RSA, _, SHA_384) if padded => &signature::RSA_PSS_2048_8192_SHA384,
            (RSA, _, SHA_512) if padded => &signature::RSA_PSS_2048_8192_SHA512,
            (RSA, _, SHA_256) => &signature::RSA_PKCS1_2048_8192_SHA256,
            (RSA, _, SHA_384) => &signature::RSA_PKCS1_2048_8192_SHA384,
            (RSA, _, SHA_512) => &signature::RSA_PKCS1_2048_8192_SHA512,
            (ELLIPTIC, P_256, SHA_256) => &signature::ECDSA_P256_SHA256_ASN1,
            (ELLIPTIC, P_256, SHA_384) => &signature::ECDSA_P256_SHA384_ASN1,
            (ELLIPTIC, P_384, SHA_256) => &signature::ECDSA_P384_SHA256_ASN1,
            (ELLIPTIC, P_384, SHA_384) => &signature::ECDSA_P384_SHA384_ASN1,
            (ED_25519, ..) => &signature::ED25519,
            _ => return None,
        };
        Some(UnparsedPublicKey::new(check, self.bytes).verify(signed.message, signed.bytes).is_ok())
    }
}
