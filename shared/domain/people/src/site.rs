//! What the set-up chooses: the archive's name, and the language and time zone of its pages.

use chartrier_core::logbook::Label;
use chartrier_core::{Core, Result};
use chartrier_finding::Language;
use chartrier_policy::Caller;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{PeopleCapability, directory, messages, people};

const ENTRY_ID: &str = "site";
const SETUP: Label = Label::new("SET_UP_SITE", "Set-up of the archive", "Paramétrage de l'archive");

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SiteSettings {
    pub name: String,
    #[schemars(with = "String")]
    pub language: Language,
    /// Such as `Europe/Paris`.
    pub time_zone: String,
}

/// What a visitor may know before signing in.
#[derive(Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Site {
    /// `None` until the set-up is done.
    pub settings: Option<SiteSettings>,
    pub has_people: bool,
    /// The name of the identity provider.
    pub provider: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    id: String,
    version: u64,
    settings: SiteSettings,
}

chartrier_core::named_entry!(Stored);

async fn stored(core: &Core) -> Result<Option<Stored>> {
    Ok(core.load_named(&[ENTRY_ID.into()]).await?.pop())
}

pub async fn describe_site(core: &Core) -> Result<Site> {
    Ok(Site {
        settings: stored(core).await?.map(|stored| stored.settings),
        has_people: !directory::is_empty(core).await?,
        provider: PeopleCapability::of(core).settings.provider.as_ref().map(|it| it.name.clone()),
    })
}

pub async fn set_up_site(caller: &Caller, mut settings: SiteSettings) -> Result<Site> {
    settings.name = people::checked_name(&settings.name)?;
    if jiff::tz::TimeZone::get(&settings.time_zone).is_err() {
        return Err(messages::time_zone_unknown(&settings.time_zone).at_field("timeZone").into());
    }
    let mut change = directory::begin(&caller.core, caller.origin.clone(), SETUP).await?;
    let result = async {
        let version = stored(&caller.core).await?.map_or(0, |stored| stored.version) + 1;
        change.logbook.opening.add_detail(&settings);
        Ok(change.write(&[Stored { id: ENTRY_ID.into(), version, settings }]).await?)
    };
    let result = result.await;
    change.end(result).await?;
    describe_site(&caller.core).await
}
