use chartrier_ports::Stage;
use serde::{Deserialize, Serialize};

/// The functions of the stack. Each is deployed as `STACK-name`, with a role of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Function {
    Intake,
    Advance,
    Container,
    Manifest,
    Digest,
    Placement,
    Indexing,
    Reply,
    /// Every stage of the operations that are not ingests.
    Job,
    /// The batches of a preservation. It cannot write to the store, the table or the index.
    Griffin,
    Api,
    Maintenance,
    Rebuild,
}

impl Function {
    pub(crate) fn executing(stage: Stage) -> Self {
        match stage {
            Stage::Container => Self::Container,
            Stage::Manifest => Self::Manifest,
            Stage::Digest => Self::Digest,
            Stage::Placement => Self::Placement,
            Stage::Indexing => Self::Indexing,
            Stage::Reply => Self::Reply,
            Stage::Plan | Stage::Work | Stage::Finish => Self::Job,
        }
    }
}
