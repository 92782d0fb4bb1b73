//! What commands print. Control characters in text from a package never reach the terminal.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use chartrier_finding::{Finding, Language};
use indicatif::{ProgressBar, ProgressStyle};

pub(crate) fn start_logging() {
    use tracing_subscriber::filter::{LevelFilter, Targets};
    use tracing_subscriber::prelude::*;
    let level = std::env::var("CHARTRIER_LOG").ok().and_then(|level| level.parse().ok());
    let ours = Targets::new().with_target("chartrier", level.unwrap_or(LevelFilter::WARN));
    let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr).with_target(false);
    tracing_subscriber::registry().with(lines).with(ours).init();
}

/// Prints a line. A closed pipe, as after `head`, is not an error.
pub(crate) fn line(text: impl Display) {
    let _ = writeln!(io::stdout().lock(), "{text}");
}

pub(crate) fn json(value: &serde_json::Value) {
    line(format_args!("{value:#}"));
}

/// The text on one line, without control characters.
pub(crate) fn plain(text: &str) -> String {
    text.chars().map(|character| if character.is_control() { ' ' } else { character }).collect()
}

#[derive(Clone, Copy)]
pub(crate) enum Severity {
    Fine,
    Warning,
    Error,
}

/// Colours text on a terminal, unless `NO_COLOR` is set.
pub(crate) fn paint(text: impl Display, severity: Severity) -> String {
    if !(io::stdout().is_terminal() && io::stderr().is_terminal())
        || std::env::var_os("NO_COLOR").is_some()
    {
        return text.to_string();
    }
    let colour = match severity {
        Severity::Fine => 32,
        Severity::Warning => 33,
        Severity::Error => 31,
    };
    format!("\x1b[1;{colour}m{text}\x1b[0m")
}

/// A finding as a compiler would print it.
pub(crate) fn finding(finding: &Finding, severity: Severity, language: Language) -> String {
    let word = match severity {
        Severity::Error => language.pick("error", "erreur"),
        _ => language.pick("warning", "avertissement"),
    };
    let place =
        Some(finding.place.to_string()).filter(|place| !place.is_empty()).map(|place| place + ": ");
    format!(
        "{}{}: {} [{}]\n    {} {}",
        place.unwrap_or_default(),
        paint(word, severity),
        plain(finding.cause.get(language)),
        plain(&finding.code),
        language.pick("help:", "aide :"),
        plain(finding.remedy.get(language)),
    )
}

/// Such as `1 unit` or `3 units`.
pub(crate) fn count(number: impl TryInto<u64>, (one, many): (&str, &str)) -> String {
    let number = number.try_into().unwrap_or_default();
    format!("{number} {}", if number == 1 { one } else { many })
}

pub(crate) fn units_and_objects(units: u64, objects: u64, language: Language) -> String {
    let units = count(units, language.pick(("unit", "units"), ("unité", "unités")));
    format!(
        "{units}, {}",
        count(objects, language.pick(("object", "objects"), ("objet", "objets")))
    )
}

/// A bar that counts bytes. Like any bar, it is drawn only on a terminal and goes when dropped.
pub(crate) fn byte_bar(total: u64, message: &'static str) -> ProgressBar {
    bar(total, "{msg:12} {bar:30} {bytes}/{total_bytes} {bytes_per_sec}").with_message(message)
}

pub(crate) fn step_bar(total: u64) -> ProgressBar {
    bar(total, "{spinner} {bar:30} {pos}/{len} {msg} {elapsed}")
}

fn bar(total: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(total).with_style(style);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}

/// Prints each on the error stream.
pub(crate) fn warnings(findings: &[Finding], language: Language) {
    for warning in findings {
        eprintln!("{}", finding(warning, Severity::Warning, language));
    }
}
