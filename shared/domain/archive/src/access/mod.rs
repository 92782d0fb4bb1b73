//! Who may see and do what, and the reads that obey it.

mod admission;
mod caller;
mod credentials;
mod external;
mod graph;
mod log;
mod logbooks;
mod messages;
mod objects;
mod operations;
mod page;
mod perimeter;
mod register;
mod rule_filter;
mod search;
mod session;

use crate::Archive;
use crate::capability::Capability;
use crate::commit::RecordCache;

pub use admission::{Credential, Demand, Need};
pub use caller::Caller;
pub use credentials::NewCredential;
pub use external::ExternalOperation;
pub(crate) use log::Access;
pub use objects::{ObjectFile, Wanted};
pub use operations::OperationFilter;
pub use page::Page;
pub use search::{Holdings, Listing};

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// A secret has no place in a configuration file.
    #[serde(skip)]
    admin_token_digest: Option<String>,
}

impl Settings {
    /// Accepts this token as the administrator's, beside those that are stored.
    pub fn set_admin_token(&mut self, token: &str) {
        let token = Some(token.trim()).filter(|token| !token.is_empty());
        self.admin_token_digest = token.map(|token| credentials::digest(token.as_bytes()));
    }
}

/// Keeps the credentials between requests.
pub(crate) struct PeopleCapability {
    settings: Settings,
    credentials: RecordCache<credentials::Credentials>,
}

impl PeopleCapability {
    pub(crate) fn new(settings: Settings) -> Self {
        Self { settings, credentials: RecordCache::default() }
    }

    pub(crate) fn of(archive: &Archive) -> &Self {
        archive.capability()
    }
}

impl Capability for PeopleCapability {}
