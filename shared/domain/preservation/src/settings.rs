use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Where griffins are, and the limits under which they run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// Holds `NAME/griffin` for each of the operator's griffins.
    pub griffins: Option<PathBuf>,
    /// The `PATH` of griffins.
    pub path: Vec<PathBuf>,
    /// The folders that griffins may read, besides their own and the system's.
    pub readable: Vec<PathBuf>,
    /// The longest that a griffin may run, whatever the scenario's `Timeout`.
    pub seconds: NonZeroU32,
    /// The memory that each of its processes may take.
    pub memory_bytes: u64,
    /// What it may write in its folder.
    pub output_bytes: u64,
    /// A larger file is given to no griffin.
    pub file_bytes: u64,
    /// The most files that it is given at once.
    pub batch_files: NonZeroUsize,
    /// The most units in one operation.
    pub units: u64,
    /// A program that calls `run_griffin_if_asked` first. Without one, no griffin runs.
    #[serde(skip)]
    #[doc(hidden)]
    pub launcher: Option<PathBuf>,
    /// Where the folders of batches are made, if not in the system's temporary folder.
    #[serde(skip)]
    #[doc(hidden)]
    pub work_folder: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            griffins: None,
            path: ["/usr/bin", "/bin", "/usr/local/bin"].map(PathBuf::from).into(),
            readable: Vec::new(),
            seconds: const { NonZeroU32::new(3600).unwrap() },
            memory_bytes: 4 << 30,
            output_bytes: 4 << 30,
            file_bytes: 4 << 30,
            batch_files: const { NonZeroUsize::new(20).unwrap() },
            units: 1_000_000,
            launcher: None,
            work_folder: None,
        }
    }
}
