//! Timestamps signed by the archive itself.
//!
//! The secret gives an Ed25519 root, whose certificate is the same wherever it is computed. Common
//! tools cannot check a timestamp signed with Ed25519, so the root certifies a P-256 key for each.

use std::error::Error;
use std::time::Duration;

use chartrier_finding::Finding;
use cms::cert::{CertificateChoices, IssuerAndSerialNumber};
use cms::content_info::{CmsVersion, ContentInfo};
use cms::signed_data::{
    CertificateSet, EncapsulatedContentInfo, SignedData, SignerIdentifier, SignerInfo, SignerInfos,
};
use der::asn1::{BitString, GeneralizedTime, Int, OctetString, SetOfVec, UtcTime};
use der::oid::db::rfc5280::ID_KP_TIME_STAMPING;
use der::oid::db::rfc5911::{ID_CONTENT_TYPE, ID_MESSAGE_DIGEST, ID_SIGNED_DATA};
use der::oid::db::rfc5912::{ECDSA_WITH_SHA_256, ID_EC_PUBLIC_KEY, ID_SHA_256, SECP_256_R_1};
use der::oid::db::rfc8410::ID_ED_25519;
use der::oid::{AssociatedOid, ObjectIdentifier};
use der::pem::LineEnding;
use der::{Any, Encode, EncodePem, EncodeValue, Tagged};
use jiff::Timestamp;
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_ASN1_SIGNING, EcdsaKeyPair, Ed25519KeyPair, KeyPair};
use sha2::{Digest, Sha256};
use x509_cert::attr::Attribute;
use x509_cert::ext::Extension;
use x509_cert::ext::pkix::{BasicConstraints, ExtendedKeyUsage, KeyUsage, KeyUsages};
use x509_cert::name::Name;
use x509_cert::serial_number::SerialNumber;
use x509_cert::spki::{AlgorithmIdentifierOwned, SubjectPublicKeyInfoOwned};
use x509_cert::time::{Time, Validity};
use x509_cert::{Certificate, TbsCertificate, Version};

use crate::algorithm::identifier;
use crate::protocol::{Imprint, Response, TIMESTAMP_INFO, TimestampInfo, positive};
use crate::{Token, certificate, messages};

const SHORTEST_SECRET: usize = 32;
const SIGNER: &str = "CN=Chartrier archive key";
const ANY_POLICY: ObjectIdentifier = ObjectIdentifier::new_unwrap("2.5.29.32.0");
const SIGNING_CERTIFICATE: ObjectIdentifier =
    ObjectIdentifier::new_unwrap("1.2.840.113549.1.9.16.2.47");

type Made<T> = Result<T, Box<dyn Error>>;

pub struct OwnKey {
    root: Root,
    certificate: Certificate,
    pem: String,
    fingerprint: String,
}

struct Root {
    key: Ed25519KeyPair,
    name: Name,
}

fn critical<T: AssociatedOid + Encode>(value: T) -> der::Result<Extension> {
    Ok(Extension {
        extn_id: T::OID,
        critical: true,
        extn_value: OctetString::new(value.to_der()?)?,
    })
}

fn attribute(oid: ObjectIdentifier, value: impl Tagged + EncodeValue) -> der::Result<Attribute> {
    Ok(Attribute { oid, values: [Any::encode_from(&value)?].try_into()? })
}

fn sha256(bytes: &[u8]) -> der::Result<OctetString> {
    OctetString::new(Sha256::digest(bytes).to_vec())
}

impl Root {
    /// A certificate that never expires, as a seal must be checked for as long as it is kept.
    fn certify(
        &self,
        subject: Name,
        algorithm: AlgorithmIdentifierOwned,
        key: &[u8],
        extensions: Vec<Extension>,
    ) -> der::Result<Certificate> {
        let not_before = UtcTime::from_unix_duration(Duration::ZERO)?.into();
        let subject_public_key = BitString::from_bytes(key)?;
        let fields = TbsCertificate {
            version: Version::V3,
            serial_number: SerialNumber::new(&positive(&Sha256::digest(key)[..15]))?,
            signature: identifier(ID_ED_25519),
            issuer: self.name.clone(),
            validity: Validity { not_before, not_after: Time::INFINITY },
            subject,
            subject_public_key_info: SubjectPublicKeyInfoOwned { algorithm, subject_public_key },
            issuer_unique_id: None,
            subject_unique_id: None,
            extensions: Some(extensions),
        };
        Ok(Certificate {
            signature: BitString::from_bytes(self.key.sign(&fields.to_der()?).as_ref())?,
            signature_algorithm: identifier(ID_ED_25519),
            tbs_certificate: fields,
        })
    }
}

impl OwnKey {
    /// The same secret always gives the same key. Space around it does not count.
    pub fn from_secret(secret: &str) -> Result<Self, Finding> {
        let secret = secret.trim_start_matches('\u{feff}').trim();
        if secret.len() < SHORTEST_SECRET {
            return Err(messages::seal_secret_short(SHORTEST_SECRET));
        }
        let seed = Sha256::new_with_prefix("chartrier seal key 1\n").chain_update(secret);
        Self::from_seed(&seed.finalize()).map_err(|_| messages::seal_key_unusable())
    }

    /// Archives know this certificate by its fingerprint, so not a byte of it may ever change.
    fn from_seed(seed: &[u8]) -> Made<Self> {
        let key = Ed25519KeyPair::from_seed_unchecked(seed).map_err(|error| error.to_string())?;
        let public = key.public_key().as_ref().to_vec();
        let name: Name = format!("CN=Chartrier archive {}", hex::encode(&public[..8])).parse()?;
        let extensions = vec![
            critical(BasicConstraints { ca: true, path_len_constraint: None })?,
            critical(KeyUsage(KeyUsages::KeyCertSign.into()))?,
        ];
        let root = Root { key, name: name.clone() };
        let certificate = root.certify(name, identifier(ID_ED_25519), &public, extensions)?;
        Ok(Self {
            root,
            pem: certificate.to_pem(LineEnding::LF)?,
            fingerprint: certificate::fingerprint(&certificate.to_der()?),
            certificate,
        })
    }

    /// The certificate that its timestamps are checked against, in PEM.
    pub fn certificate(&self) -> String {
        self.pem.clone()
    }

    /// The SHA-256 of that certificate.
    pub fn fingerprint(&self) -> String {
        self.fingerprint.clone()
    }

    pub fn stamp(&self, imprint: &[u8], time: Timestamp) -> Result<Token, Finding> {
        Token::read(&self.response(imprint, time).map_err(|_| messages::seal_key_unusable())?)
    }

    /// A key for one timestamp, and its certificate.
    fn new_signer(&self) -> Made<(EcdsaKeyPair, Certificate)> {
        let (scheme, random) = (&ECDSA_P256_SHA256_ASN1_SIGNING, SystemRandom::new());
        let key =
            EcdsaKeyPair::generate_pkcs8(scheme, &random).map_err(|error| error.to_string())?;
        let key = EcdsaKeyPair::from_pkcs8(scheme, key.as_ref(), &random);
        let key = key.map_err(|error| error.to_string())?;
        let extensions = vec![
            critical(KeyUsage(KeyUsages::DigitalSignature.into()))?,
            critical(ExtendedKeyUsage(vec![ID_KP_TIME_STAMPING]))?,
        ];
        let parameters = Some(Any::encode_from(&SECP_256_R_1)?);
        let kind = AlgorithmIdentifierOwned { oid: ID_EC_PUBLIC_KEY, parameters };
        let public = key.public_key().as_ref();
        let certificate = self.root.certify(SIGNER.parse()?, kind, public, extensions)?;
        Ok((key, certificate))
    }

    fn response(&self, imprint: &[u8], time: Timestamp) -> Made<Vec<u8>> {
        let (key, certificate) = self.new_signer()?;
        let seconds = Duration::from_secs(time.as_second().try_into()?);
        let info = TimestampInfo {
            version: 1,
            policy: Any::encode_from(&ANY_POLICY)?,
            imprint: Imprint::of_sha512(imprint)?,
            serial: Int::new(certificate.tbs_certificate.serial_number.as_bytes())?,
            time: Any::encode_from(&GeneralizedTime::from_unix_duration(seconds)?)?,
            accuracy: None,
            ordering: None,
            nonce: None,
            authority: None,
            extensions: None,
        }
        .to_der()?;
        let signer = sign(&key, &certificate, &info)?;
        let certificates = [certificate, self.certificate.clone()];
        let signed = SignedData {
            version: CmsVersion::V3,
            digest_algorithms: [identifier(ID_SHA_256)].try_into()?,
            encap_content_info: EncapsulatedContentInfo {
                econtent_type: TIMESTAMP_INFO,
                econtent: Some(Any::encode_from(&OctetString::new(info)?)?),
            },
            certificates: Some(CertificateSet(
                certificates.map(CertificateChoices::Certificate).try_into()?,
            )),
            crls: None,
            signer_infos: SignerInfos([signer].try_into()?),
        };
        let token =
            ContentInfo { content_type: ID_SIGNED_DATA, content: Any::encode_from(&signed)? };
        Ok(Response { status: vec![Any::encode_from(&0u8)?], token: Some(token) }.to_der()?)
    }
}

fn sign(key: &EcdsaKeyPair, certificate: &Certificate, info: &[u8]) -> Made<SignerInfo> {
    // RFC 5035 wraps the digest of the certificate in three sequences.
    let certificate_id = vec![vec![vec![sha256(&certificate.to_der()?)?]]];
    let attributes = SetOfVec::try_from([
        attribute(ID_CONTENT_TYPE, TIMESTAMP_INFO)?,
        attribute(ID_MESSAGE_DIGEST, sha256(info)?)?,
        attribute(SIGNING_CERTIFICATE, certificate_id)?,
    ])?;
    let signature = key.sign(&SystemRandom::new(), &attributes.to_der()?);
    let TbsCertificate { issuer, serial_number, .. } = certificate.tbs_certificate.clone();
    Ok(SignerInfo {
        version: CmsVersion::V1,
        sid: SignerIdentifier::IssuerAndSerialNumber(IssuerAndSerialNumber {
            issuer,
            serial_number,
        }),
        digest_alg: identifier(ID_SHA_256),
        signed_attrs: Some(attributes),
        signature_algorithm: identifier(ECDSA_WITH_SHA_256),
        signature: OctetString::new(signature.map_err(|error| error.to_string())?.as_ref())?,
        unsigned_attrs: None,
    })
}
