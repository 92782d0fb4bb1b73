//! Converting, validating and identifying the files that the archive holds.

#[doc(inline)]
pub use chartrier_preservation::Settings;
#[doc(hidden)]
pub use chartrier_preservation::{
    Overview, Progress, Request, ScenarioSummary, Tally, run_griffin_if_asked,
};
