//! Random secrets. Each has 256 bits, which a slow hash would make no harder to guess.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chartrier_core::Moment;
use chartrier_core::error::broken;
use chartrier_ports::Fault;
use sha2::{Digest, Sha256};

/// Of a secret in letters.
pub(crate) const LENGTH: usize = 43;

pub(crate) fn random_bytes<const N: usize>() -> Result<[u8; N], Fault> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(broken)?;
    Ok(bytes)
}

pub(crate) fn new_secret() -> Result<String, Fault> {
    Ok(URL_SAFE_NO_PAD.encode(random_bytes::<32>()?))
}

/// What is kept of a secret. Digests are compared, so timing tells nothing.
pub(crate) fn digest(secret: &[u8]) -> String {
    hex::encode(Sha256::digest(secret))
}

pub(crate) fn minutes_after(start: Moment, minutes: impl Into<i64>) -> Moment {
    Moment::from_millis(start.millis() + minutes.into() * 60_000)
}
