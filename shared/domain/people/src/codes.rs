//! One-time codes, by RFC 6238 with the settings that authenticator apps assume.

use chartrier_core::Moment;
use chartrier_ports::Fault;
use data_encoding::BASE32_NOPAD;
use ring::hmac;

use crate::secret::random_bytes;

const STEP_MS: i64 = 30_000;
const SECRET_BYTES: usize = 20;

/// In base 32. It counts for nothing until a code made from it is given.
pub fn new_code_secret() -> Result<String, Fault> {
    Ok(BASE32_NOPAD.encode(&random_bytes::<SECRET_BYTES>()?))
}

fn code_at(secret: &[u8], step: i64) -> String {
    let key = hmac::Key::new(hmac::HMAC_SHA1_FOR_LEGACY_USE_ONLY, secret);
    let tag = hmac::sign(&key, &step.to_be_bytes());
    let start = usize::from(tag.as_ref()[19] & 0xf);
    let number =
        tag.as_ref()[start..start + 4].iter().fold(0, |sum, &byte| sum << 8 | u32::from(byte));
    format!("{:06}", (number & 0x7fff_ffff) % 1_000_000)
}

/// The step of time that gives this code. The phone's clock may be one step off.
pub(crate) fn step_of(secret: &str, code: &str, now: Moment) -> Option<i64> {
    let secret =
        BASE32_NOPAD.decode(secret.as_bytes()).ok().filter(|it| it.len() == SECRET_BYTES)?;
    let (code, step) = (code.replace(char::is_whitespace, ""), now.millis() / STEP_MS);
    (step - 1..=step + 1).rfind(|&step| code_at(&secret, step) == code)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_those_of_the_rfc_within_one_step() {
        let secret = BASE32_NOPAD.encode(b"12345678901234567890");
        let at = |seconds: i64| Moment::from_millis(seconds * 1000);
        assert_eq!(step_of(&secret, "287 082", at(59)), Some(1));
        assert_eq!(step_of(&secret, "081804", at(1_111_111_109 + 30)), Some(37_037_036));
        assert_eq!(step_of(&secret, "081804", at(1_111_111_109 + 60)), None);
        assert_eq!(step_of("not base 32", "287082", at(59)), None);
    }
}
