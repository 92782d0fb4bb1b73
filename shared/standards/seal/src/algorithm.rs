//! The digests and signatures that a timestamp may use.

use der::oid::ObjectIdentifier;
use der::oid::db::rfc5912::{
    ECDSA_WITH_SHA_256, ECDSA_WITH_SHA_384, ECDSA_WITH_SHA_512, ID_EC_PUBLIC_KEY, ID_RSASSA_PSS,
    ID_SHA_256, ID_SHA_384, ID_SHA_512, RSA_ENCRYPTION, SECP_256_R_1, SECP_384_R_1, SECP_521_R_1,
    SHA_256_WITH_RSA_ENCRYPTION, SHA_384_WITH_RSA_ENCRYPTION, SHA_512_WITH_RSA_ENCRYPTION,
};
use der::oid::db::rfc8410::ID_ED_25519;
use p256::ecdsa::signature::hazmat::PrehashVerifier;
use ring::signature::{self, UnparsedPublicKey, VerificationAlgorithm};
use sha2::{Digest, Sha256, Sha384, Sha512};
use x509_cert::spki::{AlgorithmIdentifierOwned, SubjectPublicKeyInfoOwned};

/// An `AlgorithmIdentifier` without parameters.
pub(crate) fn identifier(oid: ObjectIdentifier) -> AlgorithmIdentifierOwned {
    AlgorithmIdentifierOwned { oid, parameters: None }
}

pub(crate) fn digest(algorithm: ObjectIdentifier, bytes: &[u8]) -> Option<Vec<u8>> {
    match algorithm {
        ID_SHA_256 => Some(Sha256::digest(bytes).to_vec()),
        ID_SHA_384 => Some(Sha384::digest(bytes).to_vec()),
        ID_SHA_512 => Some(Sha512::digest(bytes).to_vec()),
        _ => None,
    }
}

pub(crate) struct Signature<'a> {
    pub(crate) algorithm: ObjectIdentifier,
    /// For the algorithms that name no digest themselves.
    pub(crate) digest: Option<ObjectIdentifier>,
    pub(crate) message: &'a [u8],
    pub(crate) bytes: &'a [u8],
}

impl Signature<'_> {
    /// `None` for a kind of key or of signature that cannot be checked here.
    pub(crate) fn is_by(&self, key: &SubjectPublicKeyInfoOwned) -> Option<bool> {
        let public = key.subject_public_key.as_bytes()?;
        let padded = self.algorithm == ID_RSASSA_PSS;
        let check: &dyn VerificationAlgorithm = match (key.algorithm.oid, self.digest()) {
            (ID_ED_25519, _) if self.algorithm == ID_ED_25519 => &signature::ED25519,
            (RSA_ENCRYPTION, Some(ID_SHA_256)) if padded => &signature::RSA_PSS_2048_8192_SHA256,
            (RSA_ENCRYPTION, Some(ID_SHA_384)) if padded => &signature::RSA_PSS_2048_8192_SHA384,
            (RSA_ENCRYPTION, Some(ID_SHA_512)) if padded => &signature::RSA_PSS_2048_8192_SHA512,
            (RSA_ENCRYPTION, Some(ID_SHA_256)) => &signature::RSA_PKCS1_2048_8192_SHA256,
            (RSA_ENCRYPTION, Some(ID_SHA_384)) => &signature::RSA_PKCS1_2048_8192_SHA384,
            (RSA_ENCRYPTION, Some(ID_SHA_512)) => &signature::RSA_PKCS1_2048_8192_SHA512,
            (ID_EC_PUBLIC_KEY, Some(digest)) => {
                match (key.algorithm.parameters.as_ref()?.decode_as().ok()?, digest) {
                    (SECP_256_R_1, ID_SHA_256) => &signature::ECDSA_P256_SHA256_ASN1,
                    (SECP_256_R_1, ID_SHA_384) => &signature::ECDSA_P256_SHA384_ASN1,
                    (SECP_384_R_1, ID_SHA_256) => &signature::ECDSA_P384_SHA256_ASN1,
                    (SECP_384_R_1, ID_SHA_384) => &signature::ECDSA_P384_SHA384_ASN1,
                    (curve, digest) => return self.is_by_other_ecdsa(curve, digest, public),
                }
            }
            _ => return None,
        };
        Some(UnparsedPublicKey::new(check, public).verify(self.message, self.bytes).is_ok())
    }

    fn digest(&self) -> Option<ObjectIdentifier> {
        match self.algorithm {
            SHA_256_WITH_RSA_ENCRYPTION | ECDSA_WITH_SHA_256 => Some(ID_SHA_256),
            SHA_384_WITH_RSA_ENCRYPTION | ECDSA_WITH_SHA_384 => Some(ID_SHA_384),
            SHA_512_WITH_RSA_ENCRYPTION | ECDSA_WITH_SHA_512 => Some(ID_SHA_512),
            RSA_ENCRYPTION | ID_RSASSA_PSS | ID_EC_PUBLIC_KEY => self.digest,
            _ => None,
        }
    }

    /// `ring` has neither ECDSA with SHA-512 nor the curve P-521.
    fn is_by_other_ecdsa(
        &self,
        curve: ObjectIdentifier,
        algorithm: ObjectIdentifier,
        public: &[u8],
    ) -> Option<bool> {
        let hash = digest(algorithm, self.message)?;
        macro_rules! verify {
            ($curve:ident) => {
                $curve::ecdsa::VerifyingKey::from_sec1_bytes(public).and_then(|key| {
                    key.verify_prehash(&hash, &$curve::ecdsa::Signature::from_der(self.bytes)?)
                })
            };
        }
        match curve {
            SECP_256_R_1 => Some(verify!(p256).is_ok()),
            SECP_384_R_1 => Some(verify!(p384).is_ok()),
            SECP_521_R_1 => Some(verify!(p521).is_ok()),
            _ => None,
        }
    }
}
