//! The settings that every layer reads. Each capability holds its own beside these.

use chartrier_finding::Language;
use chartrier_ports::Tenant;
use serde::Deserialize;

#[derive(Clone, Debug)]
pub struct Settings {
    #[doc(hidden)]
    pub tenants: Vec<Tenant>,
    #[doc(hidden)]
    pub admin_tenant: Tenant,
    #[doc(hidden)]
    pub strict: bool,
    /// Whether to answer as Vitam does where a released answer differs. `strict` implies it.
    #[doc(hidden)]
    pub vitam_answers: bool,
    #[doc(hidden)]
    pub language: Language,
    #[doc(hidden)]
    pub limits: Limits,
    #[doc(hidden)]
    pub accept_too_large_to_scan: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    pub package_bytes: u64,
    pub compressed_tar_bytes: u64,
    pub object_bytes: u64,
    /// The most units, and the most objects, in one package.
    pub units: u64,
    /// The most units in one elimination or analysis, and in an update that gives no threshold.
    #[doc(hidden)]
    pub selected_units: u64,
    /// The room that an ingest must leave free in the store.
    pub reserve_bytes: u64,
    /// The size at which a page of results ends early, if its query gave no `$limit`.
    pub page_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            package_bytes: 4 << 40,
            compressed_tar_bytes: 4 << 40,
            object_bytes: 4 << 40,
            units: 2_000_000,
            selected_units: 1_000_000,
            reserve_bytes: 16 << 20,
            page_bytes: 200 << 20,
        }
    }
}
