//! What the visitor may do. This only decides what a page offers: the API enforces it.

use axum::http::{Method, StatusCode};
use maud::{Markup, Render, html};
use serde_json::Value;

use crate::failure::Result;
use crate::json::{Read, plain};
use crate::rest::OWN;
use crate::view::Section;
use crate::visit::{Credentials, Visit};

/// A tenant with one of its contracts, or with none if it has none.
pub(crate) struct Workspace<'a> {
    pub(crate) tenant: String,
    pub(crate) contract: &'a Value,
}

impl Workspace<'_> {
    pub(crate) fn is(&self, tenant: &str, contract: &str) -> bool {
        self.tenant == tenant && self.contract.text("Identifier") == contract
    }
}

impl Visit {
    /// Asks who the cookie stands for. A session that has ended leaves the visitor signed out.
    pub(crate) async fn identify(&mut self) -> Result<()> {
        if chartrier_archive::people::is_session(&self.credentials.token) {
            let anywhere = self.with_credentials(Credentials {
                token: self.credentials.token.clone(),
                ..Credentials::default()
            });
            match anywhere.get::<Value>(&format!("{OWN}/session")).await {
                Err(failure) if failure.status() == StatusCode::UNAUTHORIZED => {}
                session => self.session = session?.into(),
            }
        }
        if !self.is_signed_in() {
            self.credentials = Credentials::default();
            self.set_site(self.get(&format!("{OWN}/site")).await?);
            return Ok(());
        }
        self.set_site(serde_json::from_value(self.session["site"].clone()).unwrap_or_default());
        // Their tenants or their contracts may have changed since the cookie was set.
        if self.workspace().is_none()
            && let Some(first) = self.workspaces().first()
        {
            (self.credentials.tenant, self.credentials.contract) =
                (first.tenant.clone(), first.contract.text("Identifier").into());
        }
        Ok(())
    }

    pub(crate) fn workspaces(&self) -> Vec<Workspace<'_>> {
        let mut all = Vec::new();
        for open in self.session.list("tenants") {
            let contracts = open.list("accessContracts");
            let contracts = contracts.iter().chain(contracts.is_empty().then_some(&Value::Null));
            all.extend(
                contracts.map(|contract| Workspace { tenant: plain(&open["tenant"]), contract }),
            );
        }
        all
    }

    fn workspace(&self) -> Option<Workspace<'_>> {
        self.workspaces()
            .into_iter()
            .find(|open| open.is(&self.credentials.tenant, &self.credentials.contract))
    }

    fn contract_has(&self, flag: &str) -> bool {
        self.workspace().is_some_and(|open| open.contract[flag] == true)
    }

    /// Null for a token or a certificate.
    pub(crate) fn person(&self) -> &Value {
        &self.session["person"]
    }

    pub(crate) fn may(&self, permission: &str) -> bool {
        self.session["fullAccess"] == true
            || self.session.list("permissions").iter().any(|it| it == permission)
    }

    /// The same by route, for one that may need the administration tenant.
    pub(crate) fn may_call(&self, method: &Method, path: &str) -> bool {
        let (permissions, is_shared) = chartrier_api::requirements(method, path);
        permissions.iter().any(|permission| self.may(permission))
            && (!is_shared || plain(&self.session["adminTenant"]) == self.credentials.tenant)
    }

    /// Whether they have the permission, and a contract that changes descriptions.
    pub(crate) fn may_describe(&self, permission: &str) -> bool {
        self.may(permission) && self.contract_has("WritingPermission")
    }

    /// The same for rules, places and existence.
    pub(crate) fn may_manage(&self, permission: &str) -> bool {
        self.may_describe(permission) && !self.contract_has("WritingRestrictedDesc")
    }

    pub(crate) fn sees_whole_tenant(&self) -> bool {
        self.contract_has("WholeTenant")
    }

    pub(crate) fn may_open(&self, section: Section) -> bool {
        match section {
            Section::None | Section::Home => true,
            Section::Search | Section::Tree => self.may("units:read"),
            Section::Deposits => self.may("project:id:transactions"),
            Section::Ingests => self.may("ingests:create") || self.may("logbookoperations:read"),
            Section::Register => self.may("accessionregisters:read"),
            Section::Disposal => crate::pages::acts(self).any(|act| act.section == section),
            Section::Eliminations => {
                self.may("eliminationrequests:read") && self.contract_has("WholeFonds")
            }
            Section::Preservation => self.may("preservation:read"),
            Section::Logbook => self.may("logbookoperations:read"),
            Section::Proof => self.may("proof:read") && self.sees_whole_tenant(),
            Section::Referentials => {
                ["agencies:read", "rules:read", "formats:read", "accesscontracts:read"]
                    .iter()
                    .any(|it| self.may(it))
            }
            Section::Editor => self.may("profiles:create:json"),
            Section::People => self.may("people:read"),
        }
    }

    /// A link to a record of a referential, or only its label for one who may not read it.
    pub(crate) fn record_link(&self, referential: &str, id: &str, label: impl Render) -> Markup {
        let href = self.item(&format!("/referentials/{referential}"), id);
        link_if(self.may(&format!("{referential}:read")), &href, label)
    }

    /// A visible unit may name an operation that a limited contract hides.
    pub(crate) fn operation_link(&self, id: &str, label: impl Render) -> Markup {
        let may = self.may("logbookoperations:id:read") && self.sees_whole_tenant();
        link_if(may, &self.item("/operations", id), label)
    }
}

pub(crate) fn link_if(is_open: bool, href: &str, label: impl Render) -> Markup {
    html! { @if is_open { a href=(href) { (label) } } @else { (label) } }
}
