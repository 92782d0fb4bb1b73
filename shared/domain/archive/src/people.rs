//! People, their sessions, and the archive's set-up.

pub use chartrier_core::logbook::Actor;
pub use chartrier_people::{
    Acceptance, CodeChange, Departure, Invitation, OpenedSession, PasswordChange, PasswordSignIn,
    PersonForm, PersonSummary, ProviderReturn, SHORTEST_PASSWORD, Site, SiteSettings, is_session,
    new_code_secret,
};
pub use chartrier_policy::{Grant, Person, Role};

/// What an archive should have before it takes real holdings.
#[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
pub struct Readiness {
    pub replica: bool,
    pub antivirus: bool,
    /// Whether a PRONOM file has been imported.
    pub formats: bool,
    pub rules: bool,
}
