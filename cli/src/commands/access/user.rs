//! `chartrier user`: named people and their roles.

use axum::http::Method;
use chartrier_archive::people::Role;
use serde_json::{Value, json};

use super::{items, text};
use crate::client::{Client, escaped};
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

const ROUTE: &str = "/chartrier/v1/people";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Invites a person, and prints their link, this once
    Invite {
        name: String,
        #[arg(long, value_parser = Role::ALL.map(Role::as_str))]
        role: String,
        /// What they sign in with [default: made from the name]
        #[arg(long)]
        login: Option<String>,
        #[command(flatten)]
        limits: Limits,
    },
    /// Lists the people who hold no more than you
    List,
    /// Changes what is given, and leaves the rest
    Change {
        login: String,
        #[arg(long)]
        name: Option<String>,
        #[arg(long, value_parser = Role::ALL.map(Role::as_str))]
        role: Option<String>,
        #[command(flatten)]
        limits: Limits,
        /// First removes their limits of tenants, agencies and branches
        #[arg(long)]
        unlimited: bool,
    },
    /// Shuts a person out at once
    Disable { login: String },
    /// Lets a disabled person in again
    Enable { login: String },
    /// Cancels a person's password and code, and prints a new link
    Reset { login: String },
}

#[derive(clap::Args)]
pub(crate) struct Limits {
    /// Only these tenants, between commas
    #[arg(long, value_name = "N", value_delimiter = ',')]
    tenants: Vec<u32>,
    /// Only this originating agency; may be repeated
    #[arg(long, value_name = "ID")]
    agency: Vec<String>,
    /// Only this unit and what lies under it; may be repeated
    #[arg(long, value_name = "UNIT")]
    branch: Vec<String>,
}

impl Limits {
    /// A list that is not given is null, or empty if `reset`.
    fn added_to(self, mut fields: Value, reset: bool) -> Value {
        let lists = [
            ("tenants", json!(self.tenants)),
            ("agencies", json!(self.agency)),
            ("branches", json!(self.branch)),
        ];
        for (key, list) in lists.into_iter().filter(|(_, list)| reset || !items(list).is_empty()) {
            fields[key] = list;
        }
        fields
    }
}

impl Command {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let client = session.client().await?;
        let answer = match self {
            Self::Invite { name, role, login, limits } => {
                let wanted =
                    limits.added_to(json!({"name": name, "role": role, "login": login}), true);
                client.call(Method::POST, ROUTE, &wanted).await?
            }
            Self::List => client.call(Method::GET, ROUTE, &Value::Null).await?,
            Self::Change { login, name, role, limits, unlimited } => {
                change(
                    &client,
                    &login,
                    limits.added_to(json!({"name": name, "role": role}), unlimited),
                )
                .await?
            }
            Self::Disable { login } => change(&client, &login, json!({"disabled": true})).await?,
            Self::Enable { login } => change(&client, &login, json!({"disabled": false})).await?,
            Self::Reset { login } => {
                client
                    .call(
                        Method::POST,
                        &format!("{ROUTE}/{}/invitation", escaped(&login)),
                        &Value::Null,
                    )
                    .await?
            }
        };
        match (&answer, answer["key"].as_str()) {
            _ if session.json => output::json(&answer),
            (Value::Array(people), _) => people.iter().map(row).for_each(output::line),
            (_, Some(key)) => {
                eprintln!("{}", row(&answer));
                if session.url.is_none() {
                    eprintln!("Put the address of the pages before this link.");
                }
                output::line(client.address(&format!("/invitation?key={}", escaped(key))));
            }
            _ => output::line(row(&answer)),
        }
        Ok(())
    }
}

async fn change(client: &Client, login: &str, given: Value) -> Result<Value> {
    let people = client.call(Method::GET, ROUTE, &Value::Null).await?;
    let person = items(&people).iter().find(|person| person["login"] == login.to_ascii_lowercase());
    let person = person.ok_or_else(|| {
        Failure::Usage(format!("nobody whom you may manage has the login {}", output::plain(login)))
    })?;
    let fields = ["name", "role", "tenants", "agencies", "branches", "disabled"];
    let wanted = fields
        .map(|key| (key, if given[key].is_null() { &person[key] } else { &given[key] }.clone()));
    client
        .call(
            Method::PUT,
            &format!("{ROUTE}/{}", escaped(&text(&person["login"]))),
            &Value::from_iter(wanted),
        )
        .await
}

fn row(person: &Value) -> String {
    let [login, role, name] = ["login", "role", "name"].map(|key| text(&person[key]));
    let state = match () {
        () if person["disabled"] == true => "disabled",
        () if person["invitedUntil"].is_string() => "invited",
        () => "active",
    };
    let limits = ["tenants", "agencies", "branches"]
        .into_iter()
        .filter(|key| !items(&person[key]).is_empty());
    let limits: String = limits.map(|key| format!("  {key}: {}", text(&person[key]))).collect();
    format!("{login:24}  {role:13}  {state:8}  {name}{limits}")
}
