//! The types behind the answers that `Caller` gives as JSON, from which the API derives schemas.

pub use chartrier_holdings::referential::{
    AccessContract, Agency, ArchiveProfileRecord, Context, FormatRecord, Griffin, IngestContract,
    ManagementContract, RuleRecord, Scenario, SchemaPath, SecurityProfile, TermRecord,
    UnitProfileRecord,
};
pub use chartrier_people::{CreatedCredential, CredentialSummary, Session};
pub use chartrier_proof::{ProofStatus, SealSummary};

pub use chartrier_search::LogPeriod;
