//! Any bytes as a timestamp, or as the proof of a file.
#![no_main]

use chartrier_seal::{Excerpt, Token};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(token) = Token::read(bytes) {
        assert_eq!(Token::read(token.bytes()).unwrap().imprint(), token.imprint());
    }
    if let Ok(excerpt) = serde_json::from_slice::<Excerpt>(bytes) {
        drop(excerpt.verify());
    }
});
