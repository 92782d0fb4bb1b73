//! The commands that read the archive, and those that manage people and credentials.

mod get;
mod log;
mod messages;
mod search;
mod show;
mod token;
mod user;

use axum::http::Method;
use serde_json::Value;

use crate::client::Client;
use crate::failure::Result;
use crate::output;
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Finds units by their words, or by a query
    Search(search::Arguments),
    /// Shows a unit, its objects and the rules that apply to it
    Show(show::Arguments),
    /// Downloads a unit's file and checks its digest
    Get(get::Arguments),
    /// Lists operations, or shows the logbook of one
    Log(log::Arguments),
    /// Makes, lists and revokes tokens and client certificates
    #[command(subcommand)]
    Token(token::Command),
    /// Invites, lists, changes and disables people
    #[command(subcommand)]
    User(user::Command),
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Search(arguments) => arguments.run(session).await,
            Self::Show(arguments) => arguments.run(session).await,
            Self::Get(arguments) => arguments.run(session).await,
            Self::Log(arguments) => arguments.run(session).await,
            Self::Token(command) => command.run(session).await,
            Self::User(command) => command.run(session).await,
        }
    }
}

/// Reads a route of the access API.
async fn read(client: &Client, route: &str, query: &Value) -> Result<Value> {
    client.call(Method::GET, &format!("/access-external/v1/{route}"), query).await
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// A value as one line for a terminal: a list or an object is given as its texts.
fn text(value: &Value) -> String {
    let joined = |parts: Vec<String>| parts.join(", ");
    match value {
        Value::Null => String::new(),
        Value::String(text) => output::plain(text),
        Value::Array(items) => joined(items.iter().map(text).collect()),
        Value::Object(fields) => joined(fields.values().map(text).collect()),
        other => other.to_string(),
    }
}

fn title(unit: &Value) -> String {
    text(unit.get("Title").unwrap_or(&unit["Title_"]))
}

/// Prints a note when there are more results than the page shows.
fn print_shortfall(envelope: &Value, session: &Session) {
    let (size, total) = (&envelope["$hits"]["size"], &envelope["$hits"]["total"]);
    if size != total {
        let more = session
            .language()
            .pick("shown; --limit gives more", "affichés ; --limit en donne plus");
        eprintln!("{size}/{total} {more}");
    }
}
