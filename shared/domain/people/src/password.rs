//! Passwords, hashed with Argon2id at the crate's defaults: 19 MiB and two passes.

use argon2::password_hash::SaltString;
use argon2::{Argon2, PasswordHash, PasswordHasher, PasswordVerifier};
use chartrier_core::error::broken;
use chartrier_core::{Core, Result};
use chartrier_ports::Fault;
use unicode_normalization::UnicodeNormalization;

use crate::secret::random_bytes;
use crate::{PeopleCapability, messages};

pub const SHORTEST_PASSWORD: usize = 12;
const LONGEST_PASSWORD: usize = 1000;

/// Keyboards differ in how they send an accented letter.
fn normalised(password: &str) -> String {
    password.nfc().take(LONGEST_PASSWORD + 1).collect()
}

async fn in_turn<T: Send + 'static>(
    core: &Core,
    work: impl FnOnce() -> Result<T, Fault> + Send + 'static,
) -> Result<T, Fault> {
    let _permit = PeopleCapability::of(core).hashing.acquire().await.map_err(broken)?;
    tokio::task::spawn_blocking(work).await.map_err(broken)?
}

fn hash_now(password: &str) -> Result<String, Fault> {
    let salt = SaltString::encode_b64(&random_bytes::<16>()?).map_err(broken)?;
    Ok(Argon2::default().hash_password(password.as_bytes(), &salt).map_err(broken)?.to_string())
}

pub(crate) async fn hash(core: &Core, password: String) -> Result<String> {
    let password = normalised(&password);
    if !(SHORTEST_PASSWORD..=LONGEST_PASSWORD).contains(&password.chars().count()) {
        return Err(messages::password_length(SHORTEST_PASSWORD, LONGEST_PASSWORD)
            .at_field("password")
            .into());
    }
    Ok(in_turn(core, move || hash_now(&password)).await?)
}

/// Takes as long without a hash, so that timing does not tell who has an account.
pub(crate) async fn matches(
    core: &Core,
    hash: Option<String>,
    password: &str,
) -> Result<bool, Fault> {
    let password = normalised(password);
    let verify = move || match hash {
        Some(hash) => {
            let hash = PasswordHash::new(&hash).map_err(broken)?;
            Ok(Argon2::default().verify_password(password.as_bytes(), &hash).is_ok())
        }
        None => hash_now(&password).map(|_| false),
    };
    in_turn(core, verify).await
}
