//! The settings of an archive. Each has a default, so that none is needed.

use chartrier_core::settings::{Limits, Settings};
use chartrier_finding::{Finding, Language};
use chartrier_ports::Tenant;
use serde::Deserialize;

use crate::{
    access, collect, contents, description, disposal, messages, preservation, proof, referential,
};

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    pub tenants: Vec<Tenant>,
    pub admin_tenant: Tenant,
    /// Adds Vitam's refusals of harmless input, and implies `vitam_answers`.
    pub strict: bool,
    /// Gives Vitam's statuses, reports and order where Chartrier's own differ.
    pub vitam_answers: bool,
    /// The language of replies, and of logbooks for a reader who asks for none.
    pub language: Language,
    /// The levels that a unit may declare. Empty allows any.
    pub classification_levels: Vec<String>,
    pub antivirus: Antivirus,
    pub retry: Retry,
    pub limits: Limits,
    pub access: access::Settings,
    pub referentials: referential::Settings,
    pub schemes: description::Settings,
    pub proof: proof::Settings,
    pub contents: contents::Settings,
    pub preservation: preservation::Settings,
    pub exports: disposal::Settings,
    pub collect: collect::Settings,
    /// Set by a home whose store charges for each write, and checks each one itself.
    #[serde(skip)]
    pub bundle_small_objects: bool,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Antivirus {
    /// clamd's `HOST:PORT`.
    pub address: Option<String>,
    /// The largest file that clamd is set to read whole.
    pub max_bytes: u64,
    /// Accepts a file that is too large to scan, with a warning.
    pub accept_too_large: bool,
}

/// What the local runner does after a transient fault.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Retry {
    pub retries: u32,
    pub delay_ms: u64,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            tenants: vec![Tenant(0)],
            admin_tenant: Tenant(0),
            strict: false,
            vitam_answers: false,
            language: Language::Fr,
            classification_levels: Vec::new(),
            antivirus: Antivirus::default(),
            retry: Retry::default(),
            limits: Limits::default(),
            access: access::Settings::default(),
            referentials: referential::Settings::default(),
            schemes: description::Settings::default(),
            proof: proof::Settings::default(),
            contents: contents::Settings::default(),
            preservation: preservation::Settings::default(),
            exports: disposal::Settings::default(),
            collect: collect::Settings::default(),
            bundle_small_objects: false,
        }
    }
}

impl Default for Antivirus {
    fn default() -> Self {
        Self { address: None, max_bytes: 100 << 20, accept_too_large: false }
    }
}

impl Default for Retry {
    fn default() -> Self {
        Self { retries: 3, delay_ms: 1000 }
    }
}

impl Config {
    pub(crate) fn core_settings(&self) -> Settings {
        Settings {
            tenants: self.tenants.clone(),
            admin_tenant: self.admin_tenant,
            strict: self.strict,
            vitam_answers: self.vitam_answers || self.strict,
            language: self.language,
            limits: self.limits.clone(),
            accept_too_large_to_scan: self.antivirus.accept_too_large,
        }
    }

    pub fn from_toml(text: &str) -> Result<Self, Finding> {
        let text = text.trim_start_matches('\u{feff}');
        let config: Self = toml::from_str(text).map_err(|error| {
            let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
            messages::bad_setting(error.message()).at_line(before.split('\n').count() as u64)
        })?;
        if !config.tenants.contains(&config.admin_tenant) {
            return Err(messages::admin_tenant_unlisted(config.admin_tenant).at_field("tenants"));
        }
        Ok(config)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_misspelt_setting_is_named_with_its_line() {
        let finding = Config::from_toml("strict = true\n\ntenant = [1]").unwrap_err();
        assert_eq!(finding.place.line, Some(3));
        assert!(finding.cause.en.contains("unknown field `tenant`"));
    }

    #[test]
    fn the_administration_tenant_must_exist() {
        assert_eq!(Config::from_toml("tenants = [1]").unwrap_err().code, "ADMIN_TENANT_UNLISTED");
        assert_eq!(Config::from_toml("\u{feff}tenants = [0, 4]").unwrap().tenants[1], Tenant(4));
    }

    #[test]
    fn writes_are_tried_again_three_times_a_second_apart_by_default() {
        let Retry { retries, delay_ms } = Config::from_toml("").unwrap().retry;
        assert_eq!((retries, delay_ms), (3, 1000));
    }
}
