//! The checks of Vitam's statement of probative value, and the eight that each seal goes through.

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_core::Core;
use chartrier_core::logbook::{Logbook, Outcome};
use chartrier_core::store::blocking;
use chartrier_ports::{Fault, OperationId, Tenant};
use chartrier_seal::{Draft, Seal, Token};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::seal::{Log, locate, read_lines, seals_until, stored_seal};

pub(super) const DATABASE: &str = "DATABASE";
pub(super) const FILE: &str = "TRACEABILITY_FILE";
const COMPUTATION: &str = "COMPUTATION";

/// Where a value was read, and that value.
pub(super) type Side<'a> = (&'a str, &'a str);

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Check {
    name: String,
    details: String,
    #[serde(rename = "type")]
    kind: String,
    source: String,
    destination: String,
    source_comparable: String,
    destination_comparable: String,
    action: String,
    item: String,
    pub(super) status: Outcome,
}

impl Check {
    pub(super) fn comparison(
        kind: &str,
        name: &str,
        item: &str,
        source: Side,
        destination: Side,
    ) -> Self {
        let is_equal = source.1 == destination.1;
        Self {
            name: format!("{name}_COMPARISON"),
            details: format!(
                "{item}: {} {} {}",
                source.0,
                if is_equal { '=' } else { '≠' },
                destination.0
            ),
            kind: kind.into(),
            source: source.0.into(),
            destination: destination.0.into(),
            source_comparable: source.1.into(),
            destination_comparable: destination.1.into(),
            action: "COMPARISON".into(),
            item: item.into(),
            status: if is_equal { Outcome::Ok } else { Outcome::Ko },
        }
    }

    /// This comparison of two timestamps, after the check of their signatures. The first seal of a
    /// log has no previous one to check.
    fn with_validation(self) -> [Self; 2] {
        let is_signed = |token: &&String| {
            token.is_empty()
                || BASE64_STANDARD.decode(token).is_ok_and(|it| Token::read(&it).is_ok())
        };
        let is_valid =
            [&self.source_comparable, &self.destination_comparable].iter().all(is_signed);
        let validation = Self {
            name: self.name.replace("_COMPARISON", "_VALIDATION"),
            details: format!("{}: RFC 3161", self.item),
            action: "VALIDATION".into(),
            status: if is_valid { Outcome::Ok } else { Outcome::Ko },
            ..self.clone()
        };
        [validation, self]
    }
}

/// One zip of a seal.
pub(super) struct CheckedSeal<T> {
    position: usize,
    pub(super) logbook: Logbook,
    pub(super) lines: Vec<T>,
    pub(super) checks: Vec<Check>,
}

/// The zip that seals a stored file, unless there is none or it is damaged. `latest` spares reading it again.
pub(super) async fn checked_seal<'a, T: DeserializeOwned + Send + 'static>(
    (core, tenant): (&Core, Tenant),
    log: Log,
    (operation, file): (OperationId, &str),
    latest: &'a mut Option<CheckedSeal<T>>,
) -> Result<Option<&'a CheckedSeal<T>>, Fault> {
    let Some(Ok(location)) = locate(core, tenant, log, operation, file).await? else {
        return Ok(None);
    };
    let ((logbook, summary), position) = (&location.seal, location.position);
    if latest
        .as_ref()
        .is_some_and(|it| (it.logbook.origin.id, it.position) == (summary.id, position))
    {
        return Ok(latest.as_ref());
    }
    let Ok(seal) = location.open(core).await? else { return Ok(None) };
    let recorded = seals_until(core, tenant, Some(summary.at), 1)
        .await?
        .pop()
        .filter(|it| it.id == summary.id);
    let Some(recorded) = recorded.filter(|it| position < it.parts.len()) else { return Ok(None) };
    let mut previous = recorded.parts[..position]
        .iter()
        .rfind(|part| part.log == log)
        .map(|part| part.token.clone());
    if let Some(id) = recorded.earlier.previous.filter(|_| previous.is_none()) {
        previous = stored_seal(core, tenant, id)
            .await?
            .and_then(|(_, mut earlier)| earlier.tips.remove(&log));
    }
    let logbook = logbook.clone();
    let checked = blocking(move || {
        let part = &recorded.parts[position];
        let checks =
            seal_checks(log, &seal, [&part.hash, &part.token, &previous.unwrap_or_default()]);
        Ok::<_, Fault>(CheckedSeal { position, logbook, lines: read_lines(&seal)?, checks })
    });
    Ok(Some(latest.insert(checked.await?)))
}

/// The root, the timestamp and the previous timestamp are those of the records.
fn seal_checks(log: Log, seal: &Seal, [root, token, previous]: [&str; 3]) -> Vec<Check> {
    let of = if log == Log::Operations { "OPERATION" } else { "OBJECT_GROUP" };
    let text = |bytes: &[u8]| BASE64_STANDARD.encode(bytes);
    let lines = seal.lines().flat_map(|line| [line.strip_suffix(b"\n").unwrap_or(line), b"\n"]);
    let draft = Draft::new(lines.flatten().copied().collect(), seal.links().clone());
    // A seal is only read if its tree and its computing information give the same root.
    let (computed, sealed) = (text(draft.root()), text(seal.root()));
    let merkle = |name: &str, source: Side, place: &str| {
        let (name, item) =
            (format!("MERKLE_{of}_DIGEST_{name}"), format!("MERKLE_TREE_ROOT_{of}_DIGEST"));
        Check::comparison("MERKLE_INTEGRITY", &name, &item, source, (place, &sealed))
    };
    let stamp = |kind: &str, item: &str, source: Side, sealed: &[u8]| {
        let item = format!("{item}_{of}");
        Check::comparison(
            kind,
            &format!("{item}_{}_TRACEABILITY", source.0),
            &item,
            source,
            (FILE, &text(sealed)),
        )
    };
    let mut checks = vec![
        merkle("DATABASE_TRACEABILITY", (DATABASE, root), FILE),
        merkle("COMPUTATION_TRACEABILITY", (COMPUTATION, &computed), FILE),
        merkle(
            "COMPUTATION_ADDITIONAL_TRACEABILITY",
            (COMPUTATION, &computed),
            "ADDITIONAL_TRACEABILITY",
        ),
        stamp(
            "TIMESTAMP_CHECKING",
            "TIMESTAMP",
            (COMPUTATION, &text(&draft.imprint())),
            seal.token().imprint(),
        ),
    ];
    checks.extend(
        stamp("TIMESTAMP_CHECKING", "TIMESTAMP", (DATABASE, token), seal.token().bytes())
            .with_validation(),
    );
    let chained = seal.links()[0].as_deref().unwrap_or_default();
    checks.extend(
        stamp("CHAIN", "PREVIOUS_TIMESTAMP", (DATABASE, previous), chained).with_validation(),
    );
    checks
}
