//! What is inside files: the extraction of their text, and their previews.

#[doc(inline)]
pub use chartrier_contents::Settings;
#[doc(hidden)]
pub use chartrier_contents::{Preview, Tally, parse_if_asked, this_program};
#[doc(hidden)]
pub use chartrier_search::{Found, Neighbours};
