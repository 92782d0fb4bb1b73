use std::num::NonZeroU32;
use std::path::PathBuf;

use serde::Deserialize;

/// How files are read for their text, thumbnails and previews.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Whether text and thumbnails are extracted. Previews do not depend on it.
    pub extract: bool,
    /// A larger file is not read.
    pub file_bytes: u64,
    /// The memory that the process that parses one file may take.
    pub memory_bytes: u64,
    /// The processor time that it may take.
    pub seconds: NonZeroU32,
    /// A program that calls `parse_if_asked` first. Without one, no file is read.
    #[serde(skip)]
    #[doc(hidden)]
    pub parser: Option<PathBuf>,
    /// Set by a home that starts extractions by itself.
    #[serde(skip)]
    #[doc(hidden)]
    pub automatic: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            extract: true,
            file_bytes: 256 << 20,
            memory_bytes: 1 << 30,
            seconds: const { NonZeroU32::new(60).unwrap() },
            parser: None,
            automatic: false,
        }
    }
}

impl Settings {
    pub(crate) fn can_extract(&self) -> bool {
        self.extract && self.parser.is_some()
    }
}
