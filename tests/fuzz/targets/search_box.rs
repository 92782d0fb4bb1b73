//! A first line as what is typed in the search box, and the rest as a text to find passages in.
#![no_main]

use chartrier_query::find::{Find, Reach};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = &*String::from_utf8_lossy(bytes);
    let (typed, searched) = text.split_once('\n').unwrap_or((text, text));
    let Ok(find) = Find::parse(&typed.into(), Reach::default()) else { return };
    find.filter();
    assert!(find.passages(searched, 3).len() <= 3);
    find.explain("Title", searched);
});
