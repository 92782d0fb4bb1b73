//! The procedure of elimination.

use chartrier_core::Result;
use chartrier_core::store::Download;
use chartrier_disposal::procedure::{
    self, Act, Amendment, Decision, Destruction, EliminationRequest, ListPage, ListQuery,
    NewRequest, Paper, Requests, Settings, Submission, Withdrawal,
};
use chartrier_ports::OperationId;

use super::Caller;

#[doc(hidden)]
impl Caller {
    pub async fn elimination_requests(&self, are_open: bool) -> Result<Requests> {
        procedure::requests(&self.scopes, are_open).await
    }

    pub async fn set_elimination_settings(&self, settings: Settings) -> Result<Settings> {
        procedure::set_settings(&self.scopes, settings).await
    }

    pub async fn draft_elimination(&self, wanted: NewRequest) -> Result<()> {
        procedure::draft(&self.scopes, wanted).await
    }

    pub async fn elimination_request(&self, id: OperationId) -> Result<EliminationRequest> {
        procedure::request(&self.scopes, id).await
    }

    pub async fn elimination_units(&self, id: OperationId, query: ListQuery) -> Result<ListPage> {
        procedure::listed_units(&self.scopes, id, query).await
    }

    pub async fn amend_elimination(
        &self,
        id: OperationId,
        wanted: Amendment,
    ) -> Result<EliminationRequest> {
        procedure::amend(&self.scopes, id, wanted).await
    }

    pub async fn submit_elimination(
        &self,
        id: OperationId,
        wanted: Submission,
    ) -> Result<EliminationRequest> {
        procedure::submit(&self.scopes, id, wanted).await
    }

    pub async fn decide_elimination(
        &self,
        id: OperationId,
        act: Act,
        decision: Decision,
    ) -> Result<EliminationRequest> {
        procedure::decide(&self.scopes, id, act, decision).await
    }

    pub async fn withdraw_elimination(
        &self,
        id: OperationId,
        wanted: Withdrawal,
    ) -> Result<EliminationRequest> {
        procedure::withdraw(&self.scopes, id, wanted).await
    }

    pub async fn carry_out_elimination(&self, id: OperationId, wanted: Destruction) -> Result<()> {
        procedure::destroy(&self.scopes, id, wanted).await
    }

    pub async fn elimination_paper(&self, id: OperationId, act: Act) -> Result<Paper> {
        procedure::paper(&self.scopes, id, act).await
    }

    pub async fn signed_elimination_paper(
        &self,
        id: OperationId,
        act: Act,
    ) -> Result<(Download, String)> {
        procedure::signed_paper(&self.scopes, id, act).await
    }

    pub async fn elimination_message(&self, id: OperationId, name: &str) -> Result<Download> {
        procedure::seda_message(&self.scopes, id, name).await
    }
}
