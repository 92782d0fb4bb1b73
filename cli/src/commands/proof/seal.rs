use std::path::PathBuf;

use axum::http::Method;
use chartrier_finding::Language;
use serde_json::{Value, json};

use super::{carry_out, clients, failure_of};
use crate::client::{Client, escaped};
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

const SEALS: &str = "/chartrier/v1/seals";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Works on every tenant
    #[arg(long)]
    all_tenants: bool,
    /// Saves the zips of the seals in this folder, to be kept elsewhere
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Lists the seals, newest first, and makes none
    #[arg(long)]
    list: bool,
    /// Prints the certificate of the archive's own key, and makes no seal
    #[arg(long, conflicts_with_all = ["list", "output", "all_tenants"])]
    certificate: bool,
}

fn text<'a>(value: &'a Value, field: &str) -> &'a str {
    value[field].as_str().unwrap_or_default()
}

fn items<'a>(value: &'a Value, field: &str) -> &'a [Value] {
    value[field].as_array().map_or(&[], Vec::as_slice)
}

async fn listed(client: &Client) -> Result<Vec<Value>> {
    let mut seals: Vec<Value> = Vec::new();
    loop {
        let before = seals.last().map(|last| format!("&before={}", escaped(text(last, "at"))));
        let path = format!("{SEALS}?limit=200{}", before.unwrap_or_default());
        let page = client.call(Method::GET, &path, &Value::Null).await?;
        if items(&page, "seals").is_empty() {
            return Ok(seals);
        }
        seals.extend_from_slice(items(&page, "seals"));
    }
}

/// Seals until nothing that was waiting is left.
async fn made(client: &Client, session: &Session) -> Result<Vec<Value>> {
    let mut seals = Vec::new();
    loop {
        let (operation, succeeded) = carry_out(client, SEALS, &Value::Null).await?;
        if !succeeded {
            return Err(failure_of(client, session, &operation).await);
        }
        let latest = client.call(Method::GET, SEALS, &Value::Null).await?;
        let seal = items(&latest, "seals").iter().find(|seal| seal["id"] == *operation);
        seals.extend(seal.cloned());
        if seal.is_none_or(|seal| seal["full"] != true) {
            return Ok(seals);
        }
    }
}

fn describe(tenant: u32, seal: &Value, language: Language) -> String {
    let count = |value: &Value, words| output::count(value.as_u64().unwrap_or_default(), words);
    let operations = language.pick(("operation", "operations"), ("opération", "opérations"));
    let signer = &seal["parts"][0]["signer"];
    let signer = match signer["ownKey"] == true {
        true => language.pick("the archive's own key", "la clé de l'archive"),
        false => text(signer, "name"),
    };
    let mut lines = vec![format!(
        "{}  {}  tenant {tenant}, {}, {} {signer}",
        text(seal, "id"),
        text(seal, "at"),
        count(&seal["operations"], operations),
        language.pick("timestamped by", "horodaté par"),
    )];
    for part in items(seal, "parts") {
        let entries =
            count(&part["entries"], language.pick(("line", "lines"), ("ligne", "lignes")));
        lines.push(format!("    {:20}{entries}", text(part, "file")));
    }
    lines.iter().map(|line| output::plain(line)).collect::<Vec<_>>().join("\n")
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let (language, mut all) = (session.language(), Vec::new());
        for (tenant, client) in clients(session, self.all_tenants).await? {
            if self.certificate {
                let pem = client.download("/chartrier/v1/proof/certificate").await?.bytes().await?;
                String::from_utf8_lossy(&pem).lines().map(output::plain).for_each(output::line);
                return Ok(());
            }
            let seals =
                if self.list { listed(&client).await? } else { made(&client, session).await? };
            for mut seal in seals {
                self.save(&client, tenant, &seal).await?;
                if !session.json {
                    output::line(describe(tenant, &seal, language));
                }
                seal["tenant"] = tenant.into();
                all.push(seal);
            }
        }
        match (session.json, all.is_empty(), self.list) {
            (true, ..) => output::json(&json!({"seals": all})),
            (_, true, true) => {
                output::line(language.pick("No seal yet.", "Aucun scellé pour l'instant."))
            }
            (_, true, false) => output::line(language.pick("Nothing to seal.", "Rien à sceller.")),
            _ => {}
        }
        Ok(())
    }

    async fn save(&self, client: &Client, tenant: u32, seal: &Value) -> Result<()> {
        let Some(folder) = &self.output else { return Ok(()) };
        std::fs::create_dir_all(folder).map_err(Failure::at(folder))?;
        for part in items(seal, "parts") {
            let (id, file) = (escaped(text(seal, "id")), escaped(text(part, "file")));
            let zip = client.download(&format!("{SEALS}/{id}/{file}")).await?;
            zip.save(&folder.join(format!("{tenant}-{id}-{file}"))).await?;
        }
        Ok(())
    }
}
