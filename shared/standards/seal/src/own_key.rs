//! Timestamps signed by the archive itself.
//!
//! The secret gives an Ed25519 root, whose certificate is the same wherever it is computed. Common
//! tools cannot check a timestamp signed with Ed25519, so the root certifies a P-256 key for each.

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_finding::Finding;
use jiff::Timestamp;
use ring::rand::SystemRandom;
use ring::signature::{ECDSA_P256_SHA256_ASN1_SIGNING, EcdsaKeyPair, Ed25519KeyPair, KeyPair};
use sha2::{Digest, Sha256};

use crate::algorithm::{
    ANY_POLICY, BASIC_CONSTRAINTS, COMMON_NAME, CONTENT_TYPE, ECDSA_SHA_256, ED_25519, ELLIPTIC,
    EXTENDED_KEY_USAGE, KEY_USAGE, MESSAGE_DIGEST, P_256, SHA_256, SHA_512, SIGNED_DATA,
    SIGNING_CERTIFICATE, TIMESTAMP_INFO, TIMESTAMPING,
};
use crate::der::{
    BITS, CONTEXT, SET, TIME, TRUE, UTC_TIME, UTF8, algorithm, bits, element, octets, oid,
    sequence, serial, small,
};
use crate::{Token, certificate, messages};

const SHORTEST_SECRET: usize = 32;
const SIGNER: &str = "Chartrier archive key";
/// Key usages, as the content of a bit string.
const SIGNS_DATA: &[u8] = &[7, 0x80];
const SIGNS_CERTIFICATES: &[u8] = &[2, 0x04];

pub struct OwnKey {
    root: Ed25519KeyPair,
    name: Vec<u8>,
    certificate: Vec<u8>,
}

fn name(common_name: &str) -> Vec<u8> {
    let attribute = sequence(&[&oid(COMMON_NAME), &element(UTF8, &[common_name.as_bytes()])]);
    sequence(&[&element(SET, &[&attribute])])
}

fn critical(kind: &[u8], value: &[u8]) -> Vec<u8> {
    sequence(&[&oid(kind), TRUE, &octets(value)])
}

fn attribute(kind: &[u8], value: &[u8]) -> Vec<u8> {
    sequence(&[&oid(kind), &element(SET, &[value])])
}

fn serial_of(key: &[u8]) -> Vec<u8> {
    serial(&Sha256::digest(key)[..15])
}

impl OwnKey {
    /// The same secret always gives the same key. Space around it does not count.
    pub fn from_secret(secret: &str) -> Result<Self, Finding> {
        let secret = secret.trim_start_matches('\u{feff}').trim();
        if secret.len() < SHORTEST_SECRET {
            return Err(messages::seal_secret_short(SHORTEST_SECRET));
        }
        let seed = Sha256::new_with_prefix("chartrier seal key 1\n").chain_update(secret);
        let root = Ed25519KeyPair::from_seed_unchecked(&seed.finalize());
        let root = root.map_err(|_| messages::seal_key_unusable())?;
        let public = root.public_key().as_ref().to_vec();
        let name = name(&format!("Chartrier archive {}", hex::encode(&public[..8])));
        let mut key = Self { root, name, certificate: Vec::new() };
        let extensions = [
            critical(BASIC_CONSTRAINTS, &sequence(&[TRUE])),
            critical(KEY_USAGE, &element(BITS, &[SIGNS_CERTIFICATES])),
        ];
        key.certificate = key.certify(&key.name, &algorithm(ED_25519), &public, &extensions);
        Ok(key)
    }

    /// The certificate that its timestamps are checked against, in PEM.
    pub fn certificate(&self) -> String {
        let lines = self.certificate.chunks(48).map(|line| BASE64_STANDARD.encode(line) + "\n");
        let body: String = lines.collect();
        format!("-----BEGIN CERTIFICATE-----\n{body}-----END CERTIFICATE-----\n")
    }

    /// The SHA-256 of that certificate.
    pub fn fingerprint(&self) -> String {
        certificate::fingerprint(&self.certificate)
    }

    pub fn stamp(&self, imprint: &[u8], time: Timestamp) -> Result<Token, Finding> {
        Token::read(&self.response(imprint, time).ok_or_else(messages::seal_key_unusable)?)
    }

    /// A certificate that never expires, as a seal must be checked for as long as it is kept.
    fn certify(&self, subject: &[u8], kind: &[u8], key: &[u8], extensions: &[Vec<u8>]) -> Vec<u8> {
        let (from, until) = (b"700101000000Z", b"99991231235959Z");
        let signed = sequence(&[
            &element(CONTEXT, &[&small(2)]),
            &serial_of(key),
            &algorithm(ED_25519),
            &self.name,
            &sequence(&[&element(UTC_TIME, &[from]), &element(TIME, &[until])]),
            subject,
            &sequence(&[kind, &bits(key)]),
            &element(CONTEXT + 3, &[&sequence(&[&extensions.concat()])]),
        ]);
        sequence(&[&signed, &algorithm(ED_25519), &bits(self.root.sign(&signed).as_ref())])
    }

    fn response(&self, imprint: &[u8], time: Timestamp) -> Option<Vec<u8>> {
        let (scheme, random) = (&ECDSA_P256_SHA256_ASN1_SIGNING, SystemRandom::new());
        let key = EcdsaKeyPair::generate_pkcs8(scheme, &random).ok()?;
        let key = EcdsaKeyPair::from_pkcs8(scheme, key.as_ref(), &random).ok()?;
        let public = key.public_key().as_ref();
        let extensions = [
            critical(KEY_USAGE, &element(BITS, &[SIGNS_DATA])),
            critical(EXTENDED_KEY_USAGE, &sequence(&[&oid(TIMESTAMPING)])),
        ];
        let kind = sequence(&[&oid(ELLIPTIC), &oid(P_256)]);
        let certificate = self.certify(&name(SIGNER), &kind, public, &extensions);
        let info = sequence(&[
            &small(1),
            &oid(ANY_POLICY),
            &sequence(&[&algorithm(SHA_512), &octets(imprint)]),
            &serial_of(public),
            &element(TIME, &[time.strftime("%Y%m%d%H%M%SZ").to_string().as_bytes()]),
        ]);
        let certificate_id = sequence(&[&octets(&Sha256::digest(&certificate))]);
        // In the order of their encodings, as DER wants of a set.
        let attributes = [
            attribute(CONTENT_TYPE, &oid(TIMESTAMP_INFO)),
            attribute(MESSAGE_DIGEST, &octets(&Sha256::digest(&info))),
            attribute(SIGNING_CERTIFICATE, &sequence(&[&sequence(&[&certificate_id])])),
        ]
        .concat();
        let signature = key.sign(&random, &element(SET, &[&attributes])).ok()?;
        let signer = sequence(&[
            &small(1),
            &sequence(&[&self.name, &serial_of(public)]),
            &algorithm(SHA_256),
            &element(CONTEXT, &[&attributes]),
            &algorithm(ECDSA_SHA_256),
            &octets(signature.as_ref()),
        ]);
        let mut certificates = [&certificate[..], &self.certificate];
        certificates.sort_unstable();
        let signed = sequence(&[
            &small(3),
            &element(SET, &[&algorithm(SHA_256)]),
            &sequence(&[&oid(TIMESTAMP_INFO), &element(CONTEXT, &[&octets(&info)])]),
            &element(CONTEXT, &certificates),
            &element(SET, &[&signer]),
        ]);
        let token = sequence(&[&oid(SIGNED_DATA), &element(CONTEXT, &[&signed])]);
        Some(sequence(&[&sequence(&[&small(0)]), &token]))
    }
}
