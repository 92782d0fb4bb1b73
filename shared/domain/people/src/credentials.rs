//! Tokens and client certificates. Each stands for a context, and only its digest is kept.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Origin, Process};
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_holdings::referential::{self, ADMINISTRATOR_CONTEXT};
use chartrier_policy::{Caller, Identity};
use chartrier_ports::{Fault, OperationId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::secret::{digest, new_secret};
use crate::{PeopleCapability, messages, sessions};

const ENTRY_ID: &str = "credentials";
const FIRST_TOKEN: &str = "first start";
const MOST_CREDENTIALS: usize = 2000;
const LONGEST_NAME: usize = 200;
const DAY_MS: i64 = 86_400_000;
const CREATION: Label =
    Label::new("CREATE_CREDENTIAL", "Creation of a credential", "Création d'un moyen d'accès");
const REVOCATION: Label =
    Label::new("REVOKE_CREDENTIAL", "Revocation of a credential", "Révocation d'un moyen d'accès");

/// A request for a token or, with a certificate, for its registration.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewCredential {
    context: String,
    #[serde(default)]
    name: String,
    /// In PEM. Without it, a token is made.
    certificate: Option<String>,
    days: Option<std::num::NonZeroU16>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
enum Kind {
    Token,
    Certificate,
}

#[derive(Clone, Serialize, Deserialize)]
struct Stored {
    /// That of the operation that made it.
    id: OperationId,
    kind: Kind,
    sha256: String,
    context: String,
    name: String,
    created: Moment,
    expires: Option<Moment>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Credentials {
    id: String,
    version: u64,
    credentials: Vec<Stored>,
}

chartrier_core::named_entry!(Credentials);

/// A credential without its secret.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CredentialSummary {
    #[schemars(with = "String")]
    id: OperationId,
    kind: Kind,
    context: String,
    name: String,
    created: Moment,
    expires: Option<Moment>,
    /// The SHA-256 digest of a certificate.
    fingerprint: Option<String>,
}

/// A new credential. Its token is never shown again.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CreatedCredential {
    #[serde(flatten)]
    credential: CredentialSummary,
    token: Option<String>,
}

#[derive(Serialize)]
struct CredentialDetail<'a> {
    credential: &'a CredentialSummary,
}

impl Stored {
    fn summary(&self) -> CredentialSummary {
        let Self { id, kind, sha256, context, name, created, expires } = self.clone();
        let fingerprint = (kind == Kind::Certificate).then_some(sha256);
        CredentialSummary { id, kind, context, name, created, expires, fingerprint }
    }

    fn is_current(&self) -> bool {
        self.expires.is_none_or(|end| Moment::now() < end)
    }
}

/// The digest of the first certificate of a PEM text.
fn fingerprint(pem: &str) -> Option<String> {
    let (_, rest) = pem.split_once("-----BEGIN CERTIFICATE-----")?;
    let (body, _) = rest.split_once("-----END CERTIFICATE-----")?;
    let der = STANDARD.decode(body.split_whitespace().collect::<String>()).ok()?;
    // A certificate is an ASN.1 sequence.
    (der.first() == Some(&0x30)).then(|| digest(&der))
}

async fn stored_credentials(core: &Core) -> Result<Arc<Credentials>, Fault> {
    let none = || Credentials { id: ENTRY_ID.into(), version: 0, credentials: Vec::new() };
    let build = move |_: &Core, stored: Option<Credentials>| Ok(stored.unwrap_or_else(none));
    PeopleCapability::of(core).credentials.get(core, ENTRY_ID, build).await
}

/// Who a credential stands for.
pub async fn authenticate(core: &Core, credential: &Credential) -> Result<Identity> {
    match credential {
        Credential::Owner => Ok(Identity::Context(ADMINISTRATOR_CONTEXT.into())),
        Credential::Token(token) if sessions::is_session(token) => {
            sessions::identity(core, token).await
        }
        other => Fingerprint::of(other)?.context(core).await.map(Identity::Context),
    }
}

/// What is kept of a token or of a certificate.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    kind: Kind,
    sha256: String,
}

impl Fingerprint {
    pub(crate) fn of(credential: &Credential) -> Result<Self> {
        Ok(match credential {
            Credential::Token(token) => {
                Self { kind: Kind::Token, sha256: digest(token.as_bytes()) }
            }
            Credential::Certificate(pem) => {
                Self { kind: Kind::Certificate, sha256: fingerprint(pem).unwrap_or_default() }
            }
            _ => return Err(Refusal::Denied.with(messages::credential_missing())),
        })
    }

    pub(crate) async fn context(&self, core: &Core) -> Result<String> {
        let administrator = PeopleCapability::of(core).settings.admin_token_digest.as_ref();
        if self.kind == Kind::Token && administrator == Some(&self.sha256) {
            return Ok(ADMINISTRATOR_CONTEXT.into());
        }
        let all = stored_credentials(core).await?;
        let mut known = all.credentials.iter();
        let found =
            known.find(|c| c.kind == self.kind && c.sha256 == self.sha256 && c.is_current());
        let unknown = || Refusal::Denied.with(messages::credential_unknown());
        Ok(found.ok_or_else(unknown)?.context.clone())
    }
}

/// Whether no credential was ever given but the token of the first start.
pub(crate) async fn has_only_first_token(core: &Core) -> Result<bool, Fault> {
    let is_configured = PeopleCapability::of(core).settings.admin_token_digest.is_some();
    let all = stored_credentials(core).await?;
    Ok(!is_configured
        && all.version <= 1
        && all.credentials.iter().all(|it| it.name == FIRST_TOKEN))
}

/// Makes a token for the administrator of an archive that never had any credential.
pub async fn first_admin_token(core: &Core) -> Result<Option<String>> {
    let configured = PeopleCapability::of(core).settings.admin_token_digest.is_some();
    if configured || stored_credentials(core).await?.version > 0 {
        return Ok(None);
    }
    let origin = Origin::system(core.settings().admin_tenant, OperationId::generate());
    let (context, name) = (ADMINISTRATOR_CONTEXT.into(), FIRST_TOKEN.into());
    let wanted = NewCredential { context, name, certificate: None, days: None };
    Ok(log_new_credential(core, origin, wanted).await?.token)
}

async fn log_new_credential(
    core: &Core,
    origin: Origin,
    wanted: NewCredential,
) -> Result<CreatedCredential> {
    let mut change = core.begin(Logbook::open(origin, Process::Masterdata, CREATION)).await?;
    let result = add_credential(core, &mut change, wanted).await;
    change.end(result).await
}

async fn add_credential(
    core: &Core,
    change: &mut Change,
    wanted: NewCredential,
) -> Result<CreatedCredential> {
    let NewCredential { context, name, certificate, days } = wanted;
    if referential::contexts(core).await?.get(&context).is_none() {
        return Err(messages::context_unknown(context).at_field("context").into());
    }
    if name.chars().count() > LONGEST_NAME {
        return Err(messages::credential_name_too_long(LONGEST_NAME).at_field("name").into());
    }
    let (kind, sha256, token) = match certificate {
        Some(pem) => {
            let unreadable = || messages::certificate_unreadable().at_field("certificate");
            (Kind::Certificate, fingerprint(&pem).ok_or_else(unreadable)?, None)
        }
        None => {
            let token = format!("chartrier_{}", new_secret()?);
            (Kind::Token, digest(token.as_bytes()), Some(token))
        }
    };
    let mut all = Credentials::clone(&*stored_credentials(core).await?);
    all.credentials.retain(Stored::is_current);
    if let Some(known) = all.credentials.iter().find(|known| known.sha256 == sha256) {
        return Err(Refusal::Conflict.with(messages::certificate_registered(known.id)));
    }
    if all.credentials.len() >= MOST_CREDENTIALS {
        return Err(Refusal::Conflict.with(messages::too_many_credentials(MOST_CREDENTIALS)));
    }
    let created = Moment::now();
    let expires =
        days.map(|days| Moment::from_millis(created.millis() + i64::from(days.get()) * DAY_MS));
    let stored = Stored { id: change.id(), kind, sha256, context, name, created, expires };
    let credential = stored.summary();
    all.credentials.push(stored);
    all.save(change, &credential).await?;
    Ok(CreatedCredential { credential, token })
}

async fn remove_credential(
    core: &Core,
    change: &mut Change,
    id: &str,
) -> Result<CredentialSummary> {
    let mut all = Credentials::clone(&*stored_credentials(core).await?);
    let place = all.credentials.iter().position(|known| known.id.as_str() == id);
    let place = place.ok_or_else(|| Refusal::NotFound.with(messages::no_such_credential(id)))?;
    let credential = all.credentials.remove(place).summary();
    all.save(change, &credential).await?;
    Ok(credential)
}

impl Credentials {
    async fn save(
        mut self,
        change: &mut Change,
        credential: &CredentialSummary,
    ) -> Result<(), Fault> {
        self.version += 1;
        change.logbook.opening.add_detail(CredentialDetail { credential });
        change.write(&[self]).await
    }
}

/// The new credential, with its token if it is one. The token is never shown again.
pub async fn create_credential(
    caller: &Caller,
    wanted: NewCredential,
) -> Result<CreatedCredential> {
    log_new_credential(&caller.core, caller.origin.clone(), wanted).await
}

pub async fn list_credentials(caller: &Caller) -> Result<Vec<CredentialSummary>> {
    Ok(stored_credentials(&caller.core).await?.credentials.iter().map(Stored::summary).collect())
}

pub async fn revoke_credential(caller: &Caller, id: &str) -> Result<CredentialSummary> {
    let logbook = Logbook::open(caller.origin.clone(), Process::Masterdata, REVOCATION);
    let mut change = caller.core.begin(logbook).await?;
    let result = remove_credential(&caller.core, &mut change, id).await;
    change.end(result).await
}

#[derive(Clone)]
#[non_exhaustive]
pub enum Credential {
    Missing,
    /// The process that holds the data folder, which acts as the administrator.
    Owner,
    Token(String),
    /// In PEM. The TLS layer has checked that the client holds its key.
    Certificate(String),
}
