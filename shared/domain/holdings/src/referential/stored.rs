//! What the store holds of a referential: the table of each import, and its latest copy.

use bytes::Bytes;
use chartrier_core::commit::{Line, StoredFile, Table};
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{blocking, decode, layout};
use chartrier_core::{Core, Refusal, Result};
use chartrier_ports::{Collection, Fault, OperationId, RecordsExt};
use chartrier_query::{Filter, Search, Sort};

use super::Kind;
use super::amendments::{Amendments, MOST_AMENDMENTS};
use super::export::table;
use super::import::may_change;
use super::snapshot::{Snapshot, current_referential, whole_referential};
use crate::Requester;

/// The file of agencies or of rules, as it was sent.
pub(super) const SOURCE_TABLE: &str = "source-table";
/// Ids follow the starts of operations, and the last to commit may have started a little earlier.
const LATEST_WRITERS: usize = 20;

chartrier_finding::catalogue! {
    not_an_import_of(id, name) {
        en: "The operation {id} has imported no {name}.", "Give the id of an import that succeeded.",
        fr: "L'opération {id} n'a pas importé le référentiel {name}.", "Donnez l'identifiant d'un import réussi.",
    }
    referential_unknown(name) {
        en: "There is no referential {name}.", "Write a name such as RULES, AGENCIES or ACCESS_CONTRACT.",
        fr: "Il n'y a pas de référentiel {name}.", "Écrivez un nom tel que RULES, AGENCIES ou ACCESS_CONTRACT.",
    }
    referential_differs(name) {
        en: "The referential {name} differs from its last copy in the store.", "Verify the archive, then repair or rebuild it.",
        fr: "Le référentiel {name} diffère de sa dernière copie dans le stockage.", "Vérifiez l'archive, puis réparez-la ou reconstruisez-la.",
    }
}

/// The line that an operation stored for a referential: its whole copy, or its amendments.
async fn stored_line(core: &Core, logbook: &Logbook, kind: Kind) -> Result<Option<Bytes>, Fault> {
    let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
    let entries = [kind.entry(tenant), Amendments::entry(kind, tenant)];
    let holds =
        |file: &&StoredFile| entries.iter().any(|it| file.may_hold(Table::Referentials, it));
    let Some(file) = logbook.files.iter().rfind(holds) else {
        return Ok(None);
    };
    Ok(Line::split(&core.read_stored(&layout::operation(tenant, id), file).await?).next())
}

/// The CSV that an operation imported. Where it was given none, that of the records which it left.
pub async fn imported_table(core: &Core, logbook: &Logbook, kind: Kind) -> Result<Bytes> {
    let (tenant, id) = (logbook.origin.tenant, logbook.origin.id);
    let none = || Refusal::NotFound.with(not_an_import_of(id, kind.name()));
    let line = stored_line(core, logbook, kind)
        .await?
        .filter(|_| logbook.is_committed())
        .ok_or_else(none)?;
    if let Some(file) = logbook.file(SOURCE_TABLE) {
        let bytes = core.read_stored(&layout::operation(tenant, id), file).await?;
        if !super::read::is_workbook(&bytes) {
            return Ok(bytes);
        }
    }
    Ok(blocking(move || table(kind, &decode::<Snapshot>(&line, id)?.records)).await?)
}

/// Takes Vitam's names, such as `ACCESS_CONTRACT`, and those of the routes.
fn named(name: &str) -> Option<Kind> {
    let plain = name.to_ascii_lowercase().replace('_', "").replace("ontology", "ontologies");
    Kind::ALL
        .iter()
        .copied()
        .find(|kind| [&*plain, &format!("{plain}s")].contains(&&*kind.name().to_ascii_lowercase()))
}

/// Refuses unless the records hold the referential exactly as the store last received it.
pub async fn audit_referential(requester: &Requester, name: &str) -> Result<()> {
    let kind = named(name).ok_or_else(|| referential_unknown(name).at_field("collectionName"))?;
    may_change(requester, kind).map_err(|error| match error {
        chartrier_core::Error::Refused(_, findings) => findings.into(),
        fault => fault,
    })?;
    let (core, tenant) = (&requester.core, requester.tenant());
    for entry in [kind.entry(tenant), Amendments::entry(kind, tenant)] {
        let stored = match latest_copy(requester, kind, &entry).await {
            Err(fault) if fault.is_transient() => return Err(fault.into()),
            read => read.map_err(|_| referential_differs(kind.name()))?,
        };
        let record = core.records().get_one(&Table::Referentials.key(tenant, &entry)).await?;
        if record.map(|record| record.body) != stored {
            return Err(referential_differs(kind.name()).into());
        }
        let whole = whole_referential(core, kind, tenant).await?;
        if current_referential(core, kind, tenant).await?.snapshot.version == whole.snapshot.version
        {
            break;
        }
    }
    Ok(())
}

/// `None` for a referential that is still the built-in one.
async fn latest_copy(
    requester: &Requester,
    kind: Kind,
    entry: &str,
) -> Result<Option<Bytes>, Fault> {
    let (core, tenant) = (&requester.core, requester.tenant());
    // A unit schema may bring terms to the ontology.
    let writers = [kind].into_iter().chain((kind == Kind::Ontologies).then_some(Kind::Schema));
    let filter = Filter::all([
        Filter::keywords("events.evType", writers.map(|writer| writer.labels().backup.code)),
        Filter::keywords("#outcome", ["OK", "WARNING"]),
    ]);
    let search = Search {
        sort: vec![Sort::descending("#id")],
        limit: LATEST_WRITERS + MOST_AMENDMENTS,
        ..Search::new(filter)
    };
    let mut latest: Option<(u64, Bytes)> = None;
    // Any tenant's schema may have written the ontology.
    let tenants = if kind.is_shared() { core.settings().tenants.clone() } else { vec![tenant] };
    for tenant in tenants {
        let hits = core.search(tenant, Collection::Operations, search.clone()).await?.hits;
        let ids: Vec<OperationId> = hits.iter().filter_map(|hit| hit.id.parse().ok()).collect();
        let mut writers = core.operations(tenant, &ids).await?;
        writers.retain(|it| {
            it.logbook.files.iter().any(|file| file.may_hold(Table::Referentials, entry))
        });
        for operation in writers.iter().take(LATEST_WRITERS) {
            if let Some(line) = stored_line(core, &operation.logbook, kind).await? {
                let head: chartrier_core::commit::Head = decode(&line, operation.id())?;
                latest = latest.max(Some((head.version, line)));
            }
        }
    }
    Ok(latest.map(|(_, line)| line))
}
