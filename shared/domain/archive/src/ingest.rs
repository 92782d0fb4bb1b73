//! Taking packages in, and checking one without an archive.

use std::fs::File;
use std::io::{Read, Seek};

use chartrier_seda::Header;

use crate::logbook::Event;
use crate::{Config, Result};

#[doc(hidden)]
pub use chartrier_ingest::Seda1Package;
#[doc(inline)]
pub use chartrier_ingest::{
    CheckOptions, CheckReport, Submission, UploadOffer, Workflow, workflows,
};

/// Makes every check that needs no archive. `source` is a zip, a plain tar or a manifest.
pub fn check(source: &File, options: &CheckOptions, config: &Config) -> Result<CheckReport> {
    chartrier_ingest::check(source, options, &config.core_settings(), &config.classification_levels)
}

/// The header of the manifest of a zip or a plain tar, as far as it can be read.
pub fn header_of(source: impl Read + Seek, config: &Config) -> Result<Header> {
    chartrier_ingest::header_of(source, &config.core_settings())
}

/// Whether this is the event of an antivirus that scanned nothing. Its outcome is `OK` all the same,
/// as Vitam's clients expect.
#[doc(hidden)]
pub fn is_unscanned(event: &Event) -> bool {
    event.code == "SANITY_CHECK_SIP" && event.detail.contains_key("skipped")
}
